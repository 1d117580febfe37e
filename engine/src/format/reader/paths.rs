//! `translate` along a curve, and the visible track that it may have.

use std::sync::Arc;

use glam::DVec3;
use orrery_geometry::curve::Basis;
use orrery_geometry::input::Diagnostic;

use super::{Element, Reader};
use crate::format::grammar::{Key, Tag};
use crate::format::source_map::Origin;
use crate::scene::motion::{ControlPoints, EARTH_GRAVITY, Pace, Path, Step, Track, Upright};
use crate::scene::{Colours, GroupId, Material, MeshSource, Placement, Role, Trail, limits};

const VISIBLE_ROLL_DEGREES: f64 = 10.0;
/// In the order of the grammar's choices, as are the other lists of meanings.
pub const BASES: [Basis; 6] = [
    Basis::CatmullRom,
    Basis::Centripetal,
    Basis::Bezier,
    Basis::BSpline,
    Basis::Hermite,
    Basis::Linear,
];
pub const UPRIGHTS: [Upright; 4] = [
    Upright::Transport,
    Upright::Closed,
    Upright::Fixed,
    Upright::Bank,
];
const TRACK_PIECE: &str = "cylinder 1 1 12";

// The defaults that the scene format promises.
const START_SPEED: f64 = 5.0;
const MORPH_SECONDS: f64 = 5.0;
const TRACK_RADIUS: f64 = 0.05;
const TRACK_GAUGE: f64 = 0.6;
const WANDER_POINTS: u64 = 9;
const WANDER_RADIUS: f64 = 10.0;
const WANDER_HEIGHT: f64 = 4.0;
const WANDER_SEED: u64 = 1;

/// A track that is laid once the whole scene is read.
pub(super) struct PendingTrack {
    element: Element,
    /// Among the graph's trails.
    trail: usize,
    path: Arc<Path>,
    track: Track,
    colours: Colours,
}

/// What the children of a `translate` say.
#[derive(Default)]
struct Contents {
    points: Vec<DVec3>,
    origins: Vec<Origin>,
    sets: Vec<Vec<DVec3>>,
    wander: Option<ControlPoints>,
    colours: Colours,
}

impl Contents {
    /// `None` if the kinds of children are mixed, or the sets differ in size.
    fn take_shapes(&mut self, basis: Basis, seconds: f64) -> Option<ControlPoints> {
        let points = std::mem::take(&mut self.points);
        let sets = std::mem::take(&mut self.sets);
        if let Some(wander) = self.wander.take() {
            return (points.is_empty() && sets.is_empty() && basis != Basis::Hermite)
                .then_some(wander);
        }

        match &sets[..] {
            [] => Some(ControlPoints::Fixed(points)),
            _ if !points.is_empty() => None,
            [only] => Some(ControlPoints::Fixed(only.clone())),
            [first, ..] if sets.iter().all(|set| set.len() == first.len()) => {
                Some(ControlPoints::Cycle { sets, seconds })
            }
            _ => None,
        }
    }
}

fn default_upright(shapes: &ControlPoints, has_track: bool) -> Upright {
    match shapes {
        ControlPoints::Fixed(_) if has_track => Upright::Closed,
        ControlPoints::Fixed(_) => Upright::Transport,
        // A frame carried round a changing shape would spin, so morphing paths keep a level horizon.
        _ => Upright::Fixed,
    }
}

impl Reader<'_> {
    pub(super) fn path(&mut self, element: &Element, group: GroupId) -> Option<Step> {
        let basis = self
            .choice(element, Key::Curve, &BASES)
            .unwrap_or(Basis::CatmullRom);
        let pace = self.pace(element);
        let period = self.lap_time(element, pace);
        let timing = self.timing(element, period);
        let upright = self.choice(element, Key::Up, &UPRIGHTS);
        let track = self.track(element);
        let shown = self.flag(element, Key::Show).unwrap_or(track.is_none());
        let morph_seconds = self.positive(element, Key::Morph).unwrap_or(MORPH_SECONDS);
        let closed = self.flag(element, Key::Closed).unwrap_or(true);
        let gravity = self
            .positive(element, Key::Gravity)
            .unwrap_or(EARTH_GRAVITY);
        let align = self.flag(element, Key::Align).unwrap_or(upright.is_some());
        if self.vector(element, Key::XYZ, 0.0) != DVec3::ZERO {
            let warning =
                Diagnostic::warning("x, y and z mean nothing on a `translate` that follows points");
            self.complain(
                element,
                None,
                warning.hint("put them in a `translate` of their own"),
            );
        }

        let mut contents = self.contents(element, basis, morph_seconds);
        let Some(shapes) = contents.take_shapes(basis, morph_seconds) else {
            let error = Diagnostic::error("these shapes cannot morph into each other").hint(
                "give either `point`s, or `points` sets of equal size, \
                 or one `wander` on a curve other than hermite",
            );
            self.complain(element, None, error);
            return None;
        };
        if self.walk.abandoned {
            return None;
        }

        let path = Path {
            upright: upright.unwrap_or(default_upright(&shapes, track.is_some())),
            points: shapes,
            basis,
            closed,
            timing: timing?,
            pace,
            gravity,
            align,
            has_track: track.is_some(),
            cache: Default::default(),
        };
        let path = match path.prepare() {
            Ok(path) => Arc::new(path),
            Err(error) => {
                self.complain(element, None, error);
                return None;
            }
        };

        let roll = path.roll_per_lap().to_degrees().abs();
        if upright.is_none() && roll > VISIBLE_ROLL_DEGREES {
            self.report.once("roll".into(), || {
                let note = Diagnostic::note(format!(
                    "each lap of this path rolls its rider by {roll:.0}°"
                ));
                note.at(element.place(Some(Key::Align)))
                    .hint("up=\"closed\" makes every lap the same; up=\"transport\" keeps the roll")
            });
        }

        let Contents {
            origins, colours, ..
        } = contents;
        if let Some(track) = track {
            let trail = self.graph.trails.len();
            self.tracks.push(PendingTrack {
                element: element.clone(),
                trail,
                path: path.clone(),
                track,
                colours,
            });
        }
        let step = self.graph.steps.len() as u32;
        self.graph.trails.push(Trail {
            group,
            step,
            shown,
            colour: colours.diffuse,
        });
        self.source_map.trail_points.push(origins);
        Some(Step::moving(path))
    }

    fn pace(&mut self, element: &Element) -> Pace {
        let start_speed = self.amount(element, Key::StartSpeed).unwrap_or(START_SPEED);
        let paces = [Pace::Uniform, Pace::Constant, Pace::Gravity(start_speed)];
        self.choice(element, Key::Speed, &paces)
            .unwrap_or(Pace::Uniform)
    }

    fn lap_time(&mut self, element: &Element, pace: Pace) -> Option<f64> {
        if !matches!(pace, Pace::Gravity(_)) {
            return self.required_period(element);
        }
        if element.has(Key::Time) {
            let message =
                "`time` is not used: with speed=\"gravity\" the track decides how long a lap takes";
            self.complain(
                element,
                Some(Key::Time),
                Diagnostic::warning(message).hint("remove it"),
            );
        }
        // `Path::prepare` works out the true time.
        Some(1.0)
    }

    fn track(&mut self, element: &Element) -> Option<Track> {
        let radius = self.positive(element, Key::Radius).unwrap_or(TRACK_RADIUS);
        let gauge = self.positive(element, Key::Gauge).unwrap_or(TRACK_GAUGE);
        let tube = Track {
            radius,
            gauge: None,
        };
        let rails = Track {
            radius,
            gauge: Some(gauge),
        };
        self.choice(element, Key::Track, &[tube, rails])
    }

    fn contents(&mut self, element: &Element, basis: Basis, morph_seconds: f64) -> Contents {
        let mut found = Contents::default();
        self.each_child(element, |reader, child| {
            match child.tag() {
                Tag::Point => {
                    reader.point(child, basis, &mut found.points);
                    found.origins.push(child.origin());
                }
                Tag::Points => {
                    let mut set = Vec::new();
                    reader.each_child_named(child, Tag::Point, |reader, point| {
                        reader.point(point, basis, &mut set);
                    });
                    found.sets.push(set);
                }
                Tag::Wander => found.wander = Some(reader.wander(child, morph_seconds)),
                Tag::Color => found.colours = reader.colours(child, found.colours),
                _ => return false,
            }
            true
        });
        found
    }

    fn wander(&mut self, element: &Element, seconds: f64) -> ControlPoints {
        const FEWEST_POINTS: u64 = 4;
        let (count, _) =
            self.choose_shape(|reader| reader.whole(element, Key::Count, FEWEST_POINTS));
        let count = count.unwrap_or(WANDER_POINTS) as usize;
        self.count_path_points(element, count);

        ControlPoints::Wander {
            count,
            radius: self.positive(element, Key::Radius).unwrap_or(WANDER_RADIUS),
            height: self.amount(element, Key::Height).unwrap_or(WANDER_HEIGHT),
            seed: self.whole(element, Key::Seed, 0).unwrap_or(WANDER_SEED),
            seconds,
        }
    }

    fn point(&mut self, element: &Element, basis: Basis, points: &mut Vec<DVec3>) {
        self.count_path_points(element, 1);
        points.push(self.vector(element, Key::XYZ, 0.0));
        let tangent = self.vector(element, [Key::Tx, Key::Ty, Key::Tz], 0.0);
        if basis == Basis::Hermite {
            points.push(tangent);
        }
    }

    pub(super) fn count_path_points(&mut self, element: &Element, more: usize) {
        self.path_points = self.path_points.saturating_add(more);
        self.within(
            element,
            self.path_points,
            limits::PATH_POINTS,
            "path points and keys",
        );
    }

    /// This waits until the end so that the steps of every written group stay together.
    pub(super) fn lay_tracks(&mut self) {
        for pending in std::mem::take(&mut self.tracks) {
            if !self.walk.abandoned {
                self.lay_track(pending);
            }
        }
    }

    /// Adds a track as groups of its own, in the space in which its path's points lie.
    fn lay_track(
        &mut self,
        PendingTrack {
            element,
            trail,
            path,
            track,
            colours,
        }: PendingTrack,
    ) {
        let Trail { group, step, .. } = self.graph.trails[trail];
        let Ok(recipe) = TRACK_PIECE.parse() else {
            return;
        };

        let rider = self.graph.groups[group.index()].clone();
        let base = self.graph.add_group(rider.parent, Role::Track);
        for earlier in rider.steps.start..step {
            self.graph
                .add_step(self.graph.steps[earlier as usize].clone());
        }

        let mesh = self.add_mesh(
            &element,
            None,
            TRACK_PIECE,
            MeshSource::Recipe(recipe),
            None,
        );
        let material = self.graph.add_material(Material {
            colours,
            ..Material::default()
        });
        for piece in track.pieces(&path) {
            let group = self.graph.add_group(base, Role::Track);
            self.graph.add_step(Step::moving(Arc::new(piece)));
            self.graph.models.push(Placement {
                group,
                mesh,
                material,
            });
            if !self.within(
                &element,
                self.graph.models.len(),
                limits::PLACED_MODELS,
                "placed models",
            ) {
                return;
            }
        }
    }
}

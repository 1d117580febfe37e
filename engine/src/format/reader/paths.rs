//! `translate` along a curve.

use std::sync::Arc;

use glam::DVec3;
use orrery_geometry::curve::Basis;
use orrery_geometry::input::Diagnostic;

use super::{Element, Reader};
use crate::format::grammar::{Key, Tag};
use crate::scene::limits;
use crate::scene::motion::{Pace, Path, Shapes, Step, Track, Upright};
use crate::scene::{Colours, GroupId, Material, MeshSource, Origin, Placement, Trail};

const BASES: [Basis; 6] = [
    Basis::CatmullRom,
    Basis::Centripetal,
    Basis::Bezier,
    Basis::BSpline,
    Basis::Hermite,
    Basis::Linear,
];
const TRACK_PIECE: &str = "cylinder 1 1 12";

/// What the children of a `translate` say.
#[derive(Default)]
struct Contents {
    points: Vec<DVec3>,
    origins: Vec<Origin>,
    sets: Vec<Vec<DVec3>>,
    wander: Option<Shapes>,
    colours: Colours,
}

impl Reader<'_> {
    pub(super) fn path(&mut self, element: &Element, group: GroupId) -> Option<Step> {
        let basis = self
            .choice(element, Key::Curve, &BASES)
            .unwrap_or(Basis::CatmullRom);
        let start_speed = self.amount(element, Key::StartSpeed).unwrap_or(5.0);
        let pace = self
            .choice(
                element,
                Key::Speed,
                &[Pace::Uniform, Pace::Constant, Pace::Gravity(start_speed)],
            )
            .unwrap_or(Pace::Uniform);
        let timing = self.lap(element, pace);
        let timing = self.timing(element, timing);
        let upright = self.choice(
            element,
            Key::Up,
            &[
                Upright::Transport,
                Upright::Closed,
                Upright::Fixed,
                Upright::Bank,
            ],
        );
        let track = self.track(element);
        let shown = self.flag(element, Key::Show);
        let seconds = self.positive(element, Key::Morph).unwrap_or(5.0);
        let closed = self.flag(element, Key::Closed).unwrap_or(true);
        let gravity = self.positive(element, Key::Gravity).unwrap_or(9.8);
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
        let Contents {
            points,
            origins,
            sets,
            wander,
            colours,
        } = self.contents(element, basis, seconds);
        let shapes = match wander {
            Some(wander) if points.is_empty() && sets.is_empty() && basis != Basis::Hermite => {
                wander
            }
            None if sets.is_empty() => Shapes::Fixed(points),
            None if points.is_empty() && sets.len() == 1 => Shapes::Fixed(sets.concat()),
            None if points.is_empty() && sets.iter().all(|set| set.len() == sets[0].len()) => {
                Shapes::Cycle { sets, seconds }
            }
            _ => {
                let error = Diagnostic::error("these shapes cannot morph into each other");
                self.complain(element, None, error.hint("give either `point`s, or `points` sets of equal size, or one `wander` on a curve other than hermite"));
                return None;
            }
        };
        // A frame carried round a changing shape would spin, so morphing paths keep a level horizon.
        let fixed = matches!(shapes, Shapes::Fixed(_));
        let upright = upright.unwrap_or(if !fixed {
            Upright::Fixed
        } else if track.is_some() {
            Upright::Closed
        } else {
            Upright::Transport
        });
        let path = Path {
            shapes,
            basis,
            closed,
            timing: timing?,
            pace,
            gravity,
            align,
            upright,
            has_track: track.is_some(),
            tables: Default::default(),
        };
        if self.walk.abandoned {
            return None;
        }
        let path = Arc::new(
            path.prepare()
                .map_err(|error| self.complain(element, None, error))
                .ok()?,
        );
        if let Some(track) = track {
            self.tracks
                .push((element.clone(), self.graph.trails.len(), track, colours));
        }
        let step = self.graph.steps.len() as u32;
        let shown = shown.unwrap_or(track.is_none());
        self.graph.trails.push(Trail {
            group,
            step,
            shown,
            colour: colours.diffuse,
            points: origins,
        });
        Some(Step::Path(path))
    }

    fn lap(&mut self, element: &Element, pace: Pace) -> Option<f64> {
        if !matches!(pace, Pace::Gravity(_)) {
            return self
                .require(element, Key::Time)
                .and_then(|_| self.period(element, Key::Time));
        }
        if element.has(Key::Time) {
            let warning = Diagnostic::warning(
                "`time` is not used: with speed=\"gravity\" the track decides how long a lap takes",
            );
            self.complain(element, Some(Key::Time), warning.hint("remove it"));
        }
        Some(1.0)
    }

    fn track(&mut self, element: &Element) -> Option<Track> {
        let radius = self.positive(element, Key::Radius).unwrap_or(0.05);
        let gauge = self.positive(element, Key::Gauge).unwrap_or(0.6);
        self.choice(element, Key::Track, &[None, Some(gauge)])
            .map(|gauge| Track { radius, gauge })
    }

    fn contents(&mut self, element: &Element, basis: Basis, seconds: f64) -> Contents {
        let mut found = Contents::default();
        self.each_child(element, |reader, child| {
            match child.tag() {
                Tag::Point => {
                    reader.point(child, basis, &mut found.points);
                    found.origins.push(child.origin());
                }
                Tag::Points => {
                    let mut set = Vec::new();
                    reader.each_child(child, |reader, point| {
                        (point.tag() == Tag::Point)
                            .then(|| reader.point(point, basis, &mut set))
                            .is_some()
                    });
                    found.sets.push(set);
                }
                Tag::Wander => {
                    let count = reader.whole(child, Key::Count, 4).unwrap_or(9) as usize;
                    reader.count_path_points(child, count);
                    let radius = reader.positive(child, Key::Radius).unwrap_or(10.0);
                    let height = reader.amount(child, Key::Height).unwrap_or(4.0);
                    found.wander = Some(Shapes::Wander {
                        count,
                        radius,
                        height,
                        seed: reader.whole(child, Key::Seed, 0).unwrap_or(1),
                        seconds,
                    });
                }
                Tag::Color => found.colours = reader.colours(child, found.colours),
                _ => return false,
            }
            true
        });
        found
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

    /// Adds each track as groups of its own, in the frame before its path. This waits until the end
    /// so that the steps of every written group stay together.
    pub(super) fn lay_tracks(&mut self) {
        for (element, trail, track, colours) in std::mem::take(&mut self.tracks) {
            let Trail { group, step, .. } = self.graph.trails[trail];
            let (Step::Path(path), Ok(recipe)) =
                (self.graph.steps[step as usize].clone(), TRACK_PIECE.parse())
            else {
                continue;
            };
            let rider = self.graph.groups[group.index()].clone();
            let base = self.graph.add_group(rider.parent, None);
            for earlier in rider.steps.start..step {
                self.graph
                    .add_step(self.graph.steps[earlier as usize].clone(), None);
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
                let group = self.graph.add_group(base, None);
                self.graph.add_step(Step::Track(Arc::new(piece)), None);
                self.graph.models.push(Placement {
                    group,
                    mesh,
                    material,
                    origin: None,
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
}

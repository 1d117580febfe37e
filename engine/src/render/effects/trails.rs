//! Paths and orbits as polylines. Each frame flattens them by adaptive subdivision, to a tolerance in
//! pixels.

use std::ops::Range;

use glam::{DAffine3, DVec3, Vec3, Vec4};
use rayon::prelude::*;

use crate::render::prepare::stretch;
use crate::render::visibility::Frustum;
use crate::render::{Frame, Technique};
use crate::scene::motion::Trajectory;
use crate::scene::{Colour, Graph, Shading, Trail};

/// Segments in all trails together, past which each gets fewer.
const BUDGET: usize = 400_000;
const FEWEST_SEGMENTS: usize = 16;
/// The segments per piece in `trail_outline`. A path of four points then has the course's hundred
/// segments.
const SEGMENTS_IN_A_PIECE: usize = 25;

/// How far a line may stray from its curve, in pixels: alone, and in a crowd.
const TOLERANCE: f64 = 0.08;
const CROWD_TOLERANCE: f64 = 0.6;
/// A piece is halved at most this often, which is enough from a millionth of an orbit's size away.
const MOST_HALVINGS: u32 = 24;
/// A piece that is this many of its lengths away is all at about one depth.
const EVEN_DEPTH: f64 = 3.0;
/// Trails to a parallel task.
const CHUNK: usize = 64;

/// More trails than this would hide the bodies on them, so they fade in proportion.
const CROWD: f32 = 50.0;
const LEAST_OPACITY: f32 = 0.08;
/// A crowd adds up to this grey rather than to white.
const CROWD_BRIGHTNESS: f32 = 0.4;

const MODERN_COLOUR: Vec3 = Vec3::new(0.5, 0.6, 0.75);
/// With modern shading: the opacity a whole lap behind the rider, and just behind it.
const OLDEST_OPACITY: f64 = 0.14;
const NEWEST_OPACITY: f64 = 0.74;
/// The opacity changes along a lap, so no segment spans more than this fraction of one.
const LONGEST_FADING_STEP: f64 = 1.0 / 32.0;
/// With modern shading a trail fades out as the camera's focus distance falls through this range, in
/// radii of the trail.
const CLOSE_SHOT: Range<f64> = 0.22..0.7;
/// A long orbit's radius counts as at most this many periapsis distances there.
const LARGEST_ORBIT: f64 = 10.0;
/// An orbit's outline is refined where it turns by more than this at a vertex, in radians.
const SHARPEST_CORNER: f64 = 0.06;

#[derive(Clone, Copy)]
pub struct TrailVertex {
    pub position: [f32; 3],
    /// Multiplied by the opacity, which comes last.
    pub colour: [u8; 4],
}

/// Pairs of ends.
#[derive(Clone, Default)]
pub struct Trails(Vec<Vec<TrailVertex>>);

fn segments_allowed(graph: &Graph) -> usize {
    (BUDGET / graph.trails.len()).max(FEWEST_SEGMENTS)
}

/// Points along the trail at `time`, from the start of a lap to its end. They are evenly spaced, except
/// round the ends of a long orbit.
pub fn trail_outline(graph: &Graph, trail: &Trail, time: f64) -> Vec<Vec3> {
    let mut points = Vec::new();
    graph.trajectory(trail, time, |lap| {
        let segments =
            lap.pieces * (segments_allowed(graph) / lap.pieces).clamp(1, SEGMENTS_IN_A_PIECE);
        let is_refined = lap.periapsis_distance.is_some() && segments_allowed(graph) > segments;
        let halvings = if is_refined { MOST_HALVINGS } else { 0 };
        let parameter = |step: usize| step as f64 / segments as f64;
        let intervals = (0..segments).rev();
        let mut pending: Vec<_> = intervals
            .map(|step| (parameter(step), parameter(step + 1), halvings))
            .collect();

        points.push((lap.point)(0.0).as_vec3());
        while let Some((start, end, halvings)) = pending.pop() {
            let middle = start.midpoint(end);
            let [a, b, c] = [start, middle, end].map(lap.point);
            // The corner between two whole segments is twice that between the halves of one.
            if halvings > 0 && 2.0 * (b - a).angle_between(c - b) > SHARPEST_CORNER {
                pending.extend([(middle, end, halvings - 1), (start, middle, halvings - 1)]);
            } else {
                points.push(c.as_vec3());
            }
        }
    });
    points
}

pub fn trail_colour(shading: Shading, trail: &Trail) -> Vec3 {
    let plain = if shading == Shading::Modern {
        MODERN_COLOUR
    } else {
        Vec3::ONE
    };
    trail.colour.map_or(plain, Colour::rgb)
}

pub fn trail_opacity(graph: &Graph) -> f32 {
    let shown = graph.trails.iter().filter(|trail| trail.shown).count();
    (CROWD / shown as f32).clamp(LEAST_OPACITY, 1.0)
}

/// Whether there are so many trails that they fade.
pub fn has_crowded_trails(frame: &Frame) -> bool {
    trail_opacity(&frame.scene.graph) < 1.0
}

/// Whether trails are antialiased quads, whatever their width.
pub fn has_feathered_trails(frame: &Frame) -> bool {
    frame.is_modern() && !has_crowded_trails(frame) && frame.allows(Technique::WideLines)
}

impl Trails {
    pub fn gather(&mut self, frame: &Frame) {
        let graph = &frame.scene.graph;
        let trails = if frame.style.guides.paths {
            &graph.trails[..]
        } else {
            &[]
        };
        self.0.resize_with(trails.len().div_ceil(CHUNK), Vec::new);
        if trails.is_empty() {
            return;
        }

        let tracer = Tracer {
            frame,
            frustum: Frustum::new(frame),
            opacity: trail_opacity(graph),
            pixel: frame.pixel_size(1.0),
        };
        let trace = |(vertices, trails): (&mut Vec<TrailVertex>, &[Trail])| {
            vertices.clear();
            let mut pending = Vec::new();
            for trail in trails
                .iter()
                .filter(|trail| trail.shown && !frame.hides(trail.group))
            {
                graph.trajectory(trail, frame.pose.time(), |lap| {
                    tracer.trace(trail, lap, &mut pending, vertices)
                });
            }
        };
        match &mut self.0[..] {
            [only] => trace((only, trails)),
            chunks => chunks
                .par_iter_mut()
                .zip(trails.par_chunks(CHUNK))
                .for_each(trace),
        }
    }

    pub fn vertices(&self) -> impl Iterator<Item = &[TrailVertex]> + Clone {
        self.0.iter().map(Vec::as_slice)
    }
}

struct Tracer<'a> {
    frame: &'a Frame<'a>,
    frustum: Frustum,
    opacity: f32,
    /// The length that a pixel covers at a depth of 1.
    pixel: f64,
}

#[derive(Clone, Copy)]
struct Sample {
    // The fraction of the lap.
    t: f64,
    /// From the eye.
    point: DVec3,
}

/// A stretch of a curve that is still to be drawn.
struct Interval {
    start: Sample,
    end: Sample,
    halvings: u32,
}

enum Flatness {
    Culled,
    Flat,
    Curved,
}

impl Tracer<'_> {
    fn trace(
        &self,
        trail: &Trail,
        lap: &Trajectory,
        pending: &mut Vec<Interval>,
        vertices: &mut Vec<TrailVertex>,
    ) {
        let Frame {
            scene, pose, view, ..
        } = *self.frame;
        let matrix =
            DAffine3::from_translation(-view.eye) * pose.matrix_before(&scene.graph, trail);
        let sample = |t: f64| Sample {
            t,
            point: matrix.transform_point3((lap.point)(t)),
        };
        let mut size = sample(0.0).point.distance(sample(0.5).point) / 2.0;
        if let Some(distance) = lap.periapsis_distance {
            size = size.min(LARGEST_ORBIT * distance * stretch(&matrix).max_element());
        }
        let colour = self.colour(trail, size);
        if colour.w == 0.0 {
            return;
        }

        // The line has a vertex at the moving group, so that it passes exactly through it.
        let mut start = sample(0.0);
        for piece in 1..=lap.pieces {
            let end = piece as f64 / lap.pieces as f64;
            let rider = (self.opacity == 1.0 && start.t < lap.rider && lap.rider < end)
                .then_some(lap.rider);
            for end in rider.into_iter().chain([end]).map(sample) {
                match self.even_cuts(lap, start, end, sample) {
                    Some(cuts) => {
                        let step = (end.t - start.t) / cuts as f64;
                        let inner = (1..cuts).map(|cut| {
                            self.vertex(lap, colour, sample(start.t + step * cut as f64), 0.0)
                        });
                        vertices.push(self.vertex(lap, colour, start, 0.0));
                        vertices.extend(inner.flat_map(|joint| [joint; 2]));
                        vertices.push(self.vertex(lap, colour, end, 0.0));
                    }
                    None => pending.push(Interval {
                        start,
                        end,
                        halvings: 0,
                    }),
                }
                start = end;
            }
        }

        let is_crowded = self.opacity < 1.0;
        let most_halvings = if is_crowded {
            (segments_allowed(&scene.graph) / lap.pieces).max(1).ilog2()
        } else {
            MOST_HALVINGS
        };
        while let Some(Interval {
            start,
            end,
            halvings,
        }) = pending.pop()
        {
            let middle = sample(start.t.midpoint(end.t));
            // A piece may bend both ways, and so have its middle on its chord.
            let flatness = if halvings == 0 {
                Flatness::Curved
            } else {
                self.flatness(start, middle, end)
            };
            match flatness {
                Flatness::Culled => {}
                Flatness::Curved if halvings < most_halvings => {
                    pending.extend(
                        [(start, middle), (middle, end)].map(|(start, end)| Interval {
                            start,
                            end,
                            halvings: halvings + 1,
                        }),
                    );
                }
                _ => vertices
                    .extend([start, end].map(|corner| self.vertex(lap, colour, corner, middle.t))),
            }
        }
    }

    /// Its colour multiplied by its opacity, for a trail of this `size`.
    fn colour(&self, trail: &Trail, size: f64) -> Vec4 {
        let brightness = CROWD_BRIGHTNESS + (1.0 - CROWD_BRIGHTNESS) * self.opacity;
        let colour = (trail_colour(self.frame.scene.shading(), trail) * brightness).extend(1.0)
            * self.opacity;
        if !self.frame.is_modern() || !self.frame.view.has_perspective() {
            return colour;
        }
        let remoteness = (self.frame.view.distance / size - CLOSE_SHOT.start)
            / (CLOSE_SHOT.end - CLOSE_SHOT.start);
        colour * remoteness.clamp(0.0, 1.0) as f32
    }

    /// The number of equal segments that a piece needs, if it is at a nearly constant depth and in a
    /// crowd of plain lines. This takes a quarter of the samples that adaptive subdivision takes.
    fn even_cuts(
        &self,
        lap: &Trajectory,
        start: Sample,
        end: Sample,
        sample: impl Fn(f64) -> Sample,
    ) -> Option<usize> {
        if self.opacity == 1.0 || self.frame.is_modern() {
            return None;
        }
        let third = (end.t - start.t) / 3.0;
        let [a, b, c, d] =
            [start, sample(start.t + third), sample(end.t - third), end].map(|sample| sample.point);
        let depth = if self.frame.view.has_perspective() {
            self.frustum.locate(b.as_vec3a()).depth.into()
        } else {
            1.0
        };
        if self.frame.view.has_perspective()
            && depth < EVEN_DEPTH * a.distance(d).max(a.distance(b))
        {
            return None;
        }

        // A chord's error is an eighth of the second difference across it. These differences span a
        // third of the piece, and the error falls with the square of the number of cuts.
        let bend = (a - 2.0 * b + c).length().max((b - 2.0 * c + d).length());
        let cuts = 3.0 * (bend / (8.0 * CROWD_TOLERANCE * self.pixel * depth)).sqrt();
        Some(
            (cuts as usize + 1)
                .min((segments_allowed(&self.frame.scene.graph) / lap.pieces).max(1)),
        )
    }

    fn flatness(&self, start: Sample, middle: Sample, end: Sample) -> Flatness {
        let reach = middle
            .point
            .distance(start.point)
            .max(middle.point.distance(end.point));
        let location = self.frustum.locate(middle.point.as_vec3a());
        if f64::from(location.outside) > 2.0 * reach {
            return Flatness::Culled;
        }

        let chord = end.point - start.point;
        let bulge = (middle.point - start.point)
            .reject_from_normalized(chord.normalize_or_zero())
            .length();
        let view = &self.frame.view;
        let depth = if view.has_perspective() {
            (f64::from(location.depth) - reach).max(view.lens.near)
        } else {
            1.0
        };
        let tolerance = if self.opacity < 1.0 {
            CROWD_TOLERANCE
        } else {
            TOLERANCE
        };

        let fades_along = self.frame.is_modern() && end.t - start.t > LONGEST_FADING_STEP;
        if fades_along || bulge > tolerance * self.pixel * depth {
            Flatness::Curved
        } else {
            Flatness::Flat
        }
    }

    /// `inside` is a value of `t` within the corner's segment. It tells on which side of the moving
    /// group that segment lies.
    fn vertex(&self, lap: &Trajectory, colour: Vec4, corner: Sample, inside: f64) -> TrailVertex {
        let mut opacity = 1.0;
        if self.frame.is_modern() {
            let forwards = if lap.runs_backwards { -1.0 } else { 1.0 };
            let behind =
                (forwards * (lap.rider - inside)).rem_euclid(1.0) + forwards * (inside - corner.t);
            opacity = OLDEST_OPACITY
                + (NEWEST_OPACITY - OLDEST_OPACITY) * (1.0 - behind).clamp(0.0, 1.0).powi(3);
        }
        TrailVertex {
            position: corner.point.as_vec3().into(),
            colour: (colour * (255.0 * opacity) as f32 + 0.5).as_u8vec4().into(),
        }
    }
}

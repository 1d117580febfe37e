//! Surfaces of revolution and generalised cylinders. The outside is to the right of the profile's travel.

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec2, DVec3};
use orrery_geometry::curve::Curve;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Mesh;

use super::track::{Sample, Track};
use crate::grid::{fraction, grid, vertex};

/// The fraction of a tolerance that a surface of revolution spends on its slices, at its widest.
const SLICE_ERROR_FRACTION: f64 = 0.75;

/// A point of a profile. A corner has two, so that it stays sharp.
struct ProfilePoint {
    at: DVec2,
    normal: DVec2,
    /// The arc length up to here, as a fraction of the profile's.
    along: f64,
}

/// The arc length up to each sample as a fraction of the polyline's length, and that length.
fn arc_fractions(samples: &[Sample]) -> (Vec<f64>, f64) {
    let mut sums = vec![0.0];
    for pair in samples.windows(2) {
        sums.push(sums[sums.len() - 1] + pair[0].position.distance(pair[1].position));
    }
    let total = sums[sums.len() - 1];
    let portion = |(index, sum): (usize, &f64)| {
        if total > 0.0 {
            sum / total
        } else {
            fraction(index, samples.len() - 1)
        }
    };
    (sums.iter().enumerate().map(portion).collect(), total)
}

fn profile_points(samples: &[Sample]) -> Vec<ProfilePoint> {
    let mut points = Vec::new();
    for (sample, along) in samples.iter().zip(arc_fractions(samples).0) {
        let frames = sample.arriving.into_iter().chain([sample.frame]);
        points.extend(frames.map(|frame| ProfilePoint {
            at: sample.position.truncate(),
            normal: -(frame * DVec3::Y).truncate(),
            along,
        }));
    }
    points
}

/// The errors along and across a sweep may add up. Giving each half the tolerance needs the fewest faces.
fn half(tolerance: Option<f64>) -> Option<f64> {
    tolerance.map(|tolerance| tolerance / 2.0)
}

/// A surface of revolution: P(u, θ) is the profile at u, rotated by θ about the Y axis.
pub(super) fn revolve(
    profile: &Track,
    steps: usize,
    tolerance: Option<f64>,
) -> Result<Mesh, Diagnostic> {
    let curve = profile.curve();
    let widest = (0..=64 * curve.pieces())
        .map(|step| curve.point(fraction(step, 64)).x.abs())
        .fold(0.0, f64::max);
    // A circle of n slices is off by r (1 - cos(π/n)). This solves that for n.
    let needed = |error: f64| {
        let cosine = (1.0 - SLICE_ERROR_FRACTION * error / widest).max(0.5);
        (PI / cosine.acos()).ceil().clamp(3.0, 1e12) as usize
    };
    let steps = tolerance.map_or(steps, needed);
    // The slices' error is least where the surface is narrow or horizontal, so the profile may err more there.
    let left_over = |u: f64, error: f64| {
        let (piece, t) = curve.locate(u);
        let upright = curve
            .heading(piece, t)
            .map_or(1.0, |heading| heading.y.abs());
        error - curve.point(u).x.abs().min(widest) * (1.0 - (PI / steps as f64).cos()) * upright
    };
    let points = profile_points(&profile.samples_at(
        &profile.parameters(tolerance.map(|error| move |u| left_over(u, error)), 0.0)?,
    ));
    // A profile right of the axis sweeps the other way past the viewer, so its winding is reversed.
    let on_right = points.iter().all(|point| point.at.x >= -1e-9 * widest);
    grid(points.len() - 1, steps, |i, j| {
        let point = &points[i];
        let j = if on_right { steps - j } else { j };
        let turn = DQuat::from_rotation_y(TAU * fraction(j % steps, steps));
        let x = if point.at.x.abs() < 1e-9 * widest {
            0.0
        } else {
            point.at.x
        };
        let position = turn * DVec3::X * x + DVec3::Y * point.at.y;
        let crossed = x > 0.0 && !on_right;
        vertex(
            position,
            turn * point.normal.extend(0.0) * if crossed { -1.0 } else { 1.0 },
            fraction(j, steps),
            1.0 - point.along,
        )
    })
}

/// The profile's size at a fraction of the sweep: the height of a curve that spans it from left to right.
struct Scale(Vec<DVec2>);

impl Scale {
    fn new(curve: &dyn Curve) -> Result<Self, Diagnostic> {
        let points: Vec<DVec2> = (0..=64 * curve.pieces())
            .map(|step| curve.point(fraction(step, 64)).truncate())
            .collect();
        let start = points[0].x;
        let width = points[points.len() - 1].x - points[0].x;
        if width <= 0.0
            || points
                .windows(2)
                .any(|pair| pair[1].x < pair[0].x - 1e-9 * width)
            || points.iter().any(|point| point.y < -1e-9)
        {
            return Err(Diagnostic::error(
                "the scale curve must run from left to right, and not below y = 0",
            )
            .hint("its x is the way along the sweep and its y the scale"));
        }
        Ok(Self(
            points
                .iter()
                .map(|point| DVec2::new((point.x - start) / width, point.y.max(0.0)))
                .collect(),
        ))
    }

    /// The scale and its slope.
    fn at(&self, along: f64) -> (f64, f64) {
        let after = self
            .0
            .partition_point(|point| point.x < along)
            .clamp(1, self.0.len() - 1);
        let a = self.0[after - 1];
        let b = self.0[after];
        let slope = (b.y - a.y) / (b.x - a.x).max(1e-12);
        (
            if along >= b.x {
                b.y
            } else {
                a.y + slope * (along - a.x)
            },
            slope,
        )
    }

    /// Adds parameters until the scale is straight between them to within `error`.
    fn refine(&self, sweep: &Track, parameters: &mut Vec<f64>, error: f64) {
        for _ in 0..12 {
            let along = arc_fractions(&sweep.samples_at(parameters)).0;
            let size = |along: f64| self.at(along).0;
            let bends = |a: f64, b: f64| {
                (1..8).map(|k| fraction(k, 8)).any(|t| {
                    (size(a + (b - a) * t) - size(a) - (size(b) - size(a)) * t).abs() > error
                })
            };
            let added: Vec<f64> = (1..along.len())
                .filter(|&k| bends(along[k - 1], along[k]))
                .map(|k| parameters[k].midpoint(parameters[k - 1]))
                .collect();
            if added.is_empty() || parameters.len() > 20_000 {
                break;
            }
            parameters.extend(added);
            parameters.sort_by(f64::total_cmp);
        }
    }
}

/// Where the profile's point `at` goes. At a mitre it slides along the tangent into the plane
/// that bisects the corner.
fn swept_position(sample: &Sample, at: DVec2, mitred: bool) -> DVec3 {
    let offset = sample.frame * DVec3::new(0.0, at.x, at.y);
    let tangent = sample.frame * DVec3::X;
    let bisector = sample
        .arriving
        .filter(|_| mitred)
        .map(|arriving| arriving * DVec3::X + tangent);
    let slide = bisector.map_or(0.0, |normal| {
        offset.dot(normal) / tangent.dot(normal).max(0.05)
    });
    sample.position + offset - tangent * slide
}

/// A generalised cylinder: P(u, v) = C(v) + s(v) (x(u) N(v) + y(u) B(v)), for the profile (x, y), the
/// scale s, and the sweep curve C with its normal N and binormal B.
pub(super) fn sweep(
    profile: &Track,
    sweep: &Track,
    scale: Option<&Track>,
    tolerance: Option<f64>,
) -> Result<Mesh, Diagnostic> {
    let scale = scale.map(|track| Scale::new(track.curve())).transpose()?;
    let largest = scale.as_ref().map_or(1.0, |scale| {
        scale.0.iter().map(|point| point.y).fold(1e-9, f64::max)
    });
    let points = profile_points(&profile.samples(half(tolerance).map(|error| error / largest))?);
    let distances = points.iter().map(|point| point.at.length());
    let radius = distances.fold(0.0, f64::max);
    let error = half(tolerance).map(|error| if scale.is_some() { error / 2.0 } else { error });
    let mut parameters = sweep.parameters(error.map(|error| move |_| error), radius * largest)?;
    if let (Some(scale), Some(error)) = (&scale, error) {
        scale.refine(sweep, &mut parameters, error / radius);
    }
    let samples = sweep.samples_at(&parameters);
    let (along, length) = arc_fractions(&samples);
    let rings = samples.iter().zip(along).flat_map(|(sample, along)| {
        let frames = sample
            .arriving
            .filter(|_| sweep.sharp)
            .into_iter()
            .chain([sample.frame]);
        frames.map(move |frame| (sample, frame, along))
    });
    let rings: Vec<_> = rings.collect();
    grid(points.len() - 1, rings.len() - 1, |i, j| {
        let point = &points[i];
        let (sample, frame, along) = rings[j];
        let (size, slope) = scale.as_ref().map_or((1.0, 0.0), |scale| scale.at(along));
        let lean = -slope / length.max(1e-12) * point.at.dot(point.normal);
        let normal =
            frame * DVec3::new(lean, point.normal.x, point.normal.y).normalize_or(DVec3::Y);
        vertex(
            swept_position(sample, point.at * size, sweep.sharp),
            normal,
            point.along,
            along,
        )
    })
}

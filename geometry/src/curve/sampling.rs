//! Adaptive sampling: as few samples as keep a polyline within a tolerance of its curve.

use glam::DVec3;

use super::Curve;

/// Parameters, from the curve's start to its end, whose polyline strays from it by no more than
/// `tolerance` gives for each parameter.
///
/// Each chord is as long as it can be. Corners are always sampled. A profile of radius `reach` that is
/// swept along the curve stays within the tolerance too. Returns `None` if that takes over `most` samples.
pub fn sample_to_tolerance(
    curve: &(impl Curve + ?Sized),
    tolerance: impl Fn(f64) -> f64,
    reach: f64,
    most: usize,
) -> Option<Vec<f64>> {
    let corners = (1..curve.pieces()).filter(|&piece| curve.has_corner(piece));
    let mut samples = vec![0.0];
    let mut from = 0.0;
    for stop in corners.chain([curve.pieces()]).map(|piece| piece as f64) {
        while from < stop {
            // The chord doubles until it fails, and is then bisected. 0.99 allows for error between probes.
            let fits =
                |to: f64| is_within_tolerance(curve, from, to, reach, |u| 0.99 * tolerance(u));
            let mut good = from;
            let mut bad = (from + 1.0 / 1024.0).min(stop);
            while good < stop && fits(bad) {
                good = bad;
                bad = (2.0 * bad - from).min(stop);
            }
            while bad - good > 1e-3 * (bad - from) && bad - from > 1e-9 {
                let middle = good.midpoint(bad);
                (good, bad) = if fits(middle) {
                    (middle, bad)
                } else {
                    (good, middle)
                };
            }
            from = if good > from { good } else { bad };
            samples.push(from);
            if samples.len() > most {
                return None;
            }
        }
    }
    Some(samples)
}

fn is_within_tolerance(
    curve: &(impl Curve + ?Sized),
    from: f64,
    to: f64,
    reach: f64,
    tolerance: impl Fn(f64) -> f64,
) -> bool {
    let start = curve.point(from);
    let chord = curve.point(to) - start;
    let probes = 16 * ((to - from).ceil() as usize).clamp(1, 64);
    let heading = |u: f64| {
        let (piece, t) = curve.locate(u);
        curve.heading(piece, t)
    };
    let mut margin = f64::MAX;
    let mut turn = 0.0;
    let mut previous = heading(from);
    for probe in 1..probes {
        let u = from + (to - from) * probe as f64 / probes as f64;
        margin = margin.min(tolerance(u) - distance_to_segment(curve.point(u) - start, chord));
        if reach > 0.0 {
            let now = heading(u);
            turn += previous
                .zip(now)
                .map_or(0.0, |(a, b)| 2.0 * (a.distance(b) / 2.0).min(1.0).asin());
            previous = now;
        }
    }
    let turn = turn * probes as f64 / (probes - 1) as f64;
    // An arc of radius r and angle θ is r (1 - cos(θ/2)) from its chord (the sagitta).
    margin >= reach * (1.0 - (turn / 2.0).min(std::f64::consts::PI).cos())
}

fn distance_to_segment(point: DVec3, segment: DVec3) -> f64 {
    let along = point.dot(segment) / segment.length_squared().max(f64::MIN_POSITIVE);
    point.distance(segment * along.clamp(0.0, 1.0))
}

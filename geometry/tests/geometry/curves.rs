use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec3};
use orrery_geometry::curve::{
    AnalyticCurve, ArcLength, Basis, CubicBezier, Curve, QuaternionSpline,
    RotationMinimisingFrames, Spline, sample_to_tolerance,
};
use proptest::prelude::*;

fn points(count: impl Into<proptest::sample::SizeRange>) -> impl Strategy<Value = Vec<DVec3>> {
    proptest::collection::vec(
        [-10.0..10.0, -10.0..10.0, -10.0..10.0].prop_map(DVec3::from),
        count,
    )
}

fn close(a: DVec3, b: DVec3) -> bool {
    a.abs_diff_eq(b, 1e-9)
}

proptest! {
    #![proptest_config(crate::seeded(48))]

    #[test]
    fn each_basis_matches_its_textbook_polynomial(p in points(4), t in 0.0..1.0f64) {
        let (s, t2, t3) = (1.0 - t, t * t, t * t * t);
        let blend = |weights: [f64; 4]| (0..4).map(|k| p[k] * weights[k]).sum::<DVec3>();
        let at = |basis, closed, piece| Spline::new(basis, &p, closed).unwrap().jet(piece, t)[0];
        let b_spline = blend([s * s * s, 3.0 * t3 - 6.0 * t2 + 4.0, -3.0 * t3 + 3.0 * t2 + 3.0 * t + 1.0, t3]) / 6.0;
        prop_assert!(close(at(Basis::Bezier, false, 0), blend([s * s * s, 3.0 * s * s * t, 3.0 * s * t2, t3])));
        prop_assert!(close(at(Basis::BSpline, false, 0), b_spline) && close(at(Basis::BSpline, true, 1), b_spline));
        prop_assert!(close(at(Basis::CatmullRom, true, 1), blend([-t3 + 2.0 * t2 - t, 3.0 * t3 - 5.0 * t2 + 2.0, -3.0 * t3 + 4.0 * t2 + t, t3 - t2]) / 2.0));
        prop_assert!(close(at(Basis::Hermite, false, 0), blend([2.0 * t3 - 3.0 * t2 + 1.0, t3 - 2.0 * t2 + t, 3.0 * t2 - 2.0 * t3, t3 - t2])));
        prop_assert!(close(at(Basis::Linear, false, 2), p[2].lerp(p[3], t)));
    }

    #[test]
    fn centripetal_matches_the_barry_goldman_pyramid(p in points(4), fraction in 0.0..1.0f64) {
        let mut knots = [0.0; 4];
        (1..4).for_each(|k| knots[k] = knots[k - 1] + p[k].distance(p[k - 1]).sqrt());
        let t = knots[1] + fraction * (knots[2] - knots[1]);
        let mix = |a: DVec3, b: DVec3, from: usize, to: usize| a.lerp(b, (t - knots[from]) / (knots[to] - knots[from]));
        let a = [0, 1, 2].map(|k| mix(p[k], p[k + 1], k, k + 1));
        let expected = mix(mix(a[0], a[1], 0, 2), mix(a[1], a[2], 1, 3), 1, 2);
        prop_assert!(close(Spline::new(Basis::Centripetal, &p, true).unwrap().jet(1, fraction)[0], expected));
    }

    #[test]
    fn joints_are_as_smooth_as_their_basis_promises(p in points(4..9)) {
        for (basis, order) in [(Basis::Linear, 0), (Basis::Centripetal, 0), (Basis::CatmullRom, 1), (Basis::BSpline, 2)] {
            let spline = Spline::new(basis, &p, true).unwrap();
            for piece in 0..p.len() {
                let next = (piece + 1) % p.len();
                prop_assert!((0..=order).all(|k| close(spline.jet(piece, 1.0)[k], spline.jet(next, 0.0)[k])));
                prop_assert!(basis == Basis::Linear || !spline.has_corner(next));
            }
        }
    }

    #[test]
    fn derivatives_match_differences(p in points(4), t in 0.01..0.99f64) {
        let spline = Spline::new(Basis::Bezier, &p, false).unwrap();
        let (helix, knot) = (AnalyticCurve::Helix { radius: 2.0, pitch: 0.5, turns: 3.0 }, AnalyticCurve::Knot { p: 2.0, q: 3.0, major: 2.0, minor: 0.7 });
        for curve in [&spline as &dyn Curve, &helix, &knot] {
            for order in 0..2 {
                let difference = (curve.jet(0, t + 1e-6)[order] - curve.jet(0, t - 1e-6)[order]) / 2e-6;
                prop_assert!(difference.abs_diff_eq(curve.jet(0, t)[order + 1], 1e-4));
            }
        }
    }

    #[test]
    fn split_halves_trace_the_whole(p in points(4), at in 0.0..1.0f64, t in 0.0..1.0f64) {
        let whole = CubicBezier([p[0], p[1], p[2], p[3]]);
        let (early, late) = whole.split(at);
        prop_assert!(close(early.jet(t)[0], whole.jet(at * t)[0]) && close(late.jet(t)[0], whole.jet(at + (1.0 - at) * t)[0]));
    }

    #[test]
    fn frames_are_orthonormal_follow_the_tangent_and_close(p in points(4..8), u in 0.0..1.0f64) {
        let spline = Spline::new(Basis::CatmullRom, &p, true).unwrap();
        let (frames, (piece, t)) = (RotationMinimisingFrames::new(&spline, DVec3::Y), spline.locate(u * p.len() as f64));
        let frame = frames.at(&spline, piece, t);
        prop_assert!(frame.is_normalized() && (frame * DVec3::X).abs_diff_eq(spline.jet(piece, t)[1].normalize(), 1e-8));
        prop_assert!(frames.closed_at(&spline, 0, 0.0).angle_between(frames.closed_at(&spline, p.len() - 1, 1.0)) < 1e-5);
    }

    #[test]
    fn adaptive_samples_stay_within_the_tolerance(p in points(7), tolerance in 0.002..0.2f64) {
        let spline = Spline::new(Basis::Bezier, &p, false).unwrap();
        for pair in sample_to_tolerance(&spline, |_| tolerance, 0.0, 10_000).unwrap().windows(2) {
            let (a, b) = (spline.point(pair[0]), spline.point(pair[1]));
            for step in 0..100 {
                let point = spline.point(pair[0] + (pair[1] - pair[0]) * f64::from(step) / 100.0);
                let nearest = a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0));
                prop_assert!(point.distance(nearest) <= 1.01 * tolerance);
            }
        }
    }
}

#[test]
fn a_helix_has_its_known_length_curvature_and_twist() {
    let radius = 2.0;
    let rise = 0.5;
    let helix = AnalyticCurve::Helix {
        radius,
        pitch: TAU * rise,
        turns: 1.0,
    };
    let slant = f64::hypot(radius, rise);
    let table = ArcLength::new(&helix);
    assert!((table.total() - TAU * slant).abs() < 1e-9);
    assert!((table.parameter(&helix, |_| 1.0, 0.3 * table.total()) - 0.3).abs() < 1e-9);
    assert!((helix.curvature(0.4) - radius / (slant * slant)).abs() < 1e-12);
    // A frame that does not twist falls behind Frenet's by the integral of the torsion.
    assert!(
        (RotationMinimisingFrames::new(&helix, DVec3::Y).twist() + TAU * rise / slant).abs() < 2e-3
    );
}

#[test]
fn frames_survive_vertical_starts_cusps_and_repeated_points() {
    let o = DVec3::ZERO;
    let y = DVec3::Y;
    for points in [
        [o, y, 2.0 * y, y],
        [o; 4],
        [o, o, DVec3::X, DVec3::X],
        [DVec3::X, y, -DVec3::X, -y],
    ] {
        let spline = Spline::new(Basis::CatmullRom, &points, true).unwrap();
        let frames = RotationMinimisingFrames::new(&spline, y);
        assert!(
            (0..=400)
                .map(|step| spline.locate(f64::from(step) / 100.0))
                .all(|(piece, t)| frames.at(&spline, piece, t).is_normalized())
        );
    }
}

#[test]
fn orientation_keys_are_met_and_taken_the_short_way() {
    let keys = [0.0, 0.5, 1.0, 1.5].map(|half_turns| DQuat::from_rotation_y(half_turns * PI));
    let orientations =
        QuaternionSpline::new(&[keys[0], -keys[1], keys[2], -keys[3]], true, 1.0 / 6.0).unwrap();
    for phase in (0..=40).map(|step| f64::from(step) / 40.0) {
        assert!(
            orientations
                .at(phase)
                .angle_between(DQuat::from_rotation_y(TAU * phase))
                < 1e-6,
            "at {phase}"
        );
    }
}

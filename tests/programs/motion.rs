//! Transforms, through `engine pose`, against formulas.

use std::f64::consts::TAU;

use glam::{DMat4, DQuat, DVec3};

use crate::harness::Sandbox;

const TRACK: [[f64; 3]; 4] = [
    [0.0, 0.0, 4.0],
    [5.0, 1.0, 0.0],
    [1.0, -2.0, -4.0],
    [-4.0, 6.0, 1.0],
];

fn poses(transform: &str, times: &str) -> Vec<DMat4> {
    Sandbox::new()
        .write(
            "a.xml",
            format!("<world><group name='g'><transform>{transform}</transform></group></world>"),
        )
        .matrices(&format!("a.xml --time {times}"), "/groups/g")
}

fn path(attributes: &str, points: &[[f64; 3]]) -> String {
    format!(
        "<translate {attributes}>{}</translate>",
        points
            .iter()
            .map(|[x, y, z]| format!("<point x='{x}' y='{y}' z='{z}'/>"))
            .collect::<String>()
    )
}

fn place(pose: &DMat4) -> DVec3 {
    pose.w_axis.truncate()
}

fn places(transform: &str, times: &str) -> Vec<DVec3> {
    poses(transform, times).iter().map(place).collect()
}

#[track_caller]
fn assert_places(got: &[DVec3], want: &[[f64; 3]]) {
    assert!(
        got.len() == want.len()
            && got
                .iter()
                .zip(want)
                .all(|(got, &want)| got.abs_diff_eq(want.into(), 1e-9)),
        "{got:?}"
    );
}

#[test]
fn steps_multiply_in_written_order_and_stay_exact_for_a_month() {
    let expected = DMat4::from_translation(DVec3::X)
        * DMat4::from_rotation_y(TAU / 4.0)
        * DMat4::from_scale(DVec3::new(2.0, 1.0, 1.0));
    for time in ["0.75", "2592000.75", "-2.25"] {
        assert!(
            poses(
                "<translate x='1'/><rotate time='3' y='5'/><scale x='2'/>",
                time
            )[0]
            .abs_diff_eq(expected, 1e-8)
        );
    }
}

#[test]
fn align_follows_the_courses_recurrence_lap_after_lap() {
    let mut up = DVec3::Y;
    let poses = poses(&path("time='4' align='true'", &TRACK), "0..12 --fps 1000");
    for (step, pose) in poses.iter().enumerate() {
        let piece = step / 1000;
        let t = (step % 1000) as f64 / 1000.0;
        let [a, b, c, d] = [3, 0, 1, 2].map(|offset| DVec3::from(TRACK[(piece + offset) % 4]));
        let cubic = 1.5 * (b - c) + 0.5 * (d - a);
        let square = a - 2.5 * b + 2.0 * c - 0.5 * d;
        let linear = 0.5 * (c - a);
        let x = ((3.0 * t * cubic + 2.0 * square) * t + linear).normalize();
        up = x.cross(up).normalize().cross(x);
        assert!(
            place(pose).abs_diff_eq(((cubic * t + square) * t + linear) * t + b, 1e-9)
                && pose.x_axis.truncate().abs_diff_eq(x, 1e-7)
        );
        assert!(pose.y_axis.truncate().distance(up) < 0.02, "at step {step}");
    }
    assert!(
        poses[0].y_axis.distance(poses[4000].y_axis) > 0.1,
        "this track should roll"
    );
}

#[test]
fn vertical_tangents_and_repeated_points_stay_finite_and_unflipped() {
    let upright = poses(
        &path(
            "time='4' align='true'",
            &[
                [1.0, 0.0, 0.0],
                [0.0, 1.0, 0.0],
                [-1.0, 0.0, 0.0],
                [0.0, -1.0, 0.0],
            ],
        ),
        "0..8 --fps 50",
    );
    assert!(
        upright
            .windows(2)
            .all(|pair| pair[0].y_axis.dot(pair[1].y_axis) > 0.99)
    );
    let stalling = poses(
        &path(
            "time='4' align='true'",
            &[[0.0; 3], [0.0; 3], [0.0; 3], [0.0, 1.0, 0.0]],
        ),
        "0..8 --fps 50",
    );
    assert!(
        stalling
            .iter()
            .all(|pose| (pose.determinant() - 1.0).abs() < 1e-9)
    );
}

#[test]
fn curves_loops_and_phase_put_the_rider_where_they_say() {
    let line = |attributes: &str| {
        places(
            &path(
                &format!("time='2' curve='linear' closed='false' {attributes}"),
                &[[0.0; 3], [4.0, 0.0, 0.0]],
            ),
            "0.5..5 --fps 1",
        )
    };
    let along = |xs: [f64; 5]| xs.map(|x| [x, 0.0, 0.0]);
    assert_places(&line(""), &along([1.0, 3.0, 1.0, 3.0, 1.0]));
    assert_places(&line("loop='bounce'"), &along([1.0, 3.0, 3.0, 1.0, 1.0]));
    assert_places(
        &line("loop='once' phase='0.1'"),
        &along([1.4, 3.4, 4.0, 4.0, 4.0]),
    );
    assert_places(
        &places(&path("time='4' curve='bspline'", &TRACK), "0"),
        &[[1.0 / 6.0, 7.0 / 6.0, 17.0 / 6.0]],
    );
    assert_places(
        &places(
            &path("time='1' curve='bezier' closed='false'", &TRACK),
            "0.5",
        ),
        &[[1.75, 0.375, -0.875]],
    );
    assert_places(
        &places(
            &path("time='4' curve='centripetal'", &TRACK),
            "0..4 --fps 1",
        ),
        &TRACK,
    );
    assert_places(
        &places(
            "<translate time='1' curve='hermite' closed='false'><point ty='8'/><point x='2'/></translate>",
            "0.5",
        ),
        &[[1.0, 1.0, 0.0]],
    );
}

#[test]
fn constant_speed_is_constant_and_gravity_keeps_its_energy() {
    let steps: Vec<f64> = places(&path("time='4' speed='constant'", &TRACK), "0..5 --fps 500")
        .windows(2)
        .map(|pair| pair[0].distance(pair[1]))
        .collect();
    assert!(
        steps
            .iter()
            .all(|step| (step / steps[0] - 1.0).abs() < 0.002)
    );
    for trio in places(
        &path("speed='gravity' gravity='5' start-speed='8'", &TRACK),
        "0..12 --fps 1000",
    )
    .windows(3)
    {
        let energy = (trio[0].distance(trio[2]) * 500.0).powi(2) / 2.0 + 5.0 * trio[1].y;
        assert!((energy / 32.0 - 1.0).abs() < 0.002, "{energy}");
    }
    let hill = path(
        "speed='gravity' gravity='10' start-speed='3' curve='linear'",
        &[[0.0; 3], [3.0, 5.0, 0.0]],
    );
    Sandbox::new()
        .write("a.xml", format!("<group>{hill}</group>"))
        .engine("check a.xml")
        .ends(1, &["a.xml:1:9", "start speed of 10.01"]);
}

#[test]
fn up_is_closed_level_or_banked() {
    let laps = poses(&path("time='4' up='closed'", &TRACK), "0.3..9 --fps 0.25");
    assert!(laps[0].abs_diff_eq(laps[2], 1e-9));
    assert!(
        poses(&path("time='4' up='fixed'", &TRACK), "0..4")
            .iter()
            .all(|pose| pose.z_axis.y.abs() < 1e-9 && pose.y_axis.y > 0.0)
    );
    let circle: Vec<[f64; 3]> = (0..36)
        .map(|k| (TAU * f64::from(k) / 36.0).sin_cos())
        .map(|(sin, cos)| [10.0 * cos, 0.0, 10.0 * sin])
        .collect();
    for pose in poses(
        &path(
            "time='8' up='bank' curve='bspline' speed='constant'",
            &circle,
        ),
        "0..8 --fps 3",
    ) {
        let pressed = DVec3::Y * 9.8 - place(&pose) * (TAU / 8.0).powi(2);
        assert!(pose.y_axis.truncate().angle_between(pressed) < 0.01);
    }
}

#[test]
fn a_rider_stays_on_a_morphing_path_and_moves_smoothly() {
    let sets = "<points><point/><point x='4'/></points><points><point y='2'/><point x='4' y='2'/></points>";
    let morphing = places(
        &format!("<translate time='8' morph='2' curve='linear' closed='false'>{sets}</translate>"),
        "0..5 --fps 1",
    );
    assert_places(
        &morphing,
        &[
            [0.0; 3],
            [0.5, 1.0, 0.0],
            [1.0, 2.0, 0.0],
            [1.5, 1.0, 0.0],
            [2.0, 0.0, 0.0],
        ],
    );
    let wander = |seed: u8| {
        poses(
            &format!(
                "<translate time='5' morph='2' speed='constant' up='bank'><wander seed='{seed}'/></translate>"
            ),
            "0..11 --fps 100",
        )
    };
    assert!(wander(1) == wander(1) && wander(1) != wander(2));
    assert!(
        wander(1)
            .windows(2)
            .all(|pair| place(&pair[0]).distance(place(&pair[1])) < 0.3
                && pair[0].y_axis.dot(pair[1].y_axis) > 0.9)
    );
}

#[test]
fn orbits_obey_kepler_even_for_halley() {
    let a = 17.8;
    let e = 0.967;
    for (step, at) in places(
        &format!("<orbit a='{a}' e='{e}' time='10'/>"),
        "0..10 --fps 200",
    )
    .into_iter()
    .enumerate()
    {
        let eccentric = (-at.z / (1.0f64 - e * e).sqrt()).atan2(at.x + a * e);
        assert!(
            ((eccentric - e * eccentric.sin() - TAU * step as f64 / 2000.0) / 2.0)
                .sin()
                .abs()
                < 1e-9,
            "at step {step}"
        );
        assert!((at.length() - a * (1.0 - e * eccentric.cos())).abs() < 1e-9);
    }
}

#[test]
fn the_demo_puts_planets_where_an_ephemeris_does() {
    // Heliocentric ecliptic positions in au on 1 January 2026, from Astronomy Engine.
    let published = [
        ("Mercury", [-0.215212, -0.409195, -0.013708]),
        ("Earth", [-0.174270, 0.967784, -0.000055]),
        ("Mars", [0.340584, -1.386999, -0.037415]),
        ("Saturn", [9.507533, 0.257355, -0.382944]),
    ];
    let options = "@/scenes/solar_system.xml -D date=2026-01-01 -D distance=1 -D distance_power=1 -D asteroids=0";
    for (planet, [x, y, z]) in published {
        let got = place(&Sandbox::new().matrices(options, &format!("/groups/{planet}"))[0]);
        let want = DVec3::new(x, z, -y);
        assert!(
            got.distance(want) < 0.005 * want.length(),
            "{planet}: {got}"
        );
    }
    let pole = Sandbox::new().matrices(options, "/groups/Earth globe")[0]
        .y_axis
        .truncate();
    assert!((pole.angle_between(DVec3::Y).to_degrees() - 23.44).abs() < 0.01 && pole.z < 0.0);
}

#[test]
fn orientation_keys_are_met_in_each_spelling() {
    let keys = "<orientation time='3'><key angle='90' y='1'/><key yaw='90' roll='60'/><key x='0' y='0' z='-1' w='-1'/></orientation>";
    let turned = DQuat::from_rotation_y(TAU / 4.0);
    for (pose, key) in poses(keys, "0..4 --fps 1").iter().zip([
        turned,
        turned * DQuat::from_rotation_x(TAU / 6.0),
        DQuat::from_rotation_z(TAU / 4.0),
        turned,
    ]) {
        assert!(pose.abs_diff_eq(DMat4::from_quat(key), 1e-6));
    }
}

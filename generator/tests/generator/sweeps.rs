use std::f64::consts::PI;

use glam::{DVec2, DVec3, Vec3Swizzles};
use orrery_geometry::curve::{Basis, Curve, Spline};
use orrery_geometry::mesh::Mesh;

use crate::{faces_outwards, near, survives_damage, triangles, try_build};

fn sweep(options: &str, text: &str) -> Mesh {
    try_build(&format!("swp a.swp {options}"), text)
        .unwrap()
        .0
        .mesh
}

const SQUARE: &str = "lin2 square 1 5 [1 -1] [1 1] [-1 1] [-1 -1] [1 -1]\n";

#[test]
fn solids_have_the_volumes_of_their_formulas() {
    for (text, volume, genus) in [
        (
            "circ tube 200 0.5 circ path 200 2 gcyl . tube path".into(),
            PI * PI,
            1,
        ),
        (
            "lin2 can 1 4 [0 2] [-1 2] [-1 0] [0 0] srev . 300 can".into(),
            2.0 * PI,
            0,
        ),
        (
            "lin2 can 1 4 [0 0] [1 0] [1 2] [0 2] srev . 300 can".into(),
            2.0 * PI,
            0,
        ),
        (
            format!("{SQUARE} lin2 path 1 5 [5 -5] [5 5] [-5 5] [-5 -5] [5 -5] gcyl . square path"),
            160.0,
            1,
        ),
        (
            format!(
                "{SQUARE} lin3 path 8 2 [0 0 0] [0 0 6] lin2 size 1 3 [0 0] [1 1] [2 0] scyl . square path size"
            ),
            8.0,
            0,
        ),
    ] {
        let mesh = sweep("", &text);
        assert!(
            near(mesh.volume(), volume, 1e-3) && faces_outwards(&mesh),
            "{text}: {}",
            mesh.volume()
        );
        assert_eq!(
            (mesh.topology().closed, mesh.topology().genus),
            (true, Some(genus)),
            "{text}"
        );
    }
}

#[test]
fn a_knots_seam_closes_and_its_volume_is_section_times_length() {
    let text = "knot path 600 2 3 20 8\n".to_owned() + SQUARE + "gcyl tube square path";
    let line = &try_build("swp a.swp --object path", &text).unwrap().0.lines[0];
    let length: f32 = line.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let mesh = sweep("", &text);
    assert!(mesh.topology().closed && near(mesh.volume(), 4.0 * f64::from(length), 5e-3));
}

#[test]
fn corners_stay_sharp() {
    let can = sweep("", "lin2 can 1 4 [0 2] [-1 2] [-1 0] [0 0] srev . 12 can");
    assert!(
        triangles(&can)
            .iter()
            .flatten()
            .all(|vertex| vertex.normal.y.abs() < 1e-6 || vertex.normal.y.abs() > 0.999)
    );
}

/// The greatest distance from the middles of a surface of revolution's edges and faces to its true profile.
fn greatest_error(mesh: &Mesh, profile: &Spline) -> f64 {
    let outline: Vec<DVec2> = (0..=400 * profile.pieces())
        .map(|step| profile.point(step as f64 / 400.0).xy())
        .collect();
    let one_side = triangles(mesh)
        .into_iter()
        .filter(|corners| corners.iter().any(|corner| corner.uv.x == 0.0));
    let probes = one_side.flat_map(|corners| {
        let [a, b, c] = corners.map(|corner| corner.position.as_dvec3());
        [
            a.midpoint(b),
            b.midpoint(c),
            c.midpoint(a),
            (a + b + c) / 3.0,
        ]
    });
    let distance = |probe: DVec3| {
        let point = DVec2::new(-probe.xz().length(), probe.y);
        let to_segment = |pair: &[DVec2]| {
            point.distance(
                pair[0].lerp(
                    pair[1],
                    ((point - pair[0]).dot(pair[1] - pair[0]) / pair[0].distance_squared(pair[1]))
                        .clamp(0.0, 1.0),
                ),
            )
        };
        outline.windows(2).map(to_segment).fold(f64::MAX, f64::min)
    };
    probes.map(distance).fold(0.0, f64::max)
}

#[test]
fn a_tolerance_is_met_with_far_fewer_faces() {
    let points = [
        [0.0, 3.0],
        [-0.4, 3.0],
        [-1.0, 3.2],
        [-1.1, 3.0],
        [-1.0, 1.5],
        [-0.1, 1.0],
        [-0.1, 0.5],
        [-0.1, 0.1],
        [-1.0, 0.1],
        [-1.0, 0.0],
        [0.0, 0.0],
    ];
    let text = format!(
        "bsp2 p 8 11 {} srev . 90 p",
        points.map(|[x, y]| format!("[{x} {y}]")).concat()
    );
    let profile = Spline::new(
        Basis::BSpline,
        &points.map(|[x, y]| DVec3::new(x, y, 0.0)),
        false,
    )
    .unwrap();
    let uniform = sweep("", &text);
    let error = greatest_error(&uniform, &profile);
    let adaptive = sweep(&format!("--tolerance {error}"), &text);
    assert!(greatest_error(&adaptive, &profile) <= error);
    assert!(
        adaptive.face_count() * 100 < uniform.face_count() * 56,
        "{} of {}",
        adaptive.face_count(),
        uniform.face_count()
    );
}

#[test]
fn mistakes_are_placed() {
    for (text, start) in [
        (
            "circ a 8 1\ngcly . a a",
            "a.swp:2:1: error: unknown keyword \"gcly\"",
        ),
        (
            "circ a 8 1\ncirc a 8 2",
            "a.swp:2:6: error: the name \"a\" is taken",
        ),
        (
            "bez3 a 4 4 [0 0 0] [1 0 0] [1 1 0] [1 1 1]\nsrev . 8 a",
            "a.swp:2:10: error: the profile \"a\" must be a 2D curve",
        ),
        (
            "bez2 a 4 3 [0 0] [1 0] [1 1]",
            "a.swp:1:10: error: a Bézier chain needs 3n + 1 points",
        ),
        (
            "circ a 2000000 1 circ b 2000000 1 gcyl . a b",
            "a.swp: error: 8000000000000 triangles pass the limit",
        ),
    ] {
        let message = try_build("swp a.swp", text).unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
    survives_damage(
        "swp a.swp",
        "bez2 a 3 4 [0 1] [-1 1] [-1 0] [0 0] bsp3 b 2 4 [0 0 0] [1 0 1] [2 2 0] [0 1 3] helix h 4 1 1 2 srev . 4 a gcyl . a b gcyl . a h",
    );
}

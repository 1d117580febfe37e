use std::f32::consts::TAU;
use std::f64::consts::PI;

use glam::{Vec2, Vec3};
use orrery_geometry::mesh::Vertex;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{build, faces_outwards, near, triangles};

#[test]
fn fine_shapes_have_the_area_and_volume_of_their_formulas() {
    for (recipe, area, volume) in [
        ("plane 3 4", 9.0, 0.0),
        ("box 2 3", 24.0, 8.0),
        ("box 1 2 3", 22.0, 6.0),
        ("sphere 2 256 128", 16.0 * PI, 32.0 * PI / 3.0),
        ("cone 3 4 256 2", 24.0 * PI, 12.0 * PI),
        ("cylinder 1 2 256", 6.0 * PI, 2.0 * PI),
        ("torus 3 1 256 256", 12.0 * PI * PI, 6.0 * PI * PI),
        ("ring 1 2 256", 6.0 * PI, 0.0),
    ] {
        let mesh = build(recipe);
        assert!(
            near(mesh.area(), area, 5e-4) && near(mesh.volume(), volume, 5e-4),
            "{recipe}"
        );
    }
}

proptest! {
    #![proptest_config(Config { cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn solids_are_watertight_and_face_outwards(size in 0.001..1000.0f64, slices in 3..20usize, stacks in 3..9usize) {
        for (recipe, count, genus) in [
            (format!("box {size} {stacks}"), 12 * stacks * stacks, 0),
            (format!("sphere {size} {slices} {stacks}"), 2 * slices * (stacks - 1), 0),
            (format!("cone {size} {} {slices} {stacks}", 2.0 * size), 2 * slices * stacks, 0),
            (format!("cylinder {size} {size} {slices} {stacks}"), 2 * slices * (stacks + 1), 0),
            (format!("torus {} {size} {slices} {stacks}", 3.0 * size), 2 * slices * stacks, 1),
        ] {
            let (mesh, topology) = (build(&recipe), build(&recipe).topology());
            prop_assert_eq!((mesh.triangle_count(), topology.closed, topology.genus), (count, true, Some(genus)), "{}", recipe);
            prop_assert!(mesh.volume() > 0.0 && faces_outwards(&mesh), "{}", recipe);
            // Watertight to the bit, not only to a tolerance.
            let exact: std::collections::HashSet<_> = triangles(&mesh).iter().flatten().map(|v| (v.position + 0.0).to_array().map(f32::to_bits)).collect();
            prop_assert_eq!(exact.len(), topology.vertices);
        }
    }
}

fn everywhere(recipe: &str, holds: impl Fn(Vec3, Vec3, Vec2) -> bool) {
    for &Vertex {
        position,
        normal,
        uv,
    } in triangles(&build(recipe)).iter().flatten()
    {
        assert!(
            holds(position, normal, uv),
            "{recipe}: {position} has normal {normal} and uv {uv}"
        );
    }
}

#[test]
fn normals_and_texture_coordinates_follow_the_conventions() {
    let same = |a: Vec3, b: Vec3| a.abs_diff_eq(b, 1e-5);
    let out = |s: f32| Vec3::new((TAU * s).sin(), 0.0, (TAU * s).cos());
    let on_cap =
        |p: Vec3, n: Vec3, uv: Vec2| uv.abs_diff_eq(Vec2::new(p.x, -n.y * p.z) / 2.0 + 0.5, 1e-5);
    everywhere("plane 2 3", |p, n, uv| {
        n == Vec3::Y && uv.abs_diff_eq(Vec2::new(1.0 + p.x, 1.0 - p.z) / 2.0, 1e-6)
    });
    everywhere("sphere 2 8 6", |p, n, uv| {
        same(p, 2.0 * n)
            && same(
                n,
                out(uv.x) * (TAU / 2.0 * uv.y).sin() - Vec3::Y * (TAU / 2.0 * uv.y).cos(),
            )
    });
    everywhere("cylinder 1 2 7 2", |p, n, uv| {
        if n.y == 0.0 {
            same(n, out(uv.x)) && same(p, n + Vec3::Y * 2.0 * uv.y)
        } else {
            on_cap(p, n, uv)
        }
    });
    everywhere("cone 1 2 4 3", |p, n, uv| {
        let facing = out(if uv.y == 1.0 { uv.x + 0.125 } else { uv.x });
        if n.y < 0.0 {
            on_cap(p, n, uv)
        } else {
            same(p, out(uv.x) * (1.0 - uv.y) + Vec3::Y * 2.0 * uv.y)
                && same(n, (2.0 * facing + Vec3::Y).normalize())
        }
    });
    everywhere("torus 3 1 6 5", |p, n, uv| {
        same(p, out(uv.x) * 3.0 + n)
            && same(
                n,
                -out(uv.x) * (TAU * uv.y).cos() - Vec3::Y * (TAU * uv.y).sin(),
            )
    });
    everywhere("ring 1 3 9", |p, n, uv| {
        n.y.abs() == 1.0 && same(p, out(uv.y) * (1.0 + 2.0 * uv.x))
    });
    everywhere("box 2 2", |p, n, uv| {
        let across = if n.y == 0.0 {
            Vec2::new(p.dot(Vec3::Y.cross(n)), p.y)
        } else {
            Vec2::new(p.x, p.z)
        };
        p.dot(n) == 1.0 && uv == (across + 1.0) / 2.0
    });
    assert!(faces_outwards(&build("ring 1 3 9")) && faces_outwards(&build("plane 1 1")));
}

use glam::Vec2;

use crate::{build, triangles};

#[test]
fn rocks_are_closed_repeatable_and_smooth_across_their_seams() {
    for method in ["fbm", "midpoint"] {
        let rock = |seed: u32| build(&format!("asteroid 2 4 --method {method} --seed={seed}"));
        let mesh = rock(5);
        let topology = rock(5).topology();
        assert_eq!(
            (mesh.triangle_count(), topology.closed, topology.genus),
            (8 * 256, true, Some(0))
        );
        assert!(mesh == rock(5) && mesh != rock(6) && mesh.volume() > 10.0);
        for a in &mesh.vertices {
            assert!(
                mesh.vertices
                    .iter()
                    .all(|b| a.position != b.position || a.normal == b.normal)
            );
        }
        // The octahedral map tiles the unit square exactly once.
        let texture: f32 = triangles(&mesh)
            .iter()
            .map(|[a, b, c]| Vec2::perp_dot(b.uv - a.uv, c.uv - a.uv) / 2.0)
            .sum();
        assert_eq!(texture, 1.0);
    }
}

#[test]
fn a_higher_level_refines_the_same_rock() {
    for (method, slack) in [("midpoint", 0.0), ("fbm", 0.06)] {
        let [coarse, fine] =
            [4, 5].map(|level| build(&format!("asteroid 1 {level} --method {method}")));
        for vertex in coarse.vertices {
            let twin = fine
                .vertices
                .iter()
                .find(|other| other.uv == vertex.uv)
                .unwrap();
            assert!(twin.position.distance(vertex.position) <= slack, "{method}");
        }
    }
    assert!(
        build("asteroid 3 3 --roughness 0")
            .vertices
            .iter()
            .all(|vertex| (vertex.position.length() - 3.0).abs() < 1e-5)
    );
}

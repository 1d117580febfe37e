//! Doo-Sabin, fitting and reshaping.

use glam::{Affine3A, Quat, Vec2, Vec3};
use orrery_geometry::mesh::Mesh;
use orrery_geometry::subdivision::{Scheme, fit, reshape};
use proptest::prelude::*;

use crate::samples::{CUBE, OCTAHEDRON, has, obj, refine};

fn moved(mesh: &Mesh, motion: impl Fn(Vec3) -> Vec3) -> Mesh {
    let mut mesh = mesh.clone();
    for vertex in &mut mesh.vertices {
        vertex.position = motion(vertex.position);
    }
    mesh
}

/// A bumpy sphere with texture coordinates, round the cube's limit surface.
fn detailed() -> Mesh {
    let sphere = refine(&obj(CUBE), Scheme::CatmullClark, 3);
    let mut mesh = moved(&sphere, |point| point * (1.0 + 0.1 * (9.0 * point.x).sin()));
    for vertex in &mut mesh.vertices {
        vertex.uv = Vec2::new(vertex.position.x, vertex.position.y);
    }
    mesh.smooth_normals();
    mesh
}

#[test]
fn doo_sabins_cube_has_the_published_points_and_faces() {
    // The mask of a quad is 9, 3, 1 and 3 sixteenths.
    let cube = refine(&obj(CUBE), Scheme::DooSabin, 1);
    assert!(has(&cube, [1.0, 0.5, 0.5]) && has(&cube, [-0.5, 0.5, -1.0]));
    let with = |corners| {
        (0..cube.face_count())
            .filter(|&face| cube.face(face).len() == corners)
            .count()
    };
    assert_eq!((cube.vertices.len(), with(3), with(4)), (24, 8, 18));

    // That of a triangle is 2/3, 1/6 and 1/6.
    assert!(has(
        &refine(&obj(OCTAHEDRON), Scheme::DooSabin, 1),
        [2.0 / 3.0, 1.0 / 6.0, 1.0 / 6.0]
    ));

    let deep = refine(&obj(CUBE), Scheme::DooSabin, 4);
    assert!(deep.topology().closed && deep.topology().genus == Some(0) && deep.volume() > 0.0);
    assert!((deep.bounds().max - 1.0).abs().max_element() < 1e-5);
}

#[test]
fn doo_sabin_cuts_a_rim_as_chaikin_does() {
    let open_box = CUBE.trim_end().rsplit_once('\n').unwrap().0;
    let cage = obj(open_box);
    let once = refine(&cage, Scheme::DooSabin, 1);
    // The rim is a square of side 2, whose eight new corners are a quarter of the way along its sides.
    let is_on_rim = |point: Vec3| (point.abs().element_sum() - 2.5).abs() < 1e-6;
    assert_eq!(
        once.vertices
            .iter()
            .filter(|vertex| is_on_rim(vertex.position))
            .count(),
        8
    );

    let topology = refine(&cage, Scheme::DooSabin, 3).topology();
    assert_eq!((topology.boundary_loops, topology.genus), (1, Some(0)));
}

#[test]
fn a_fit_keeps_a_rim() {
    let bowl = refine(
        &obj(CUBE.trim_end().rsplit_once('\n').unwrap().0),
        Scheme::CatmullClark,
        3,
    );
    let fitted = fit(&bowl, 60).unwrap();
    assert!(
        fitted.cage.face_count() <= 60 && fitted.error < 0.02,
        "{}",
        fitted.error
    );
    assert_eq!(fitted.cage.topology().boundary_loops, 1);
}

#[test]
fn detail_stays_upright_on_a_bent_cage_and_other_faces_are_refused() {
    let cage = obj(CUBE);
    let mut mesh = refine(&cage, Scheme::CatmullClark, 4);
    let bent = moved(&cage, |point| {
        Quat::from_rotation_y(0.5 * point.y) * point + Vec3::X * point.y
    });
    reshape(&mut mesh, &cage, &bent).unwrap();
    // With no detail, the mesh is the moved cage's own smooth surface.
    for (got, want) in mesh
        .vertices
        .iter()
        .zip(refine(&bent, Scheme::CatmullClark, 4).vertices)
    {
        assert!(
            got.position.abs_diff_eq(want.position, 1e-4)
                && got.normal.abs_diff_eq(want.normal, 1e-2)
        );
    }
    assert!(
        reshape(&mut mesh, &cage, &obj(OCTAHEDRON))
            .unwrap_err()
            .message
            .contains("8 faces")
    );
}

proptest! {
    #![proptest_config(crate::seeded(12))]

    #[test]
    fn a_cage_that_moves_as_a_whole_moves_the_mesh_so(
        turn in prop_oneof![Just([0f32; 3]), [-3f32..3.0, -3f32..3.0, -3f32..3.0]],
        shift in -5f32..5.0,
        scale in prop_oneof![Just(1f32), 0.5f32..3.0],
        cage in prop_oneof![Just(CUBE), Just(OCTAHEDRON)],
    ) {
        let turn = Quat::from_scaled_axis(turn.into());
        let motion = Affine3A::from_scale_rotation_translation(Vec3::splat(scale), turn, Vec3::splat(shift));
        let cage = obj(cage);
        let before = detailed();
        let mut after = before.clone();
        reshape(&mut after, &cage, &moved(&cage, |point| motion.transform_point3(point))).unwrap();

        prop_assert_eq!(&after.corners, &before.corners);
        for (after, before) in after.vertices.iter().zip(&before.vertices) {
            prop_assert!(after.position.abs_diff_eq(motion.transform_point3(before.position), 2e-4));
            prop_assert!(after.normal.abs_diff_eq(turn * before.normal, 2e-3) && after.uv == before.uv);
        }
    }
}

use glam::Vec3;
use orrery_geometry::formats::Model;
use orrery_geometry::mesh::HalfEdgeMesh;
use orrery_geometry::subdivision::{Refined, Scheme};
use proptest::prelude::*;

use crate::samples::{CUBE, OCTAHEDRON, has, obj, plane, refine, sphere, torus};

#[test]
fn one_level_gives_the_points_worked_out_by_hand() {
    let cube = refine(&obj(CUBE), Scheme::CatmullClark, 1);
    assert!(
        has(&cube, [5.0 / 9.0; 3]) && has(&cube, [0.75, 0.75, 0.0]) && has(&cube, [1.0, 0.0, 0.0])
    );
    let warren = refine(&obj(OCTAHEDRON), Scheme::Loop, 1);
    assert!(has(&warren, [0.625, 0.0, 0.0]) && has(&warren, [0.375, 0.375, 0.0]));
    assert!(has(
        &refine(&obj(OCTAHEDRON), Scheme::LoopCosine, 1),
        [1.0 - (0.625 - 0.375 * 0.375), 0.0, 0.0]
    ));
    for scheme in [Scheme::Loop, Scheme::CatmullClark] {
        let square = refine(&plane(1), scheme, 1);
        assert!(has(&square, [0.75, 0.0, 0.75]) && has(&square, [1.0, 0.0, 0.0]));
    }
}

proptest! {
    #![proptest_config(crate::seeded(24))]

    #[test]
    fn topology_is_kept_and_texture_seams_stay_closed(slices in 3..8usize, stacks in 3..6usize, levels in 1..4u32, scheme in 0..3usize) {
        let scheme = [Scheme::Loop, Scheme::LoopCosine, Scheme::CatmullClark][scheme];
        for (mesh, euler, genus, loops) in [(sphere(1.0, slices, stacks), 2, 0, 0), (torus(slices, stacks), 0, 1, 0), (plane(slices), 1, 0, 1)] {
            let refined = refine(&mesh, scheme, levels);
            for found in [mesh.topology(), refined.topology()] {
                prop_assert_eq!((found.euler_characteristic(), found.genus, found.boundary_loops, found.closed), (euler, Some(genus), loops, loops == 0));
            }
            let width = |face: &[u32]| {
                let s = || face.iter().map(|&vertex| refined.vertices[vertex as usize].uv.x);
                s().fold(0.0, f32::max) - s().fold(1.0, f32::min)
            };
            prop_assert!((0..refined.face_count()).all(|face| width(refined.face(face)) <= 1.0 / slices as f32));
        }
    }
}

#[test]
fn walks_find_every_neighbour_once() {
    let open = HalfEdgeMesh::new(&plane(2)).unwrap();
    let at = |point: Vec3| {
        open.positions()
            .iter()
            .position(|&position| position == point)
            .unwrap()
    };
    let middle = at(Vec3::ZERO);
    let side = at(Vec3::X);
    assert_eq!(
        (
            open.one_ring(middle).count(),
            open.faces_around(middle).count(),
            open.is_boundary(middle)
        ),
        (6, 6, false)
    );
    assert_eq!(
        (
            open.one_ring(side).count(),
            open.faces_around(side).count(),
            open.is_boundary(side)
        ),
        (4, 3, true)
    );
    let ring: Vec<Vec3> = open
        .one_ring(middle)
        .map(|vertex| open.positions()[vertex])
        .collect();
    assert!(ring.windows(2).all(|pair| pair[0].cross(pair[1]).y > 0.0));
    let cube = HalfEdgeMesh::new(&obj(CUBE)).unwrap();
    assert!((0..6).all(|face| cube.neighbours(face).count() == 4 && cube.face(face).len() == 4));
}

#[test]
fn what_is_no_surface_is_refused_by_place() {
    let points = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 -1 0\nv 0 0 1\nv -1 0 1\n";
    for (faces, words) in [
        (
            "f 1 2 3\nf 1 2 4\n",
            "faces 1 and 2 are wound inconsistently along the edge from (0, 0, 0) to (1, 0, 0)",
        ),
        ("f 1 2 3\nf 2 1 4\nf 2 1 5\n", "3 faces share the edge"),
        ("f 1 2 3\nf 1 5 6\n", "meet at the vertex (0, 0, 0)"),
    ] {
        let error = orrery_geometry::mesh::HalfEdgeMesh::new(&obj(&format!("{points}{faces}")))
            .unwrap_err();
        assert!(error.message.contains(words), "{error}");
    }
    assert!(
        Refined::new(&obj(CUBE), Scheme::CatmullClark, 40)
            .err()
            .unwrap()
            .message
            .contains("limit")
    );
}

#[test]
fn solids_that_only_touch_subdivide_as_if_apart() {
    let alone = Refined::new(&obj(CUBE), Scheme::CatmullClark, 2)
        .unwrap()
        .into_mesh();
    // At a corner, and along an edge.
    for offset in [Vec3::splat(2.0), Vec3::new(2.0, 2.0, 0.0)] {
        let mut both = obj(CUBE);
        let mut other = obj(CUBE);
        for vertex in &mut other.vertices {
            vertex.position += offset;
        }
        both.append(other);

        let refined = Refined::new(&both, Scheme::CatmullClark, 2)
            .unwrap()
            .into_mesh();
        assert_eq!(refined.face_count(), 2 * alone.face_count());
        assert!((refined.area() - 2.0 * alone.area()).abs() < 1e-4);
    }
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    /// Part N is one polygon between x = 10 N and 10 N + 2. Repeated corners shrink it or collapse it.
    #[test]
    fn degenerate_faces_shift_no_material(
        polygons in proptest::collection::vec(proptest::collection::vec(0..3usize, 3..6), 1..6),
        scheme in proptest::sample::select(&[Scheme::Loop, Scheme::CatmullClark, Scheme::DooSabin][..]),
        levels in 1..3u32,
    ) {
        const OUTLINE: [(usize, usize); 5] = [(0, 0), (2, 0), (2, 1), (1, 2), (0, 1)];
        let mut text = String::new();
        let mut has_area = Vec::new();
        for (part, steps) in polygons.iter().chain([&vec![1; 3]]).enumerate() {
            // A step of 0 repeats a corner.
            let mut corners = Vec::new();
            for (index, &step) in steps.iter().enumerate() {
                corners.push(if step == 0 { corners.last().copied().unwrap_or(0) } else { index });
                let (x, y) = OUTLINE[corners[index]];
                text += &format!("v {} {y} 0\n", 10 * part + x);
            }
            let indices: String = (1..=steps.len()).rev().map(|back| format!(" -{back}")).collect();
            text += &format!("f{indices}\n");
            corners.dedup();
            has_area.push(corners.len() >= 3);
        }
        let mut model = Model::from(obj(&text));
        let mut part = model.parts_or_whole().remove(0);
        for face in 0..has_area.len() {
            part.faces = face..face + 1;
            model.parts.push(part.clone());
        }

        model.subdivide(scheme, levels).unwrap();
        let mut covered = 0;
        for (index, part) in model.parts.iter().enumerate() {
            prop_assert_eq!(part.faces.start, covered);
            prop_assert_eq!(!part.faces.is_empty(), has_area[index]);
            covered = part.faces.end;
            for vertex in model.mesh.triangles_of(part.faces.clone()) {
                let x = model.mesh.vertices[vertex as usize].position.x;
                prop_assert_eq!((x / 10.0).round() as usize, index);
            }
        }
        prop_assert_eq!(covered, model.mesh.face_count());
    }
}

#[test]
fn mixed_winding_subdivides_as_if_it_were_consistent() {
    let reversed = |mesh: &orrery_geometry::mesh::Mesh, faces: &[usize]| {
        let mut mesh = mesh.clone();
        for &face in faces {
            mesh.corners.swap(3 * face, 3 * face + 1);
        }
        mesh
    };
    for scheme in [Scheme::Loop, Scheme::CatmullClark, Scheme::DooSabin] {
        // A solid faces outwards even if most of its faces did not, unless all agreed.
        let solid = obj(OCTAHEDRON);
        let volume = |faces: &[usize]| refine(&reversed(&solid, faces), scheme, 2).volume();
        // A warped quad's volume depends a little on which corner comes first.
        for (faces, sign) in [
            (&[0, 1, 2, 4, 5, 7][..], 1.0),
            (&[0, 1, 2, 3, 4, 5, 6, 7], -1.0),
        ] {
            let ratio = volume(faces) / volume(&[]);
            assert!((ratio - sign).abs() < 0.02, "{scheme:?} {ratio}");
        }

        // A sheet follows most of its faces, and keeps its texture coordinates.
        let sheet = refine(&reversed(&plane(2), &[0, 3, 4]), scheme, 1);
        let expected = refine(&plane(2), scheme, 1);
        assert_eq!(sheet.vertices.len(), expected.vertices.len());
        for vertex in &sheet.vertices {
            let mut others = expected.vertices.iter();
            let same = others.find(|other| other.position.abs_diff_eq(vertex.position, 1e-6));
            assert!(same.unwrap().uv.abs_diff_eq(vertex.uv, 1e-6) && vertex.normal == Vec3::Y);
        }
    }
}

#[test]
fn a_moebius_strip_is_cut_across() {
    let points = "v 2 0 0\nv 0.6 1.9 1\nv -1.6 1.2 -1\nv -1.6 -1.2 1\nv 0.6 -1.9 -1\n";
    let strip = obj(&format!(
        "{points}f 1 2 3\nf 2 3 4\nf 3 4 5\nf 4 5 1\nf 5 1 2\n"
    ));
    let refined = refine(&strip, Scheme::Loop, 2);
    assert_eq!(
        (refined.face_count(), refined.topology().components),
        (80, 1)
    );
    // The cut leaves a disc.
    assert!(!strip.is_orientable() && refined.is_orientable());
    let topology = refined.topology();
    assert_eq!((topology.boundary_loops, topology.genus), (1, Some(0)));
}

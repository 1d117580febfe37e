//! STL and PLY as scanners and CAD programs write them, and OBJ's flat faces.

use glam::Vec3;
use orrery_geometry::formats::{Format, Model, TextureSource};
use orrery_geometry::mesh::Mesh;

use crate::samples::{corners, encode, obj, sphere, torus, try_read};

/// Both hold one triangle of area 3/4.
const PLY: &str = "ply\nformat ascii 1.0\ncomment remark\nelement vertex 3\nproperty float x\nproperty float y\nproperty float nx\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n3 0 0\n0 0.5 0\n3 0 1 2\n";
const STL: &str = "solid remark\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 3 0 0\nvertex 0 0.5 0\nendloop\nendfacet\nendsolid remark\n";

#[track_caller]
fn quietly(name: &str, bytes: impl Into<Vec<u8>>) -> Model {
    let (model, warnings) = try_read(name, bytes).unwrap();
    assert!(warnings.is_empty(), "{warnings:?}");
    model
}

#[test]
fn text_is_read_however_it_is_spelt() {
    let common = [
        ("0.5", ".5"),
        ("0.5", "+5.E-001"),
        ("0.5", "0,5"),
        ("\n", "\r"),
        ("\n", "\r\n"),
        ("\n", " \n\n\t"),
        (" ", "\t"),
        ("remark", "模型 модель vertex 1"),
    ];
    let of_ply = [
        ("3 0 0", "3 0 nan"),
        ("3 0 0", "3 0 -1.#IND00"),
        ("3 0 1 2", "3.0 0.0 1.0 2.0"),
        (
            "comment remark",
            "Element list below\nProperty of the museum",
        ),
        ("float nx", "float X"),
        ("float x", "float X"),
    ];
    let of_stl = [
        ("0 0 1", "-nan(ind) 1.#QNAN -1.#IND"),
        (" normal 0 0 1", ""),
        ("end", "end "),
        ("\n", " "),
        ("endsolid remark\n", "endsolid\n\0\0"),
        ("solid remark\nfacet", "facet"),
    ];
    for (name, text, own) in [("a.ply", PLY, &of_ply[..]), ("a.stl", STL, &of_stl)] {
        for (from, to) in common.iter().chain(own) {
            let mesh = quietly(name, text.replace(from, to)).mesh;
            assert_eq!(mesh.area(), 0.75, "{name} {to:?}");
            assert!(mesh.vertices.iter().all(|vertex| vertex.normal == Vec3::Z));
        }
        // A remark in Shift JIS.
        let (before, after) = text.split_once("remark").unwrap();
        let bytes = [before.as_bytes(), b"\x96\xcd\x8c\x5e", after.as_bytes()].concat();
        assert_eq!(quietly(name, bytes).mesh.area(), 0.75);
    }
}

#[test]
fn slips_in_text_are_placed() {
    for (name, from, to, start) in [
        (
            "a.ply",
            "0.5",
            "half",
            "a.ply:13:3: error: expected a number",
        ),
        (
            "a.ply",
            "3 0 0",
            "3 0",
            "a.ply:12:3: error: vertex 2 of 3 lacks",
        ),
        (
            "a.ply",
            "1 2\n",
            "1 3\n",
            "a.ply:14:7: error: index 3 is out",
        ),
        (
            "a.ply",
            "1 2\n",
            "1 1.5\n",
            "a.ply:14:7: error: expected an index",
        ),
        (
            "a.ply",
            "float y",
            "real y",
            "a.ply:6:10: error: expected a type",
        ),
        (
            "a.ply",
            "1 2\n",
            "1 2\n3 2 1 0\n",
            "a.ply:15:1: warning: left out",
        ),
        (
            "a.stl",
            "3 0 0",
            "3 0",
            "a.stl:6:1: error: expected a number",
        ),
        (
            "a.stl",
            "vertex 3 0 0\n",
            "",
            "a.stl:6:1: error: expected `vertex`",
        ),
        (
            "a.stl",
            "endsolid remark",
            "",
            "a.stl:8:1: warning: the file ends",
        ),
    ] {
        let text = if name == "a.ply" { PLY } else { STL };
        let message = match try_read(name, text.replace(from, to)) {
            Ok((_, warnings)) => warnings[0].to_string(),
            Err(error) => error.to_string(),
        };
        assert!(message.starts_with(start), "{message}");
    }
}

#[test]
fn binary_data_starts_right_after_any_line_end() {
    // The first byte of the data is a line feed.
    let width = f32::from_be_bytes([b'\n', 0, 0, 0]);
    let numbers = [width, 0., 0., 3., 0., 0., 0., 0.5, 0.].map(f32::to_be_bytes);
    let face = [3, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 2];
    let header = PLY.split_inclusive("end_header\n").next().unwrap();
    for line_end in ["\n", "\r", "\r\n"] {
        let header = header
            .replace("ascii", "binary_big_endian")
            .replace('\n', line_end);
        let mesh = quietly(
            "a.ply",
            [header.as_bytes(), numbers.as_flattened(), &face].concat(),
        )
        .mesh;
        assert_eq!((mesh.vertices[0].position.x, mesh.area()), (width, 0.75));
    }
}

#[test]
fn each_face_shows_the_texture_that_it_numbers() {
    let text = PLY
        .replace(
            "remark",
            "TextureFile C:\\scans\\left side.png\ncomment TextureFile right.png",
        )
        .replace("face 1", "face 4\nproperty int texnumber")
        .replace("3 0 1 2", "1 3 0 1 2\n0 3 0 2 1\n1 3 1 2 0\n-1 3 0 1 2");
    let model = quietly("a.ply", text);
    let parts = model
        .parts
        .iter()
        .map(|part| (part.faces.len(), part.material.texture.clone()));
    let file = |name: &str| Some(TextureSource::File(name.into()));
    assert_eq!(
        Vec::from_iter(parts),
        [
            (1, None),
            (1, file("left side.png")),
            (2, file("right.png"))
        ]
    );
    let left = corners(&model.mesh)[3 * model.parts[1].faces.start];
    assert_eq!(left.normal, Vec3::NEG_Z);
}

#[test]
fn stl_and_ply_have_two_sides_and_normals_on_their_front() {
    // It is wound inwards, while its normals point outwards.
    let mut inverted = sphere(1.0, 12, 8);
    inverted.corners.reverse();
    for (name, format) in [("a.stl", Format::Stl), ("a.ply", Format::Ply)] {
        let model = quietly(name, encode(format, &inverted));
        assert!(model.parts_or_whole()[0].material.is_two_sided);
        let on_equator = model
            .mesh
            .vertices
            .iter()
            .filter(|vertex| vertex.position.y.abs() < 0.1);
        let cosines = on_equator.map(|vertex| vertex.normal.dot(vertex.position));
        assert!(cosines.reduce(f32::max).unwrap() < -0.99, "{name}");
    }
}

#[test]
fn smoothing_off_makes_the_faces_that_follow_flat() {
    // A roof whose sides meet at 11 degrees, which is smooth unless the file says otherwise.
    let roof = |smoothing: &str| {
        obj(&format!(
            "v 0 0 1\nv 0 1 1\nv 10 0 0\nv -10 0 0\nvn 0 1 0\n{smoothing}\nf 1 3 2\nf 1 2 4\n"
        ))
    };
    let ridge = |mesh: Mesh| [0, 3].map(|corner| corners(&mesh)[corner].normal.x);
    let slope = 0.1 / 1.01f32.sqrt();
    for (smoothing, expected) in [
        ("", [0.0, 0.0]),
        ("s off", [slope, -slope]),
        ("s 0", [slope, -slope]),
        ("s off\ns 1", [0.0, 0.0]),
    ] {
        let [right, left] = ridge(roof(smoothing));
        assert!(
            (right - expected[0]).abs() + (left - expected[1]).abs() < 1e-6,
            "{smoothing}"
        );
    }

    let given = obj("v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 1 0\ns off\nf 1//1 2//1 3//1\n");
    assert_eq!(given.vertices[0].normal, Vec3::Y);
}

#[test]
fn the_name_of_a_solid_ends_with_its_line_or_at_a_facet() {
    let one_line = STL.replace('\n', " ");
    let raised = one_line.replace("0 0.5 0", "0 0 0.5");
    for (text, faces) in [
        (format!("{one_line}{raised}"), 2),
        (one_line.replace("facet normal", "facet \t normal"), 1),
        (STL.replace("remark", "facet normal study"), 1),
    ] {
        assert_eq!(
            quietly("a.stl", text.as_str()).mesh.face_count(),
            faces,
            "{text}"
        );
    }
}

#[test]
fn ply_records_that_ignore_lines_are_read_with_a_warning() {
    for (from, to, line) in [("3 0 1 2", "3\n0 1 2", 14), ("0 0 0\n3", "0 0\n0 3", 11)] {
        let (model, warnings) = try_read("a.ply", PLY.replace(from, to)).unwrap();
        assert_eq!(model.mesh.area(), 0.75);
        assert!(warnings[0].message.contains("without regard to lines"));
        assert_eq!(warnings[0].place.as_ref().unwrap().line, line);
    }
}

#[test]
fn a_ply_face_of_two_corners_is_dropped_whatever_it_names() {
    let text = PLY.replace("face 1", "face 2") + "2 -1 99\n";
    assert_eq!(quietly("a.ply", text).mesh.face_count(), 1);
}

#[test]
fn short_ply_rows_take_no_time_for_the_properties_that_they_lack() {
    const COUNT: usize = 100_000;
    let unused = "property char spare\n".repeat(COUNT);
    let rows = "1\n".repeat(COUNT);
    let text = format!(
        "ply\nformat ascii 1.0\nelement vertex {COUNT}\nproperty float x\n{unused}end_header\n{rows}"
    );
    let start = std::time::Instant::now();
    assert_eq!(quietly("a.ply", text).points.len(), COUNT);
    // Visiting every property of every row would take minutes.
    assert!(start.elapsed().as_secs() < 20);
}

#[test]
fn an_stl_with_mixed_winding_is_smooth() {
    let round = torus(16, 12);
    let mut mixed = quietly("a.stl", encode(Format::Stl, &round)).mesh;
    let expected = corners(&mixed);
    for triangle in mixed.corners.chunks_mut(3).step_by(3) {
        triangle.swap(1, 2);
    }

    let read = quietly("a.stl", encode(Format::Stl, &mixed)).mesh;
    assert_eq!(read.corners.len(), expected.len());
    for (corner, expected) in corners(&read).iter().zip(expected) {
        assert_eq!(corner.position, expected.position);
        assert!(corner.normal.abs_diff_eq(expected.normal, 1e-5));
    }
}

//! Every `.3d` layout, written here for shapes that make them hard to tell apart.

use std::path::Path;

use glam::Vec3;
use orrery_geometry::formats::{self, Format, Layout};
use orrery_geometry::input::Encoding;
use orrery_geometry::mesh::{Mesh, Vertex};
use proptest::prelude::*;

use crate::samples::{CUBE, awkward, corners, encode, obj, sphere, surface, try_read};

/// One line for each vertex, with `P`, `N` and `T` in `pattern` standing for its attributes.
fn lines(vertices: &[Vertex], pattern: &str) -> String {
    let join = |values: &[f32]| {
        values
            .iter()
            .map(|value| format!("{value:.6}"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let line = |v: &Vertex| {
        pattern
            .replace('P', &join(&v.position.to_array()))
            .replace('N', &join(&v.normal.to_array()))
            .replace('T', &join(&v.uv.to_array()))
    };
    vertices.iter().map(line).collect()
}

/// Each layout's name, its text, and whether it holds normals.
pub fn texts(mesh: &Mesh) -> Vec<(&'static str, String, bool)> {
    let soup = corners(mesh);
    let indices = mesh.triangles();
    let n = soup.len();
    let v = mesh.vertices.len();
    let k = soup.len() / 3;
    let each = |pattern| lines(&soup, pattern);
    let table = |pattern| lines(&mesh.vertices, pattern);
    let by_triangle =
        |write: &dyn Fn(&[Vertex]) -> String| soup.chunks(3).map(write).collect::<String>();
    let faces = |from: u32| {
        indices
            .chunks(3)
            .map(|t| format!("{} {} {}\n", t[0] + from, t[1] + from, t[2] + from))
            .collect::<String>()
    };
    let p = each("P\n");
    let normals = each("N\n");
    let uvs = each("T\n");
    let column = faces(0).replace(' ', "\n");
    let vp = table("P\n");
    let vn = table("N\n");
    let vt = table("T\n");
    let v8 = table("P N T\n");
    let element = |c: &Vertex| {
        format!(
            "<Vertex x='{}' y='{}' z='{}'/>",
            c.position.x, c.position.y, c.position.z
        )
    };
    vec![
        ("xyz", p.clone(), false),
        ("xyz with semicolons", p.replace(' ', ";"), false),
        ("count-xyz", format!("{n}\n{p}"), false),
        ("count of triangles", format!("{k}\n{p}"), false),
        ("count of numbers", format!("{}\n{p}", 3 * n), false),
        ("count too small", format!("4\n{p}"), false),
        (
            "brackets",
            format!("{n}\n{}", each("(P)\n").replace(' ', ",")),
            false,
        ),
        ("blocks", format!("{n}\n{p}\n{normals}\n{uvs}"), true),
        ("blocks without uv", format!("{n}\n{p}{normals}"), true),
        (
            "blocks with flags",
            format!("{n}\ntrue\nfalse\n{p}{normals}"),
            true,
        ),
        (
            "blocks with three uv",
            format!("{n}\n{p}{normals}{}", each("T 0\n")),
            true,
        ),
        (
            "blocks-counted",
            format!("{n}\n{p}{n}\n{normals}{n}\n{uvs}"),
            true,
        ),
        (
            "blocks with a count of triangles",
            format!("{k}\n{p}{normals}{uvs}"),
            true,
        ),
        (
            "blocks, counts first",
            format!("{n}\n{n}\n{n}\n{p}{normals}{uvs}"),
            true,
        ),
        (
            "blocks, empty ones counted",
            format!("{n}\n{p}0\n0\n"),
            false,
        ),
        (
            "blocks on a line each",
            format!("{n}\n{}\n{}\n{}\n", each("P "), each("N "), each("T ")),
            true,
        ),
        ("counted pairs", format!("{n}\n{}", each("P\nN\n")), true),
        (
            "triangle by triangle",
            by_triangle(&|t| ["P\n", "N\n", "T\n"].map(|part| lines(t, part)).concat()),
            true,
        ),
        (
            "a whole triangle on each line",
            by_triangle(&|t| ["P ", "N ", "T "].map(|part| lines(t, part)).concat() + "\n"),
            true,
        ),
        ("rows8", each("P N T\n"), true),
        ("count-rows8", format!("{n}\n{}", each("P ; N ; T\n")), true),
        ("rows8-p", format!("# {n}\n{}", each("p P N T\n")), true),
        ("rows6", each("P N\n"), true),
        ("lines332", each("P\nN\nT\n"), true),
        (
            "lines332 after a spare row",
            format!("3;3;3\n{n}\n{}", each("P\nN\nT\n")),
            true,
        ),
        ("lines333", each("P\nN\nT 0\n"), true),
        ("pairs-unlabelled", each("P\nN\n"), true),
        (
            "pairs-then-uv",
            format!("{}TEXTURA:\n{uvs}", each("P\nN\n")),
            true,
        ),
        ("one-line", format!("{n}\n{}", each("P ")), false),
        ("one-line of 8", format!("{n}\n{}", each("P N T ")), true),
        (
            "one-per-line",
            format!("{n}\n{}", each("P\n\n").replace(' ', "\n")),
            false,
        ),
        (
            "tri-per-line",
            by_triangle(&|t| lines(t, "P ") + "\n"),
            false,
        ),
        (
            "tagged",
            by_triangle(&|t| {
                format!(
                    "t: {}\nv: {}\nn: {}\n",
                    lines(t, "P "),
                    lines(t, "T "),
                    lines(t, "N ")
                )
            }),
            true,
        ),
        (
            "tagged by suffix",
            by_triangle(&|t| {
                format!(
                    "{}\n{}normals\n{}textures\n",
                    lines(t, "P "),
                    lines(t, "N "),
                    lines(t, "T ")
                )
            }),
            true,
        ),
        ("sections", format!("p:\n{p}n:\n{normals}t:\n{uvs}"), true),
        (
            "dashed sections",
            format!("----Points----\n{p}----Normals----\n{normals}--- New ---\n"),
            true,
        ),
        (
            "report",
            format!(
                "SHAPE\nRadius: 1.5\nSlices: 4\n{}",
                by_triangle(&|t| format!("[{}]\n", lines(t, "(P),")))
            ),
            false,
        ),
        (
            "xml",
            format!(
                "<shape>{}</shape>",
                soup.iter().map(element).collect::<String>()
            ),
            false,
        ),
        (
            "indexed, two counts",
            format!("{v} {n}\n{vp}\n{vn}\n{vt}\n{}", faces(0)),
            true,
        ),
        (
            "indexed, counting triangles",
            format!("{v} {k}\n{vp}{}", faces(0)),
            false,
        ),
        (
            "indexed, one count",
            format!("{v}\n{vp}{}", faces(0)),
            false,
        ),
        (
            "indexed, counting numbers",
            format!("{}\n{vp}{n}\n{column}", 3 * v),
            false,
        ),
        (
            "indices first, then blocks",
            format!("{n}\n{column}{v}\n{vp}{vn}{vt}"),
            true,
        ),
        (
            "indexed, counts apart",
            format!("{v}\n{n}\n{vp}{column}"),
            false,
        ),
        (
            "indexed, with a radius",
            format!("{v} {k} 1.9\n{vp}{}{vn}{vt}", faces(0)),
            true,
        ),
        (
            "indexed, trailer",
            format!("{v}\n{vp}{vn}{vt}{k}\n{}", faces(0)),
            true,
        ),
        (
            "indexed from 1",
            format!("{v}\n{v8}{k}\n{}", faces(1)),
            true,
        ),
        (
            "indexed, column",
            format!("{v}\n{vp}{n}\n{column}{v}\n{vn}"),
            true,
        ),
        (
            "indexed, one per line",
            format!("{v}\n{n}\n{}{column}", vp.replace(' ', "\n")),
            false,
        ),
        ("indices first", format!("{n}\n{column}{v8}"), true),
        (
            "indexed, four lines",
            format!(
                "{}\n{}\n{}\n{}\n",
                table("P;"),
                column.replace('\n', ";"),
                table("N;"),
                table("T;")
            ),
            true,
        ),
    ]
}

fn same(got: &Mesh, want: &Mesh, with_normals: bool) -> bool {
    let got = corners(got);
    let want = corners(want);
    let alike = |(a, b): (&Vertex, &Vertex)| {
        a.position.abs_diff_eq(b.position, 1e-5)
            && (!with_normals || a.normal.abs_diff_eq(b.normal, 1e-5))
    };
    got.len() == want.len() && got.iter().zip(&want).all(alike)
}

/// The layouts in which `mesh` is refused or misread.
fn misread(mesh: &Mesh) -> Vec<&'static str> {
    let wrong = |(_, text, with_normals): &(&str, String, bool)| {
        !try_read("a.3d", text.clone())
            .is_ok_and(|(model, _)| same(&model.mesh, mesh, *with_normals))
    };
    texts(mesh)
        .into_iter()
        .filter(wrong)
        .map(|entry| entry.0)
        .collect()
}

#[test]
fn every_layout_gives_the_true_triangles() {
    for (shape, mesh) in awkward() {
        assert_eq!(misread(&mesh), [""; 0], "{shape}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(25))]

    #[test]
    fn points_of_a_unit_sphere_or_a_grid_pass_for_nothing_else(columns in 3..13usize, rows in 3..13usize) {
        let grid = surface(columns, rows, |s, t| (Vec3::new(s * columns as f32, t * rows as f32, 0.0).round(), Vec3::Z));
        for mesh in [sphere(1.0, columns, rows), grid] {
            prop_assert_eq!(misread(&mesh), [""; 0]);
        }
    }
}

#[test]
fn encodings_line_ends_case_and_padding_change_nothing() {
    let mesh = sphere(2.0, 6, 4);
    for (layout, text, with_normals) in texts(&mesh).into_iter().chain([(
        "obj",
        String::from_utf8(encode(Format::Obj, &mesh)).unwrap(),
        true,
    )]) {
        let marked = format!("\u{feff}{text}");
        let spellings = [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', " \t\n\n  "),
            text.replace(' ', "\u{a0}"),
            text.to_uppercase(),
            marked.clone(),
        ];
        let wide = [
            Encoding::Utf16Le.encode(&marked),
            Encoding::Utf16Be.encode(&marked),
            Encoding::Utf16Le.encode(&text),
        ];
        for (index, bytes) in spellings
            .map(String::into_bytes)
            .into_iter()
            .chain(wide)
            .enumerate()
        {
            assert!(
                try_read("a.3d", bytes).is_ok_and(|read| same(&read.0.mesh, &mesh, with_normals)),
                "{layout}, variant {index}"
            );
        }
    }
}

#[test]
fn strips_hexadecimal_and_binary_are_read() {
    let strip = try_read(
        "a.3d",
        "4\n1\n0 0 0\n1 0 0\n0 1 0\n0x1p0 0x1.0p+0 0x0.0p+0\n0 1 2 3\n",
    )
    .unwrap()
    .0
    .mesh;
    assert_eq!((strip.triangle_count(), strip.area()), (2, 1.0));
    assert!(strip.vertices.iter().all(|vertex| vertex.normal == Vec3::Z));
    let floats = [0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 2.0, 0.0].map(f32::to_bits);
    let words: Vec<u8> = [&[9][..], &floats, &[3, 0, 1, 2]]
        .concat()
        .into_iter()
        .flat_map(u32::to_le_bytes)
        .collect();
    assert_eq!(try_read("a.3d", words).unwrap().0.mesh.area(), 2.0);
}

#[test]
fn an_assumption_is_reported_and_a_named_layout_overrides_it() {
    let text = lines(&corners(&sphere(3.0, 6, 4)), "P\nN\n");
    assert!(
        try_read("a.3d", text.clone()).unwrap().1[0]
            .message
            .contains("assumed positions and normals in turn")
    );
    for (layout, triangles) in [(Layout::Pairs, 48), (Layout::Xyz, 96)] {
        let mut warnings = Vec::new();
        let model = formats::read(
            Path::new("a.3d"),
            text.clone().into(),
            Some(layout),
            &mut warnings,
        )
        .unwrap();
        assert_eq!(
            (model.mesh.triangle_count(), warnings.len()),
            (triangles, 0)
        );
    }
}

#[test]
fn missing_normals_are_smooth_on_curves_and_sharp_at_edges() {
    let read = |mesh: &Mesh, pattern| {
        try_read("a.3d", lines(&corners(mesh), pattern))
            .unwrap()
            .0
            .mesh
    };
    let sphere_mesh = read(&sphere(2.0, 24, 12), "P -nan -nan(ind) nan T\n");
    let proper = |triangle: &&[Vertex]| {
        (triangle[1].position - triangle[0].position)
            .cross(triangle[2].position - triangle[0].position)
            .length()
            > 1e-4
    };
    assert!(
        corners(&sphere_mesh)
            .chunks(3)
            .filter(proper)
            .flatten()
            .all(|vertex| vertex.normal.dot(vertex.position / 2.0) > 0.995)
    );
    assert!(
        read(&obj(CUBE), "P\n")
            .vertices
            .iter()
            .all(|vertex| vertex.normal.abs().max_element() > 0.999)
    );
}

#[test]
fn a_solid_wound_inside_out_gets_a_hint() {
    let reversed: Vec<Vertex> = corners(&obj(CUBE)).into_iter().rev().collect();
    assert!(
        try_read("a.3d", lines(&reversed, "P\n")).unwrap().1[0]
            .message
            .contains("inside out")
    );
}

#[test]
fn the_short_cut_for_big_files_agrees_with_the_general_reader() {
    let folder = tempfile::tempdir().unwrap();
    let mesh = sphere(1.5, 90, 60);
    let path = folder.path().join("big.3d");
    let text = String::from_utf8(encode(Format::ThreeD, &mesh)).unwrap();
    assert!(text.len() > 2 << 20);
    for text in [
        text.clone(),
        text.replace('\n', "\r\n"),
        text.trim_end().into(),
        text.replace(' ', ", "),
    ] {
        std::fs::write(&path, &text).unwrap();
        assert_eq!(
            formats::open(&path, None, &mut Vec::new()).unwrap().mesh,
            mesh
        );
    }
    std::fs::write(&path, &text[..text.len() - 500]).unwrap();
    assert!(formats::open(&path, None, &mut Vec::new()).is_err());
}

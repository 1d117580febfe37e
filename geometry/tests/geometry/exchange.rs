//! OBJ and glTF as tools export them, and what we write.

use glam::Vec3;
use orrery_geometry::formats::{self, Format, TextureSource};
use orrery_geometry::mesh::Vertex;

use crate::samples::{CUBE, corners, encode, obj, torus, try_read};

#[test]
fn what_is_written_reads_back_the_same() {
    let mesh = torus(7, 5);
    for format in [Format::ThreeD, Format::Obj, Format::Glb] {
        let read = corners(&try_read("a", encode(format, &mesh)).unwrap().0.mesh);
        let near = |(a, b): (&Vertex, &Vertex)| {
            a.position == b.position
                && a.normal.abs_diff_eq(b.normal, 1e-6)
                && a.uv.abs_diff_eq(b.uv, 1e-6)
        };
        assert!(
            read.len() == 210 && read.iter().zip(&corners(&mesh)).all(near),
            "{format:?}"
        );
    }
    assert_eq!(
        try_read("a", encode(Format::Obj, &obj(CUBE)))
            .unwrap()
            .0
            .mesh
            .face(0)
            .len(),
        4
    );
    assert_eq!(encode(Format::Stl, &mesh).len(), 84 + 50 * 70);
}

#[test]
fn obj_is_read_as_tools_write_it() {
    let text = b"# Mod\xe8le\nv 0 0 0 1 0 0\nv 2 0 0 # a corner\nv 2 1 0\nv 1 1 0\nv 1 \\\n 2 0\nv 0 2 0\nvt 0.5\nvn 0 0 1\n\
        g a\ns 1\nf -4/1/1 -3/1/1 -2/1/1 -1/1/1 1/1/1 2/1/1\nf 1//1 2 6/1\nl 1 2 3\n";
    let model = try_read("a.obj", &text[..]).unwrap().0;
    // Fanning the L from its first corner would cover the notch.
    assert_eq!(
        (
            model.mesh.face_count(),
            model.mesh.area(),
            model.lines[0].len()
        ),
        (2, 3.0 + 2.0, 3)
    );
    assert!(
        model
            .mesh
            .vertices
            .iter()
            .all(|vertex| vertex.normal == Vec3::Z)
    );
}

#[test]
fn materials_are_read_and_a_lost_library_is_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.obj");
    std::fs::write(
        &path,
        "mtllib my colours.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl red\nf 1 2 3\nusemtl wood\nf 1 3 2\n",
    )
    .unwrap();
    let mut warnings = Vec::new();
    assert!(
        formats::open(&path, None, &mut warnings)
            .unwrap()
            .parts
            .is_empty()
    );
    assert!(warnings[0].to_string().contains("a.obj:1:8: warning"));
    std::fs::write(
        folder.path().join("my colours.mtl"),
        "newmtl red\nKd 1 0 0\nnewmtl wood\nmap_Kd -s 1 1 1 maps\\oak grain.png\n",
    )
    .unwrap();
    let parts = formats::open(&path, None, &mut warnings).unwrap().parts;
    assert_eq!(
        (parts[0].material.diffuse, parts[1].faces.clone()),
        (Some(Vec3::X), 1..2)
    );
    assert_eq!(
        parts[1].material.texture,
        Some(TextureSource::File(
            folder.path().join("maps/oak grain.png")
        ))
    );
}

#[test]
fn gltf_nodes_place_their_meshes() {
    let plain = encode(Format::Glb, &obj(CUBE));
    let length = u32::from_le_bytes(plain[12..16].try_into().unwrap()) as usize;
    let nodes = r#""nodes":[{"translation":[10,0,0],"children":[1]},{"mesh":0,"scale":[-2,1,1],"rotation":[0,0,0.70710678,0.70710678]}]"#;
    let json = str::from_utf8(&plain[20..20 + length])
        .unwrap()
        .replace(r#""nodes":[{"mesh":0}]"#, nodes);
    let moved = [
        &plain[..12],
        &(json.len() as u32).to_le_bytes(),
        b"JSON",
        json.as_bytes(),
        &plain[20 + length..],
    ]
    .concat();
    let mesh = try_read("a.glb", moved).unwrap().0.mesh;
    assert!(
        mesh.bounds()
            .max
            .abs_diff_eq(Vec3::new(11.0, 2.0, 1.0), 1e-5)
            && (mesh.volume() - 16.0).abs() < 1e-4
    );
}

//! glTF, STL, PLY and OBJ as other programs write them.

use base64::Engine;
use glam::{Vec2, Vec3, Vec4};
use orrery_geometry::formats::{self, AlphaMode, Format, Model, TextureSource, WrapMode};
use orrery_geometry::input::{Diagnostic, Encoding};
use orrery_geometry::subdivision::Scheme;
use serde_json::{Value, json};

use crate::samples::{corners, encode, sphere, torus, try_read};

fn floats(values: &[f32]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect()
}

/// A square of side 1, as a strip, to which tests add.
struct Gltf(Value);

impl Gltf {
    fn square() -> Self {
        let mut file = Self(
            json!({ "asset": { "version": "2.0" }, "buffers": [], "bufferViews": [], "accessors": [], "nodes": [{ "mesh": 0 }], "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "mode": 5 }] }] }),
        );
        file.accessor(
            &floats(&[0., 0., 0., 1., 0., 0., 0., 1., 0., 1., 1., 0.]),
            5126,
            "VEC3",
            4,
        );
        file
    }

    fn push(&mut self, list: &str, entry: Value) -> usize {
        let list = self.0[list].as_array_mut().unwrap();
        list.push(entry);
        list.len() - 1
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let uri = format!(
            "data:application/octet-stream;base64,{}",
            base64::engine::general_purpose::STANDARD.encode(bytes)
        );
        let buffer = self.push("buffers", json!({ "uri": uri, "byteLength": bytes.len() }));
        self.push(
            "bufferViews",
            json!({ "buffer": buffer, "byteLength": bytes.len() }),
        )
    }

    fn accessor(&mut self, bytes: &[u8], component: u32, kind: &str, count: usize) -> usize {
        let view = self.view(bytes);
        self.push(
            "accessors",
            json!({ "bufferView": view, "componentType": component, "type": kind, "count": count }),
        )
    }

    fn primitive(&mut self) -> &mut Value {
        &mut self.0["meshes"][0]["primitives"][0]
    }

    fn read(&self) -> Result<(Model, Vec<Diagnostic>), Diagnostic> {
        try_read("a.gltf", serde_json::to_vec_pretty(&self.0).unwrap())
    }

    fn far_corner(&self) -> Vec3 {
        self.read().unwrap().0.mesh.bounds().max
    }
}

#[test]
fn sparse_data_morphs_and_skins_move_vertices() {
    let mut sparse = Gltf::square();
    let (indices, values) = (sparse.view(&[3]), sparse.view(&floats(&[4., 5., 0.])));
    sparse.0["accessors"][0]["sparse"] = json!({ "count": 1, "indices": { "bufferView": indices, "componentType": 5121 }, "values": { "bufferView": values } });
    assert_eq!(sparse.far_corner(), Vec3::new(4.0, 5.0, 0.0));

    let mut morphed = Gltf::square();
    let lift = morphed.accessor(&floats(&[0., 0., 8.].repeat(4)), 5126, "VEC3", 4);
    morphed.primitive()["targets"] = json!([{ "POSITION": lift }]);
    morphed.0["meshes"][0]["weights"] = json!([0.25]);
    assert_eq!(morphed.far_corner(), Vec3::new(1.0, 1.0, 2.0));

    // Half of each vertex follows a joint that has moved by 6; the mesh's own node counts for nothing.
    let mut skinned = Gltf::square();
    skinned.primitive()["attributes"]["JOINTS_0"] = skinned
        .accessor(&[0, 1, 0, 0].repeat(4), 5121, "VEC4", 4)
        .into();
    skinned.primitive()["attributes"]["WEIGHTS_0"] = skinned
        .accessor(&floats(&[0.5, 0.5, 0., 0.].repeat(4)), 5126, "VEC4", 4)
        .into();
    skinned.0["nodes"] =
        json!([{ "mesh": 0, "skin": 0, "scale": [9, 9, 9] }, {}, { "translation": [6, 0, 0] }]);
    skinned.0["skins"] = json!([{ "joints": [1, 2] }]);
    assert_eq!(skinned.far_corner(), Vec3::new(4.0, 1.0, 0.0));
}

#[test]
fn colours_coordinates_and_materials_follow_the_specification() {
    let mut file = Gltf::square();
    let second_set = file.accessor(&[255, 0].repeat(4), 5121, "VEC2", 4);
    file.0["accessors"][second_set]["normalized"] = true.into();
    let colours = file.accessor(&floats(&[1., 0., 0., 0.5].repeat(4)), 5126, "VEC4", 4);
    file.primitive()["attributes"] =
        json!({ "POSITION": 0, "TEXCOORD_1": second_set, "COLOR_0": colours });
    file.primitive()["material"] = 0.into();
    let moved = json!({ "KHR_texture_transform": { "rotation": std::f64::consts::FRAC_PI_2, "scale": [2, 2], "offset": [0.5, 0] } });
    file.0["materials"] = json!([{ "alphaMode": "MASK", "doubleSided": true, "pbrMetallicRoughness": { "baseColorTexture": { "index": 0, "texCoord": 1, "extensions": moved } } }]);
    file.0["textures"] = json!([{ "source": 0, "sampler": 0 }]);
    file.0["samplers"] = json!([{ "wrapT": 33648 }]);
    file.0["images"] = json!([{ "uri": "my%20hull.png" }]);
    file.0["animations"] = json!([{}]);

    let (model, notes) = file.read().unwrap();
    let material = &model.parts[0].material;
    assert_eq!(
        (material.alpha, material.is_two_sided, material.wrap),
        (
            Some(AlphaMode::Mask(0.5)),
            true,
            [WrapMode::Repeat, WrapMode::Mirror]
        )
    );
    assert_eq!(
        material.texture,
        Some(TextureSource::File("my hull.png".into()))
    );
    // (1, 0) becomes (0.5, -2), and v is then counted from the bottom.
    assert!(
        model.mesh.vertices[0]
            .uv
            .abs_diff_eq(Vec2::new(0.5, 3.0), 1e-5)
    );
    assert_eq!(model.mesh.colours, [Vec4::new(1.0, 0.0, 0.0, 0.5); 4]);
    assert!(notes[0].message.contains("animation"));
}

#[test]
fn meshopt_data_unpacks_to_what_was_packed() {
    let mesh = torus(9, 7);
    // Sixteenths, as a mantissa under an exponent of -4.
    let sixteenths: Vec<[i32; 3]> = mesh
        .vertices
        .iter()
        .map(|vertex| (vertex.position * 16.0).as_ivec3().into())
        .collect();
    let packed: Vec<[i32; 3]> = sixteenths
        .iter()
        .map(|vertex| vertex.map(|value| (-4 << 24) | (value & 0xff_ffff)))
        .collect();
    let streams = [
        (
            meshopt::encode_vertex_buffer(&packed).unwrap(),
            "ATTRIBUTES",
            "EXPONENTIAL",
            12,
            5126,
            "VEC3",
            packed.len(),
        ),
        (
            meshopt::encode_index_buffer(&mesh.corners, packed.len()).unwrap(),
            "TRIANGLES",
            "NONE",
            2,
            5123,
            "SCALAR",
            mesh.corners.len(),
        ),
    ];

    let mut file = Gltf::square();
    for (bytes, mode, filter, stride, component, kind, count) in streams {
        let view = file.accessor(&bytes, component, kind, count);
        file.0["bufferViews"][view]["extensions"] = json!({ "EXT_meshopt_compression": { "buffer": view, "byteLength": bytes.len(), "byteStride": stride, "count": count, "mode": mode, "filter": filter } });
    }
    *file.primitive() = json!({ "attributes": { "POSITION": 1 }, "indices": 2 });

    let mut rounded = mesh.clone();
    for (vertex, value) in rounded.vertices.iter_mut().zip(sixteenths) {
        vertex.position = glam::IVec3::from(value).as_vec3() / 16.0;
    }
    let read = file.read().unwrap().0.mesh;
    assert_eq!(read.triangle_count(), mesh.triangle_count());
    assert!((read.volume() - rounded.volume()).abs() < 1e-5);

    file.0["bufferViews"][1]["extensions"]["EXT_meshopt_compression"]["count"] =
        2_000_000_000.into();
    assert!(
        file.read()
            .unwrap_err()
            .message
            .contains("cannot be unpacked")
    );
}

#[test]
fn what_cannot_be_read_is_named() {
    let cases: [(&str, Value, &str); 6] = [
        ("/accessors/0/count", json!(5), "accessor 0 does not fit"),
        ("/accessors/0/count", json!(4e9 as u64), "pass the limit"),
        (
            "/nodes",
            json!([{ "children": [1] }, { "children": [0] }]),
            "cycle",
        ),
        ("/nodes/0/mesh", json!(7), "no mesh 7"),
        (
            "/buffers/0/uri",
            json!("https://example.invalid/a.bin"),
            "never fetched",
        ),
        ("/asset/version", json!("1.0"), "glTF 1"),
    ];
    for (pointer, value, words) in cases {
        let mut file = Gltf::square();
        *file.0.pointer_mut(pointer).unwrap() = value;
        let error = file.read().unwrap_err();
        assert!(error.message.contains(words), "{error}");
    }

    let mut file = Gltf::square();
    file.0["extensionsRequired"] = json!(["KHR_texture_basisu"]);
    assert!(
        file.read()
            .unwrap_err()
            .message
            .contains("KHR_texture_basisu")
    );
    assert!(
        try_read("a.gltf", "{\"asset\":\n{]")
            .unwrap_err()
            .to_string()
            .starts_with("a.gltf:2:")
    );
    assert!(
        try_read("ship.3d", "Kaydara FBX Binary")
            .unwrap_err()
            .message
            .contains("FBX")
    );
}

#[test]
fn stl_and_ply_read_back_and_are_refused_when_cut_off() {
    let mesh = sphere(2.0, 7, 5);
    for (name, format) in [("a.stl", Format::Stl), ("a.ply", Format::Ply)] {
        let mut bytes = encode(format, &mesh);
        if format == Format::Stl {
            bytes[..6].copy_from_slice(b"solid ");
        }
        assert!(
            (try_read(name, bytes.clone()).unwrap().0.mesh.volume() - mesh.volume()).abs() < 1e-5
        );
        assert!(
            (0..bytes.len())
                .step_by(37)
                .all(|end| try_read(name, &bytes[..end]).is_err()),
            "{name}"
        );
    }

    let solid = "SOLID a\nFACET NORMAL 0 0 0\nOUTER LOOP\nVERTEX 0 0 0\nVERTEX 2 0 0\nVERTEX 0 3 0\nENDLOOP\nENDFACET\nENDSOLID\n";
    assert_eq!(
        try_read("a.stl", solid.repeat(2)).unwrap().0.mesh.area(),
        6.0
    );
    let slip = solid.to_owned() + &solid.replace("0 3 0", "0 x 0");
    assert!(
        try_read("a.stl", slip)
            .unwrap_err()
            .to_string()
            .starts_with("a.stl:15:")
    );

    let ply = "ply\nformat ascii 1.0\nMade by hand\nelement vertex 4\nproperty float x\nproperty float y\nproperty uchar green\nelement tristrips 1\nproperty list int int vertex_indices\nend_header\n0 0 51\n1 0 51\n0 1 51\n1 1 51\n5 0 1 2 3 -1\n";
    let square = try_read("a.ply", ply).unwrap().0.mesh;
    for encoding in [Encoding::Utf8, Encoding::Utf16Le] {
        let marked = |text: &str| encoding.encode(&format!("\u{feff}{text}"));
        assert_eq!(try_read("a.ply", marked(ply)).unwrap().0.mesh, square);
        assert_eq!(try_read("a.stl", marked(solid)).unwrap().0.mesh.area(), 3.0);
        assert_eq!(
            try_read("a.gltf", marked(&Gltf::square().0.to_string()))
                .unwrap()
                .0
                .mesh
                .area(),
            1.0
        );
    }
    assert_eq!((square.area(), square.colours[0].y), (1.0, 0.2));
    assert!(
        corners(&square)
            .iter()
            .all(|corner| corner.normal == Vec3::Z)
    );
}

#[test]
fn obj_materials_survive_being_written_as_obj_and_as_glb() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let open = |name: &str| formats::open(&path(name), None, &mut Vec::new()).unwrap();
    let library = "newmtl Glass #2\nTr 0.75\nmap_Kd -imfchan r pane #1.png\nKd 0 0 0\nnewmtl Hull\nd 1\nTr 1\nmap_Kd pane #1.png\n";
    std::fs::write(path("in.mtl"), library).unwrap();
    std::fs::write(path("pane #1.png"), b"\x89PNG content").unwrap();
    std::fs::write(path("in.obj"), "mtllib in.mtl\nv 0 0 0 0 1 0\nv 1 0 0 0 1 0\nv 0 1 0 0 1 0\nusemtl Glass #2\nf 1 2 3\nusemtl Hull\nf 3 2 1\n").unwrap();
    let model = open("in.obj");
    assert_eq!(model.mesh.colours[0], Vec4::new(0.0, 1.0, 0.0, 1.0));

    Format::Obj.write(&model, &path("out.obj")).unwrap();
    Format::Glb.write(&model, &path("out.glb")).unwrap();
    for read in [model, open("out.obj"), open("out.glb")] {
        let [glass, hull] = [0, 1].map(|part| &read.parts[part].material);
        assert_eq!(
            (glass.opacity, glass.diffuse, hull.opacity),
            (Some(0.25), Some(Vec3::ONE), Some(1.0))
        );
        assert!(glass.texture.is_some() && glass.texture == hull.texture);
        assert_eq!(read.mesh.vertices.len(), 6);
    }
    let glb = std::fs::read(path("out.glb")).unwrap();
    assert_eq!(
        glb.windows(7).filter(|bytes| bytes == b"content").count(),
        1
    );
    assert_eq!(
        open("out.glb").parts[0].material.alpha,
        Some(AlphaMode::Blend)
    );
}

#[test]
fn a_map_may_lie_by_a_second_set_of_coordinates() {
    let mut file = Gltf::square();
    let first = file.accessor(&floats(&[0.25, 0.25].repeat(4)), 5126, "VEC2", 4);
    let second = file.accessor(&floats(&[0., 0., 1., 0., 0., 1., 1., 1.]), 5126, "VEC2", 4);
    file.primitive()["attributes"] =
        json!({ "POSITION": 0, "TEXCOORD_0": first, "TEXCOORD_1": second });
    file.primitive()["material"] = 0.into();
    file.0["materials"] = json!([{ "occlusionTexture": { "index": 0, "texCoord": 1 }, "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }]);
    file.0["textures"] = json!([{ "source": 0 }]);
    file.0["images"] = json!([{ "uri": "a.png" }]);

    let (model, notes) = file.read().unwrap();
    let material = &model.parts[0].material;
    assert!(
        notes.is_empty() && material.occlusion_map.is_some() && material.on_second_uvs.occlusion
    );
    for (vertex, second) in model.mesh.vertices.iter().zip(&model.mesh.second_uvs) {
        assert_eq!(vertex.uv, Vec2::new(0.25, 0.75));
        assert_eq!(
            *second,
            Vec2::new(vertex.position.x, 1.0 - vertex.position.y)
        );
    }
    assert_eq!(model.mesh.second_uvs.len(), 4);
}

#[test]
fn loose_points_are_read_from_every_format_that_has_them() {
    let mut file = Gltf::square();
    file.primitive()["mode"] = 0.into();
    assert_eq!(
        file.read().unwrap().0.points[3].position,
        Vec3::new(1.0, 1.0, 0.0)
    );

    let ply = "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty uchar red\nend_header\n1 0\n2 255\n";
    let cloud = try_read("a.ply", ply).unwrap().0;
    assert_eq!(cloud.points[0].colour, Vec3::new(0.0, 1.0, 1.0));

    let mut text = Vec::new();
    Format::Obj.encode(&cloud, &mut text).unwrap();
    assert_eq!(try_read("a.obj", text).unwrap().0.points, cloud.points);
}

#[test]
fn vertex_colours_survive_subdivision_and_export() {
    // The red is x, so linear splitting keeps the mean red at a half.
    let text = "v 0 0 0 0 0.2 0\nv 1 0 0 1 0.2 0\nv 1 1 0 1 0.2 0\nv 0 1 0 0 0.2 0\nf 1 2 3 4\n";
    let mut model = try_read("a.obj", text).unwrap().0;
    model.subdivide(Scheme::CatmullClark, 1).unwrap();

    for (name, format) in [("a.obj", Format::Obj), ("a.ply", Format::Ply)] {
        let mesh = try_read(name, encode(format, &model.mesh)).unwrap().0.mesh;
        let mut reds: Vec<f32> = mesh
            .colours
            .iter()
            .map(|colour| (colour.x * 2.0).round())
            .collect();
        reds.sort_by(f32::total_cmp);
        assert_eq!(reds, [0., 0., 0., 1., 1., 1., 2., 2., 2.], "{name}");
        assert!(
            mesh.colours
                .iter()
                .all(|colour| (colour.y - 0.2).abs() < 1e-6)
        );
    }
}

#[test]
fn a_map_line_scales_and_shifts_the_coordinates() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(
        path("a.mtl"),
        "newmtl a\nmap_Kd -o 0.5 -s 2 4 1 a.png\nbump -bm 0.25 b.png\n",
    )
    .unwrap();
    std::fs::write(
        path("a.obj"),
        "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 1 1\nf 1/1 2/1 3/1\n",
    )
    .unwrap();

    let model = formats::open(&path("a.obj"), None, &mut Vec::new()).unwrap();
    assert_eq!(model.mesh.vertices[0].uv, Vec2::new(2.5, 4.0));
    assert_eq!(model.parts[0].material.bump_strength, Some(0.25));
}

//! The model files that probes name.

use std::path::Path;

use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::cannot_write;
use serde_json::json;

// By glTF's numbers.
const UNSIGNED_BYTE: u32 = 5121;
const FLOAT: u32 = 5126;
const TRIANGLE_STRIP: u32 = 5;

/// Writes `growing.gltf`, a square that covers the middle of the bottom left quadrant.
///
/// After a second of its clip it covers those of all four: a joint lifts its top edge, and a morph
/// target moves its right edge.
pub fn write_all(folder: &Path) -> Result<(), Diagnostic> {
    let mut bytes = Vec::new();
    let mut accessors = Vec::new();
    let mut add = |component: u32, kind: &str, count: usize, data: &[u8]| {
        accessors.push(json!({
            "bufferView": 0,
            "byteOffset": bytes.len(),
            "componentType": component,
            "type": kind,
            "count": count,
        }));
        bytes.extend(data);
        accessors.len() - 1
    };
    let joints = add(
        UNSIGNED_BYTE,
        "VEC4",
        4,
        [[0; 4], [0; 4], [1, 0, 0, 0], [1, 0, 0, 0]].as_flattened(),
    );
    let mut floats = |kind: &str, count: usize, numbers: &[f32]| {
        let data: Vec<u8> = numbers
            .iter()
            .flat_map(|number| number.to_le_bytes())
            .collect();
        add(FLOAT, kind, count, &data)
    };
    let corners = [
        [-1.5, -1.5, 0.0],
        [-0.5, -1.5, 0.0],
        [-1.5, -0.5, 0.0],
        [-0.5, -0.5, 0.0],
    ];
    let positions = floats("VEC3", 4, corners.as_flattened());
    let weights = floats("VEC4", 4, &[1.0, 0.0, 0.0, 0.0].repeat(4));
    let offsets = floats("VEC3", 4, &[0.0, 0.0, 0.0, 2.0, 0.0, 0.0].repeat(2));
    let times = floats("SCALAR", 2, &[0.0, 2.0]);
    let translations = floats("VEC3", 2, &[0.0, 0.0, 0.0, 0.0, 4.0, 0.0]);
    let morph_weights = floats("SCALAR", 2, &[0.0, 2.0]);

    let attributes = json!({ "POSITION": positions, "JOINTS_0": joints, "WEIGHTS_0": weights });
    let document = json!({
        "asset": { "version": "2.0" },
        "buffers": [{ "uri": "growing.bin", "byteLength": bytes.len() }],
        "bufferViews": [{ "buffer": 0, "byteLength": bytes.len() }],
        "accessors": accessors,
        "meshes": [{ "primitives": [{ "attributes": attributes, "targets": [{ "POSITION": offsets }], "mode": TRIANGLE_STRIP }] }],
        "nodes": [{ "mesh": 0, "skin": 0 }, {}, {}],
        "skins": [{ "joints": [1, 2] }],
        "animations": [{
            "samplers": [{ "input": times, "output": translations }, { "input": times, "output": morph_weights }],
            "channels": [
                { "sampler": 0, "target": { "node": 2, "path": "translation" } },
                { "sampler": 1, "target": { "node": 0, "path": "weights" } },
            ],
        }],
    });

    for (name, contents) in [
        ("growing.bin", bytes),
        ("growing.gltf", document.to_string().into()),
    ] {
        let path = folder.join(name);
        std::fs::write(&path, contents).map_err(|cause| cannot_write(&path, &cause))?;
    }
    Ok(())
}

//! glTF's materials against its specification: as imported, converted and exported again.

use image::{RgbImage, Rgba, RgbaImage};
use serde_json::{Value, json};

use crate::harness::{FLAT_CAMERA, Sandbox, assert_colour};
use crate::sharing::page_data;

const MODERN: &str = "<render shading='modern' bloom='0'/>";
const CLASSIC: &str = "<render shading='classic'/>";
const NO_LIGHT: &str = "<lights><light intensity='0'/></lights>";
const NEAREST: u32 = 9728;
const CLAMP_TO_EDGE: u32 = 33071;

/// IEC 61966-2-1, from 0 to 255.
fn shown(linear: f64) -> u8 {
    let encoded = if linear <= 0.0031308 {
        12.92 * linear
    } else {
        1.055 * linear.powf(1.0 / 2.4) - 0.055
    };
    (255.0 * encoded).round() as u8
}

/// `a.gltf` fills the view, and u runs from 0 to 2 across it. Texture `n` is a row of `texels`, with sampler `n`.
fn square(material: Value, texels: &[[u8; 4]], samplers: Value) -> Sandbox {
    let sandbox = Sandbox::new();
    let positions = [-2., -2., 0., 2., -2., 0., -2., 2., 0., 2., 2., 0.];
    let uvs = [0., 1., 2., 1., 0., 0., 2., 0.];
    let numbers = positions.into_iter().chain(uvs);
    sandbox.write("a.bin", Vec::from_iter(numbers.flat_map(f32::to_le_bytes)));
    let image = RgbaImage::from_fn(texels.len() as u32, 1, |x, _| Rgba(texels[x as usize]));
    image.save(sandbox.path("a.png")).unwrap();

    let count = samplers.as_array().unwrap().len();
    let textures = Vec::from_iter((0..count).map(|n| json!({ "source": 0, "sampler": n })));
    let primitive =
        json!({ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "mode": 5, "material": 0 });
    let file = json!({
        "asset": { "version": "2.0" },
        "buffers": [{ "uri": "a.bin", "byteLength": 80 }],
        "bufferViews": [{ "buffer": 0, "byteLength": 80 }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 4 },
            { "bufferView": 0, "byteOffset": 48, "componentType": 5126, "type": "VEC2", "count": 4 },
        ],
        "images": [{ "uri": "a.png" }],
        "samplers": samplers,
        "textures": textures,
        "materials": [material],
        "meshes": [{ "primitives": [primitive] }],
        "nodes": [{ "mesh": 0 }],
    });
    sandbox.write("a.gltf", file.to_string());
    sandbox
}

fn untextured(material: Value) -> Sandbox {
    square(material, &[[0; 4]], json!([{}]))
}

/// Images of the square among `others`: as it is, after `generator convert`, and after a scene's export.
fn each_way(sandbox: &Sandbox, render: &str, others: &str) -> [RgbImage; 3] {
    let scene = |file: &str| format!("{render}{FLAT_CAMERA}<model file='{file}'/>");
    sandbox.generator("convert a.gltf converted.glb").ok();
    sandbox.write(
        "alone.xml",
        format!("<world>{NO_LIGHT}{}</world>", scene("a.gltf")),
    );
    sandbox
        .engine("export alone.xml --no-guides -o exported.glb")
        .ok();
    ["a.gltf", "converted.glb", "exported.glb"]
        .map(|file| sandbox.draw(&(scene(file) + others), ""))
}

#[test]
fn dark_factors_are_shown_by_the_srgb_curve() {
    let factor = [0.001, 0.004, 0.02, 1.0];
    let sandbox = untextured(json!({
        "pbrMetallicRoughness": { "baseColorFactor": factor },
        "extensions": { "KHR_materials_unlit": {} },
    }));
    for render in [CLASSIC, MODERN] {
        for image in each_way(&sandbox, render, NO_LIGHT) {
            assert_colour(&image, (100, 100), [0, 1, 2].map(|n| shown(factor[n])), 1);
        }
    }
}

#[test]
fn emissive_strength_scales_linear_light() {
    let sandbox = untextured(json!({
        "pbrMetallicRoughness": { "baseColorFactor": [0, 0, 0, 1] },
        "emissiveFactor": [0.1, 0.05, 0.01],
        "extensions": { "KHR_materials_emissive_strength": { "emissiveStrength": 5 } },
    }));
    for render in [CLASSIC, "<render shading='modern' bloom='0' ambient='0'/>"] {
        for image in each_way(&sandbox, render, NO_LIGHT) {
            assert_colour(&image, (100, 100), [0.5, 0.25, 0.05].map(shown), 1);
        }
    }
}

#[test]
fn the_mask_tests_the_product_of_factor_and_texture() {
    // The products are 0.35 and 0.45.
    let material = json!({
        "alphaMode": "MASK",
        "alphaCutoff": 0.4,
        "pbrMetallicRoughness": { "baseColorFactor": [1, 1, 1, 0.5], "baseColorTexture": { "index": 0 } },
        "extensions": { "KHR_materials_unlit": {} },
    });
    let texels = [[0, 200, 0, 179], [0, 200, 0, 230]];
    let sandbox = square(material, &texels, json!([{}]));
    for render in [CLASSIC, MODERN] {
        for image in each_way(&sandbox, render, NO_LIGHT) {
            assert_colour(&image, (25, 100), [0; 3], 0);
            assert_colour(&image, (75, 100), [0, 200, 0], 1);
        }
    }
}

#[test]
fn each_map_has_its_own_filter_and_wrap_mode() {
    let material = json!({
        "pbrMetallicRoughness": { "baseColorFactor": [0, 0, 0, 1], "baseColorTexture": { "index": 0 } },
        "emissiveFactor": [1, 1, 1],
        "emissiveTexture": { "index": 1 },
    });
    let samplers =
        json!([{}, { "magFilter": NEAREST, "minFilter": NEAREST, "wrapS": CLAMP_TO_EDGE }]);
    let sandbox = square(material, &[[200, 0, 0, 255], [0, 0, 200, 255]], samplers);
    let render = "<render shading='modern' bloom='0' ambient='0'/>";
    for image in each_way(&sandbox, render, NO_LIGHT) {
        assert_colour(&image, (48, 100), [200, 0, 0], 1);
        assert_colour(&image, (52, 100), [0, 0, 200], 1);
        assert_colour(&image, (125, 100), [0, 0, 200], 1);
    }

    sandbox.engine("export alone.xml -o page.html").ok();
    let maps = &page_data(&sandbox.read("page.html"))["batches"][0]["maps"];
    assert_eq!(maps[0]["wrap"], json!(["repeat", "repeat"]));
    assert_eq!(maps[1]["wrap"], json!(["clamp", "repeat"]));
    assert_eq!(maps[1]["filters"]["magnification"], "nearest");
}

#[test]
fn occlusion_strength_interpolates_towards_no_occlusion() {
    let draw = |strength: f64, red: u8| {
        let material = json!({ "occlusionTexture": { "index": 0, "strength": strength } });
        let sandbox = square(material, &[[red, 0, 0, 255]], json!([{}]));
        each_way(&sandbox, MODERN, NO_LIGHT)
    };
    // 1 + 0.6 (0 - 1) = 102 / 255.
    let expected = draw(1.0, 102)[0][(100, 100)].0;
    assert!(expected[0] > 30);
    for image in draw(0.6, 0) {
        assert_colour(&image, (100, 100), expected, 1);
    }
}

#[test]
fn glass_shows_what_is_behind_it_unless_it_is_metal_or_black() {
    let behind = "<group><transform><translate z='-3'/></transform>\
        <model generate='box 2 1'><color><emissive G='200'/></color></model></group>";
    for (colour, metal, is_clear) in [(1.0, 0, true), (1.0, 1, false), (0.001, 0, false)] {
        let sandbox = untextured(json!({
            "pbrMetallicRoughness": { "baseColorFactor": [colour, colour, colour, 1], "metallicFactor": metal },
            "extensions": { "KHR_materials_transmission": { "transmissionFactor": 1 } },
        }));
        for image in each_way(&sandbox, MODERN, &format!("{NO_LIGHT}{behind}")) {
            let [red, green, _] = image[(100, 100)].0;
            let excess = green.saturating_sub(red);
            assert!(
                if is_clear { excess > 100 } else { excess < 2 },
                "{colour} {metal}: {excess}"
            );
        }
        let exported = exported_text(&sandbox);
        assert!(exported.contains("transmissionFactor"), "{colour} {metal}");
        assert!(!exported.contains("BLEND"), "{colour} {metal}");
    }
}

fn exported_text(sandbox: &Sandbox) -> String {
    let bytes = std::fs::read(sandbox.path("exported.glb")).unwrap();
    String::from_utf8_lossy(&bytes).into_owned()
}

#[test]
fn glass_blends_by_its_texture_only_in_the_blend_mode() {
    let behind = "<group><transform><translate z='-3'/></transform>\
        <model generate='box 4 1'><color><emissive G='200'/></color></model></group>";
    // Both texels pass the mask.
    let texels = [[0, 0, 0, 140], [0, 0, 0, 255]];
    for mode in ["OPAQUE", "MASK", "BLEND"] {
        let material = json!({
            "alphaMode": mode,
            "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 }, "metallicFactor": 0 },
            "extensions": { "KHR_materials_transmission": { "transmissionFactor": 0.25 } },
        });
        let sandbox = square(material, &texels, json!([{ "magFilter": NEAREST }]));
        let is_blended = mode == "BLEND";
        for render in [CLASSIC, MODERN] {
            for image in each_way(&sandbox, render, &format!("{NO_LIGHT}{behind}")) {
                let [full, thin] = [75, 125].map(|x| image[(x, 100)][1]);
                assert!(full > 20, "{mode} {render}: {full}");
                assert_eq!(
                    thin.abs_diff(full) > 10,
                    is_blended,
                    "{mode} {render}: {thin} {full}"
                );
            }
        }
        assert_eq!(
            exported_text(&sandbox).contains("BLEND"),
            is_blended,
            "{mode}"
        );
    }
}

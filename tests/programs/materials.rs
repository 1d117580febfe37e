//! Downloaded models in a scene: their size, sides, colours and finish.

use image::{Rgb, RgbImage};

use crate::harness::{FLAT_CAMERA, Sandbox, assert_colour, lit_pixels, placed};

#[test]
fn fit_centres_and_scales_and_two_sides_show_from_behind() {
    let sandbox = Sandbox::new();
    // It faces away from the camera.
    sandbox.write(
        "far.obj",
        "v 900 50 0\nv 900 150 0\nv 1100 150 0\nv 1100 50 0\nf 1 2 3 4\n",
    );
    let draw = |sides: &str| {
        sandbox.draw(&format!("{FLAT_CAMERA}<lights><light type='directional' dirz='1'/></lights><model file='far.obj' fit='2' {sides}/>"), "")
    };

    assert_eq!(lit_pixels(&draw("")), 0);
    let image = draw("sides='2'");
    assert_eq!(lit_pixels(&image), 100 * 50);
    assert_colour(&image, (100, 100), [250; 3], 1);
    assert_eq!(
        sandbox.engine("check --json scene.xml").json()[0]["triangles"],
        2
    );
}

#[test]
fn vertex_colours_blend_across_a_face() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.obj",
        "v -2 -2 0 1 0 0\nv 2 -2 0 0 0 1\nv 2 2 0 0 0 1\nv -2 2 0 1 0 0\nf 1 2 3 4\n",
    );
    let image = sandbox.draw(&format!("{FLAT_CAMERA}<model file='a.obj'/>"), "");
    assert_colour(&image, (50, 100), [191, 0, 64], 2);
}

#[test]
fn a_polished_metal_sphere_mirrors_the_sky() {
    let sandbox = Sandbox::new();
    // Red above, and below green on one half and blue on the other.
    let sky = RgbImage::from_fn(256, 128, |x, y| {
        Rgb(if y < 64 {
            [200, 0, 0]
        } else if x < 128 {
            [0, 200, 0]
        } else {
            [0, 0, 200]
        })
    });
    sky.save(sandbox.path("sky.webp")).unwrap();
    let sphere = placed(
        "",
        "sphere 1 64 64",
        "<color><diffuse R='255' G='255' B='255'/><metal value='1'/><roughness value='0'/></color>",
    );
    let render = "<render shading='modern' ambient='0'><sky file='sky.webp'/></render><lights><light intensity='0'/></lights>";
    let image = sandbox.draw(&format!("{render}{FLAT_CAMERA}{sphere}"), "");

    assert_colour(&image, (100, 75), [200, 0, 0], 6);
    // The sphere's left side faces the same half of the sky as shows to its left.
    assert_colour(&image, (75, 120), image[(10, 190)].0, 6);
    assert_colour(&image, (125, 120), image[(190, 190)].0, 6);
    assert_ne!(image[(10, 190)], image[(190, 190)]);
}

#[test]
fn a_cloud_of_points_shows_in_its_colours() {
    let sandbox = Sandbox::new();
    sandbox.write("a.obj", "v -1 0 0 1 0 0\nv 1 1 0 0 1 0\np 1 2\n");
    let image = sandbox.draw(&format!("{FLAT_CAMERA}<model file='a.obj'/>"), "");

    assert_colour(&image, (50, 100), [255, 0, 0], 0);
    assert_colour(&image, (150, 50), [0, 255, 0], 0);
    assert_eq!(lit_pixels(&image), 2 * 4);
}

#[test]
fn stl_and_ply_are_lit_on_whichever_side_shows() {
    let sandbox = Sandbox::new();
    // The left half faces the camera and the right half faces away. All the PLY's normals face the camera.
    let properties = ["x", "y", "nz"].map(|name| format!("property float {name}\n"));
    let header = format!(
        "ply\nformat ascii 1.0\nelement vertex 6\n{}",
        properties.concat()
    );
    let faces = "element face 2\nproperty list uchar int vertex_indices\nend_header";
    let rows = "-1 -1 1\n0 -1 1\n1 -1 1\n-1 1 1\n0 1 1\n1 1 1\n4 0 1 4 3\n4 1 4 5 2";
    sandbox.write("a.ply", format!("{header}{faces}\n{rows}\n"));
    sandbox.generator("convert a.ply a.stl").ok();
    sandbox.generator("convert a.ply a.glb").ok();

    let lights = "<lights><light type='directional' dirz='1'/></lights>";
    let draw = |model: &str| sandbox.draw(&format!("{FLAT_CAMERA}{lights}<model {model}/>"), "");
    for file in ["a.ply", "a.stl", "a.glb"] {
        let image = draw(&format!("file='{file}'"));
        assert_eq!(lit_pixels(&image), 100 * 100);
        assert_colour(&image, (75, 100), [250; 3], 6);
        assert_colour(&image, (125, 100), [250; 3], 6);
    }
    assert_eq!(lit_pixels(&draw("file='a.ply' sides='1'")), 50 * 100);
}

#[test]
fn a_two_sided_solid_is_simplified_as_a_one_sided_one_is() {
    let sandbox = Sandbox::new();
    let lights = "<lights><light type='directional' dirz='1'/></lights>";
    let [(one, few), (two, twice)] = [1, 2].map(|sides| {
        let model = format!("<model generate='asteroid 0.4 5' sides='{sides}'/>");
        let image = sandbox.draw(&format!("{FLAT_CAMERA}{lights}{model}"), "--detail auto");
        let light: f64 = image.iter().map(|&channel| f64::from(channel)).sum();
        let frame = sandbox
            .engine("bench scene.xml --frames 1 --json")
            .ok()
            .json();
        (light, frame[0]["triangles"].as_u64().unwrap())
    });
    assert!((two / one - 1.0).abs() < 0.05, "{one} {two}");
    assert!(few < 4000 && twice < 3 * few, "{few} {twice}");
}

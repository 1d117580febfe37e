//! Images with the course's shading, against its formulas.

use image::{Rgb, RgbImage};

use crate::harness::{FLAT_CAMERA, Sandbox, assert_colour, differing_pixels, lit_pixels, placed};

const FACING: &str = "<rotate angle='90' x='1'/>";

#[test]
fn lights_follow_the_fixed_function_formula() {
    let colour = "<color><diffuse R='200'/><ambient G='40'/><emissive G='20'/><specular B='255'/><shininess value='4'/></color>";
    let lit = |lights: &str| {
        Sandbox::new().draw(
            &format!(
                "{FLAT_CAMERA}<lights>{lights}</lights>{}",
                placed(FACING, "plane 4 100", colour)
            ),
            "",
        )
    };
    // At 60 degrees, N.L is 1/2 and N.H is cos 30.
    assert_colour(
        &lit("<light type='directional' dirx='1.7320508' dirz='1'/>"),
        (30, 170),
        [100, 60, 143],
        1,
    );
    let point = lit("<light type='point' posz='1'/>");
    assert_colour(&point, (100, 100), [200, 60, 255], 1);
    assert_colour(&point, (150, 100), [141, 60, 186], 2);
    let spot = lit("<light type='spot' posz='1' dirz='-1' cutoff='30'/>");
    assert!(spot[(125, 100)][0] > 170 && spot[(133, 100)].0 == [0, 60, 0]);
    assert_colour(
        &lit(&"<light type='directional' dirx='9.9498744' dirz='1'/>".repeat(8)),
        (100, 100),
        [160, 60, 255],
        1,
    );
}

#[test]
fn unlit_scenes_are_culled_wireframe_with_axes() {
    let sandbox = Sandbox::new();
    let front = sandbox.draw(
        &format!("{FLAT_CAMERA}{}", placed(FACING, "plane 2.01 1", "")),
        "",
    );
    assert!(
        (400..520).contains(&lit_pixels(&front))
            && front
                .pixels()
                .all(|pixel| [[0; 3], [255; 3]].contains(&pixel.0))
    );
    assert_eq!(
        lit_pixels(&sandbox.render("scene.xml --no-guides --mode point")),
        4
    );
    assert_eq!(
        lit_pixels(&sandbox.render("scene.xml --no-guides --mode fill")),
        100 * 100
    );
    assert_eq!(
        lit_pixels(&sandbox.draw(
            &format!(
                "{FLAT_CAMERA}{}",
                placed("<rotate angle='-90' x='1'/>", "plane 2 1", "")
            ),
            ""
        )),
        0
    );
    let axes = sandbox.render("scene.xml --size 201x201");
    assert_eq!(
        [axes[(10, 100)].0, axes[(100, 10)].0],
        [[255, 0, 0], [0, 255, 0]]
    );
}

#[test]
fn a_mirrored_model_is_culled_and_lit_like_its_twin() {
    let scene = |side: i8| {
        let model = placed(
            &format!("<scale x='{side}' y='0.7'/><rotate angle='40' x='1' z='1'/>"),
            "cone 1 2 9 2",
            "",
        );
        Sandbox::new().draw(
            &format!(
                "{FLAT_CAMERA}<lights><light type='directional' dirx='{side}' dirz='1'/></lights>{model}"
            ),
            "",
        )
    };
    assert!(
        lit_pixels(&scene(1)) > 2000
            && differing_pixels(&scene(1), &image::imageops::flip_horizontal(&scene(-1))) < 10
    );
}

#[test]
fn a_mirrored_sphere_round_the_camera_is_a_sky() {
    let inside = |scale: i8| {
        Sandbox::new().draw(
            &format!(
                "<camera><position z='3'/></camera>{}",
                placed(
                    &format!("<scale x='{scale}' y='50' z='50'/>"),
                    "sphere 1 16 8",
                    ""
                )
            ),
            "--mode fill",
        )
    };
    assert_eq!(
        [-50, 50].map(|scale| lit_pixels(&inside(scale))),
        [200 * 200, 0]
    );
}

#[test]
fn textures_of_every_kind_are_upright_and_told_by_content() {
    let sandbox = Sandbox::new();
    let colours = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0]];
    let quarters = image::DynamicImage::from(RgbImage::from_fn(34, 34, |x, y| {
        Rgb(colours[(x / 17 + 2 * (y / 17)) as usize])
    }));
    let scene = format!(
        "{FLAT_CAMERA}{}",
        placed(FACING, "plane 4 1", "<texture file='t.jpg'/>")
    );
    use image::ImageFormat::{Bmp, Jpeg, Png, Tga};
    for (image, format) in [
        (quarters.clone(), Png),
        (quarters.clone(), Jpeg),
        (quarters.clone(), Bmp),
        (quarters.clone(), Tga),
        (quarters.to_rgb16().into(), Png),
    ] {
        image
            .save_with_format(sandbox.path("t.jpg"), format)
            .unwrap();
        let drawn = sandbox.draw(&scene, "");
        for (pixel, colour) in [(50, 50), (150, 50), (50, 150), (150, 150)]
            .into_iter()
            .zip(colours)
        {
            assert_colour(&drawn, pixel, colour, 12);
        }
    }
    image::GrayAlphaImage::from_pixel(40_000, 2, image::LumaA([200, 128]))
        .save_with_format(sandbox.path("t.jpg"), Png)
        .unwrap();
    assert_colour(&sandbox.draw(&scene, ""), (100, 100), [100; 3], 2);
}

#[test]
fn many_models_take_few_draws_and_simplifying_keeps_the_image() {
    let sandbox = Sandbox::new();
    RgbImage::from_fn(8, 8, |x, _| Rgb([255, 30 * x as u8, 90]))
        .save(sandbox.path("t.png"))
        .unwrap();
    let at = "<translate x='${random(-60, 60)}' y='${random(-30, 30)}' z='${random(-250, -40)}'/><rotate angle='${random(360)}' x='1' y='1'/>";
    let bodies = placed(
        &format!("{at}<scale x='1.5' y='0.6'/>"),
        "torus 0.5 0.2 24 12",
        "<texture file='t.png'/>",
    ) + &placed(at, "asteroid 0.5 3", "");
    let lights = "<lights><light type='directional' dirx='1' diry='1' dirz='1'/></lights>";
    sandbox.write("a.xml", format!("<world><window width='640' height='360'/>{lights}<camera><position z='1'/></camera><repeat count='700'>{bodies}</repeat></world>"));
    let bench = |detail: &str| {
        let figures = sandbox
            .engine(&format!(
                "bench a.xml --frames 1 --no-guides --json --detail {detail} -o b.png"
            ))
            .ok()
            .json()
            .remove(0);
        let blurred = image::imageops::blur(
            &image::DynamicImage::from(sandbox.image("b.png")).into_rgb32f(),
            2.0,
        );
        (
            figures["draw_calls"].as_u64().unwrap(),
            figures["triangles"].as_u64().unwrap(),
            blurred,
        )
    };
    let full = bench("full");
    let auto = bench("auto");
    assert!(
        full.0 == 2 && auto.0 < 20 && 8 * auto.1 < full.1,
        "{:?}",
        (full.0, full.1, auto.0, auto.1)
    );
    let light = |image: &image::Rgb32FImage| image.iter().sum::<f32>();
    let error = full
        .2
        .iter()
        .zip(auto.2.iter())
        .map(|(a, b)| (a - b).abs())
        .sum::<f32>()
        / light(&full.2);
    assert!(
        (light(&auto.2) / light(&full.2) - 1.0).abs() < 0.05 && error < 0.2,
        "{} {error}",
        light(&auto.2) / light(&full.2)
    );
}

#[test]
fn scenes_and_models_without_a_camera_are_framed() {
    let sandbox = Sandbox::new();
    let far = sandbox.draw(
        &placed(
            "<translate x='5000'/><scale x='900' y='900' z='900'/>",
            "sphere 1 16 16",
            "",
        ),
        "--mode fill",
    );
    for image in [
        far,
        sandbox.render("@/models/teapot.patch --size 200x200 --no-guides"),
        sandbox.render("@/models/vase.swp --size 200x200 --no-guides"),
    ] {
        assert!(
            lit_pixels(&image) > 4000
                && (0..200).all(|k| [(0, k), (k, 0), (199, k), (k, 199)]
                    .iter()
                    .all(|&edge| image[edge].0 == [0; 3]))
        );
    }
}

#[test]
fn levels_of_detail_keep_the_light_that_falls_on_a_flat_floor() {
    let sandbox = Sandbox::new();
    for light in ["type='spot' posy='5' diry='-1' cutoff='20'", "posy='0.5'"] {
        let scene = format!(
            "<camera><position y='6' z='8'/></camera><light {light}/><model generate='plane 10 32'/>"
        );
        let [full, auto] =
            ["--detail full", "--detail auto"].map(|detail| sandbox.draw(&scene, detail));
        assert!(full[(100, 100)].0[0] > 200);
        assert_eq!(auto, full);
    }
}

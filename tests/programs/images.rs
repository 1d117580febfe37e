//! Rendering artefacts: wrong layers, seams, fringes, lost depth precision and misplaced lines.

use image::{Rgb, RgbImage, Rgba, RgbaImage};

use crate::harness::{FLAT_CAMERA, Sandbox, assert_colour, differing_pixels, lit_pixels, placed};

const UPRIGHT: &str = "<rotate angle='90' x='1'/>";

fn glass(colour: &str) -> String {
    format!("<color><diffuse {colour}='240'/><opacity value='0.5'/></color>")
}

#[test]
fn crossing_panes_blend_in_the_order_that_each_pixel_meets_them() {
    let pane = |turn: i32, colour| {
        let transform = format!("<rotate angle='{turn}' y='1'/>{UPRIGHT}");
        placed(&transform, "plane 3 1", &glass(colour))
    };
    let (red, blue) = (pane(30, "R"), pane(-30, "B"));
    for both in [format!("{red}{blue}"), format!("{blue}{red}")] {
        for options in ["--samples 1", "--samples 4"] {
            let image = Sandbox::new().draw(
                &format!("{FLAT_CAMERA}{both}"),
                &format!("--mode fill {options}"),
            );
            // The nearer pane gives half of its colour, and the other a quarter.
            assert_colour(&image, (60, 100), [120, 0, 60], 2);
            assert_colour(&image, (140, 100), [60, 0, 120], 2);
        }
    }
}

#[test]
fn nested_shells_all_show() {
    let shell = |radius: f32, colour| placed("", &format!("sphere {radius} 32 16"), &glass(colour));
    let shells = [shell(1.5, "R"), shell(0.5, "B"), shell(1.0, "G")].concat();
    let image = Sandbox::new().draw(&format!("{FLAT_CAMERA}{shells}"), "--mode fill");
    assert_colour(&image, (103, 97), [120, 60, 30], 2);
}

#[test]
fn a_pole_takes_no_colour_from_the_other() {
    let sandbox = Sandbox::new();
    let halves = RgbImage::from_fn(4, 4, |_, y| {
        Rgb(if y < 2 { [255, 0, 0] } else { [0, 0, 255] })
    });
    halves.save(sandbox.path("halves.png")).unwrap();
    let sphere = placed(UPRIGHT, "sphere 1.5 32 16", "<texture file='halves.png'/>");
    assert_colour(
        &sandbox.draw(&format!("{FLAT_CAMERA}{sphere}"), ""),
        (101, 101),
        [255, 0, 0],
        2,
    );
}

#[test]
fn clear_texels_lend_no_colour_near_or_far() {
    let sandbox = Sandbox::new();
    let stripes = RgbaImage::from_fn(64, 64, |x, _| {
        Rgba(if x % 2 == 0 {
            [255, 0, 0, 255]
        } else {
            [0, 255, 0, 0]
        })
    });
    stripes.save(sandbox.path("stripes.png")).unwrap();
    for side in [30.0, 0.2] {
        let sheet = placed(
            UPRIGHT,
            &format!("plane {side} 1"),
            "<texture file='stripes.png'/>",
        );
        let image = sandbox.draw(&format!("{FLAT_CAMERA}{sheet}"), "");
        assert!(image.pixels().all(|pixel| pixel[1] < 3), "{side}");
        assert!(image.pixels().any(|pixel| pixel[0] > 120), "{side}");
    }
}

#[test]
fn classic_depth_holds_at_a_huge_ratio_of_far_to_near() {
    let camera =
        "<camera><position z='5000'/><projection fov='10' near='0.0001' far='100000'/></camera>";
    let sheet = |z: i32, colour: &str| {
        let colour = format!("<color><diffuse {colour}='255'/></color>");
        placed(
            &format!("<translate z='{z}'/>{UPRIGHT}"),
            "plane 2000 3",
            &colour,
        )
    };
    let scene = format!(
        "{camera}{}{}{}",
        sheet(-2, "R"),
        sheet(0, "G"),
        sheet(-1, "B")
    );
    let image = Sandbox::new().draw(&scene, "--mode fill");
    assert!(image.pixels().all(|pixel| pixel.0 == [0, 255, 0]));
}

#[test]
fn a_box_has_a_sharp_shadow_on_a_vast_floor() {
    let scene = format!(
        "<render shading='modern' shadows='true' ambient='0'/>{FLAT_CAMERA}\
         <lights><light type='directional' dirx='-1' dirz='1'/></lights>{}{}",
        placed(UPRIGHT, "plane 3000 1", ""),
        placed("<translate x='-1' z='1'/>", "box 0.5 1", "")
    );
    for quality in ["low", "high"] {
        // The shadow reaches from -0.5 to 0.5 across, and from -0.25 to 0.25 up.
        let image = Sandbox::new().draw(&scene, &format!("--quality {quality}"));
        assert!(image[(122, 90)][0] < 5, "{quality}");
        assert!(
            image[(128, 90)][0] > 150 && image[(122, 84)][0] > 150,
            "{quality}"
        );
    }
}

#[test]
fn shadows_leave_a_coarse_balls_terminator_alone() {
    let sphere = |shadows: bool| {
        let scene = format!(
            "<render shading='modern' shadows='{shadows}'/>{FLAT_CAMERA}\
             <lights><light type='directional' dirx='1' diry='0.3' dirz='0.2'/></lights>{}",
            placed("", "sphere 1.8 10 6", "")
        );
        Sandbox::new().draw(&scene, "")
    };
    assert_eq!(differing_pixels(&sphere(true), &sphere(false)), 0);
}

#[test]
fn an_orbits_line_passes_through_its_body_however_near() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "scene.xml",
        "<world><window width='201' height='201'/><render axes='false'/>\
         <camera target='body'><position y='0.5'/><up z='-1'/><projection near='0.01' far='1e5'/></camera>\
         <group name='body'><transform><orbit a='3000' e='0.3' anomaly='41.7' time='100'/></transform></group></world>",
    );
    let image = sandbox.render("scene.xml");
    let middle = image::imageops::crop_imm(&image, 99, 99, 3, 3).to_image();
    assert!(lit_pixels(&middle) >= 2);
}

#[test]
fn lines_and_labels_grow_with_a_poster() {
    let sandbox = Sandbox::new();
    for (axes, group) in [("true", ""), ("false", "<group label='Mars'/>")] {
        sandbox.write(
            "scene.xml",
            format!("<world><window width='200' height='200'/><render axes='{axes}'/>{FLAT_CAMERA}{group}</world>"),
        );
        let brightness = |size: &str| {
            let image = sandbox.render(&format!("scene.xml --size {size}"));
            image.iter().map(|&value| f64::from(value)).sum::<f64>() / image.len() as f64
        };
        let ratio = brightness("800x800") / brightness("200x200");
        assert!((0.7..1.4).contains(&ratio), "{axes}: {ratio}");
    }
}

#[test]
fn a_letter_that_the_font_lacks_is_reported() {
    Sandbox::new()
        .write("scene.xml", "<world>\n<group label='Terra é 地'/></world>")
        .engine("check scene.xml")
        .ends(0, &["scene.xml:2", "has no letter", "地"]);
}

#[test]
fn a_wide_wireframe_follows_the_thin_one_lit_or_tinted() {
    // The second torus is mirrored, and the two share a mesh.
    let torus = |x: i32| {
        let transform = format!("<translate x='{x}'/><rotate angle='50' x='1'/><scale x='{x}'/>");
        placed(&transform, "torus 0.6 0.25 8 5", "")
    };
    let light = "<lights><light type='directional' dirx='1' dirz='1'/></lights>";
    let scene = format!("{FLAT_CAMERA}{light}{}{}", torus(-1), torus(1));
    let draw = |own_side: u32, options: &str| {
        let world =
            format!("<world><window width='{own_side}' height='{own_side}'/>{scene}</world>");
        let arguments =
            format!("a.xml --size 1800x1800 --mode line --no-guides --samples 1 {options}");
        Sandbox::new().write("a.xml", world).render(&arguments)
    };

    for options in ["", "--tint normal"] {
        let [thin, wide] = [1800, 600].map(|own_side| draw(own_side, options));
        let ratio = lit_pixels(&wide) as f64 / lit_pixels(&thin) as f64;
        // A thin diagonal has as little as 0.71 pixels to each pixel of its length.
        assert!((2.8..4.3).contains(&ratio), "{options}: {ratio}");

        let is_miscoloured =
            |(thin, wide): &(&Rgb<u8>, &Rgb<u8>)| thin.0 != [0; 3] && thin[0].abs_diff(wide[0]) > 8;
        let miscoloured = thin
            .pixels()
            .zip(wide.pixels())
            .filter(is_miscoloured)
            .count();
        assert!(
            miscoloured < lit_pixels(&thin) / 20,
            "{options}: {miscoloured}"
        );
    }
}

#[test]
fn the_sky_and_its_stars_stay_behind_a_model_at_the_far_plane() {
    let sandbox = Sandbox::new();
    RgbImage::from_pixel(8, 4, Rgb([0, 0, 200]))
        .save(sandbox.path("sky.png"))
        .unwrap();
    let black = "<color><diffuse R='0' G='0' B='0'/><ambient R='0' G='0' B='0'/></color>";
    let left_wall = placed(
        &format!("<translate x='-1000' z='-990'/>{UPRIGHT}"),
        "plane 2000 1",
        black,
    );

    // These give standard, logarithmic and reversed depth.
    for (shading, near) in [("classic", 1.0), ("classic", 0.01), ("modern", 0.01)] {
        let settings =
            format!("<render shading='{shading}'><sky file='sky.png' stars='5000'/></render>");
        let camera =
            format!("<camera><position z='1'/><projection near='{near}' far='1000'/></camera>");
        let scene = format!("{settings}{camera}<lights><light/></lights>{left_wall}");
        let image = sandbox.draw(&scene, "--samples 1");

        let half = |left| image::imageops::crop_imm(&image, left, 0, 98, 200).to_image();
        assert_eq!(lit_pixels(&half(0)), 0, "{shading} {near}");
        assert!(
            half(102).pixels().all(|pixel| pixel[2] >= 199),
            "{shading} {near}"
        );
        assert!(
            half(102).pixels().any(|pixel| pixel[0] > 50),
            "{shading} {near}"
        );
    }
}

//! Scenes that were written for other engines.

use image::{Rgb, RgbImage};

use crate::harness::{FLAT_CAMERA, Sandbox, assert_colour, differing_pixels, lit_pixels, placed};

fn red_over_green(sandbox: &Sandbox) {
    let image = RgbImage::from_fn(8, 8, |_, y| {
        Rgb(if y < 4 { [255, 0, 0] } else { [0, 255, 0] })
    });
    image.save(sandbox.path("t.png")).unwrap();
}

#[test]
fn unknown_wrappers_and_spellings_draw_as_their_clean_twin() {
    let sandbox = Sandbox::new();
    sandbox.generator("cone 1 1 9 2 c.3d").ok();
    let colour = "<color><specular R='255'/><shininess value='9'/><emissive G='255'/></color>";
    let clean = format!(
        "{FLAT_CAMERA}<lights><light posz='9'/></lights><group><transform><translate x='1'/><scale y='2'/></transform><models><model file='c.3d'>{colour}</model></models></group>"
    );
    let twin = sandbox.draw(&clean, "");

    sandbox.write("part.xml", "<cena><objecto ficheiro='c.3d' spec_r='1' shinin='9'><material tipo='emissiva' g='1'/></objecto></cena>");
    sandbox.write("b.xml", format!("<doc><settings><window width='200' height='200'/>{FLAT_CAMERA}</settings><scene><light positionZ='9'/><planet><moves><translation3f xAxis='1'/></moves><escalar stretchY='2'/><parts><part src='part.xml'/></parts></planet></scene></doc>"));
    assert_eq!(
        differing_pixels(&sandbox.render("b.xml --no-guides"), &twin),
        0
    );
    sandbox.engine("check b.xml").ends(
        0,
        &[
            "`planet` is read as a group",
            "`part` is read as an include",
        ],
    );
}

#[test]
fn what_is_missing_costs_a_warning_where_the_rest_can_be_drawn() {
    let sandbox = Sandbox::new();
    let text = "<group name='g' copies='90'><translate><point x='2'/><point x='3'/></translate><model/><model file='esferaGrande.3d'/></group>";
    let run = sandbox
        .write("a.xml", text)
        .engine("check --json a.xml")
        .ok();
    assert_eq!(run.json()[0]["models"], 1);
    for words in [
        "<repeat",
        "no `time`",
        "no `file`",
        "`sphere 1 32 16` stands in",
    ] {
        assert!(run.out.contains(words), "{words}: {}", run.out);
    }
    assert_eq!(sandbox.matrices("a.xml", "/groups/g")[0].w_axis.x, 2.0);
    sandbox
        .write("a.xml", "<model file='planeta.3d'/>")
        .engine("check a.xml")
        .ends(1, &["cannot find"]);
}

#[test]
fn a_view_is_chosen_inside_the_sky_and_near_the_main_body() {
    let sandbox = Sandbox::new();
    let glowing = |rgb: &str| format!("<color><diffuse/><ambient/><emissive {rgb}/></color>");
    let sky = placed(
        "<scale x='-900' y='-900' z='-900'/>",
        "sphere 1 16 16",
        &glowing("B='255'"),
    );
    let sun = placed("<translate x='40'/>", "sphere 3 16 16", &glowing("R='255'"));
    let planet = placed("<translate x='52'/>", "sphere 1 8 8", &glowing("G='255'"));
    let comet = placed(
        "<rotate time='7' y='1'/><translate x='700'/>",
        "sphere 0.5 8 8",
        "",
    );
    let image = sandbox.draw(
        &format!("<lights><light/></lights>{sky}{sun}{planet}{comet}"),
        "",
    );

    let count = |colour: [u8; 3]| image.pixels().filter(|pixel| pixel.0 == colour).count();
    assert_colour(&image, (100, 100), [255, 0, 0], 0);
    assert!(count([255, 0, 0]) > 500 && count([0, 255, 0]) > 30 && count([0, 0, 0]) == 0);
}

#[test]
fn a_camera_with_no_projection_clips_nothing() {
    let sandbox = Sandbox::new();
    for radius in [0.05, 3000.0] {
        let camera = format!("<camera><position z='{}'/></camera>", 4.0 * radius);
        let image = sandbox.draw(
            &(camera + &placed("", &format!("sphere {radius} 32 32"), "")),
            "--mode fill",
        );
        // The disc's radius is tan(asin 1/4) / tan 30° of 100 pixels.
        assert!(
            (6100..6300).contains(&lit_pixels(&image)),
            "{}",
            lit_pixels(&image)
        );
    }
}

#[test]
fn skies_and_backgrounds_show_with_classic_shading() {
    let sandbox = Sandbox::new();
    red_over_green(&sandbox);
    for sky in [
        "<render><sky file='t.png'/></render>",
        "<group><skybox texture='t.png'/></group>",
        "<model file='x.3d' skybox='true' texture='t.png'/>",
    ] {
        let image = sandbox.draw(&format!("<camera><position z='5'/></camera>{sky}"), "");
        assert_colour(&image, (100, 5), [255, 0, 0], 2);
        assert_colour(&image, (100, 195), [0, 255, 0], 2);
    }
    assert_colour(
        &sandbox.draw("<render><background R='10' G='90' B='200'/></render>", ""),
        (5, 5),
        [10, 90, 200],
        0,
    );
}

#[test]
fn a_sphere_counted_from_the_north_gets_its_image_upright() {
    let sandbox = Sandbox::new();
    red_over_green(&sandbox);
    let corner = |slice: usize, stack: usize| {
        let (u, v) = (slice as f32 / 12.0, stack as f32 / 12.0);
        let (around, down) = (u * std::f32::consts::TAU, v * std::f32::consts::PI);
        format!(
            "{} {} {} {u} {v}\n",
            down.sin() * around.sin(),
            down.cos(),
            down.sin() * around.cos()
        )
    };
    let quads = (0..144).flat_map(|cell| {
        [(0, 0), (0, 1), (1, 1), (0, 0), (1, 1), (1, 0)]
            .map(|(i, j)| corner(cell % 12 + i, cell / 12 + j))
    });
    sandbox.write("ball.3d", quads.collect::<String>());

    for (flip, top) in [
        ("", [255, 0, 0]),
        ("flip='false'", [0, 255, 0]),
        ("flip='true'", [255, 0, 0]),
    ] {
        let image = sandbox.draw(
            &format!("{FLAT_CAMERA}<model file='ball.3d'><texture file='t.png' {flip}/></model>"),
            "",
        );
        assert_colour(&image, (100, 70), top, 2);
        assert_eq!(
            sandbox
                .engine("check scene.xml")
                .ok()
                .err
                .contains("upside down"),
            flip.is_empty()
        );
    }
}

#[test]
fn a_crowd_of_paths_fades() {
    let sandbox = Sandbox::new();
    let brightest = |count: u32| {
        let path = "<translate time='5'><point x='1'/><point y='1'/><point x='-1'/><point y='-1'/></translate>";
        sandbox.write("a.xml", format!("<world>{FLAT_CAMERA}<render axes='false'/><repeat count='{count}'><group><transform>{path}</transform></group></repeat></world>"));
        sandbox
            .render("a.xml --size 100x100")
            .iter()
            .copied()
            .max()
            .unwrap()
    };
    assert_eq!(brightest(20), 255);
    assert!((60..140).contains(&brightest(400)));
}

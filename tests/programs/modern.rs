//! Modern shading, against geometry.

use image::{Rgb, RgbImage};

use crate::harness::{FLAT_CAMERA, Sandbox, assert_colour, placed};

const MODERN: &str = "<render shading='modern' shadows='true' ambient='0'/>";
const WHITE: &str = "<color><diffuse R='255' G='255' B='255'/></color>";

fn wall(inside: &str) -> String {
    placed("<rotate angle='90' x='1'/>", "plane 4 1", inside)
}

#[test]
fn light_is_linear_and_falls_off() {
    let lit = |light: &str| {
        Sandbox::new().draw(
            &format!(
                "{MODERN}{FLAT_CAMERA}<lights>{light}</lights>{}",
                wall(WHITE)
            ),
            "--samples 1",
        )
    };
    // Half of the light shows as 188 of 255.
    assert_colour(
        &lit("<light type='directional' dirx='1.7320508' dirz='1'/>"),
        (40, 40),
        [188; 3],
        1,
    );
    assert_colour(
        &lit("<light posz='3' falloff='3'><color><diffuse R='255'/></color></light>"),
        (100, 100),
        [188, 0, 0],
        1,
    );
    let spot = lit("<light type='spot' posz='1' dirz='-1' cutoff='45' softness='0.5'/>");
    assert!(
        (122..150)
            .step_by(3)
            .all(|x| spot[(x, 100)][0] > spot[(x + 3, 100)][0])
            && spot[(152, 100)][0] == 0
    );
}

#[test]
fn shadows_fall_where_geometry_says() {
    let sphere = placed("<translate x='-1' z='1'/>", "sphere 0.25 32 16", "");
    // Each light throws the sphere's shadow on the origin. The last two are in the midst of the scene.
    for light in [
        "type='directional' dirx='-1' dirz='1'",
        "posx='-40' posz='40'",
        "posx='-2' posz='2'",
        "type='spot' posx='-2' posz='2' dirx='1' dirz='-1' cutoff='60'",
    ] {
        for quality in ["low", "high"] {
            let image = Sandbox::new().draw(
                &format!(
                    "{MODERN}{FLAT_CAMERA}<lights><light {light}/></lights>{}{sphere}",
                    wall(WHITE)
                ),
                &format!("--quality {quality} --samples 1"),
            );
            assert!(
                image[(100, 100)][0] < 3 && image[(100, 92)][0] < 3,
                "{light}"
            );
            assert!(
                [(100, 55), (100, 145), (170, 100)]
                    .iter()
                    .all(|&pixel| image[pixel][0] > 120),
                "{light}"
            );
        }
    }
}

#[test]
fn an_eclipse_is_sharp_far_from_the_light_and_the_origin() {
    let camera = "<camera><position x='20000' z='-20'/><lookAt x='20000' z='-30'/><projection orthographic='4'/></camera>";
    let bodies = placed("<translate x='20000' z='-30'/>", "sphere 1.9 96 48", WHITE)
        + &placed("<translate x='20000'/>", "sphere 0.5 96 48", "");
    let image = Sandbox::new().draw(
        &format!("{MODERN}{camera}<lights><light posx='20000' posz='30000'/></lights>{bodies}"),
        "--samples 1",
    );
    assert!(image[(123, 100)][0] < 3 && image[(127, 100)][0] > 200);
}

#[test]
fn depth_holds_at_the_scale_of_the_solar_system() {
    let wall = |z: i32, colour: &str| {
        placed(
            &format!("<translate z='{z}'/><rotate angle='70' x='1'/>"),
            "plane 9000 7",
            &format!("<color><diffuse {colour}/></color>"),
        )
    };
    let camera =
        "<camera><position z='10000'/><projection fov='30' near='0.05' far='100000'/></camera>";
    for walls in [
        wall(0, "G='200'") + &wall(-2, "R='200'"),
        wall(-2, "R='200'") + &wall(0, "G='200'"),
    ] {
        let image = Sandbox::new().draw(
            &format!("{MODERN}{camera}{walls}"),
            "--mode fill --samples 1",
        );
        assert!(image.pixels().all(|pixel| pixel[0] < 3 && pixel[1] > 190));
    }
}

#[test]
fn a_small_body_far_away_does_not_jitter_when_followed() {
    let camera =
        "<camera target='moon'><position z='0.05'/><projection near='0.001' far='1e6'/></camera>";
    let moon = format!(
        "<group name='moon'><transform><orbit a='90000' time='1000'/></transform>{}</group>",
        placed("", "box 0.02 1", "")
    );
    let [early, late] = [1.0, 333.3].map(|time| {
        Sandbox::new().draw(
            &format!("{MODERN}{camera}{moon}"),
            &format!("--mode fill --samples 1 --time {time}"),
        )
    });
    assert!(early == late && early[(100, 100)][0] > 200);
}

#[test]
fn each_map_shows_where_it_should() {
    let sandbox = Sandbox::new();
    for (name, colour) in [
        ("green", [0, 255, 0]),
        ("right", [218, 128, 218]),
        ("up", [128, 218, 218]),
    ] {
        RgbImage::from_pixel(2, 2, Rgb(colour))
            .save(sandbox.path(&format!("{name}.png")))
            .unwrap();
    }
    let draw = |light: &str, model: String| {
        sandbox.draw(
            &format!(
                "{MODERN}{FLAT_CAMERA}<lights><light type='directional' {light}/></lights>{model}"
            ),
            "--samples 1",
        )
    };
    let globe = draw(
        "dirx='1'",
        placed(
            "",
            "sphere 2 64 32",
            "<color><diffuse R='255'/></color><texture file='green.png' map='night'/>",
        ),
    );
    assert!(
        (102..198).all(|x| globe[(x, 100)][1] < 2)
            && (5..80).all(|x| globe[(x, 100)][1] > 200 && globe[(x, 100)][0] < 2)
    );
    for (map, towards, away) in [
        ("right", "dirx='1'", "dirx='-1'"),
        ("up", "diry='1'", "diry='-1'"),
    ] {
        let bumped = |light: &str| {
            draw(
                &format!("{light} dirz='1'"),
                wall(&format!("{WHITE}<texture file='{map}.png' map='normal'/>")),
            )[(100, 100)][0]
        };
        assert!(bumped(towards) > 230 && bumped(away) < 30, "{map}");
    }
    for map in ["specular", "emissive"] {
        let pixel = draw(
            "dirz='1'",
            wall(&format!(
                "<color><diffuse/></color><texture file='green.png' map='{map}'/>"
            )),
        )[(100, 100)];
        assert!(pixel[1] > 200 && pixel[0] < 3, "{map}");
    }
}

#[test]
fn a_tail_points_away_from_the_sun_and_grows_near_it() {
    let reach = |sun: f64| {
        let scene = format!(
            "{MODERN}{FLAT_CAMERA}<group name='sun'><transform><translate x='{sun}'/></transform></group>
            <group><particles from='sun' life='1' wind='0.8' reach='10' spread='0.02' size='0.1'/></group>"
        );
        let image = Sandbox::new().draw(&scene, "--time 7 --samples 1");
        let lit: Vec<i32> = (0..200)
            .filter(|&x| image[(x, 100)][0] > 20)
            .map(|x| x as i32 - 100)
            .collect();
        (lit[0], lit[lit.len() - 1])
    };
    let far = reach(-20.0);
    let near = reach(-5.0);
    let opposite = reach(5.0);
    assert!(
        far.0 > -5 && near.0 > -5 && near.1 > 3 * far.1 && opposite.1 < 5 && opposite.0 < -50,
        "{far:?} {near:?} {opposite:?}"
    );
}

#[test]
fn glass_is_sorted_emitters_glow_air_shows_and_the_sky_is_upright() {
    let sandbox = Sandbox::new();
    let pane = |z: u8, colour: &str| {
        placed(
            &format!("<translate z='{z}'/><rotate angle='90' x='1'/>"),
            "plane 4 1",
            &format!("<color><diffuse {colour}/><opacity value='0.5'/></color>"),
        )
    };
    assert_colour(
        &sandbox.draw(
            &format!(
                "{MODERN}{FLAT_CAMERA}{}{}",
                pane(2, "R='200'"),
                pane(1, "B='200'")
            ),
            "--mode fill",
        ),
        (100, 90),
        [100, 0, 50],
        2,
    );
    let beside = |inside: &str| {
        sandbox.draw(
            &format!(
                "{MODERN}{FLAT_CAMERA}<lights><light posx='50'/></lights>{}",
                placed("", "sphere 1 64 32", inside)
            ),
            "",
        )[(151, 100)][2]
    };
    assert!(
        beside("") == 0
            && beside("<color><emissive intensity='5'/></color>") > 30
            && beside("<atmosphere height='0.1'/>") > 60
    );
    RgbImage::from_fn(64, 32, |x, y| {
        Rgb([
            if x < 32 { 0 } else { 255 },
            if y < 16 { 255 } else { 0 },
            0,
        ])
    })
    .save(sandbox.path("sky.png"))
    .unwrap();
    let sky = sandbox.draw(
        "<render shading='modern'><sky file='sky.png'/></render><camera><position z='1'/></camera>",
        "",
    );
    assert_eq!(
        [sky[(30, 30)].0, sky[(170, 170)].0],
        [[0, 255, 0], [255, 0, 0]]
    );
}

//! Suns, eclipses, tails, rings and stars.

use std::f64::consts::PI;

use image::RgbImage;

use crate::harness::{FLAT_CAMERA, Sandbox, lit_pixels, placed};

const MODERN: &str = "<render shading='modern' shadows='true' ambient='0' bloom='0'/>";
const UPRIGHT: &str = "<rotate angle='90' x='1'/>";

fn linear(value: u8) -> f64 {
    ((f64::from(value) / 255.0 + 0.055) / 1.055).powf(2.4)
}

fn total_light(image: &RgbImage) -> f64 {
    image
        .iter()
        .filter(|&&value| value > 0)
        .map(|&value| linear(value))
        .sum()
}

fn sun() -> String {
    let inside = "<color><diffuse/><emissive R='255' G='220' B='150' intensity='3'/></color><corona size='3' rays='0'/>";
    placed("", "sphere 0.5 48 24", inside)
}

#[test]
fn a_sun_darkens_towards_its_limb_and_its_corona_fades_outwards() {
    let image = Sandbox::new().draw(
        &format!("{MODERN}{FLAT_CAMERA}<lights><light/></lights>{}", sun()),
        "",
    );
    let green = |x: u32| image[(x, 100)][1];
    assert!(
        green(100) > green(123) + 10,
        "{} {}",
        green(100),
        green(123)
    );
    assert!(green(130) > green(145) && green(145) > green(170) && green(170) > 0);
}

#[test]
fn a_planet_eclipses_the_glare() {
    let with_planet_at = |x: f32| {
        let black = "<color><diffuse/><ambient/></color>";
        let planet = placed(
            &format!("<translate x='{x}' z='3'/>"),
            "sphere 0.6 48 24",
            black,
        );
        Sandbox::new().draw(
            &format!(
                "{MODERN}{FLAT_CAMERA}<lights><light/></lights>{}{planet}",
                sun()
            ),
            "",
        )
    };
    // Glare lies over a planet beside the sun, and is gone when that hides the disc.
    assert!(with_planet_at(1.15)[(135, 100)][0] > 25);
    assert!(with_planet_at(0.0)[(127, 100)][0] < 4);
}

#[test]
fn a_penumbra_has_the_light_of_the_part_of_the_disc_that_shows() {
    // From the origin, the sphere and the light are the same size, and the sphere's centre is on the light's limb.
    let angle = 0.1f64;
    let light = format!(
        "<light type='directional' dirx='-1' dirz='1' radius='{}'/>",
        angle.to_degrees()
    );
    let place = format!(
        "<rotate angle='{}' y='1'/><translate z='5'/>",
        -45.0 - angle.to_degrees()
    );
    let sphere = placed(&place, &format!("sphere {} 48 24", 5.0 * angle.sin()), "");
    let wall = placed(UPRIGHT, "plane 4 1", "");
    let hidden = 2.0 / 3.0 - 3f64.sqrt() / (2.0 * PI);

    for quality in ["low", "medium", "high"] {
        let light_at_origin = |sphere: &str| {
            let scene = format!("{MODERN}{FLAT_CAMERA}<lights>{light}</lights>{wall}{sphere}");
            linear(Sandbox::new().draw(&scene, &format!("--quality {quality}"))[(100, 100)][0])
        };
        let fraction = light_at_origin(&sphere) / light_at_origin("");
        assert!(
            (fraction - (1.0 - hidden)).abs() < 0.04,
            "{quality}: {fraction}"
        );
    }
}

#[test]
fn streaks_are_unbroken_and_as_bright_at_every_quality() {
    let scene = format!(
        "{MODERN}{FLAT_CAMERA}<group name='sun'><transform><translate x='-9'/></transform></group>\
         <group><transform><translate x='-1.5'/></transform>\
         <particles streaks='true' from='sun' count='30' life='3' wind='1' spread='0.1' size='0.15' intensity='0.05'/></group>"
    );
    let [low, high] = ["low", "high"]
        .map(|quality| Sandbox::new().draw(&scene, &format!("--quality {quality} --time 7")));
    for image in [&low, &high] {
        let along: Vec<u8> = (45..130).map(|x| image[(x, 100)][0]).collect();
        assert!(
            along
                .windows(2)
                .all(|pair| pair[0] > 0 && pair[0].abs_diff(pair[1]) < 12),
            "{along:?}"
        );
        assert_eq!(image[(10, 100)][0], 0);
    }
    assert!((0.7..1.4).contains(&(total_light(&low) / total_light(&high))));
}

#[test]
fn a_clear_ring_glows_when_lit_from_behind() {
    let ring = placed(
        UPRIGHT,
        "ring 1 1.8 64",
        "<color><opacity value='0.5'/></color>",
    );
    let scene = format!(
        "{MODERN}{FLAT_CAMERA}<lights><light type='directional' diry='0.3' dirz='-1'/></lights>{ring}"
    );
    assert!(Sandbox::new().draw(&scene, "")[(170, 100)][0] > 40);
}

#[test]
fn stars_have_colours_and_most_are_faint() {
    let scene =
        "<render shading='modern'><sky stars='9000'/></render><camera><position z='1'/></camera>";
    let image = Sandbox::new().draw(scene, "--size 800x800");
    let count = |test: fn([i32; 3]) -> bool| {
        image
            .pixels()
            .filter(|pixel| test(pixel.0.map(i32::from)))
            .count()
    };
    assert!(
        count(|[red, _, blue]| red > blue + 12) > 10
            && count(|[red, _, blue]| blue > red + 12) > 10
    );
    let bright = count(|[_, green, _]| green > 160);
    assert!(bright > 0 && bright * 10 < lit_pixels(&image));
}

#[test]
fn a_belt_of_impostors_is_as_bright_with_levels_of_detail_as_without() {
    let tiny = placed(
        "<translate x='${random(-1.9, 1.9)}' y='${random(-1.9, 1.9)}'/>",
        "sphere 0.012 12 8",
        "",
    );
    let scene = format!(
        "{MODERN}{FLAT_CAMERA}<lights><light type='directional' dirx='1' dirz='1'/></lights><repeat count='2000'>{tiny}</repeat>"
    );
    let brightness = |options: &str| {
        Sandbox::new()
            .draw(&scene, options)
            .iter()
            .map(|&value| f64::from(value))
            .sum::<f64>()
    };
    let ratio = brightness("--detail auto --quality low") / brightness("--detail full");
    assert!((0.8..1.25).contains(&ratio), "{ratio}");
}

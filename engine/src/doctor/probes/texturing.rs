//! Textures, mipmaps, the maps of a material, and the sky.

use glam::{DVec2, DVec3, dvec2};

use crate::Shading::{self, Classic, Modern};
use crate::doctor::probe::{COLOUR_TOLERANCE, Probe};
use crate::doctor::stage::{
    BLACK, PIXEL, QUADRANTS, WHITE, decode, encode, material, rgb, square, sunlight, wall,
};
use crate::doctor::textures::{self, MASK, QUADRANT_COLOURS, STRIPE_PERIOD, STRIPE_WIDTH};

const GREY: DVec3 = DVec3::splat(180.0);

pub fn probes() -> Vec<Probe> {
    let grey = rgb(GREY);
    let emissive = material(BLACK, &format!("<emissive {grey}/>"));
    let specular = material(BLACK, &format!("<specular {grey}/><shininess value='1'/>"));
    vec![
        texture(Classic),
        texture(Modern),
        mipmaps(),
        map("emissive", &emissive, DVec3::Z),
        map("night", &emissive, DVec3::NEG_Z),
        map("specular", &specular, DVec3::Z),
        occlusion_map(),
        sky(),
    ]
}

fn expect_quadrants(probe: Probe, colours: [DVec3; 4]) -> Probe {
    let quadrants = QUADRANTS.into_iter().zip(colours);
    quadrants.fold(probe, |probe, (point, colour)| {
        probe.expect_colour(point, colour)
    })
}

fn texture(shading: Shading) -> Probe {
    let contents = wall(&(material(WHITE, "") + "<texture file='quadrants.png'/>"));
    let law = "texels keep their place and colour";
    expect_quadrants(
        Probe::shaded("texture", law, shading, contents),
        QUADRANT_COLOURS,
    )
}

/// Each pixel covers one period of the stripes, with its centre on black.
fn mipmaps() -> Probe {
    let side = f64::from(textures::SIDE / STRIPE_PERIOD) * PIXEL;
    let surface = material(WHITE, "") + "<texture file='stripes.png'/>";
    let contents = square(side, DVec3::ZERO, &surface);
    let mean = WHITE * f64::from(STRIPE_WIDTH) / f64::from(STRIPE_PERIOD);
    Probe::new(
        "mipmaps",
        "fine stripes blend to their mean",
        Classic,
        contents,
    )
    .expect_colours([DVec2::ZERO, dvec2(0.3, 0.2)], COLOUR_TOLERANCE, |_| mean)
}

/// `material` has one grey term, which is the one that a map of this `kind` multiplies.
fn map(kind: &str, material: &str, towards_light: DVec3) -> Probe {
    let mapped = format!("{material}<texture file='mask.png' map='{kind}'/>");
    let contents = sunlight(towards_light, "") + &wall(&mapped);
    Probe::new(
        &format!("{kind}-map"),
        "the map multiplies its term",
        Modern,
        contents,
    )
    .expect_colour(DVec2::ZERO, GREY * MASK / 255.0)
}

/// Occlusion is the red channel, and is linear.
fn occlusion_map() -> Probe {
    let (black, grey) = (rgb(BLACK), rgb(GREY));
    let surface = format!(
        "<color><diffuse {black}/><ambient {grey}/></color><texture file='quadrants.png' map='occlusion'/>"
    );
    let contents = sunlight(DVec3::Z, "") + &wall(&surface);
    let probe = Probe::new(
        "occlusion-map",
        "the map multiplies ambient light",
        Modern,
        contents,
    );
    let ambient = |texel: DVec3| encode(decode(GREY) * texel.x / 255.0);
    expect_quadrants(probe, QUADRANT_COLOURS.map(ambient))
}

/// The camera looks at the middle of the equirectangular image, where the quadrants meet.
fn sky() -> Probe {
    let probe = Probe::new(
        "sky",
        "an equirectangular projection",
        Modern,
        String::new(),
    );
    expect_quadrants(
        probe.settings("", "<sky file='quadrants.png'/>"),
        QUADRANT_COLOURS,
    )
}

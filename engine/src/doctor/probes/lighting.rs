//! The laws of reflection, on a wall that faces the camera.

use std::f64::consts::PI;

use glam::{DVec2, DVec3, dvec2, dvec3};

use crate::Shading::{self, Classic, Modern};
use crate::doctor::probe::{COLOUR_TOLERANCE, Probe};
use crate::doctor::stage::{
    BLACK, BLUE, EYE, GREEN, RED, WHITE, decode, encode, material, model, rgb, sunlight, wall, xyz,
};
use crate::doctor::textures::{MAPPED_NORMAL, MAPPED_ROUGHNESS};

const ALBEDO: DVec3 = DVec3::splat(200.0);
/// These are vertices of [`fine_wall`], where classic shading is exact.
const POINTS: [DVec2; 4] = [
    dvec2(0.0, 0.0),
    dvec2(1.0, 0.5),
    dvec2(-1.5, 1.0),
    dvec2(0.5, -1.5),
];

pub fn probes() -> Vec<Probe> {
    let plain_metal = format!("<metal value='1'/><roughness value='{MAPPED_ROUGHNESS}'/>");
    vec![
        diffuse(Classic),
        diffuse(Modern),
        specular(Classic),
        specular(Modern),
        metal("metal", &plain_metal, ""),
        metal(
            "roughness-map",
            "<metal value='1'/><roughness value='1'/>",
            "<texture file='roughness.png' map='finish'/>",
        ),
        normal_map(),
    ]
}

fn fine_wall(inside: &str) -> String {
    model("plane 4 32", DVec3::ZERO, 0.0, inside)
}

/// Classic shading scales the colour itself, and modern shading the linear light that it stands for.
fn scaled(shading: Shading, colour: DVec3, factor: DVec3) -> DVec3 {
    match shading {
        Classic => colour * factor,
        _ => encode(decode(colour) * factor),
    }
}

/// A red directional light, a green point light and a blue spot, so each channel checks one.
fn diffuse(shading: Shading) -> Probe {
    const TOWARDS_SUN: DVec3 = dvec3(0.8, 0.0, 0.6);
    const BULB: DVec3 = dvec3(-1.0, 1.0, 1.5);
    const SPOT: DVec3 = dvec3(0.5, 0.0, 3.0);
    const CUTOFF: f64 = 20.0;

    let spot = format!("{} dirz='-1' cutoff='{CUTOFF}'", xyz("pos", SPOT));
    let lights = [
        ("directional", xyz("dir", TOWARDS_SUN), RED),
        ("point", xyz("pos", BULB), GREEN),
        ("spot", spot, BLUE),
    ]
    .map(|(kind, attributes, colour)| {
        let colour = rgb(colour);
        format!("<light type='{kind}' {attributes}><color><diffuse {colour}/></color></light>")
    });
    let contents =
        format!("<lights>{}</lights>", lights.concat()) + &fine_wall(&material(ALBEDO, ""));

    let colour = |point: DVec2| {
        let n_dot_l = |light: DVec3| (light - point.extend(0.0)).normalize().z;
        let is_in_cone = n_dot_l(SPOT) > CUTOFF.to_radians().cos();
        let from_spot = if is_in_cone { n_dot_l(SPOT) } else { 0.0 };
        scaled(
            shading,
            ALBEDO,
            dvec3(TOWARDS_SUN.z, n_dot_l(BULB), from_spot),
        )
    };
    Probe::shaded("diffuse", "Lambert's cosine law", shading, contents).expect_colours(
        POINTS,
        COLOUR_TOLERANCE,
        colour,
    )
}

fn specular(shading: Shading) -> Probe {
    const LIGHT: DVec3 = dvec3(0.5, 0.0, 3.0);
    const SHININESS: f64 = 16.0;
    let terms = format!(
        "<specular {}/><shininess value='{SHININESS}'/>",
        rgb(ALBEDO)
    );
    let light = format!(
        "<lights><light type='point' {}/></lights>",
        xyz("pos", LIGHT)
    );
    let contents = light + &fine_wall(&material(BLACK, &terms));

    let colour = |point: DVec2| {
        let towards = |place: DVec3| (place - point.extend(0.0)).normalize();
        // The fixed-function pipeline puts the viewer at infinity.
        let view = if shading == Classic {
            DVec3::Z
        } else {
            towards(EYE)
        };
        let n_dot_h = (towards(LIGHT) + view).normalize().z;
        scaled(shading, ALBEDO, DVec3::splat(n_dot_h.powf(SHININESS)))
    };
    Probe::shaded("specular", "the Blinn-Phong highlight", shading, contents).expect_colours(
        POINTS,
        COLOUR_TOLERANCE,
        colour,
    )
}

/// After appendix B of the glTF specification. So near the normal, the Fresnel term is the base colour.
fn metal(name: &str, terms: &str, texture: &str) -> Probe {
    const BASE_COLOUR: DVec3 = dvec3(160.0, 120.0, 70.0);
    let light = dvec3(0.4, 0.0, 1.0).normalize();
    let contents = sunlight(light, "") + &wall(&(material(BASE_COLOUR, terms) + texture));

    let colour = |point: DVec2| {
        let view = (EYE - point.extend(0.0)).normalize();
        let (n_dot_l, n_dot_v) = (light.z, view.z);
        let n_dot_h = (light + view).normalize().z;
        let alpha2 = MAPPED_ROUGHNESS.powi(4);
        let distribution = alpha2 / (PI * (n_dot_h * n_dot_h * (alpha2 - 1.0) + 1.0).powi(2));
        let smith = |cosine: f64| (alpha2 + (1.0 - alpha2) * cosine * cosine).sqrt();
        let visibility = 0.5 / (n_dot_v * smith(n_dot_l) + n_dot_l * smith(n_dot_v));
        // A white light's irradiance is pi.
        encode(decode(BASE_COLOUR) * distribution * visibility * PI * n_dot_l)
    };
    Probe::new(name, "the GGX microfacet model", Modern, contents)
        .settings("ambient='0'", "")
        .expect_colours(POINTS, COLOUR_TOLERANCE, colour)
}

/// The light is off both axes, so a flip or a swap of the tangents changes the result.
fn normal_map() -> Probe {
    let light = dvec3(-0.6, 0.3, 0.6).normalize();
    let surface = material(WHITE, "") + "<texture file='normal.png' map='normal'/>";
    let contents = sunlight(light, "") + &wall(&surface);
    let colour = encode(DVec3::splat(MAPPED_NORMAL.dot(light)));
    Probe::new(
        "normal-map",
        "Lambert's law for the mapped normal",
        Modern,
        contents,
    )
    .expect_colours(POINTS, COLOUR_TOLERANCE, |_| colour)
}

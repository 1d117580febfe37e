//! The camera that all probes share, and the XML from which they build their scenes.
//!
//! The camera looks down -Z at the plane z = 0, which fills the image from y = -2 to 2. Places
//! in an image are given as points of that plane.

use glam::{DVec2, DVec3};

/// The side of an image, in pixels, unless its probe sets another size.
pub const SIDE: u32 = 128;
/// How much of the plane z = 0 is seen, from the bottom of the image to the top.
pub const VIEW_HEIGHT: f64 = 4.0;
/// The side of a pixel on the plane z = 0, at the usual size.
pub const PIXEL: f64 = VIEW_HEIGHT / SIDE as f64;
pub const EYE: DVec3 = DVec3::new(0.0, 0.0, 10.0);
/// The moment at which probes are drawn, in seconds.
pub const TIME: f64 = 1.0;

// Colours run from 0 to 255.
pub const BLACK: DVec3 = DVec3::ZERO;
pub const WHITE: DVec3 = DVec3::splat(255.0);
pub const RED: DVec3 = DVec3::new(255.0, 0.0, 0.0);
pub const GREEN: DVec3 = DVec3::new(0.0, 255.0, 0.0);
pub const BLUE: DVec3 = DVec3::new(0.0, 0.0, 255.0);

/// The middles of the image's quadrants: top left, top right, bottom left, bottom right.
pub const QUADRANTS: [DVec2; 4] = [
    DVec2::new(-1.0, 1.0),
    DVec2::new(1.0, 1.0),
    DVec2::new(-1.0, -1.0),
    DVec2::new(1.0, -1.0),
];

pub fn camera(near: f64, far: f64) -> String {
    let fov = 2.0 * (VIEW_HEIGHT / 2.0).atan2(EYE.z).to_degrees();
    let position = xyz("", EYE);
    format!(
        "<camera><position {position}/><projection fov='{fov}' near='{near}' far='{far}'/></camera>"
    )
}

/// Attributes such as `posx`, `posy` and `posz`.
pub fn xyz(prefix: &str, DVec3 { x, y, z }: DVec3) -> String {
    format!("{prefix}x='{x}' {prefix}y='{y}' {prefix}z='{z}'")
}

pub fn rgb(DVec3 { x, y, z }: DVec3) -> String {
    format!("R='{x}' G='{y}' B='{z}'")
}

/// A `color` with no ambient term. `terms` are further elements for it.
pub fn material(diffuse: DVec3, terms: &str) -> String {
    let (diffuse, ambient) = (rgb(diffuse), rgb(BLACK));
    format!("<color><diffuse {diffuse}/><ambient {ambient}/>{terms}</color>")
}

/// A white directional light, which lies in the direction `towards`.
pub fn sunlight(towards: DVec3, attributes: &str) -> String {
    let direction = xyz("dir", towards);
    format!("<lights><light type='directional' {direction} {attributes}/></lights>")
}

/// A generated model whose +Y points at the camera, and is then turned `yaw` degrees to the right.
pub fn model(recipe: &str, centre: DVec3, yaw: f64, inside: &str) -> String {
    let centre = xyz("", centre);
    format!(
        "<group><transform><translate {centre}/><rotate angle='{yaw}' y='1'/><rotate angle='90' x='1'/></transform>\
         <models><model generate='{recipe}'>{inside}</model></models></group>"
    )
}

/// A square that faces the camera.
pub fn square(side: f64, centre: DVec3, inside: &str) -> String {
    model(&format!("plane {side} 1"), centre, 0.0, inside)
}

/// A square that fills the view.
pub fn wall(inside: &str) -> String {
    square(VIEW_HEIGHT, DVec3::ZERO, inside)
}

pub fn sphere(radius: f64, centre: DVec3, inside: &str) -> String {
    model(&format!("sphere {radius} 64 32"), centre, 0.0, inside)
}

/// From linear light (0 to 1) to an sRGB colour (0 to 255), by IEC 61966-2-1.
///
/// Modern shading shows light up to 0.7 this way. Probes stay below that, where tone mapping begins.
pub fn encode(light: DVec3) -> DVec3 {
    let encoded = light.map(|value| {
        if value <= 0.003_130_8 {
            12.92 * value
        } else {
            1.055 * value.powf(1.0 / 2.4) - 0.055
        }
    });
    encoded * 255.0
}

/// The inverse of [`encode`].
pub fn decode(colour: DVec3) -> DVec3 {
    (colour / 255.0).map(|value| {
        if value <= 0.040_45 {
            value / 12.92
        } else {
            ((value + 0.055) / 1.055).powf(2.4)
        }
    })
}

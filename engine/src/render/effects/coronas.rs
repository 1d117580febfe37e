//! The coronas of suns, and their glare as far as nothing eclipses it.

use glam::DVec3;

use crate::render::Frame;
use crate::render::prepare::BoundingSphere;
use crate::render::visibility::Visible;

/// The least radius in typographic points, so that a distant sun still shines.
const LEAST_RADIUS: f64 = 1.5;

#[derive(Clone, Copy)]
pub struct CoronaSprite {
    pub centre: [f32; 3],
    pub radius: f32,
    /// As shown on screen.
    pub glow: [f32; 3],
    /// Its size, rays and glare; see [`crate::scene::Corona`].
    pub style: [f32; 3],
}

/// `opaque` are the meshes that may hide a sun.
pub fn gather(frame: &Frame, opaque: &[Visible], sprites: &mut Vec<CoronaSprite>) {
    sprites.clear();
    if !frame.has_effects() {
        return;
    }
    for &index in &frame.scene.coronas {
        let item = &frame.scene.items[index as usize];
        let Some(corona) = frame.material(index).corona else {
            continue;
        };
        let sun = frame.place(item).sphere();
        if frame.hides(item.group) || sun.contains(DVec3::ZERO) {
            continue;
        }

        let occluders = opaque
            .iter()
            .filter(|visible| frame.batch(visible).is_opaque_sphere());
        let hidden: f64 = occluders
            .map(|occluder| hidden_fraction(frame, sun, occluder.placed.sphere()))
            .sum();
        let least =
            LEAST_RADIUS * f64::from(frame.style.scale) * frame.pixel_size(sun.centre.length());
        sprites.push(CoronaSprite {
            centre: sun.centre.as_vec3().into(),
            radius: sun.radius.max(least) as f32,
            glow: corona.colour.rgb().into(),
            style: [
                corona.size,
                corona.rays,
                corona.glare * (1.0 - hidden).max(0.0) as f32,
            ],
        });
    }
}

/// The approximate fraction of the sun's disc that the occluder hides from the eye.
fn hidden_fraction(frame: &Frame, sun: BoundingSphere, occluder: BoundingSphere) -> f64 {
    let sight = if frame.view.has_perspective() {
        sun.centre.normalize()
    } else {
        frame.view.forward()
    };
    let depth = occluder.centre.dot(sight);
    if depth <= 0.0 || depth >= sun.centre.dot(sight) - sun.radius {
        return 0.0;
    }

    // Compare the two discs as lengths at the occluder's depth.
    let sun_radius = sun.radius * (frame.pixel_size(depth) / frame.pixel_size(sun.centre.length()));
    let separation = (occluder.centre - sun.centre)
        .reject_from_normalized(sight)
        .length();
    let inner = (sun_radius - occluder.radius).abs();
    let overlap = ((sun_radius + occluder.radius - separation)
        / (sun_radius + occluder.radius - inner))
        .clamp(0.0, 1.0);
    overlap * (occluder.radius / sun_radius).powi(2).min(1.0)
}

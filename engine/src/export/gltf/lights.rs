//! Converts lights to the `KHR_lights_punctual` extension.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DQuat, DVec3};
use serde_json::{Value, json};

use crate::export::job::Job;
use crate::scene::motion::Trs;
use crate::scene::pose::Pose;
use crate::scene::{Light, LightKind, Shading};

pub(super) const EXTENSION: &str = "KHR_lights_punctual";
/// In radians. A spot's inner cone must be narrower than its outer one.
const MIN_PENUMBRA: f64 = 1e-3;

/// glTF's lights shine along their node's -Z.
pub(super) fn transform(light: &Light) -> Trs {
    let aimed = |axis| DQuat::from_rotation_arc(axis, light.unit_direction());
    let (translation, rotation) = match light.kind {
        LightKind::Point => (light.position, DQuat::IDENTITY),
        LightKind::Spot => (light.position, aimed(-DVec3::Z)),
        LightKind::Directional => (DVec3::ZERO, aimed(DVec3::Z)),
    };
    Trs {
        translation,
        rotation,
        ..Trs::IDENTITY
    }
}

pub(super) fn describe(job: &Job, light: &Light) -> Value {
    let colour = Shading::Modern.working_colour(light.diffuse.rgb());
    let excess = colour.max_element().max(1.0);
    // A Lambertian surface has radiance albedo * E / pi, so an illuminance E of pi lux shows white as white.
    let illuminance = PI * f64::from(light.intensity * excess);

    let mut described = json!({ "color": (colour / excess).to_array() });
    let (kind, intensity) = match light.kind {
        LightKind::Directional => ("directional", illuminance),
        LightKind::Point => ("point", illuminance * typical_distance(job, light).powi(2)),
        LightKind::Spot => {
            let outer = light
                .cutoff
                .to_radians()
                .clamp(2.0 * MIN_PENUMBRA, FRAC_PI_2 - MIN_PENUMBRA);
            let inner = (outer * (1.0 - light.softness)).min(outer - MIN_PENUMBRA);
            described["spot"] = json!({ "innerConeAngle": inner, "outerConeAngle": outer });
            ("spot", illuminance * typical_distance(job, light).powi(2))
        }
    };
    described["type"] = kind.into();
    described["intensity"] = intensity.into();
    described
}

/// glTF's lights follow the inverse-square law and ours need not, so the two are matched at the median distance.
fn typical_distance(job: &Job, light: &Light) -> f64 {
    let scene = job.scene;
    let pose = Pose::new(&scene.graph, job.span.start);
    let source = pose
        .matrix(&scene.graph, light.group)
        .transform_point3(light.position);

    let lit = scene
        .items
        .iter()
        .zip(scene.materials.iter())
        .filter(|(_, material)| material.reflects_light());
    let mut distances: Vec<f64> = lit
        .map(|(item, _)| {
            pose.matrix(&scene.graph, item.group)
                .translation
                .distance(source)
        })
        .collect();
    distances.retain(|distance| distance.is_normal());
    distances.sort_by(f64::total_cmp);

    let median = distances.get(distances.len() / 2).copied().unwrap_or(1.0);
    let falloff = f64::from(light.falloff);
    if falloff > 0.0 {
        median * falloff / median.hypot(falloff)
    } else {
        median
    }
}

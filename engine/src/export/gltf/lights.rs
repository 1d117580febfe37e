//! Converts lights to the `KHR_lights_punctual` extension.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DQuat, DVec3, Vec3};
use orrery_geometry::formats::GlbBuilder;
use serde_json::{Value, json};

use super::animation::Animation;
use crate::export::baking::{Baked, Budget, FINE_TOLERANCE, SampleTimes};
use crate::export::job::Job;
use crate::report::Error;
use crate::scene::motion::Trs;
use crate::scene::pose::Pose;
use crate::scene::{Animated, Light, LightKind, Shading};

pub(super) const EXTENSION: &str = "KHR_lights_punctual";
/// In radians. A spot's inner cone must be narrower than its outer one.
const MIN_PENUMBRA: f64 = 1e-3;
/// In radians.
const AIM_TOLERANCE: f64 = 2e-3;

/// The motion of the light's node within its group.
pub(super) fn motion(job: &Job, light: &Animated<Light>, budget: &Budget) -> Result<Baked, Error> {
    let times = SampleTimes::of_curves(light);
    // The scale is always 1.
    let tolerances = [budget.tolerance, AIM_TOLERANCE, f64::INFINITY];
    job.baker
        .transform(&times, tolerances, |time| transform(&light.at(time)))
}

/// glTF's lights shine along their node's -Z.
fn transform(light: &Light) -> Trs {
    let aimed = |axis| DQuat::from_rotation_arc(axis, light.direction.normalize_or(DVec3::Y));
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

/// Describes the light with this `index` at the start, and animates what changes after that.
pub(super) fn describe(
    job: &Job,
    index: usize,
    file: &mut GlbBuilder,
    animation: &mut Animation,
) -> Result<Value, Error> {
    let light = &job.scene.graph.lights[index];
    let mut times = SampleTimes::default();
    job.presence.add_light_times(light, &mut times);
    let at = |time: f64| job.presence.light_at(light, time);
    let number = |of: &dyn Fn(&Light) -> f64| {
        job.baker
            .track(&times, FINE_TOLERANCE, |time| [of(&at(time)) as f32])
    };
    let path = format!("/extensions/{EXTENSION}/lights/{index}");

    let distance = median_distance(job, &light.at(job.baker.span.start));
    let intensity = number(&|light| intensity(light, distance))?;
    let colour = job.baker.track(&times, FINE_TOLERANCE, |time| {
        colour_and_gain(&at(time)).0.to_array()
    })?;
    animation.add_pointer(file, format!("{path}/intensity"), &intensity);
    animation.add_pointer(file, format!("{path}/color"), &colour);

    let kind = match light.kind {
        LightKind::Directional => "directional",
        LightKind::Point => "point",
        LightKind::Spot => "spot",
    };
    let mut described =
        json!({ "type": kind, "color": colour.rest, "intensity": intensity.rest[0] });
    if light.kind == LightKind::Spot {
        let cones = [
            ("innerConeAngle", number(&inner_angle)?),
            ("outerConeAngle", number(&outer_angle)?),
        ];
        for (name, angle) in cones {
            described["spot"][name] = angle.rest[0].into();
            animation.add_pointer(file, format!("{path}/spot/{name}"), &angle);
        }
    }
    Ok(described)
}

/// A linear colour that is at most 1, and the factor by which the light's own is greater.
fn colour_and_gain(light: &Light) -> (Vec3, f32) {
    let colour = Shading::Modern.working_colour(light.diffuse.rgb());
    let gain = colour.max_element().max(1.0);
    (colour / gain, gain)
}

/// glTF's lights follow the inverse-square law and ours need not, so the two are matched at one `distance`.
fn intensity(light: &Light, distance: f64) -> f64 {
    let (_, gain) = colour_and_gain(light);
    // A Lambertian surface has radiance albedo * E / pi, so an illuminance E of pi lux shows white as white.
    let illuminance = PI * f64::from(light.intensity * gain);
    if light.kind == LightKind::Directional {
        return illuminance;
    }
    let falloff = f64::from(light.falloff);
    let attenuation = if falloff > 0.0 {
        (falloff / distance.hypot(falloff)).powi(2)
    } else {
        1.0
    };
    illuminance * attenuation * distance.powi(2)
}

fn outer_angle(light: &Light) -> f64 {
    let angle = light.cutoff.to_radians();
    angle.clamp(2.0 * MIN_PENUMBRA, FRAC_PI_2 - MIN_PENUMBRA)
}

fn inner_angle(light: &Light) -> f64 {
    let outer = outer_angle(light);
    (outer * (1.0 - light.softness)).min(outer - MIN_PENUMBRA)
}

/// From the light to the models that it may light, at the start.
fn median_distance(job: &Job, light: &Light) -> f64 {
    let scene = job.scene;
    let pose = Pose::new(&scene.graph, job.baker.span.start);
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

    distances.get(distances.len() / 2).copied().unwrap_or(1.0)
}

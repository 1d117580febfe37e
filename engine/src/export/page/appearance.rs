//! The numbers of a page's materials, lights and settings, as tracks of what the shaders take.

use glam::Vec3;
use orrery_geometry::formats::GAMMA;
use orrery_geometry::srgb;
use serde_json::{Value, json};

use super::packing::packed_track;
use crate::export::baking::{COLOUR_TOLERANCE, FINE_TOLERANCE, SampleTimes};
use crate::export::job::Job;
use crate::render::gl::WebShaders;
use crate::render::prepare::ItemMaterial;
use crate::report::Error;
use crate::scene::{Colour, Corona, Map, Shading};

const BLOOM_STRENGTH: f32 = 0.6;
const ATTRIBUTE_NUMBERS: usize = 4 * ItemMaterial::ATTRIBUTES.len();
const CORONA_NUMBERS: usize = 6;

fn fine_track<const N: usize>(
    job: &Job,
    times: &SampleTimes,
    at: impl Fn(f64) -> [f32; N],
) -> Result<Value, Error> {
    Ok(packed_track(&job.baker.track(times, FINE_TOLERANCE, at)?))
}

/// It is empty if the item always looks the same.
pub(super) fn material_times(job: &Job, item: usize) -> SampleTimes {
    let mut times = SampleTimes::of_curves(job.material_of(item));
    let may_bloom = !times.is_empty() || job.scene.materials[item].glows();
    for (name, curve) in job.scene.graph.settings.curves() {
        if may_bloom && name == "bloom" {
            times.add_curve(curve);
        }
    }
    times
}

/// The item's attributes, and then its corona, which is all zeros while there is none.
pub(super) fn material(job: &Job, item: usize, times: &SampleTimes) -> Result<Value, Error> {
    let at = |time: f64| {
        let mut numbers = [0.0; ATTRIBUTE_NUMBERS + CORONA_NUMBERS];
        let (attributes, corona) = numbers.split_at_mut(ATTRIBUTE_NUMBERS);
        attributes.copy_from_slice(
            job.scene
                .own_material_at(item, time)
                .attributes()
                .as_flattened(),
        );
        corona.copy_from_slice(&corona_numbers(job, item, time).unwrap_or_default());
        numbers
    };
    Ok(packed_track(&job.baker.track(
        times,
        COLOUR_TOLERANCE,
        at,
    )?))
}

/// The colour, size, rays and glare of the item's corona.
pub(super) fn corona_numbers(job: &Job, item: usize, time: f64) -> Option<[f32; CORONA_NUMBERS]> {
    let corona = corona(job, item, time)?;
    let [red, green, blue] = corona.colour.rgb().to_array();
    Some([red, green, blue, corona.size, corona.rays, corona.glare])
}

/// A page has no bloom, so what would get that gets an even corona.
fn corona(job: &Job, item: usize, time: f64) -> Option<Corona> {
    let scene = job.scene;
    if scene.shading() != Shading::Modern {
        return None;
    }
    let batch = &scene.batches[scene.items[item].batch as usize];
    let material = job.scene.own_material_at(item, time);
    let bloom = scene.graph.settings.at(time).bloom;

    let blooms = material.glows() && batch.map(Map::Night).is_none() && bloom > 0.0;
    let light = (material.emissive * batch.tint).truncate();
    let hue = srgb::from_linear(light / light.max_element());
    let colour = Colour::from_rgb(hue.x, hue.y, hue.z).intensity((BLOOM_STRENGTH * bloom).into());
    material.corona.or(blooms.then_some(Corona {
        colour,
        rays: 0.0,
        ..Corona::default()
    }))
}

pub(super) fn lights(job: &Job, web: &WebShaders) -> Result<Value, Error> {
    let mut lights = Vec::new();
    for light in &job.scene.graph.lights {
        let mut times = SampleTimes::default();
        job.presence.add_light_times(light, &mut times);
        let at = |time: f64| {
            web.light(&job.presence.light_at(light, time))
                .to_cols_array()
        };
        lights.push(json!({ "group": light.group.0, "packed": fine_track(job, &times, at)? }));
    }
    Ok(lights.into())
}

pub(super) fn settings(job: &Job) -> Result<Value, Error> {
    let settings = &job.scene.graph.settings;
    let times = SampleTimes::of_curves(settings);
    Ok(json!({
        "background": fine_track(job, &times, |time| settings.at(time).background.rgb().to_array())?,
        "exposure": fine_track(job, &times, |time| [settings.at(time).exposure])?,
        "environment": fine_track(job, &times, |time| [settings.at(time).ambient])?,
        "ambientLight": ambient_light(job)?,
    }))
}

/// The factor of each material's ambient colour. A constant light is already in that colour.
fn ambient_light(job: &Job) -> Result<Value, Error> {
    let graph = &job.scene.graph;
    if !graph.animates_ambient_light() {
        return Ok(json!(Vec3::ONE.to_array()));
    }
    let mut times = SampleTimes::of_curves(&graph.settings);
    for light in &graph.lights {
        job.presence.add_light_times(light, &mut times);
    }
    fine_track(job, &times, |time| {
        let lights = graph.lights.iter();
        let lights = lights.map(|light| job.presence.light_at(light, time));
        graph.settings.at(time).ambient_light(lights).to_array()
    })
}

/// The sky's rotation as a quaternion, the brightness of its image, and that of its stars.
pub(super) fn sky(job: &Job) -> Result<Value, Error> {
    let settings = &job.scene.graph.settings;
    fine_track(job, &SampleTimes::of_curves(settings), |time| {
        let of_stars = settings.star_brightness(time);
        let settings = settings.at(time);
        let sky = settings.sky.unwrap_or_default();
        let [x, y, z, w] = sky.rotation().as_quat().to_array();
        let brightness = (sky.intensity * settings.exposure).powf(1.0 / GAMMA);
        [x, y, z, w, brightness, of_stars]
    })
}

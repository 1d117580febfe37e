//! Converts a camera's lens to a glTF camera.

use gltf::json::camera::{Orthographic, Perspective, Type};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index};
use orrery_geometry::formats::GlbBuilder;

use super::animation::Animation;
use crate::export::baking::{FINE_TOLERANCE, has_animated_lens, lens_at, lens_times};
use crate::export::job::Job;
use crate::report::Error;
use crate::scene::{Animated, Camera, Lens};

/// Adds the lens as it is at the start, and animates what changes after that.
pub(super) fn add(
    job: &Job,
    camera: &Animated<Camera>,
    file: &mut GlbBuilder,
    animation: &mut Animation,
) -> Result<Index<json::Camera>, Error> {
    let graph = &job.scene.graph;
    let [width, height] = job.scene.size().map(f64::from);
    let aspect = width / height;
    let first_height = lens_at(graph, camera, job.baker.span.start).orthographic;
    let (kind, object) = match first_height {
        Some(_) => (Type::Orthographic, "orthographic"),
        None => (Type::Perspective, "perspective"),
    };

    let times = lens_times(graph, camera);
    let path = format!("/cameras/{}/{object}", file.root.cameras.len());
    let mut property = |name: &str, of: &dyn Fn(Lens) -> f64| -> Result<f32, Error> {
        let at = |time: f64| [of(lens_at(graph, camera, time)) as f32];
        // Some readers refuse pointers, which is too much to pay for the zoom of a tour's flights.
        if !has_animated_lens(graph, camera) {
            return Ok(at(job.baker.span.start)[0]);
        }
        let track = job.baker.track(&times, FINE_TOLERANCE, at)?;
        animation.add_pointer(file, format!("{path}/{name}"), &track);
        Ok(track.rest[0])
    };
    let znear = property("znear", &|lens| lens.near)?;
    let zfar = property("zfar", &|lens| lens.far)?;

    let mut described = json::Camera {
        name: camera.name.clone(),
        orthographic: None,
        perspective: None,
        type_: Valid(kind),
        extensions: None,
        extras: Default::default(),
    };
    if let Some(first_height) = first_height {
        let half_height = |lens: Lens| lens.orthographic.unwrap_or(first_height) / 2.0;
        described.orthographic = Some(Orthographic {
            xmag: property("xmag", &|lens| aspect * half_height(lens))?,
            ymag: property("ymag", &half_height)?,
            zfar,
            znear,
            extensions: None,
            extras: Default::default(),
        });
    } else {
        described.perspective = Some(Perspective {
            aspect_ratio: Some(aspect as f32),
            yfov: property("yfov", &|lens| lens.fov.to_radians())?,
            zfar: Some(zfar),
            znear,
            extensions: None,
            extras: Default::default(),
        });
    }
    Ok(file.root.push(described))
}

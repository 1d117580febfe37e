//! The input of both whole-scene exports, glTF and the web page.

use std::sync::Arc;

use glam::Vec3;
use image::ImageFormat;
use orrery_geometry::input::Diagnostic;

use super::baking::{Baker, Presence, Progress};
use super::still::encode_image;
use crate::api::Scene;
use crate::assets::Image;
use crate::render::effects::trail_outline;
use crate::render::prepare::PreparedScene;
use crate::scene::Animated;
use crate::scene::{Camera, Material, Trail};

pub struct Job<'a> {
    pub whole_scene: &'a Scene,
    /// Its prepared part, which is all that most of an export needs.
    pub scene: &'a PreparedScene,
    pub guides: bool,
    /// The index of the camera to put first.
    pub camera: usize,
    pub progress: Progress<'a>,
    pub baker: Baker,
    pub presence: Presence<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MaterialSource {
    material: usize,
    mesh: usize,
    part: usize,
}

impl Job<'_> {
    pub fn cameras(&self) -> impl Iterator<Item = &Animated<Camera>> {
        let cameras = &self.scene.graph.cameras;
        cameras[self.camera..].iter().chain(&cameras[..self.camera])
    }

    pub fn name(&self) -> String {
        let path = &self.whole_scene.request.path;
        path.file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into()
    }

    /// The material that the scene gives an item's model.
    pub fn material_of(&self, item: usize) -> &Animated<Material> {
        let graph = &self.scene.graph;
        let model = graph.models[self.scene.items[item].model as usize];
        &graph.materials[model.material.index()]
    }

    /// Items with the same source have the same material at all times.
    pub fn source_of(&self, item: usize) -> MaterialSource {
        let model = self.scene.items[item].model;
        let placement = self.scene.graph.models[model as usize];
        MaterialSource {
            material: placement.material.index(),
            mesh: placement.mesh.index(),
            part: item - self.scene.first_item_of(model),
        }
    }

    /// The paths and orbits to draw, each with its points at the start.
    pub fn trails(&self) -> impl Iterator<Item = (&Trail, Vec<Vec3>)> {
        let graph = &self.scene.graph;
        let shown = graph
            .trails
            .iter()
            .filter(|trail| self.guides && trail.shown);
        shown.map(|trail| (trail, trail_outline(graph, trail, self.baker.span.start)))
    }
}

/// One note that names those of the `features` that the scene has.
pub fn left_out(format: &str, features: &[(&str, bool)]) -> Option<Diagnostic> {
    let present = features.iter().filter(|(_, is_present)| *is_present);
    let names: Vec<&str> = present.map(|(name, _)| *name).collect();
    (!names.is_empty()).then(|| {
        Diagnostic::note(format!(
            "{format} cannot carry these, so they are left out: {}",
            names.join(", ")
        ))
    })
}

/// Encodes a texture as PNG or JPEG. Its original file is reused where possible.
pub fn encoded(image: &Image) -> Result<Arc<[u8]>, Diagnostic> {
    if let Some(bytes) = &image.encoded {
        return Ok(bytes.clone());
    }
    let format = if image.has_alpha {
        ImageFormat::Png
    } else {
        ImageFormat::Jpeg
    };
    let mut bytes = Vec::new();
    encode_image(image.levels[0].clone(), format, image.has_alpha, &mut bytes)
        .map_err(|cause| Diagnostic::error(format!("cannot encode a texture: {cause}")))?;
    Ok(bytes.into())
}

//! The engine's own shaders as GLSL ES, so that a web page shades as the window does.

use glam::Mat4;

use super::call::binding;
use super::depth::MODEST_RANGE;
use super::pass::pack_light;
use super::programs::{Feature, Features, Shader, header};
use crate::render::prepare::{Batch, PreparedScene};
use crate::scene::{Light, LightKind, Map, Shading};

/// Lines have no back to cull, so a wireframe's vertices carry their face's normal and drop out by it.
/// The corners of a skinned face may disagree, so each fragment decides.
const CULLED_EDGES: &str = "
#undef main
VARYING float towards_viewer;
void main() {
    shade();
#ifdef VERTEX
    towards_viewer = dot(world_normal(), towards_eye(to_world(position)));
#else
    if (towards_viewer < 0.0) discard;
#endif
}";

/// Makes one scene's shaders. The page defines `VERTEX` or `FRAGMENT` before each.
pub struct WebShaders<'a> {
    scene: &'a PreparedScene,
    features: Features,
    lights: Vec<LightKind>,
}

impl<'a> WebShaders<'a> {
    pub fn new(scene: &'a PreparedScene) -> Self {
        let lenses = || scene.graph.cameras.iter().map(|camera| camera.lens);
        let is_deep = lenses().any(|lens| lens.far / lens.near > MODEST_RANGE);
        let has_perspective = lenses().all(|lens| lens.orthographic.is_none());

        let features = Features::default()
            .with(Feature::Modern, scene.shading() == Shading::Modern)
            .with(Feature::LogDepth, is_deep && has_perspective);
        Self {
            scene,
            features,
            lights: scene.graph.lights.iter().map(|light| light.kind).collect(),
        }
    }

    fn text(&self, shader: Shader, features: Features) -> String {
        let header = header(features, &self.lights);
        format!("precision highp float;\n{header}\n{}", shader.text())
    }

    /// The maps that its shader reads, each with the name of its sampler.
    pub fn maps(&self, batch: &Batch) -> impl Iterator<Item = (Map, &'static str)> {
        let is_modern = self.features.has(Feature::Modern);
        let shown = Map::ALL
            .into_iter()
            .filter(move |&map| batch.map(map).is_some() && (is_modern || map == Map::Colour));
        shown.map(|map| (map, binding(map).0))
    }

    pub fn surface(&self, batch: &Batch) -> String {
        let features = self.maps(batch).fold(self.features, |features, (map, _)| {
            features.with(binding(map).1, true)
        });
        let features = features
            .with(Feature::Highlights, self.scene.has_highlights())
            .with(Feature::Translucent, batch.state.is_translucent)
            .with(Feature::Blended, batch.state.is_blended)
            .with(Feature::Sheet, batch.is_sheet())
            .with(Feature::Star, batch.state.has_corona)
            .with(Feature::Extras, !batch.shape.extras.is_empty())
            .with(Feature::AlphaTest, batch.state.is_alpha_tested)
            .with(
                Feature::MetallicRoughness,
                batch.state.is_metallic_roughness,
            )
            .with(Feature::GlossMap, batch.state.has_gloss_map);

        let features = match &batch.shape.deformable {
            Some(deformable) => features.with_deformation(deformable),
            None => features,
        };

        let shader = if features.has(Feature::Modern) {
            Shader::Modern
        } else {
            Shader::Classic
        };
        let text = self.text(shader, features);
        if self.scene.is_shaded() {
            return text;
        }
        format!("#define main shade\n{text}{CULLED_EDGES}")
    }

    pub fn atmosphere(&self) -> String {
        self.text(
            Shader::Atmosphere,
            self.features.with(Feature::HighQuality, true),
        )
    }

    /// For lines and points.
    pub fn line_shader(&self) -> String {
        self.text(Shader::Guide, self.features.with(Feature::Points, true))
    }

    /// The corona, and then its glare.
    pub fn corona(&self) -> [String; 2] {
        [false, true].map(|is_glare| {
            // WebGL wants a draw to have some attribute that is not per instance.
            let text = self.text(Shader::Corona, self.features.with(Feature::Glare, is_glare));
            text.replace("in float radius;", "in float radius;\nin vec3 position;")
                .replace("(quad_corner() * 2.0", "(position.xy * 2.0")
        })
    }

    /// As the shaders take it, but with its position and direction still in its group.
    pub fn light(&self, light: &Light) -> Mat4 {
        pack_light(
            light,
            self.scene.shading(),
            light.position.as_vec3(),
            light.unit_direction().as_vec3(),
        )
    }
}

//! Order-independent transparency by depth peeling (Everitt 2001), from back to front.
//!
//! A small pass finds each layer's distances. The surfaces are then drawn as usual, keeping only the
//! fragments between that layer and the next. Every fragment is so blended exactly once, even with
//! multisampling, and no extra colour buffer is needed.

use glium::texture::{Texture2d, UncompressedFloatFormat};
use glium::uniforms::UniformValue;
use glium::{Blend, BlendingFunction, DrawParameters, Surface};

use super::call::{Call, culling};
use super::pass::{Pass, Uniform};
use super::programs::Shader;
use super::resources::render_texture;
use super::{GlRenderer, Outcome};
use crate::render::Tint;

impl GlRenderer {
    pub(super) fn draw_translucent_meshes(
        &mut self,
        surface: &mut impl Surface,
        pass: &Pass,
    ) -> Outcome {
        let translucent = pass.list.opaque..pass.list.meshes.len();
        let count = pass.list.layers;
        if count == 1 || pass.frame.style.tint != Tint::Lit {
            return self.draw_meshes(surface, pass, translucent, &[]);
        }

        let [mut this, mut next] = self.layers_of_size(pass.canvas.size)?;
        self.find_layer(&this, pass, bounds(&next, &next, [false; 2]))?;
        for layer in 0..count {
            let has_next = layer + 1 < count;
            if has_next {
                self.find_layer(&next, pass, bounds(&this, &this, [true, false]))?;
            }
            self.draw_meshes(
                surface,
                pass,
                translucent.clone(),
                &bounds(&this, &next, [layer > 0, has_next]),
            )?;
            std::mem::swap(&mut this, &mut next);
        }
        self.layers = Some([this, next]);
        Ok(())
    }

    fn layers_of_size(&mut self, [width, height]: [u32; 2]) -> Outcome<[Texture2d; 2]> {
        if let Some(layers) = self
            .layers
            .take()
            .filter(|layers| layers[0].dimensions() == (width, height))
        {
            return Ok(layers);
        }
        let texture = || render_texture(&self.gl, UncompressedFloatFormat::F32, [width, height]);
        Ok([texture()?, texture()?])
    }

    /// Keeps, for each pixel, the greatest distance that is within the `bounds`.
    fn find_layer(&mut self, distances: &Texture2d, pass: &Pass, bounds: [Uniform; 3]) -> Outcome {
        let mut surface = distances.as_surface();
        surface.clear_color_srgb(0.0, 0.0, 0.0, 0.0);
        let keep_greatest = Blend {
            color: BlendingFunction::Max,
            alpha: BlendingFunction::Max,
            ..Blend::default()
        };

        self.each_mesh_run(pass, |renderer, run, members| {
            if run.members.start < pass.list.opaque {
                return Ok(());
            }
            let parameters = DrawParameters {
                backface_culling: culling(&members[0]),
                blend: keep_greatest,
                ..pass.on_top()
            };
            let mut call = Call::new(Shader::Peel, pass.features, parameters);
            call.uniforms.extend(bounds);
            renderer.draw_run(&mut surface, pass, run, &members[0], call)
        })
    }
}

/// See `layer.glsl`.
fn bounds<'a>(far: &'a Texture2d, near: &'a Texture2d, is_bounded: [bool; 2]) -> [Uniform<'a>; 3] {
    [
        ("far_layer", UniformValue::Texture2d(far, None)),
        ("near_layer", UniformValue::Texture2d(near, None)),
        ("is_bounded", UniformValue::BoolVec2(is_bounded)),
    ]
}

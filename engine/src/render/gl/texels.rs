//! Lists of vectors that a vertex shader reads from a texture; see `texel_place` in `common.glsl`.

use std::rc::Rc;

use glam::Vec4;
use glium::CapabilitiesSource;
use glium::backend::Context;
use glium::texture::{ClientFormat, MipmapsOption, Texture2d, UncompressedFloatFormat};
use glium::uniforms::{MagnifySamplerFilter, MinifySamplerFilter, SamplerBehavior, UniformValue};

use super::resources::{raw_image, whole};
use super::stream::RING_LENGTH;
use super::{Outcome, failed};
use crate::assets::ROW_TEXELS;

/// A list of vectors, in a texture whose rows have [`ROW_TEXELS`] each.
pub struct TexelList(Texture2d);

impl TexelList {
    /// `texels` fill whole rows.
    pub fn new(context: &Rc<Context>, texels: &[Vec4]) -> Outcome<Self> {
        let list = Self::with_rows(context, texels.len() / ROW_TEXELS)?;
        list.write(texels);
        Ok(list)
    }

    fn with_rows(context: &Rc<Context>, rows: usize) -> Outcome<Self> {
        // glium would silently make an empty texture of one that is too large.
        if rows > context.get_capabilities().max_texture_size as usize {
            return Err(failed(
                "the skins, morph targets or colours of the scene do not fit in a texture",
            ));
        }
        let format = UncompressedFloatFormat::F32F32F32F32;
        let texture = Texture2d::empty_with_format(
            context,
            format,
            MipmapsOption::NoMipmap,
            ROW_TEXELS as u32,
            rows as u32,
        );
        texture.map(Self).map_err(failed)
    }

    fn write(&self, texels: &[Vec4]) {
        let size = [ROW_TEXELS as u32, (texels.len() / ROW_TEXELS) as u32];
        let numbers: Vec<f32> = texels.iter().flat_map(Vec4::to_array).collect();
        self.0.write(
            whole(size),
            raw_image(&numbers, size, ClientFormat::F32F32F32F32),
        );
    }

    pub fn uniform(&self) -> UniformValue<'_> {
        let nearest = SamplerBehavior {
            minify_filter: MinifySamplerFilter::Nearest,
            magnify_filter: MagnifySamplerFilter::Nearest,
            ..SamplerBehavior::default()
        };
        UniformValue::Texture2d(&self.0, Some(nearest))
    }
}

/// A list that is sent anew in each frame. Frames take turns, as with a `StreamBuffer`.
#[derive(Default)]
pub struct StreamTexels {
    pub staging: Vec<Vec4>,
    /// This frame's list comes first.
    ring: [Option<TexelList>; RING_LENGTH],
}

impl StreamTexels {
    /// Sends what has been staged, and clears that.
    pub fn send(&mut self, context: &Rc<Context>) -> Outcome {
        let mut texels = std::mem::take(&mut self.staging);
        let rows = texels.len().div_ceil(ROW_TEXELS);
        if rows == 0 {
            return Ok(());
        }
        texels.resize(rows * ROW_TEXELS, Vec4::ZERO);

        self.ring.rotate_left(1);
        let list = match self.ring[0].take() {
            Some(list) if list.0.height() as usize >= rows => list,
            _ => TexelList::with_rows(context, rows.next_power_of_two())?,
        };
        self.ring[0].insert(list).write(&texels);
        texels.clear();
        self.staging = texels;
        Ok(())
    }

    /// `None` until something has been sent.
    pub fn uniform(&self) -> Option<UniformValue<'_>> {
        self.ring[0].as_ref().map(TexelList::uniform)
    }
}

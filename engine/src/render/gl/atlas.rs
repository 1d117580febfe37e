//! An atlas as a texture, which is sent again only when the atlas changes.

use std::rc::Rc;

use glium::backend::Context;
use glium::texture::{MipmapsOption, PixelValue, Texture2d, UncompressedFloatFormat};
use glium::uniforms::{MinifySamplerFilter, SamplerBehavior, UniformValue};

use super::resources::raw_image;
use super::{Outcome, failed};
use crate::render::effects::Atlas;

pub trait Texel: PixelValue + Default {
    const FORMAT: UncompressedFloatFormat;
}

impl Texel for u8 {
    const FORMAT: UncompressedFloatFormat = UncompressedFloatFormat::U8;
}

impl Texel for u16 {
    const FORMAT: UncompressedFloatFormat = UncompressedFloatFormat::U16;
}

#[derive(Default)]
pub struct AtlasTexture {
    texture: Option<Texture2d>,
    version: u64,
}

impl AtlasTexture {
    pub fn update<T: Texel>(&mut self, context: &Rc<Context>, atlas: &Atlas<T>) -> Outcome {
        if self.version == atlas.version {
            return Ok(());
        }
        let image = raw_image(&atlas.texels, atlas.size(), T::get_format());
        let texture = Texture2d::with_format(context, image, T::FORMAT, MipmapsOption::NoMipmap);
        self.texture = Some(texture.map_err(failed)?);
        self.version = atlas.version;
        Ok(())
    }

    /// With bilinear filtering; `None` before the first update.
    pub fn sampler(&self) -> Option<UniformValue<'_>> {
        let behaviour = SamplerBehavior {
            minify_filter: MinifySamplerFilter::Linear,
            ..SamplerBehavior::default()
        };
        let texture = self.texture.as_ref()?;
        Some(UniformValue::Texture2d(texture, Some(behaviour)))
    }
}

//! Something to draw into other than the window.

use glam::{Mat4, Vec3};
use glium::framebuffer::{DepthRenderBuffer, RenderBuffer, SimpleFrameBuffer};
use glium::texture::{DepthFormat, MipmapsOption, RawImage2d, Texture2d, UncompressedFloatFormat};
use glium::uniforms::MagnifySamplerFilter;
use glium::{Blend, Surface};
use image::RgbaImage;

use super::pass::Pass;
use super::{GlRenderer, Outcome, failed};
use crate::render::plan::{DrawList, Frame};

/// The one number of samples that every OpenGL 3 driver has. glium does not notice when more are refused.
pub(super) const SAMPLES: u32 = 4;

pub struct Target {
    picture: Texture2d,
    multisampled: Option<RenderBuffer>,
    depth: DepthRenderBuffer,
}

impl Target {
    pub fn new(
        renderer: &GlRenderer,
        [width, height]: [u32; 2],
        multisampled: bool,
    ) -> Outcome<Self> {
        // Where there is time for several samples, there is time for the bits that faint glows need to add up.
        let format = if multisampled {
            UncompressedFloatFormat::U16U16U16U16
        } else {
            UncompressedFloatFormat::U8U8U8U8
        };
        let context = &renderer.context;
        let depth = match multisampled {
            true => DepthRenderBuffer::new_multisample(
                context,
                DepthFormat::I24,
                width,
                height,
                SAMPLES,
            ),
            false => DepthRenderBuffer::new(context, DepthFormat::I24, width, height),
        };
        Ok(Self {
            picture: Texture2d::empty_with_format(
                context,
                format,
                MipmapsOption::NoMipmap,
                width,
                height,
            )
            .map_err(failed)?,
            multisampled: multisampled
                .then(|| RenderBuffer::new_multisample(context, format, width, height, SAMPLES))
                .transpose()
                .map_err(failed)?,
            depth: depth.map_err(failed)?,
        })
    }

    /// The target in `slot`, made afresh unless it is of this kind already.
    pub fn reuse<'a>(
        slot: &'a mut Option<Self>,
        renderer: &GlRenderer,
        size: [u32; 2],
        multisampled: bool,
    ) -> Outcome<&'a Self> {
        let target = match slot.take() {
            Some(target) if target.size() == size && target.is_multisampled() == multisampled => {
                target
            }
            _ => Self::new(renderer, size, multisampled)?,
        };
        Ok(slot.insert(target))
    }

    pub fn size(&self) -> [u32; 2] {
        self.picture.dimensions().into()
    }

    pub fn is_multisampled(&self) -> bool {
        self.multisampled.is_some()
    }

    pub fn draw(&self, renderer: &mut GlRenderer, frame: &Frame, list: &DrawList) -> Outcome {
        renderer.prepare(frame, list)?;
        self.draw_part(renderer, frame, list, Mat4::IDENTITY)
    }

    pub(super) fn draw_part(
        &self,
        renderer: &mut GlRenderer,
        frame: &Frame,
        list: &DrawList,
        crop: Mat4,
    ) -> Outcome {
        let context = renderer.context.clone();
        let surface = match &self.multisampled {
            Some(colour) => SimpleFrameBuffer::with_depth_buffer(&context, colour, &self.depth),
            None => SimpleFrameBuffer::with_depth_buffer(&context, &self.picture, &self.depth),
        };
        let mut surface = surface.map_err(failed)?;
        renderer.has_deep_colour = self.multisampled.is_some();
        renderer.draw_part(&mut surface, frame, list, crop)?;
        if self.multisampled.is_some() {
            surface.fill(&self.picture.as_surface(), MagnifySamplerFilter::Nearest);
        }
        Ok(())
    }

    /// Copies what was drawn to the right-hand part of the window.
    pub fn show(
        &self,
        renderer: &mut GlRenderer,
        surface: &mut impl Surface,
        frame: &Frame,
        list: &DrawList,
    ) -> Outcome {
        let share = self.picture.width() as f32 / surface.get_dimensions().0 as f32;
        let crop = Mat4::from_translation(Vec3::X * (1.0 - share))
            * Mat4::from_scale(Vec3::new(share, 1.0, 1.0));
        renderer.filter(
            surface,
            &Pass::new(frame, list, crop),
            &self.picture,
            None,
            0.0,
            Blend::default(),
        )
    }

    /// What was drawn, top row first, with colours multiplied by their opacity.
    pub fn read(&self) -> RgbaImage {
        let raw: RawImage2d<u8> = self.picture.read();
        let mut picture = RgbaImage::new(raw.width, raw.height);
        let row = 4 * raw.width as usize;
        for (to, from) in picture.chunks_mut(row).zip(raw.data.rchunks(row)) {
            to.copy_from_slice(from);
        }
        picture
    }
}

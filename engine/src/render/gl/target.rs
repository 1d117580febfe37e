//! An offscreen render target.

use glam::{Mat4, Vec3};
use glium::framebuffer::{DepthRenderBuffer, RenderBuffer, SimpleFrameBuffer};
use glium::texture::{DepthFormat, RawImage2d, Texture2d, UncompressedFloatFormat};
use glium::uniforms::MagnifySamplerFilter;
use glium::{Blend, BlitTarget, Surface};
use image::RgbaImage;

use super::bloom::Filter;
use super::driver::Driver;
use super::pass::{self, Canvas, Pass};
use super::resources::render_texture;
use super::{GlRenderer, Outcome, failed, stages};
use crate::render::{DrawList, Frame, Quality, Technique};

/// The number of samples that OpenGL 3 asks of every driver, though not every driver has it.
pub(super) const SAMPLES: u32 = 4;
const LARGE_WINDOW_PIXELS: f64 = 2560.0 * 1600.0;
const LARGE_WINDOW_SAMPLES: u32 = 2;

/// What a target is made for.
#[derive(Clone, Copy, PartialEq)]
pub struct TargetKind {
    pub size: [u32; 2],
    /// To a pixel.
    samples: u32,
    /// 16 bits to a channel, which faint glows need to add up.
    has_deep_colour: bool,
    /// Classic shading keeps the course's fixed-point depth, so that ties fall as in its images.
    has_float_depth: bool,
}

impl TargetKind {
    /// An antialiased target has multisampling and 16-bit colour, where the driver offers them.
    pub(super) fn new(
        driver: &Driver,
        frame: &Frame,
        size: [u32; 2],
        is_antialiased: bool,
    ) -> Self {
        let can_multisample =
            driver.most_samples >= SAMPLES && frame.allows(Technique::Multisampling);
        Self {
            size,
            samples: if is_antialiased && can_multisample {
                SAMPLES
            } else {
                1
            },
            has_deep_colour: is_antialiased && frame.allows(Technique::DeepColour),
            has_float_depth: frame.is_modern() && frame.allows(Technique::PreciseDepth),
        }
    }

    /// A large window has small pixels, so it trades samples and bits for memory bandwidth.
    fn for_window(driver: &Driver, frame: &Frame) -> Self {
        let is_antialiased = frame.style.is_antialiased(frame.scene);
        let mut kind = Self::new(driver, frame, frame.size, is_antialiased);
        if frame.pixels().element_product() > LARGE_WINDOW_PIXELS {
            kind.samples = kind.samples.min(LARGE_WINDOW_SAMPLES);
            kind.has_deep_colour &= frame.style.quality == Quality::High;
        }
        kind
    }
}

pub struct Target {
    kind: TargetKind,
    colour_texture: Texture2d,
    multisampled: Option<RenderBuffer>,
    depth: DepthRenderBuffer,
}

impl Target {
    /// The target in `slot`, made afresh unless it is of this kind already.
    pub fn reuse<'a>(
        slot: &'a mut Option<Self>,
        renderer: &GlRenderer,
        frame: &Frame,
    ) -> Outcome<&'a Self> {
        Self::reuse_as(
            slot,
            renderer,
            TargetKind::for_window(&renderer.driver, frame),
        )
    }

    /// Draws a frame into the target in `slot`, and composites that over all of `surface`.
    pub fn draw_onto(
        slot: &mut Option<Self>,
        renderer: &mut GlRenderer,
        surface: &mut impl Surface,
        frame: &Frame,
        list: &DrawList,
        samples: u32,
    ) -> Outcome {
        let kind = TargetKind::new(&renderer.driver, frame, frame.size, samples >= SAMPLES);
        let target = Self::reuse_as(slot, renderer, kind)?;
        renderer.prepare(frame, list)?;
        target.draw_part(renderer, frame, list, Mat4::IDENTITY)?;

        let blend = if frame.style.transparent {
            pass::over()
        } else {
            Blend::default()
        };
        let pass = Pass::new(frame, list, Canvas::plain(frame.size), &renderer.driver);
        renderer.filter(
            surface,
            &pass,
            &target.colour_texture,
            Filter::Copy(0.0),
            blend,
        )
    }

    fn reuse_as<'a>(
        slot: &'a mut Option<Self>,
        renderer: &GlRenderer,
        kind: TargetKind,
    ) -> Outcome<&'a Self> {
        slot.take_if(|target| target.kind != kind);
        let target = match slot.take() {
            Some(target) => target,
            None => Self::new(renderer, kind)?,
        };
        Ok(slot.insert(target))
    }

    pub(super) fn new(renderer: &GlRenderer, kind: TargetKind) -> Outcome<Self> {
        let target = Self::unchecked(renderer, kind)?;
        target.surface(renderer)?.clear_depth(1.0);
        let is_complete = renderer.gl.is_framebuffer_complete();
        renderer.check()?;

        let [width, height] = kind.size;
        if !is_complete {
            return Err(failed(format!(
                "the driver cannot draw into an image of {width}x{height}"
            )));
        }
        Ok(target)
    }

    fn unchecked(renderer: &GlRenderer, kind: TargetKind) -> Outcome<Self> {
        let context = &renderer.gl.context;
        let [width, height] = kind.size;
        let colour_format = if kind.has_deep_colour {
            UncompressedFloatFormat::U16U16U16U16
        } else {
            UncompressedFloatFormat::U8U8U8U8
        };
        let depth_format = if kind.has_float_depth {
            DepthFormat::F32
        } else {
            DepthFormat::I24
        };

        let colour_texture = render_texture(&renderer.gl, colour_format, kind.size)?;
        let samples = kind.samples;
        let multisampled = (samples > 1)
            .then(|| RenderBuffer::new_multisample(context, colour_format, width, height, samples));
        let depth = if samples > 1 {
            DepthRenderBuffer::new_multisample(context, depth_format, width, height, samples)
        } else {
            DepthRenderBuffer::new(context, depth_format, width, height)
        };
        Ok(Self {
            kind,
            colour_texture,
            multisampled: multisampled.transpose().map_err(failed)?,
            depth: depth.map_err(failed)?,
        })
    }

    fn surface(&self, renderer: &GlRenderer) -> Outcome<SimpleFrameBuffer<'_>> {
        let context = &renderer.gl.context;
        let surface = match &self.multisampled {
            Some(colour) => SimpleFrameBuffer::with_depth_buffer(context, colour, &self.depth),
            None => {
                SimpleFrameBuffer::with_depth_buffer(context, &self.colour_texture, &self.depth)
            }
        };
        surface.map_err(failed)
    }

    pub fn size(&self) -> [u32; 2] {
        self.kind.size
    }

    /// To a pixel.
    pub(super) fn samples(&self) -> u32 {
        self.kind.samples
    }

    fn canvas(&self, crop: Mat4) -> Canvas {
        Canvas {
            size: self.kind.size,
            crop,
            has_float_depth: self.kind.has_float_depth,
            has_deep_colour: self.kind.has_deep_colour,
            is_multisampled: self.multisampled.is_some(),
        }
    }

    pub fn draw(&self, renderer: &mut GlRenderer, frame: &Frame, list: &DrawList) -> Outcome {
        if renderer.driver.is_software && renderer.draw_hybrid(&self.colour_texture, frame, list)? {
            return Ok(());
        }
        renderer.prepare(frame, list)?;
        self.draw_part(renderer, frame, list, Mat4::IDENTITY)
    }

    /// Draws the part of a prepared frame that `crop` brings into clip space.
    pub(super) fn draw_part(
        &self,
        renderer: &mut GlRenderer,
        frame: &Frame,
        list: &DrawList,
        crop: Mat4,
    ) -> Outcome {
        let mut surface = self.surface(renderer)?;
        let pass = Pass::new(frame, list, self.canvas(crop), &renderer.driver);
        if self.multisampled.is_none() {
            return renderer.draw_part(&mut surface, &pass);
        }

        stages::clear(&mut surface, &pass);
        renderer.draw_geometry(&mut surface, &pass)?;
        let mut resolved = self.colour_texture.as_surface();
        surface.fill(&resolved, MagnifySamplerFilter::Nearest);
        renderer.draw_resolved(&mut resolved, &pass)
    }

    /// Copies what was drawn to the right-hand part of the window.
    pub fn show(
        &self,
        renderer: &mut GlRenderer,
        window: &mut impl Surface,
        frame: &Frame,
        list: &DrawList,
    ) -> Outcome {
        let (window_width, _) = window.get_dimensions();
        if renderer.draws_classic_in_software(frame) || !frame.allows(Technique::CopyShader) {
            // In software a copy takes a fraction of the time of a shader.
            let [width, height] = self.kind.size;
            let place = BlitTarget {
                left: window_width.saturating_sub(width),
                bottom: 0,
                width: width as i32,
                height: height as i32,
            };
            self.colour_texture.as_surface().blit_whole_color_to(
                window,
                &place,
                MagnifySamplerFilter::Nearest,
            );
            return Ok(());
        }
        let width_fraction = self.colour_texture.width() as f32 / window_width as f32;
        let crop = Mat4::from_translation(Vec3::X * (1.0 - width_fraction))
            * Mat4::from_scale(Vec3::new(width_fraction, 1.0, 1.0));
        let pass = Pass::new(frame, list, self.canvas(crop), &renderer.driver);
        renderer.filter(
            window,
            &pass,
            &self.colour_texture,
            Filter::Copy(0.0),
            Blend::default(),
        )
    }

    /// Reads the image back, top row first, with premultiplied alpha.
    pub fn read(&self) -> RgbaImage {
        let bottom_up: RawImage2d<u8> = self.colour_texture.read();
        let mut image = RgbaImage::new(bottom_up.width, bottom_up.height);
        let row_bytes = 4 * bottom_up.width as usize;
        for (to, from) in image
            .chunks_mut(row_bytes)
            .zip(bottom_up.data.rchunks(row_bytes))
        {
            to.copy_from_slice(from);
        }
        image
    }
}

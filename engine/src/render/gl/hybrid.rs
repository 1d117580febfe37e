//! Draws a frame with the CPU rasteriser first, and then with OpenGL. This is the rasteriser's only caller.

use glium::framebuffer::SimpleFrameBuffer;
use glium::texture::{ClientFormat, DepthFormat, DepthTexture2d, MipmapsOption, Texture2d};

use super::depth::DepthMode;
use super::pass::{Canvas, Pass};
use super::resources::{raw_image, whole};
use super::{GlRenderer, Outcome, failed};
use crate::render::{DrawList, Frame};

impl GlRenderer {
    /// Draws a whole frame into `texture`, which has the frame's size.
    ///
    /// Returns false, having drawn nothing, if the CPU rasteriser declines the frame.
    pub(super) fn draw_hybrid(
        &mut self,
        texture: &Texture2d,
        frame: &Frame,
        list: &DrawList,
    ) -> Outcome<bool> {
        let depth_mode = DepthMode::suiting(frame, list.farthest, false);
        let to_depths =
            |inv_w: &[f32], depths: &mut [f32]| depth_mode.store(&frame.view, inv_w, depths);
        let Some(raster) = self.cpu.draw(frame, list, to_depths) else {
            return Ok(false);
        };

        let colours = raw_image(
            raster.colours.as_flattened(),
            frame.size,
            ClientFormat::U8U8U8U8,
        );
        texture.write(whole(frame.size), colours);

        // glium cannot write into an existing depth texture, so each frame makes a new one.
        let context = self.gl.context.clone();
        let depths = raster.depths.map(|depths| {
            let depths = raw_image(depths, frame.size, ClientFormat::F32);
            DepthTexture2d::with_format(&context, depths, DepthFormat::F32, MipmapsOption::NoMipmap)
        });

        let (remainder, triangles) = (raster.remainder, raster.triangles);
        self.prepare(frame, &remainder)?;
        self.stats.triangles += triangles;
        if let Some(depths) = depths.transpose().map_err(failed)? {
            let mut surface =
                SimpleFrameBuffer::with_depth_buffer(&context, texture, &depths).map_err(failed)?;
            let pass = Pass::new(frame, &remainder, Canvas::plain(frame.size), &self.driver);
            self.draw_geometry(&mut surface, &pass)?;
            self.draw_resolved(&mut surface, &pass)?;
        }
        Ok(true)
    }
}

//! A frame that starts from what the software painter has made.

use std::borrow::Cow;

use glium::Rect;
use glium::framebuffer::SimpleFrameBuffer;
use glium::texture::{
    ClientFormat, DepthFormat, DepthTexture2d, MipmapsOption, RawImage2d, Texture2d,
};

use super::pass::{Canvas, Pass};
use super::{GlRenderer, Outcome, background, failed};
use crate::render::cpu::Painter;
use crate::render::{DrawList, Frame};

impl GlRenderer {
    /// Draws a whole frame into `picture`, which has its size and eight bits to a channel.
    pub(super) fn draw_painted(
        &mut self,
        picture: &Texture2d,
        frame: &Frame,
        list: &DrawList,
    ) -> Outcome {
        self.is_painted = true;
        let drawn = self
            .prepare(frame, list)
            .and_then(|()| self.paint_and_draw(picture, frame, list));
        self.is_painted = false;
        drawn
    }

    fn paint_and_draw(&mut self, picture: &Texture2d, frame: &Frame, list: &DrawList) -> Outcome {
        let canvas = Canvas::plain(frame.size);
        let pass = Pass::new(frame, list, canvas, &self.driver);
        let to_depths =
            |nearness: &[f32], depths: &mut [f32]| pass.depth.store(&frame.view, nearness, depths);
        let needs_depths = !Painter::paints_all(frame, list);
        let background = (background(frame) * 255.0).round().as_u8vec4().into();
        self.stats.triangles +=
            self.painter
                .paint(frame, list, background, needs_depths.then_some(to_depths));

        let [width, height] = frame.size;
        let colours = RawImage2d {
            data: Cow::Borrowed(self.painter.colours.as_flattened()),
            width,
            height,
            format: ClientFormat::U8U8U8U8,
        };
        picture.write(
            Rect {
                left: 0,
                bottom: 0,
                width,
                height,
            },
            colours,
        );
        if !needs_depths {
            return Ok(());
        }

        // glium cannot write into a depth texture that exists.
        let context = self.gl.context.clone();
        let depths = RawImage2d {
            data: Cow::Borrowed(&self.painter.depths[..]),
            width,
            height,
            format: ClientFormat::F32,
        };
        let depths = DepthTexture2d::with_format(
            &context,
            depths,
            DepthFormat::F32,
            MipmapsOption::NoMipmap,
        )
        .map_err(failed)?;
        let mut surface =
            SimpleFrameBuffer::with_depth_buffer(&context, picture, &depths).map_err(failed)?;
        self.draw_over(&mut surface, &pass)
    }
}

//! OpenGL, through glium. One renderer serves the window, pictures and films.
//!
//! A frame has two stages. `prepare` sends all of the frame's data, each buffer once (`uploads`),
//! and draws what does not depend on the surface: shadow maps and glow. `draw_part` then only draws,
//! as often as a picture has tiles and samples.

mod bloom;
mod capture;
mod context;
mod depth;
mod driver;
mod effects;
mod instances;
mod meshes;
mod overlays;
mod painted;
mod pass;
mod peeling;
mod programs;
mod resources;
mod shadows;
mod stream;
mod target;
mod uploads;
mod webgl;

use std::time::{Duration, Instant};

pub use capture::Capture;
use context::Gl;
pub use context::{Events, GlWindow, headless, with_event_loop};
pub use driver::Driver;
use glam::Vec4;
use glium::Surface;
use orrery_geometry::input::Diagnostic;
use pass::{Canvas, Pass};
pub use target::Target;
pub use webgl::WebShaders;

use crate::render::plan::{DrawList, Frame, Quality};
use crate::render::software::Painter;

type Outcome<T = ()> = Result<T, Diagnostic>;

fn failed(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("OpenGL failed: {cause}"))
}

fn background(frame: &Frame) -> Vec4 {
    if frame.style.transparent {
        Vec4::ZERO
    } else {
        frame.scene.graph.settings.background.extend(1.0)
    }
}

/// What the latest frame cost.
#[derive(Clone, Copy, Debug, Default)]
pub struct DrawStats {
    pub draw_calls: usize,
    pub triangles: usize,
    pub upload: Duration,
}

pub struct GlRenderer {
    pub stats: DrawStats,
    pub driver: Driver,
    /// The scene that was last drawn.
    scene_id: Option<u64>,
    programs: programs::Programs,
    resources: resources::Resources,
    uploads: uploads::Uploads,
    shadow_maps: Option<shadows::ShadowMaps>,
    bloom: Option<bloom::Bloom>,
    layers: Option<peeling::Layers>,
    sky_dome: Option<resources::GpuMesh>,
    painter: Painter,
    /// While it is set, what the painter draws is left out.
    is_painted: bool,
    gl: Gl,
}

impl GlRenderer {
    pub fn new(gl: Gl) -> Self {
        let context = &gl.context;
        log::info!(
            "drawing with {} ({})",
            context.get_opengl_renderer_string(),
            context.get_opengl_version_string()
        );
        let driver = Driver::of(&gl);
        Self {
            stats: DrawStats::default(),
            scene_id: None,
            programs: programs::Programs::new(context),
            resources: resources::Resources::new(context, driver.largest_texture),
            uploads: uploads::Uploads::default(),
            shadow_maps: None,
            bloom: None,
            layers: None,
            sky_dome: None,
            painter: Painter::default(),
            is_painted: false,
            driver,
            gl,
        }
    }

    pub fn name(&self) -> &str {
        self.gl.context.get_opengl_renderer_string()
    }

    pub fn is_software(&self) -> bool {
        self.driver.is_software
    }

    /// The quality that this renderer can probably draw fluidly.
    pub fn suited_quality(&self) -> Quality {
        self.driver.suited_quality()
    }

    /// Whether a frame is better drawn into a [`Target`] and copied, than straight into a window.
    ///
    /// A window's depth buffer is fixed-point, which rules out reversed depth and so early depth
    /// tests. In software the copy costs more than those save.
    pub fn prefers_target(&self, frame: &Frame, list: &DrawList) -> bool {
        let gains_early_depth =
            frame.is_modern() && self.driver.has_clip_control && !self.driver.is_software;
        gains_early_depth || frame.style.is_antialiased(frame.scene) || Painter::suits(frame, list)
    }

    /// Waits until everything is drawn.
    pub fn finish(&self) -> Outcome {
        self.gl.context.finish();
        self.check()
    }

    /// Fails if OpenGL has reported an error since the last check.
    pub fn check(&self) -> Outcome {
        match self.gl.take_error() {
            None => Ok(()),
            Some(cause) => {
                Err(failed(cause)
                    .hint("try a lower --quality or a smaller --size, or a newer driver"))
            }
        }
    }

    /// Draws a whole frame straight into a window.
    pub fn draw(&mut self, surface: &mut impl Surface, frame: &Frame, list: &DrawList) -> Outcome {
        self.prepare(frame, list)?;
        let canvas = Canvas::plain(frame.size);
        self.draw_part(surface, &Pass::new(frame, list, canvas, &self.driver))
    }

    fn prepare(&mut self, frame: &Frame, list: &DrawList) -> Outcome {
        if self.scene_id.replace(frame.scene.id) != Some(frame.scene.id) {
            self.resources.sweep();
        }
        self.programs.set_lights(&frame.scene.graph.lights);

        let began = Instant::now();
        self.uploads.send(&self.gl.context, frame, list)?;
        if self.draws_lines(frame, list) {
            self.uploads.send_trails(&self.gl.context, list)?;
        }
        if !self.is_painted {
            self.uploads.send_points(&self.gl.context, frame, list)?;
        }
        self.stats = DrawStats {
            upload: began.elapsed(),
            ..DrawStats::default()
        };

        let pass = Pass::new(frame, list, Canvas::offscreen(frame.size), &self.driver);
        self.draw_shadow_maps(&pass)?;
        self.gather_glow(&pass)
    }

    /// Draws the part of a prepared frame that the pass's canvas shows.
    fn draw_part(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        surface.clear_color_srgb_and_depth(background(pass.frame).into(), pass.depth.farthest());
        self.draw_over(surface, pass)
    }

    fn draws_lines(&self, frame: &Frame, list: &DrawList) -> bool {
        !(self.is_painted && Painter::paints_lines(frame, list))
    }

    fn draw_over(&mut self, surface: &mut impl Surface, pass: &Pass) -> Outcome {
        self.draw_sky(surface, pass)?;
        self.draw_stars(surface, pass)?;
        let draws_lines = self.draws_lines(pass.frame, pass.list);
        if draws_lines {
            self.draw_guides(surface, pass)?;
        }
        self.draw_loose_points(surface, pass)?;
        self.draw_opaque_meshes(surface, pass)?;
        if pass.frame.style.draft {
            return Ok(());
        }

        if !self.is_painted {
            self.draw_impostors(surface, pass)?;
        }
        if draws_lines {
            self.draw_trails(surface, pass)?;
        }
        self.draw_translucent_meshes(surface, pass)?;
        self.draw_atmospheres(surface, pass)?;
        self.draw_particles(surface, pass)?;
        self.draw_coronas(surface, pass)?;
        self.add_glow(surface, pass)?;
        self.draw_markers(surface, pass)?;
        self.draw_labels(surface, pass)
    }
}

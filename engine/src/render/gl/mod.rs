//! OpenGL. One renderer serves the window, pictures and video.

mod bloom;
mod capture;
mod context;
mod effects;
mod meshes;
mod overlays;
mod pass;
mod programs;
mod resources;
mod stream;
mod target;

use std::rc::Rc;
use std::time::Duration;

pub use capture::Capture;
pub use context::{headless, open_window};
use glam::Mat4;
use glium::Surface;
use glium::backend::Context;
use orrery_geometry::input::Diagnostic;
use pass::Pass;
pub use target::Target;

use crate::render::plan::{DrawList, Frame, Impostor, Quality};

type Outcome<T = ()> = Result<T, Diagnostic>;

fn failed(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("OpenGL failed: {cause}"))
}

fn is_among(context: &Context, renderers: &[&str]) -> bool {
    let name = context.get_opengl_renderer_string().to_lowercase();
    renderers.iter().any(|word| name.contains(word))
}

/// What the latest frame cost.
#[derive(Clone, Copy, Debug, Default)]
pub struct DrawStats {
    pub draw_calls: usize,
    pub triangles: usize,
    pub upload: Duration,
}

pub struct GlRenderer {
    context: Rc<Context>,
    programs: programs::Programs,
    resources: resources::Resources,
    is_software: bool,
    scene_id: Option<u64>,
    /// Whether the surface being drawn has 16 bits to a channel.
    has_deep_colour: bool,
    instances: Vec<meshes::Instance>,
    impostors: stream::StreamBuffer<Impostor>,
    effects: effects::Effects,
    overlays: overlays::Overlays,
    bloom: Option<bloom::Bloom>,
    pub stats: DrawStats,
}

impl GlRenderer {
    pub fn new(context: Rc<Context>) -> Self {
        log::info!(
            "drawing with {} ({})",
            context.get_opengl_renderer_string(),
            context.get_opengl_version_string()
        );
        Self {
            programs: programs::Programs::new(&context),
            resources: resources::Resources::new(&context),
            is_software: is_among(
                &context,
                &[
                    "llvmpipe",
                    "softpipe",
                    "swiftshader",
                    "software",
                    "basic render",
                ],
            ),
            context,
            has_deep_colour: false,
            scene_id: None,
            instances: Vec::new(),
            impostors: stream::StreamBuffer::default(),
            effects: effects::Effects::default(),
            overlays: overlays::Overlays::default(),
            bloom: None,
            stats: DrawStats::default(),
        }
    }

    pub fn name(&self) -> &str {
        self.context.get_opengl_renderer_string()
    }

    /// The quality that this renderer can draw fluidly.
    pub fn suited_quality(&self) -> Quality {
        if self.is_software {
            Quality::Low
        } else if is_among(&self.context, &["intel", "mali", "v3d", "adreno"]) {
            Quality::Medium
        } else {
            Quality::High
        }
    }

    /// Frees whatever no scene uses any more.
    fn forget_scene(&mut self) {
        self.overlays.forget_trails();
        self.resources.sweep();
    }

    /// Waits until everything is drawn.
    pub fn finish(&self) -> Outcome {
        self.context.finish();
        Ok(())
    }

    /// Draws a whole frame.
    pub fn draw(&mut self, surface: &mut impl Surface, frame: &Frame, list: &DrawList) -> Outcome {
        self.prepare(frame, list)?;
        self.has_deep_colour = false;
        self.draw_part(surface, frame, list, Mat4::IDENTITY)
    }

    /// Draws what all parts of a frame share: its shadows and its glow.
    fn prepare(&mut self, frame: &Frame, list: &DrawList) -> Outcome {
        if self.scene_id.replace(frame.scene.id) != Some(frame.scene.id) {
            self.forget_scene();
        }
        self.stats = DrawStats::default();
        self.programs.set_lights(&frame.scene.graph.lights);
        let pass = Pass::new(frame, list, Mat4::IDENTITY);
        self.draw_shadow_maps(&pass)?;
        self.gather_glow(&pass)
    }

    /// Draws the part of a prepared frame that `crop` brings into clip space.
    fn draw_part(
        &mut self,
        surface: &mut impl Surface,
        frame: &Frame,
        list: &DrawList,
        crop: Mat4,
    ) -> Outcome {
        let pass = Pass::new(frame, list, crop);
        surface.clear_color_srgb_and_depth(
            (0.0, 0.0, 0.0, f32::from(u8::from(!frame.style.transparent))),
            1.0,
        );
        self.draw_sky(surface, &pass)?;
        self.draw_particles(surface, &pass, &list.stars)?;
        self.draw_guides(surface, &pass)?;
        self.draw_meshes(surface, &pass, &list.meshes[..list.opaque])?;
        if frame.style.draft {
            return Ok(());
        }
        self.draw_impostors(surface, &pass)?;
        self.draw_trails(surface, &pass)?;
        self.draw_meshes(surface, &pass, &list.meshes[list.opaque..])?;
        self.draw_atmospheres(surface, &pass)?;
        self.draw_particles(surface, &pass, &list.particles)?;
        self.add_glow(surface, &pass)?;
        self.draw_markers_and_labels(surface, &pass)
    }
}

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
mod fallback;
mod hybrid;
mod instances;
mod lines;
mod meshes;
mod overlays;
mod pass;
mod peeling;
mod programs;
mod resources;
mod shadows;
mod stream;
mod target;
mod timing;
mod uploads;
mod webgl;

use std::time::{Duration, Instant};

pub use capture::Capture;
pub use context::Gl;
pub use context::headless;
#[cfg(feature = "viewer")]
pub use context::{Events, GlWindow, is_catching_panics, with_event_loop};
pub use driver::Driver;
pub use fallback::Refusal;
use glium::Surface;
use orrery_geometry::input::Diagnostic;
use pass::{Canvas, Pass};
pub use target::Target;
pub use webgl::WebShaders;

use crate::render::cpu::CpuRasteriser;
use crate::render::{DrawList, Effect, Effects, Frame, Quality};

/// Asking OpenGL for errors can stall its driver, so it is not done in every frame.
const CHECK_INTERVAL: Duration = Duration::from_secs(1);

type Outcome<T = ()> = Result<T, Diagnostic>;

/// Draws one kind of thing on a surface.
type Stage<S> = fn(&mut GlRenderer, &mut S, &Pass) -> Outcome;

fn failed(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("OpenGL failed: {cause}"))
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
    refusals: Vec<Refusal>,
    next_check: Instant,
    timer: timing::FrameTimer,
    /// The scene that was last drawn.
    scene_id: Option<u64>,
    programs: programs::Programs,
    resources: resources::Resources,
    uploads: uploads::Uploads,
    shadow_maps: Option<shadows::ShadowMaps>,
    bloom: Option<bloom::Bloom>,
    layers: Option<peeling::Layers>,
    sky_dome: Option<resources::GpuMesh>,
    cpu: CpuRasteriser,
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
            refusals: Vec::new(),
            next_check: Instant::now(),
            timer: timing::FrameTimer::new(&gl, &driver),
            scene_id: None,
            programs: programs::Programs::new(context),
            resources: resources::Resources::new(&gl, driver.largest_texture),
            uploads: uploads::Uploads::default(),
            shadow_maps: None,
            bloom: None,
            layers: None,
            sky_dome: None,
            cpu: CpuRasteriser::default(),
            driver,
            gl,
        }
    }

    pub fn name(&self) -> &str {
        self.gl.context.get_opengl_renderer_string()
    }

    /// The quality that this renderer can probably draw fluidly.
    pub fn suited_quality(&self) -> Quality {
        self.driver.suited_quality()
    }

    /// Whether a frame is better drawn into a [`Target`] and copied, than straight into a window.
    ///
    /// A window's depth buffer is fixed-point, which rules out reversed depth and so early depth
    /// tests. In software the copy costs more than those save, but the CPU rasteriser needs a target.
    pub fn prefers_target(&self, frame: &Frame) -> bool {
        let gains_early_depth =
            frame.is_modern() && self.driver.has_clip_control && !self.driver.is_software;
        gains_early_depth
            || frame.style.is_antialiased(frame.scene)
            || self.draws_classic_in_software(frame)
    }

    fn draws_classic_in_software(&self, frame: &Frame) -> bool {
        self.driver.is_software && !frame.is_modern()
    }

    /// What the driver has refused so far, and frames are now drawn without.
    pub fn refusals(&self) -> &[Refusal] {
        &self.refusals
    }

    fn disabled(&self) -> Effects {
        let effects = self.refusals.iter().map(|refusal| refusal.effect);
        effects.fold(Effects::default(), Effects::with)
    }

    /// Has `draw` plan and draw a frame without the effects that it is given.
    ///
    /// If that fails, it is called again until the refused effects are found. Each is logged as a
    /// warning, once. The result is an error only if no fallback helps.
    pub fn with_fallbacks<T>(
        &mut self,
        mut draw: impl FnMut(&mut Self, Effects) -> Outcome<T>,
    ) -> Outcome<T> {
        let known = self.disabled();
        if let Ok(drawn) = draw(self, known)
            && self.check_when_due().is_ok()
        {
            return Ok(drawn);
        }

        let mut retry = |renderer: &mut Self, disabled| {
            renderer.reset_effects();
            let drawn = draw(renderer, disabled)?;
            renderer.check().map(|()| drawn)
        };
        for refusal in fallback::find_refusals(known, |disabled| retry(self, disabled).map(drop)) {
            log::warn!("{refusal}");
            self.refusals.push(refusal);
        }
        let disabled = self.disabled();
        retry(self, disabled)
    }

    /// Drops what a failed frame may have left: pending errors, and textures without storage.
    fn reset_effects(&mut self) {
        self.shadow_maps = None;
        self.bloom = None;
        self.layers = None;
        self.uploads.atlas = None;
        self.gl.take_error();
    }

    /// A program's first use is the likeliest to fail, so that frame is always checked.
    fn check_when_due(&mut self) -> Outcome {
        let now = Instant::now();
        if !std::mem::take(&mut self.programs.has_new) && now < self.next_check {
            return Ok(());
        }
        self.next_check = now + CHECK_INTERVAL;
        self.check()
    }

    /// Waits until everything is drawn.
    pub fn finish(&self) -> Outcome {
        self.gl.context.finish();
        self.check()
    }

    /// Fails if OpenGL has reported an error since the last check.
    fn check(&self) -> Outcome {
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
        if self.scene_id.replace(frame.scene.id()) != Some(frame.scene.id()) {
            self.resources.sweep();
        }
        self.programs.set_lights(frame.lights());

        let began = Instant::now();
        self.uploads.send(&self.gl.context, frame, list)?;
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
        surface.clear_color_srgb_and_depth(pass.frame.background().into(), pass.depth.farthest());
        self.draw_over(surface, pass)
    }

    fn draw_over<S: Surface>(&mut self, surface: &mut S, pass: &Pass) -> Outcome {
        let allows = |effect| pass.frame.allows(effect);
        let solid: [(bool, Stage<S>); _] = [
            (allows(Effect::Guides), Self::draw_guides),
            (allows(Effect::Guides), Self::draw_loose_points),
            (true, Self::draw_opaque_meshes),
            // Last, so that the depth test spares the pixels that models cover.
            (allows(Effect::Sky), Self::draw_sky),
        ];
        let details: [(bool, Stage<S>); _] = [
            (allows(Effect::Particles), Self::draw_stars),
            (true, Self::draw_impostors),
            (allows(Effect::Guides), Self::draw_trails),
            (allows(Effect::Translucency), Self::draw_translucent_meshes),
            (allows(Effect::Atmospheres), Self::draw_atmospheres),
            (allows(Effect::Particles), Self::draw_particles),
            (allows(Effect::Coronas), Self::draw_coronas),
            (allows(Effect::Bloom), Self::add_glow),
            (allows(Effect::Guides), Self::draw_markers),
            (allows(Effect::Labels), Self::draw_labels),
        ];

        let details = details.into_iter().filter(|_| !pass.frame.style.draft);
        for (is_wanted, stage) in solid.into_iter().chain(details) {
            if is_wanted {
                stage(self, surface, pass)?;
            }
        }
        Ok(())
    }
}

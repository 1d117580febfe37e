//! What the renderer keeps between frames, and how it recovers when the driver refuses something.

use std::rc::Rc;
use std::time::{Duration, Instant};

use glium::texture::{Texture2d, Texture2dArray};
use orrery_geometry::input::Diagnostic;

use super::{Driver, Gl, Outcome, Refusal, failed, fallback, programs, resources, timing, uploads};
use crate::render::cpu::CpuRasteriser;
use crate::render::{Frame, Quality, Techniques};

/// Asking OpenGL for errors can stall its driver, so it is not done in every frame.
const CHECK_INTERVAL: Duration = Duration::from_secs(1);
/// A search for fallbacks draws some twenty frames, so one that fails is not repeated at once.
const SEARCH_INTERVAL: Duration = Duration::from_secs(10);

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
    /// The message of the last failure that no fallback mended, and when that was.
    unmended: Option<(String, Instant)>,
    next_check: Instant,
    timer: timing::FrameTimer,
    /// The scene that was last drawn.
    pub(super) scene_id: Option<u64>,
    pub(super) programs: programs::Programs,
    pub(super) resources: resources::Resources,
    pub(super) uploads: uploads::Uploads,
    /// One layer for each map.
    pub(super) shadow_maps: Option<Rc<Texture2dArray>>,
    pub(super) bloom: Option<resources::Bloom>,
    /// The distances of two neighbouring layers, for depth peeling.
    pub(super) layers: Option<[Texture2d; 2]>,
    pub(super) sky_dome: Option<resources::GpuMesh>,
    pub(super) cpu: CpuRasteriser,
    pub(super) gl: Gl,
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
            unmended: None,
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

    pub(super) fn draws_classic_in_software(&self, frame: &Frame) -> bool {
        self.driver.is_software && !frame.is_modern()
    }

    /// What the driver has refused so far, and frames are now drawn without.
    pub fn refusals(&self) -> &[Refusal] {
        &self.refusals
    }

    fn disabled(&self) -> Techniques {
        let techniques = self.refusals.iter().map(|refusal| refusal.technique);
        techniques.fold(Techniques::default(), Techniques::with)
    }

    /// Has `draw` plan and draw a frame without the techniques that it is given.
    ///
    /// If that fails, it is called again until the refused techniques are found. Each is logged as a
    /// warning, once. The result is an error only if no fallback helps.
    pub fn with_fallbacks<T>(
        &mut self,
        mut draw: impl FnMut(&mut Self, Techniques) -> Outcome<T>,
    ) -> Outcome<T> {
        let known = self.disabled();
        let outcome = draw(self, known).and_then(|drawn| self.check_when_due().map(|()| drawn));
        match &outcome {
            Err(error) if !self.is_unmendable(error) => {}
            _ => return outcome,
        }

        let mut retry = |renderer: &mut Self, disabled| {
            renderer.reset_techniques();
            let drawn = draw(renderer, disabled)?;
            renderer.check().map(|()| drawn)
        };
        for refusal in fallback::find_refusals(known, |disabled| retry(self, disabled).map(drop)) {
            log::warn!("{refusal}");
            self.refusals.push(refusal);
        }
        let disabled = self.disabled();
        let retried = retry(self, disabled);
        if let (Err(error), Err(_)) = (outcome, &retried) {
            self.unmended = Some((error.message, Instant::now()));
        }
        retried
    }

    fn is_unmendable(&self, error: &Diagnostic) -> bool {
        self.unmended.as_ref().is_some_and(|(message, since)| {
            *message == error.message && since.elapsed() < SEARCH_INTERVAL
        })
    }

    /// Drops what a failed frame may have left: pending errors, and textures without storage.
    fn reset_techniques(&mut self) {
        self.shadow_maps = None;
        self.bloom = None;
        self.layers = None;
        self.uploads.label_atlas = Default::default();
        self.uploads.glyph_atlas = Default::default();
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
    pub(super) fn check(&self) -> Outcome {
        match self.gl.take_error() {
            None => Ok(()),
            Some(cause) => {
                Err(failed(cause)
                    .hint("try a lower --quality or a smaller --size, or a newer driver"))
            }
        }
    }

    /// Calls `draw`, and times it if that `is_wanted` and the last measurement has been taken.
    pub fn timed_if(
        &mut self,
        is_wanted: bool,
        draw: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        if !is_wanted || !self.timer.is_idle() {
            return draw(self);
        }
        self.timer.begin(&self.gl);
        let drawn = draw(self);
        self.timer.end(&self.gl);
        drawn
    }

    /// What the last timed frame cost, once that is known. Each measurement is given once.
    pub fn take_frame_time(&mut self) -> Option<Duration> {
        self.timer.take()
    }
}

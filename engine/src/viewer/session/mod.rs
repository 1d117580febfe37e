//! Everything that the window shows. It joins the stage, the clock and the editor's parts, none of
//! which knows of it. It needs no window, so the tests drive it directly.

pub mod actions;
mod editing;
pub mod hint;
pub mod program;
mod recording;

use std::time::Duration;

use orrery_geometry::input::Diagnostic;

use self::recording::Recorder;
use super::camera::rig::Rig;
use super::editor::document::{Arrival, Document};
use super::editor::gizmo::Manipulator;
use super::editor::handles::Handles;
use super::editor::saving::Saving;
use super::notice::Notice;
use super::stage::Stage;
use super::stage::clock::Clock;
use super::stage::loader::{Delivery, Ready};
use crate::render::{Quality, RenderOptions};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialog {
    Add,
    Export,
}

/// Which panels are open.
#[derive(Default)]
pub struct Panels {
    pub inspector: bool,
    pub help: bool,
    pub messages: bool,
    pub dialog: Option<Dialog>,
    /// Asks the inspector to give the keyboard to the selection's name.
    pub renames: bool,
    /// The advice that the user has closed. It stays closed until it changes.
    pub read_advice: Vec<Diagnostic>,
}

pub struct Session {
    /// The last scene that loaded.
    pub stage: Option<Stage>,
    pub clock: Clock,
    pub document: Document,
    pub handles: Handles,
    pub gizmo: Manipulator,
    pub saving: Saving,
    pub recorder: Recorder,
    pub notice: Notice,
    pub panels: Panels,
    /// How each newly opened file is drawn at first.
    options: RenderOptions,
    wants_to_quit: bool,
    wants_screenshot: bool,
}

impl Session {
    pub fn new(document: Document, options: RenderOptions, time: f64) -> Self {
        Self {
            stage: None,
            clock: Clock::new(time),
            document,
            handles: Handles::default(),
            gizmo: Manipulator::default(),
            saving: Saving::default(),
            recorder: Recorder::default(),
            notice: Notice::default(),
            panels: Panels::default(),
            options,
            wants_to_quit: false,
            wants_screenshot: false,
        }
    }

    pub fn wants_to_quit(&self) -> bool {
        self.wants_to_quit
    }

    pub fn take_screenshot_request(&mut self) -> bool {
        std::mem::take(&mut self.wants_screenshot)
    }

    /// The window's size in points, once there is a scene.
    pub fn wanted_size(&self) -> Option<[u32; 2]> {
        let scene = self.stage.as_ref()?.scene();
        Some(self.options.size.unwrap_or(scene.size()))
    }

    /// The advice to show on why the image may not be what the user expects.
    pub fn advice(&self) -> &[Diagnostic] {
        let Some(stage) = &self.stage else { return &[] };
        let advice = &stage.scene().advice;
        // Advice is about the scene as it was loaded, which a program goes on to change.
        let is_outdated = self.document.report().has_errors() || self.document.is_run_by_program();
        if is_outdated || *advice == self.panels.read_advice {
            &[]
        } else {
            advice
        }
    }

    /// Until the user chooses a quality, frame times decide it.
    pub fn has_chosen_quality(&self) -> bool {
        self.options.quality.is_some()
    }

    pub fn choose_quality(&mut self, quality: Quality) {
        self.options.quality = Some(quality);
    }

    pub fn wait_for_scene(&mut self, timeout: Duration) {
        if self.document.is_loading()
            && let Some(delivery) = self.document.wait_for_delivery(timeout)
        {
            self.accept(delivery);
        }
    }

    pub fn collect_deliveries(&mut self) {
        while let Some(delivery) = self.document.wait_for_delivery(Duration::ZERO) {
            self.accept(delivery);
        }
    }

    fn accept(&mut self, delivery: Delivery) {
        let arrival = self.document.accept(delivery, &mut self.notice);
        if let Some(file) = self.document.take_conflict()
            && !self.is_dragging()
        {
            self.saving.ask_about_conflict(file);
        }

        match (arrival, &mut self.stage) {
            (None, _) => {}
            (Some(Arrival::NewVersion(ready)), Some(stage)) => {
                stage.renew(ready, self.clock.time);
                if let Some(group) = self.document.take_new_group(stage.scene()) {
                    stage.select(group);
                    self.handles.chosen = None;
                }
            }
            (Some(Arrival::NewVersion(ready) | Arrival::NewFile(ready)), _) => {
                self.open_stage(ready)
            }
        }
    }

    pub fn open_stage(&mut self, ready: Ready) {
        // The camera in the options applies only to the first file.
        let camera = ready
            .scene
            .camera_named(self.options.camera.take().as_deref());
        if let Err(error) = &camera {
            self.notice.report(&error.diagnostics()[0]);
        }
        let rig = Rig::new(ready.scene.graph(), camera.unwrap_or(0), self.clock.time);
        let style = self
            .options
            .window_style(&ready.scene.prepared, Quality::Low);
        self.stage = Some(Stage::new(ready, rig, style));
    }

    /// Whether a control point or the gizmo is held.
    pub fn is_dragging(&self) -> bool {
        self.handles.is_dragging() || self.gizmo.is_held()
    }

    /// Whether the next frame would differ even with no input.
    pub fn is_moving(&self) -> bool {
        let Some(stage) = &self.stage else {
            return false;
        };
        let is_animated = stage.is_animated() || self.document.is_run_by_program();
        stage.rig.is_flying() || (is_animated && self.clock.is_playing())
    }

    /// Prepares the frame that comes `seconds` of real time after the last.
    pub fn advance(&mut self, seconds: f64) {
        self.advance_clock(seconds);
        self.update_stage(seconds);
    }

    fn advance_clock(&mut self, seconds: f64) {
        self.notice.clear_if_expired();
        self.recorder.report_if_finished(&mut self.notice);
        // A program may go on changing its scene after the scene's own animation is over.
        let stage = self
            .stage
            .as_ref()
            .filter(|_| !self.document.is_run_by_program());
        self.clock.end = stage.and_then(|stage| stage.playback().end());
        // Time stands still during a drag, or the path would move away under the pointer.
        if self.is_moving() && !self.is_dragging() {
            self.clock.advance(seconds);
        }
    }

    fn update_stage(&mut self, seconds: f64) {
        let Some(stage) = &mut self.stage else { return };
        stage.update(self.clock.time, seconds);
        let highlighted = stage.selection().filter(|_| self.panels.inspector);
        stage.style.selected = highlighted.map(|selection| selection.group);
    }
}

//! Everything that the window shows, and its loading.

pub mod actions;
mod editing;
pub mod hint;
mod recording;

use std::ops::Range;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use orrery_geometry::input::Diagnostic;

use self::recording::Recording;
use crate::api::Request;
use crate::format::edit::Editor;
use crate::render::{Quality, RenderOptions};
use crate::report::Report;
use crate::viewer::camera::rig::Rig;
use crate::viewer::editor::gizmo::Manipulator;
use crate::viewer::editor::handles::Handles;
use crate::viewer::editor::rescue::Rescue;
use crate::viewer::editor::saving::{Deferred, Question};
use crate::viewer::stage::Stage;
use crate::viewer::stage::clock::Clock;
use crate::viewer::stage::loader::{Delivery, Loader, Ready};
use crate::viewer::window::governor::Governor;

const NOTICE_TIME: Duration = Duration::from_secs(4);

pub struct Notice {
    pub text: String,
    pub until: Instant,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialog {
    Add,
    Export,
}

/// Which are open.
#[derive(Default)]
pub struct Panels {
    pub inspector: bool,
    pub help: bool,
    pub messages: bool,
    pub dialog: Option<Dialog>,
    /// Asks the inspector to start on the selection's name.
    pub renames: bool,
    /// Whether a field has the keyboard, and so may hold a value that is not yet an edit.
    pub is_typing: bool,
    /// The advice that the user has closed, which stays closed while it stays the same.
    pub read_advice: Vec<Diagnostic>,
}

/// What the user has asked for that only the window can do.
#[derive(Default)]
pub struct Requests {
    pub quit: bool,
    pub screenshot: bool,
}

pub struct Session {
    pub request: Request,
    /// The last scene that loaded.
    pub stage: Option<Stage>,
    /// Of the latest load, good or bad.
    pub report: Report,
    pub clock: Clock,
    pub editor: Editor,
    pub rescue: Rescue,
    pub handles: Handles,
    pub gizmo: Manipulator,
    pub question: Option<Question>,
    pub deferred: Option<Deferred>,
    /// Where the text of a group stands that is to be selected once it has loaded.
    pub newest: Option<(PathBuf, Range<usize>)>,
    pub recording: Option<Recording>,
    pub notice: Option<Notice>,
    pub panels: Panels,
    pub requests: Requests,
    /// There is none if the user has chosen a quality.
    pub governor: Option<Governor>,
    loading: Loading,
}

struct Loading {
    loader: Loader,
    /// How each newly opened file is drawn at first.
    options: RenderOptions,
    /// Whether the scene on stage is older than the files and edits.
    is_behind: bool,
    /// The last refinement that loaded.
    good_refinement: i32,
}

impl Session {
    /// Starts loading `request`.
    pub fn open(request: Request, options: RenderOptions, mut loader: Loader, time: f64) -> Self {
        loader.load(&request);
        Self {
            request,
            stage: None,
            report: Report::default(),
            clock: Clock::new(time),
            editor: Editor::default(),
            rescue: Rescue::start(),
            handles: Handles::default(),
            gizmo: Manipulator::default(),
            question: None,
            deferred: None,
            newest: None,
            recording: None,
            notice: None,
            panels: Panels::default(),
            requests: Requests::default(),
            governor: None,
            loading: Loading {
                loader,
                options,
                is_behind: true,
                good_refinement: 0,
            },
        }
    }

    pub fn is_loading(&self) -> bool {
        self.loading.is_behind
    }

    /// The window's size in points, as the scene asks for it.
    pub fn wanted_size(&self) -> Option<[u32; 2]> {
        Some(self.stage.as_ref()?.scene.graph().settings.size)
    }

    /// What is to be shown of why the image may disappoint.
    pub fn advice(&self) -> &[Diagnostic] {
        match &self.stage {
            Some(stage)
                if stage.scene.advice != self.panels.read_advice && !self.report.has_errors() =>
            {
                &stage.scene.advice
            }
            _ => &[],
        }
    }

    /// Lets frame times choose the quality, unless the user has chosen one.
    pub fn govern_quality(&mut self, first_guess: Quality) {
        if self.loading.options.quality.is_none() {
            self.governor = Some(Governor::new(first_guess, Instant::now()));
        }
    }

    pub fn choose_quality(&mut self, quality: Quality) {
        self.governor = None;
        self.loading.options.quality = Some(quality);
    }

    pub fn reload(&mut self) {
        self.request.edited = self.editor.edited();
        self.rescue.keep(self.request.edited.clone());
        self.loading.is_behind = true;
        self.loading.loader.load(&self.request);
    }

    pub fn wait_for_scene(&mut self, timeout: Duration) {
        if self.is_loading()
            && let Some(delivery) = self.loading.loader.wait(timeout)
        {
            self.accept(delivery);
        }
    }

    pub fn collect_deliveries(&mut self) {
        while let Some(delivery) = self.loading.loader.wait(Duration::ZERO) {
            self.accept(delivery);
        }
    }

    fn accept(&mut self, delivery: Delivery) {
        self.loading.is_behind = !self.loading.loader.is_latest(&delivery);
        let Delivery {
            ready,
            report,
            path,
            ..
        } = delivery;

        if self.editor.is_unchecked() && report.has_errors() {
            // Only the answer to the latest edit can tell which edit is at fault.
            if !self.is_loading() {
                self.refuse_edit(&report);
            }
            return;
        }
        if !self.is_loading() {
            self.editor.approve();
        }
        match self.editor.merge_from_disk() {
            Ok(false) => {}
            Ok(true) => {
                self.tell("the changes on disk are merged with your unsaved edits");
                return self.reload();
            }
            Err(file) if self.question.is_none() && !self.is_dragging() => {
                self.question = Some(Question::Conflict(file))
            }
            Err(_) => {}
        }

        if report.has_errors() && self.request.refinement != self.loading.good_refinement {
            return self.undo_refinement(&report);
        }

        if report.entries() != self.report.entries() {
            report.print();
        }
        self.report = report;

        let Some(ready) = ready else { return };
        if !self.is_loading() {
            self.loading.good_refinement = self.request.refinement;
        }
        match &mut self.stage {
            Some(stage) if stage.path == path => stage.renew(ready, self.clock.time),
            _ => self.open_stage(ready, path),
        }
        if !self.is_loading() {
            self.select_newest();
        }
    }

    /// Takes back an edit after which the scene does not load, and says why it does not.
    fn refuse_edit(&mut self, report: &Report) {
        if let Some(error) = report.entries().iter().find(|entry| entry.is_error()) {
            self.tell(format!("not changed: {}", error.message));
        }
        self.editor.reject();
        self.newest = None;
        self.reload();
    }

    /// Whether a control point or the gizmo is held.
    pub fn is_dragging(&self) -> bool {
        self.handles.drag.is_some() || self.gizmo.is_held()
    }

    /// Goes back from a level of subdivision that was refused, and says why it was.
    fn undo_refinement(&mut self, report: &Report) {
        if let Some(error) = report.entries().iter().find(|entry| entry.is_error()) {
            self.tell(&error.message);
        }
        self.request.refinement = self.loading.good_refinement;
        self.reload();
    }

    fn open_stage(&mut self, ready: Ready, path: PathBuf) {
        // The camera that was asked for belongs to the first file alone.
        let wanted_camera = self.loading.options.camera.take();
        let camera = ready
            .scene
            .camera_named(wanted_camera.as_deref())
            .unwrap_or_else(|error| {
                error
                    .diagnostics()
                    .iter()
                    .for_each(|entry| self.complain(entry));
                0
            });

        let rig = Rig::new(ready.scene.graph(), camera, self.clock.time);
        let style = self
            .loading
            .options
            .window_style(&ready.scene.prepared, Quality::Low);
        self.stage = Some(Stage::new(ready, rig, style, path));
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice {
            text: text.into(),
            until: Instant::now() + NOTICE_TIME,
        });
    }

    pub fn complain(&mut self, error: &Diagnostic) {
        error.print();
        self.tell(error.to_string());
    }

    /// Whether the image changes with no input.
    pub fn is_moving(&self) -> bool {
        let Some(stage) = &self.stage else {
            return false;
        };
        stage.rig.is_flying() || (stage.is_animated() && !self.clock.paused)
    }

    pub fn advance(&mut self, seconds: f64) {
        self.notice.take_if(|notice| notice.until <= Instant::now());
        self.follow_recording();
        // A point could not be dragged while its path turned under the pointer.
        if self.is_moving() && !self.is_dragging() {
            self.clock.advance(seconds);
        }

        let Some(stage) = &mut self.stage else { return };
        stage.pose.set_time(stage.scene.graph(), self.clock.time);
        stage
            .rig
            .update(stage.scene.graph(), self.clock.time, seconds);
        stage.style.selected = match stage.selection {
            Some(selection) if self.panels.inspector => Some(selection.group),
            _ => None,
        };
        if let Some(governor) = &self.governor {
            stage.style.quality = governor.quality();
        }
    }
}

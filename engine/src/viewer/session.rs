//! Everything that the window shows, and how it carries over when the scene is loaded again.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use orrery_geometry::input::Diagnostic;

use super::clock::Clock;
use super::handles::Handles;
use super::loader::{Delivery, Loader, Ready};
use super::rig::Rig;
use crate::format::edit::Editor;
use crate::load::{Request, Scene};
use crate::render::RenderOptions;
use crate::render::plan::{Frame, Quality, Style};
use crate::report::Report;
use crate::scene::pose::Pose;
use crate::scene::{CameraKind, Graph, GroupId};

const NOTICE_TIME: Duration = Duration::from_secs(4);

/// The last scene that loaded, and how it is being looked at.
pub struct Stage {
    pub scene: Scene,
    pub pose: Pose,
    pub rig: Rig,
    pub style: Style,
    pub selection: Option<Selection>,
    /// The groups that the user hid; what they hold is hidden with them.
    pub hidden: Vec<GroupId>,
    path: PathBuf,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Selection {
    pub group: GroupId,
    /// Among the scene's models.
    pub model: Option<usize>,
}

/// What the user must answer before going on.
#[derive(Clone)]
pub enum Question {
    /// Asked before opening another file, or with `None` before quitting.
    Unsaved(Option<PathBuf>),
    Conflict(PathBuf),
}

pub struct Session {
    pub request: Request,
    pub stage: Option<Stage>,
    /// Of the latest load, good or bad.
    pub report: Report,
    pub clock: Clock,
    pub editor: Editor,
    pub handles: Handles,
    pub question: Option<Question>,
    pub notice: Option<(String, Instant)>,
    pub inspecting: bool,
    pub helping: bool,
    pub finished: bool,
    pub wants_screenshot: bool,
    /// Counts the worlds shown, so that whatever is derived from one can tell when it is stale.
    pub generation: u64,
    /// Whether the world on stage is older than the files and edits.
    pub loading: bool,
    /// The refinement of the world on stage.
    refinement: i32,
    preferences: RenderOptions,
    quality: Quality,
    loader: Loader,
}

impl Stage {
    pub fn frame(&self, size: [u32; 2]) -> Frame<'_> {
        Frame {
            scene: &self.scene,
            pose: &self.pose,
            view: self.rig.view,
            size,
            style: &self.style,
        }
    }

    pub fn apply_hidden(&mut self) {
        let groups = &self.scene.graph.groups;
        let hidden = &mut self.style.hidden;
        hidden.clear();
        hidden.resize(
            if self.hidden.is_empty() {
                0
            } else {
                groups.len()
            },
            false,
        );
        for group in self.hidden.iter() {
            hidden[group.index()] = true;
        }
        for index in 0..hidden.len() {
            hidden[index] |= hidden[groups[index].parent.index()];
        }
    }

    /// Takes a new version of the same scene. Groups are known again by name, or else by number.
    fn renew(&mut self, Ready { scene, pose }: Ready, time: f64) {
        let old = &self.scene.graph;
        let new = &scene.graph;
        let again = |group: GroupId| {
            let same_place = (group.index() < new.groups.len()
                && new.name_of(group) == old.name_of(group))
            .then_some(group);
            same_place.or_else(|| {
                new.names
                    .iter()
                    .find(|(_, name)| Some(name.as_str()) == old.name_of(group))
                    .map(|entry| entry.0)
            })
        };
        self.hidden = self
            .hidden
            .iter()
            .filter_map(|&group| again(group))
            .collect();
        self.selection = self.selection.and_then(|Selection { group, model }| {
            let group = again(group)?;
            let kept = model.filter(|&model| {
                new.models
                    .get(model)
                    .is_some_and(|model| model.group == group)
            });
            Some(Selection {
                group,
                model: kept.or_else(|| new.models.iter().position(|model| model.group == group)),
            })
        });
        let rig = &mut self.rig;
        let same_name = |index: &usize| {
            new.cameras
                .get(*index)
                .is_some_and(|camera| camera.name == rig.camera.name)
        };
        match (
            rig.index.map(|index| {
                std::iter::once(index)
                    .chain(0..new.cameras.len())
                    .find(same_name)
            }),
            again(rig.camera.group),
            again(rig.camera.target),
        ) {
            // A camera that was placed automatically would jump with every change of the scene's bounds.
            (Some(Some(index)), ..)
                if new.cameras[index].framed.is_some()
                    && rig.camera.framed.is_some()
                    && rig.camera.target == Graph::ROOT =>
            {
                rig.index = Some(index)
            }
            (Some(Some(index)), ..) => {
                rig.index = Some(index);
                rig.camera = new.cameras[index].clone();
            }
            (None, Some(group), Some(target)) => {
                rig.camera.group = group;
                rig.camera.target = target;
            }
            _ => *rig = Rig::new(new, 0, time),
        }
        // What follows from the scene follows it still, unless the user has chosen otherwise.
        let [before, after] = [&self.scene, &scene]
            .map(|scene| RenderOptions::default().window_style(scene, self.style.quality));
        if self.style.mode == before.mode {
            self.style.mode = after.mode;
        }
        if self.style.guides.axes == before.guides.axes {
            self.style.guides.axes = after.guides.axes;
        }
        self.scene = scene;
        self.pose = pose;
        self.apply_hidden();
    }
}

impl Session {
    /// `loader` must already be loading `request`.
    pub fn new(
        request: Request,
        preferences: RenderOptions,
        quality: Quality,
        loader: Loader,
        time: f64,
    ) -> Self {
        Self {
            request,
            stage: None,
            report: Report::default(),
            clock: Clock::new(time),
            editor: Editor::default(),
            handles: Handles::default(),
            question: None,
            notice: None,
            inspecting: false,
            helping: false,
            finished: false,
            wants_screenshot: false,
            generation: 0,
            loading: true,
            refinement: 0,
            preferences,
            quality,
            loader,
        }
    }

    pub fn reload(&mut self) {
        self.request.edited = self.editor.edited();
        self.loading = true;
        self.loader.load(&self.request);
    }

    pub fn collect_deliveries(&mut self) {
        while let Some(delivery) = self.loader.wait(Duration::ZERO) {
            self.accept(delivery);
        }
    }

    pub fn accept(&mut self, delivery: Delivery) {
        self.loading = !self.loader.is_latest(&delivery);
        let Delivery {
            ready,
            report,
            path,
            ..
        } = delivery;
        if let Some(file) = self
            .editor
            .conflict()
            .filter(|_| self.question.is_none() && self.handles.drag.is_none())
        {
            self.question = Some(Question::Conflict(file));
        }
        if ready.is_none() && self.request.refinement != self.refinement {
            self.tell(
                report
                    .entries()
                    .iter()
                    .find(|entry| entry.is_error())
                    .map_or("", |error| &error.message),
            );
            self.request.refinement = self.refinement;
            return self.reload();
        }
        if report.entries() != self.report.entries() {
            report.print();
        }
        self.report = report;
        let Some(ready) = ready else { return };
        self.generation += 1;
        if !self.loading {
            self.refinement = self.request.refinement;
        }
        match self.stage.as_mut().filter(|stage| stage.path == path) {
            Some(stage) => stage.renew(ready, self.clock.time),
            None => self.open_stage(ready, path),
        }
    }

    fn open_stage(&mut self, Ready { scene, pose }: Ready, path: PathBuf) {
        let camera = scene
            .camera_named(self.preferences.camera.take().as_deref())
            .map_err(|error| self.complain(&error))
            .unwrap_or(0);
        let rig = Rig::new(&scene.graph, camera, self.clock.time);
        let style = self.preferences.window_style(&scene, self.quality);
        self.stage = Some(Stage {
            scene,
            pose,
            rig,
            style,
            selection: None,
            hidden: Vec::new(),
            path,
        });
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        self.notice = Some((text.into(), Instant::now() + NOTICE_TIME));
    }

    pub fn complain(&mut self, error: &Diagnostic) {
        error.print();
        self.tell(error.to_string());
    }

    /// Whether the picture changes with no input.
    pub fn is_moving(&self) -> bool {
        self.stage.as_ref().is_some_and(|stage| {
            let animated = stage.pose.is_animated()
                || !stage.scene.graph.emitters.is_empty()
                || stage.rig.camera.kind == CameraKind::Tour;
            stage.rig.is_flying() || animated && !self.clock.paused
        })
    }

    pub fn advance(&mut self, seconds: f64) {
        self.notice.take_if(|(_, until)| *until <= Instant::now());
        // A point could not be dragged while its path turned under the pointer.
        if self.is_moving() && self.handles.drag.is_none() {
            self.clock.advance(seconds);
        }
        if let Some(stage) = &mut self.stage {
            stage.pose.set_time(&stage.scene.graph, self.clock.time);
            stage
                .rig
                .update(&stage.scene.graph, self.clock.time, seconds);
            stage.style.selected = stage
                .selection
                .filter(|_| self.inspecting)
                .map(|selection| selection.group);
        }
    }

    /// The window's title, with the frame rate if things move.
    pub fn title(&self, rate: Option<f64>) -> String {
        let name = self
            .request
            .path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let mut parts = vec![format!(
            "{name}{}",
            if self.editor.is_dirty() { " *" } else { "" }
        )];
        if self.report.has_errors() {
            parts.push("error".into());
        }
        if let Some(Stage {
            rig,
            selection,
            scene,
            ..
        }) = &self.stage
        {
            parts.extend(rig.camera.name.clone());
            if rig.is_free() {
                parts.push("free".into());
            }
            parts.extend(
                selection
                    .map(|selection| format!("selected {}", describe(&scene.graph, selection))),
            );
        } else if self.loading {
            parts.push("loading".into());
        }
        if self.clock.paused {
            parts.push("paused".into());
        }
        if self.clock.speed != 1.0 {
            parts.push(format!("x{}", self.clock.speed as f32));
        }
        parts.push(rate.map_or("0 fps (still)".into(), |rate| format!("{rate:.0} fps")));
        format!("Orrery: {} | F1: inspector", parts.join(" | ")).replace(char::is_control, " ")
    }
}

/// The selection's name; else its nearest named ancestor's; else its model's.
pub fn describe(graph: &Graph, selection: Selection) -> &str {
    let named = graph
        .ancestry(selection.group)
        .take(3)
        .find_map(|group| graph.name_of(group));
    named
        .or(selection
            .model
            .map(|model| graph.meshes[graph.models[model].mesh.index()].text.as_str()))
        .unwrap_or("group")
}

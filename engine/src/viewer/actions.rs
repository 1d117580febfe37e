//! What the user can do, by key or by button.

use std::path::PathBuf;

use glam::DVec3;

use super::clock::Clock;
use super::session::{Question, Session, Stage};
use crate::format::edit::{Editor, Keep, Reshape};
use crate::render::plan::{Mode, Placed};
use crate::scene::{Camera, CameraKind, Graph, Lens};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    SwapMode,
    Escape,
    NextCamera,
    Watch(CameraKind),
    Reset,
    Pause,
    Hasten(f64),
    Step(f64),
    Axes,
    Paths,
    Labels,
    Focus,
    Normals,
    NextMode,
    Refine(i32),
    Inspect,
    Help,
    Screenshot,
    AddPoint,
    DeletePoint,
    Undo,
    Redo,
    Save,
    Quit,
}

/// The first two answers to a [`Question`]; the third is to leave it.
#[derive(Clone, Copy, PartialEq)]
pub enum Answer {
    /// Save the edits.
    Mine,
    /// Go by the file on disk.
    Theirs,
}

impl Session {
    pub fn perform(&mut self, action: Action) {
        match action {
            Action::Escape if self.helping => self.helping = false,
            Action::Pause => self.clock.paused ^= true,
            Action::Hasten(factor) => self.clock.hasten(factor),
            Action::Step(frames) => self.clock.step(frames),
            Action::Inspect => self.inspecting ^= true,
            Action::Help => self.helping ^= true,
            Action::Screenshot => self.wants_screenshot = true,
            Action::AddPoint => self.reshape(Reshape::AddAfter),
            Action::DeletePoint => self.reshape(Reshape::Delete),
            Action::Undo | Action::Redo if self.editor.step(action == Action::Undo) => {
                self.reload()
            }
            Action::Save => drop(self.save()),
            Action::Quit => self.leave_for(None),
            Action::Refine(steps)
                if let Some(highest) = self
                    .stage
                    .as_ref()
                    .and_then(|stage| stage.scene.assets.highest_level) =>
            {
                self.request.refinement = (self.request.refinement + steps).max(-(highest as i32));
                self.tell(format!("level {:+}", self.request.refinement));
                self.reload();
            }
            _ => {
                if action == Action::Reset {
                    self.clock = Clock {
                        paused: self.clock.paused,
                        ..Clock::new(0.0)
                    };
                }
                if let Some(notice) = self
                    .stage
                    .as_mut()
                    .and_then(|stage| stage.perform(action, self.clock.time))
                {
                    self.tell(notice);
                }
            }
        }
    }

    /// Whether nothing is left unsaved.
    fn save(&mut self) -> bool {
        let had_edits = self.editor.is_dirty();
        match self.editor.save() {
            Ok(None) => self.tell(if had_edits {
                "saved"
            } else {
                "nothing to save"
            }),
            Ok(Some(file)) => self.question = Some(Question::Conflict(file)),
            Err(error) => self.complain(&error),
        }
        self.reload();
        !self.editor.is_dirty()
    }

    /// Opens another file, or with `None` quits; asks first if there are unsaved edits.
    pub fn leave_for(&mut self, next: Option<PathBuf>) {
        match next {
            _ if self.editor.is_dirty() => self.question = Some(Question::Unsaved(next)),
            None => self.finished = true,
            Some(path) => {
                self.editor = Editor::default();
                self.clock = Clock::new(0.0);
                self.handles = Default::default();
                self.request.path = path;
                self.request.options.parameters = Vec::new();
                self.request.refinement = 0;
                self.reload();
            }
        }
    }

    pub fn answer(&mut self, answer: Option<Answer>) {
        match (self.question.take(), answer) {
            (Some(Question::Unsaved(next)), Some(Answer::Mine)) if self.save() => {
                self.leave_for(next)
            }
            (Some(Question::Unsaved(next)), Some(Answer::Theirs)) => {
                self.editor = Editor::default();
                self.leave_for(next);
            }
            (Some(Question::Conflict(file)), Some(answer)) => {
                match self.editor.resolve(
                    &file,
                    if answer == Answer::Mine {
                        Keep::Mine
                    } else {
                        Keep::Theirs
                    },
                ) {
                    Ok(copy) => self.tell(format!("the other version is in {}", copy.display())),
                    Err(error) => self.complain(&error),
                }
                self.reload();
            }
            _ => {}
        }
    }
}

impl Stage {
    /// Returns what to tell the user, if anything.
    fn perform(&mut self, action: Action, time: f64) -> Option<&'static str> {
        let graph = &self.scene.graph;
        let style = &mut self.style;
        let rig = &mut self.rig;
        match action {
            Action::SwapMode => rig.set_free(!rig.is_free()),
            Action::Escape => rig.set_free(true),
            Action::NextCamera => self.look_through(
                self.rig
                    .index
                    .map_or(0, |index| (index + 1) % graph.cameras.len()),
                time,
            ),
            Action::Reset => *rig = super::rig::Rig::new(graph, rig.index.unwrap_or(0), time),
            Action::Watch(kind) => {
                return self
                    .watch(kind, time)
                    .is_none()
                    .then_some("click a model first");
            }
            Action::Axes => style.guides.axes ^= true,
            Action::Paths => style.guides.paths ^= true,
            Action::Labels => style.guides.labels ^= true,
            Action::Focus => style.guides.focus ^= true,
            Action::Normals => style.guides.normals ^= true,
            Action::NextMode => {
                style.mode = match style.mode {
                    Mode::Line => Mode::Fill,
                    Mode::Fill => Mode::Point,
                    Mode::Point => Mode::Line,
                }
            }
            Action::Refine(steps) => {
                style.line_width = ((style.line_width / style.scale).round() + steps as f32)
                    .clamp(1.0, 5.0)
                    * style.scale
            }
            _ => {}
        }
        None
    }

    pub fn look_through(&mut self, camera: usize, time: f64) {
        self.rig.switch(
            &self.scene.graph,
            self.scene.graph.cameras[camera].clone(),
            Some(camera),
            time,
        );
    }

    /// Follows, chases or rides the selection.
    fn watch(&mut self, kind: CameraKind, time: f64) -> Option<()> {
        let graph = &self.scene.graph;
        let view = self.rig.view;
        let selected = self.selection?.group;
        // A rider's heading is that of the group with the path, whatever turns the model inside it.
        let aligned = |group: &_| graph.trails.iter().any(|trail| trail.group == *group);
        let target = graph
            .ancestry(selected)
            .take(if kind == CameraKind::Orbit { 0 } else { 3 })
            .find(aligned)
            .unwrap_or(selected);
        let place = self.pose.matrix(target).translation;
        let mut inside = vec![false; graph.groups.len()];
        for index in selected.index()..inside.len() {
            inside[index] = index == selected.index() || inside[graph.groups[index].parent.index()];
        }
        let own = self.scene.items.iter().any(|item| item.group == selected);
        let items = self.scene.items.iter().filter(|item| {
            if own {
                item.group == selected
            } else {
                inside[item.group.index()]
            }
        });
        let balls = items.map(|item| {
            Placed::new(
                self.pose.matrix(item.group),
                &self.scene.batches[item.batch as usize].shape,
                place,
            )
        });
        let radius = balls
            .map(|ball| f64::from(ball.centre.length() + ball.radius))
            .reduce(f64::max)
            .unwrap_or(view.distance / 10.0)
            .max(1e-9);
        let distance = 1.6 * radius / (view.lens.fov.to_radians() / 2.0).sin();
        let (position, look_at) = match kind {
            CameraKind::Chase => (DVec3::new(-1.0, 0.35, 0.0) * 1.3 * distance, DVec3::ZERO),
            CameraKind::Ride => (DVec3::Y * 1.1 * radius, DVec3::new(4.0, 1.1, 0.0) * radius),
            _ => (
                (view.eye - place).normalize_or(DVec3::Z) * distance,
                DVec3::ZERO,
            ),
        };
        let lens = Lens {
            near: view.lens.near.min(radius / 10.0),
            orthographic: None,
            ..view.lens
        };
        let name = Some(
            ["following", "chasing", "riding"]
                [usize::from(kind != CameraKind::Orbit) + usize::from(kind == CameraKind::Ride)]
            .into(),
        );
        let camera = Camera {
            name,
            target,
            position: Some(position),
            look_at,
            lens,
            ..Camera::new(kind, Graph::ROOT)
        };
        self.rig.switch(graph, camera, None, time);
        Some(())
    }
}

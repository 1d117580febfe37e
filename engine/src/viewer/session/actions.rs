//! What the user can do, by key or by button.

use super::hint;
use super::{Dialog, Session};
use crate::format::edit::Reshape;
use crate::render::Mode;
use crate::scene::CameraKind;
use crate::viewer::camera::rig::Rig;
use crate::viewer::editor::gizmo::Tool;
use crate::viewer::stage::Stage;
use crate::viewer::stage::clock::Clock;

/// In points.
const WIDEST_LINE: f32 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    SwapMode,
    Escape,
    NextCamera,
    Follow(CameraKind),
    Reset,
    Pause,
    MultiplySpeed(f64),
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
    FrameAll,
    Open(Dialog),
    Use(Tool),
    Duplicate,
    Rename,
    KeepView,
    AddPoint,
    /// The chosen control point, or else the selection.
    Delete,
    Undo,
    Redo,
    Save,
    Quit,
}

impl Session {
    pub fn perform(&mut self, action: Action) {
        match action {
            Action::Escape if self.panels.help => self.panels.help = false,
            Action::Escape if self.panels.dialog.is_some() => self.panels.dialog = None,
            Action::Escape if self.panels.messages => self.panels.messages = false,
            Action::Open(dialog) => {
                self.panels.inspector = true;
                self.panels.dialog = Some(dialog);
            }
            Action::Use(tool) => self.gizmo.choose(tool),
            Action::Duplicate => self.duplicate_selection(),
            Action::Rename => {
                self.panels.inspector = true;
                self.panels.renames = true;
            }
            Action::KeepView => self.keep_view(),
            Action::Inspect => {
                self.panels.inspector ^= true;
                hint::remember();
            }
            Action::Help => {
                self.panels.help ^= true;
                hint::remember();
            }
            Action::Screenshot => self.requests.screenshot = true,
            Action::Quit => self.leave_for(None),

            Action::Pause => self.clock.paused ^= true,
            Action::MultiplySpeed(factor) => self.clock.multiply_speed(factor),
            Action::Step(frames) => self.clock.step(frames),
            Action::Reset => self.reset(),
            Action::Follow(kind) => self.follow_selection(kind),
            Action::Refine(steps) => self.refine(steps),

            Action::AddPoint => self.reshape(Reshape::AddAfter),
            Action::Delete if self.handles.chosen.is_some() => self.reshape(Reshape::Delete),
            Action::Delete => self.delete_selection(),
            Action::Undo | Action::Redo => {
                if self.editor.step(action == Action::Undo) {
                    self.reload();
                }
            }
            Action::Save => self.save(),

            _ => {
                if let Some(stage) = &mut self.stage {
                    stage.perform(action, self.clock.time);
                }
            }
        }
    }

    fn reset(&mut self) {
        self.clock = Clock {
            paused: self.clock.paused,
            ..Clock::new(0.0)
        };
        if let Some(stage) = &mut self.stage {
            stage.rig = Rig::new(stage.scene.graph(), stage.rig.index.unwrap_or(0), 0.0);
        }
    }

    fn follow_selection(&mut self, kind: CameraKind) {
        let Some(stage) = &mut self.stage else { return };
        match stage.selection {
            Some(selection) => stage.follow(selection.group, kind, self.clock.time),
            None if kind == CameraKind::Orbit => stage.frame_everything(self.clock.time),
            None => self.tell("click a model first"),
        }
    }

    /// Changes the level of the scene's asteroids and subdivision; if it has none, the lines' width.
    fn refine(&mut self, steps: i32) {
        let Some(stage) = &mut self.stage else { return };
        let Some(highest_level) = stage.scene.prepared.assets.highest_level else {
            let style = &mut stage.style;
            let points = (style.line_width / style.scale).round() + steps as f32;
            style.line_width = points.clamp(1.0, WIDEST_LINE) * style.scale;
            return;
        };

        self.request.refinement = (self.request.refinement + steps).max(-(highest_level as i32));
        self.tell(format!("level {:+}", self.request.refinement));
        self.reload();
    }
}

impl Stage {
    /// The actions that change only how the scene is looked at.
    fn perform(&mut self, action: Action, time: f64) {
        let guides = &mut self.style.guides;
        match action {
            Action::SwapMode => self.rig.set_free(!self.rig.is_free()),
            Action::Escape => self.rig.set_free(true),
            Action::NextCamera => {
                let next = self.rig.index.map_or(0, |index| index + 1);
                self.look_through(next % self.scene.graph().cameras.len(), time);
            }
            Action::Axes => guides.axes ^= true,
            Action::Paths => guides.paths ^= true,
            Action::Labels => self.cycle_labels(),
            Action::FrameAll => self.frame_everything(time),
            Action::Focus => guides.focus ^= true,
            Action::Normals => guides.normals ^= true,
            Action::NextMode => {
                self.style.mode = match self.style.mode {
                    Mode::Line => Mode::Fill,
                    Mode::Fill => Mode::Point,
                    Mode::Point => Mode::Line,
                }
            }
            _ => {}
        }
    }

    /// From the scene's own labels, to every name, to none.
    fn cycle_labels(&mut self) {
        let graph = self.scene.graph();
        let guides = &mut self.style.guides;
        if !guides.labels {
            guides.labels = true;
            guides.names = graph.settings.labels || graph.labels.is_empty();
        } else if !guides.names && !graph.names.is_empty() {
            guides.names = true;
        } else {
            guides.labels = false;
        }
    }

    pub fn look_through(&mut self, index: usize, time: f64) {
        let graph = self.scene.graph();
        self.rig
            .switch(graph, graph.cameras[index].clone(), Some(index), time);
    }
}

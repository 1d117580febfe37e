//! What the user can do, by key or by button.

use super::{Dialog, Session, hint};
use crate::format::edit::Reshape;
use crate::render::Mode;
use crate::scene::CameraKind;
use crate::viewer::camera::rig::Rig;
use crate::viewer::editor::gizmo::Tool;
use crate::viewer::editor::saving::Exit;
use crate::viewer::stage::Stage;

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
    Faults,
    ControlNet,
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
    /// Deletes the chosen control point, or else the selection.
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
            Action::Duplicate => _ = self.build(|builder| builder.duplicate_selection()),
            Action::Rename => {
                self.panels.inspector = true;
                self.panels.renames = true;
            }
            Action::KeepView => self.keep_view(),
            Action::Inspect => {
                self.saving.set_typing(false);
                self.panels.inspector ^= true;
                hint::remember();
            }
            Action::Help => {
                self.panels.help ^= true;
                hint::remember();
            }
            Action::Screenshot => self.wants_screenshot = true,
            Action::Quit => self.leave(Exit::Quit),

            Action::Pause => self.clock.play_or_pause(),
            Action::MultiplySpeed(factor) => self.clock.multiply_speed(factor),
            Action::Step(frames) => self.clock.step(frames),
            Action::Reset => self.reset(),
            Action::Follow(kind) => self.follow_selection(kind),
            Action::Refine(steps) => self.refine(steps),

            Action::AddPoint => self.reshape(Reshape::AddAfter),
            Action::Delete if self.handles.chosen.is_some() => self.reshape(Reshape::Delete),
            Action::Delete => self.delete_selection(),
            Action::Undo => self.document.undo(),
            Action::Redo => self.document.redo(),
            Action::Save => self.save(),

            _ => {
                if let Some(stage) = &mut self.stage {
                    change_view(stage, action, self.clock.time);
                }
            }
        }
    }

    fn keep_view(&mut self) {
        let time = self.clock.time;
        if !self.build(|builder| builder.keep_view(time)) {
            return;
        }
        let is_animated = |stage: &Stage| {
            let camera = &stage.graph().cameras[stage.rig.home()];
            camera.is_independent() && !camera.is_constant()
        };
        if self.stage.as_ref().is_some_and(is_animated) {
            self.clock.pause_at(time);
            self.notice
                .tell("the camera now has this view at this time; save to keep it");
        } else {
            self.notice
                .tell("the scene now opens with this view; save to keep it");
        }
    }

    fn reset(&mut self) {
        self.clock.reset();
        if let Some(stage) = &mut self.stage {
            stage.rig = Rig::new(stage.graph(), stage.rig.index().unwrap_or(0), 0.0);
        }
    }

    fn follow_selection(&mut self, kind: CameraKind) {
        let Some(stage) = &mut self.stage else { return };
        match stage.selection() {
            Some(selection) => stage.follow(selection.group, kind, self.clock.time),
            None if kind == CameraKind::Orbit => stage.frame_everything(self.clock.time),
            None => self.notice.tell("click a model first"),
        }
    }

    /// Changes the level of the scene's asteroids and subdivision, or else the width of lines.
    fn refine(&mut self, steps: i32) {
        let Some(stage) = &mut self.stage else { return };
        let highest_level = stage.scene().prepared.assets.highest_level;
        let Some(highest_level) = highest_level.filter(|_| !self.document.is_run_by_program())
        else {
            let style = &mut stage.style;
            let points = (style.line_width / style.scale).round() + steps as f32;
            style.line_width = points.clamp(1.0, WIDEST_LINE) * style.scale;
            return;
        };

        let levels = self.document.refine(steps, -(highest_level as i32));
        self.notice.tell(format!("level {levels:+}"));
    }
}

/// The actions that change only how the scene is looked at.
fn change_view(stage: &mut Stage, action: Action, time: f64) {
    let guides = &mut stage.style.guides;
    match action {
        Action::SwapMode => stage.rig.set_free(!stage.rig.is_free()),
        Action::Escape => stage.rig.set_free(true),
        Action::NextCamera => {
            let next = stage.rig.index().map_or(0, |index| index + 1);
            stage.look_through(next % stage.graph().cameras.len(), time);
        }
        Action::Axes => guides.axes ^= true,
        Action::Paths => guides.paths ^= true,
        Action::Labels => cycle_labels(stage),
        Action::FrameAll => stage.frame_everything(time),
        Action::Focus => guides.focus ^= true,
        Action::Normals => guides.normals ^= true,
        Action::Faults => guides.faults ^= true,
        Action::ControlNet => guides.control_net ^= true,
        Action::NextMode => {
            stage.style.mode = match stage.style.mode {
                Mode::Line => Mode::Fill,
                Mode::Fill => Mode::Point,
                Mode::Point => Mode::Line,
            }
        }
        _ => {}
    }
}

/// Cycles through the scene's own labels, every group's name, and no labels.
fn cycle_labels(stage: &mut Stage) {
    let scene = stage.scene().clone();
    let graph = scene.graph();
    let guides = &mut stage.style.guides;
    if !guides.labels {
        guides.labels = true;
        guides.names = graph.settings.labels || graph.labels.is_empty();
    } else if !guides.names && !graph.names.is_empty() {
        guides.names = true;
    } else {
        guides.labels = false;
    }
}

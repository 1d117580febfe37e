//! From the mouse and the keyboard to the session.

use std::time::{Duration, Instant};

use glam::{DVec2, DVec3};
use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{Key, ModifiersState, NamedKey};

use super::actions::{Action, Answer};
use super::keys::{self, STEERING};
use super::session::{Selection, Session};
use crate::render::plan::pick;
use crate::scene::CameraKind;

const DOUBLE_CLICK: Duration = Duration::from_millis(400);
/// A press that moves fewer points than this is a click.
const CLICK_SLACK: f64 = 4.0;
const RADIANS_PER_POINT: f64 = 0.006;
/// A tap counts as held for this long, however short it was.
const TAP_SECONDS: f64 = 0.03;

#[derive(Default)]
pub struct Input {
    pointer: DVec2,
    /// The button that is down, and how far the pointer has gone since.
    pressed: Option<(MouseButton, f64)>,
    last_click: Option<(Instant, DVec2)>,
    modifiers: ModifiersState,
    held: [bool; STEERING.len()],
}

impl Input {
    pub fn is_steering(&self) -> bool {
        self.held.contains(&true)
    }

    /// Returns whether the picture may have changed. `taken` says that the inspector used the event;
    /// `left` and `size` place the view in the window.
    pub fn handle(
        &mut self,
        event: &WindowEvent,
        taken: bool,
        session: &mut Session,
        (left, size): (u32, [u32; 2]),
    ) -> bool {
        match event {
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::Focused(false) => self.held = Default::default(),
            WindowEvent::CloseRequested => session.leave_for(None),
            WindowEvent::DroppedFile(path) => session.leave_for(Some(path.clone())),
            WindowEvent::KeyboardInput {
                event,
                is_synthetic: false,
                ..
            } => self.key(event, taken, session),
            WindowEvent::CursorMoved { position, .. } => {
                return self.moved(
                    DVec2::new(position.x - f64::from(left), position.y),
                    session,
                    size,
                );
            }
            WindowEvent::MouseInput {
                state: ElementState::Pressed,
                button,
                ..
            } if !taken => {
                self.pressed = Some((*button, 0.0));
                if *button == MouseButton::Left {
                    session.grab(self.pointer, size);
                }
            }
            WindowEvent::MouseInput {
                state: ElementState::Released,
                ..
            } => self.released(session, size),
            WindowEvent::MouseWheel { delta, .. } if !taken => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => f64::from(*lines),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / 40.0,
                };
                for stage in session.stage.iter_mut() {
                    stage.rig.approach(0.1 * notches);
                }
            }
            _ => return false,
        }
        true
    }

    fn key(&mut self, event: &KeyEvent, taken: bool, session: &mut Session) {
        let text = event
            .logical_key
            .to_text()
            .unwrap_or_default()
            .to_lowercase();
        let down = event.state.is_pressed();
        let steering = STEERING.iter().position(|key| *key == text);
        let plain = !self.modifiers.control_key() && !self.modifiers.super_key();
        let axis = ["x", "y", "z"]
            .iter()
            .position(|key| *key == text)
            .filter(|_| plain);
        let action = keys::action(&event.logical_key, self.modifiers);
        if !down {
            if let Some(key) = steering {
                self.held[key] = false;
            }
        } else if session.question.is_some() {
            match (&event.logical_key, text.as_str()) {
                (_, "s") if plain => session.answer(Some(Answer::Mine)),
                (_, "d") if plain => session.answer(Some(Answer::Theirs)),
                (Key::Named(NamedKey::Escape), _) => session.answer(None),
                _ => {}
            }
        } else if taken && !matches!(action, Some(Action::Save | Action::Quit)) {
        } else if let (Some(drag), Some(axis)) = (&mut session.handles.drag, axis) {
            drag.axis = Some(axis);
        } else if let Some(key) = steering.filter(|_| plain) {
            if !std::mem::replace(&mut self.held[key], true) {
                self.steer(session, TAP_SECONDS);
            }
        } else if let Some(action) = action.filter(|action| {
            !event.repeat || matches!(action, Action::Step(_) | Action::Undo | Action::Redo)
        }) {
            session.perform(action);
        }
    }

    /// Moves the camera for the keys that are held.
    pub fn steer(&self, session: &mut Session, seconds: f64) {
        let Some(rig) = session
            .stage
            .as_mut()
            .map(|stage| &mut stage.rig)
            .filter(|_| self.is_steering())
        else {
            return;
        };
        let pace = seconds * if self.modifiers.shift_key() { 4.0 } else { 1.0 };
        let [ahead, left, near, roll] = [0, 2, 4, 6]
            .map(|key| f64::from(i8::from(self.held[key]) - i8::from(self.held[key + 1])) * pace);
        if rig.is_free() {
            rig.shift(DVec3::new(-left, near, -ahead) * 0.7);
            rig.roll(roll);
        } else {
            rig.turn(DVec2::new(left, -ahead) * 1.3);
            rig.approach(near * 1.2);
        }
    }

    fn moved(&mut self, to: DVec2, session: &mut Session, size: [u32; 2]) -> bool {
        let by = to - std::mem::replace(&mut self.pointer, to);
        let (Some((button, travelled)), Some(stage)) = (&mut self.pressed, &mut session.stage)
        else {
            return false;
        };
        let points = by / f64::from(stage.style.scale);
        let view = stage.rig.view;
        *travelled += points.length();
        match (&mut session.handles.drag, *button) {
            (Some(drag), _) => drag.pointer = Some(to).filter(|_| *travelled > CLICK_SLACK / 2.0),
            (None, MouseButton::Left) => stage.rig.turn(
                points
                    * DVec2::new(1.0, -1.0)
                    * RADIANS_PER_POINT
                    * if stage.rig.is_free() { 0.5 } else { 1.0 },
            ),
            (None, _) => stage.rig.shift(
                DVec3::new(-by.x, by.y, 0.0) * view.pixel_size(view.distance, size[1].into())
                    / view.distance,
            ),
        }
        true
    }

    fn released(&mut self, session: &mut Session, size: [u32; 2]) {
        let pressed = self.pressed.take();
        session.follow_drag(size);
        let was_dragging = session.handles.drag.take().is_some();
        session.editor.end_gesture();
        let clicked = matches!(pressed, Some((MouseButton::Left, travelled)) if travelled < CLICK_SLACK)
            && !was_dragging;
        let Some(stage) = session.stage.as_mut().filter(|_| clicked) else {
            return;
        };
        let again = |(when, at): (Instant, DVec2)| {
            when.elapsed() < DOUBLE_CLICK && at.distance(self.pointer) < 2.0 * CLICK_SLACK
        };
        // The first click of two has chosen already; the model may have moved on since.
        if self
            .last_click
            .replace((Instant::now(), self.pointer))
            .is_some_and(again)
            && stage.selection.is_some()
        {
            return session.perform(Action::Watch(CameraKind::Orbit));
        }
        let model = pick(&stage.frame(size), self.pointer);
        stage.selection = model.map(|model| Selection {
            group: stage.scene.graph.models[model].group,
            model: Some(model),
        });
        session.handles.chosen = None;
    }
}

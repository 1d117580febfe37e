//! Passes mouse and keyboard events on to the session.

use std::time::{Duration, Instant};

use glam::{DVec2, DVec3};
use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{ModifiersState, NamedKey, PhysicalKey};

use crate::render::visibility::pick;
use crate::scene::CameraKind;
use crate::viewer::editor::saving::{Answer, Question};
use crate::viewer::session::Session;
use crate::viewer::session::actions::Action;
use crate::viewer::stage::Selection;
use crate::viewer::ui::keys::{self, Steer};

const DOUBLE_CLICK: Duration = Duration::from_millis(400);
/// A press that moves fewer points than this is a click.
const CLICK_TOLERANCE: f64 = 4.0;
const ORBIT_RADIANS_PER_POINT: f64 = 0.006;
const LOOK_RADIANS_PER_POINT: f64 = 0.003;
/// A touchpad reports pixels, and a wheel reports notches.
const PIXELS_PER_NOTCH: f64 = 40.0;
const DOLLY_PER_NOTCH: f64 = 0.1;
/// A tap counts as held for this long, however short it was.
const TAP_SECONDS: f64 = 0.03;
/// How much faster steering is with Shift.
const SHIFT_SPEED_FACTOR: f64 = 4.0;
/// In multiples of the distance to the focus, per second.
const FLYING_SPEED: f64 = 0.7;
const DOLLY_SPEED: f64 = 1.2;
/// In radians per second.
const ORBIT_SPEED: f64 = 1.3;

/// The part of the window that shows the scene, in pixels.
#[derive(Clone, Copy)]
pub struct Viewport {
    pub left: u32,
    pub size: [u32; 2],
}

#[derive(Default)]
pub struct Input {
    pointer: DVec2,
    press: Option<Press>,
    last_click: Option<Click>,
    modifiers: ModifiersState,
    /// The held keys are stored as physical keys, since a key's letter can change while it is down.
    held: Vec<(PhysicalKey, Steer)>,
    /// The names of the keys that were pressed since the last frame.
    pressed_keys: Vec<String>,
}

struct Press {
    button: MouseButton,
    /// In points.
    travelled: f64,
}

struct Click {
    time: Instant,
    position: DVec2,
}

impl Input {
    pub fn take_pressed_keys(&mut self) -> Vec<String> {
        std::mem::take(&mut self.pressed_keys)
    }

    pub fn is_steering(&self) -> bool {
        !self.held.is_empty()
    }

    /// Returns whether the image may have changed. `is_taken` says that the inspector used the event.
    pub fn handle(
        &mut self,
        event: &WindowEvent,
        is_taken: bool,
        session: &mut Session,
        viewport: Viewport,
    ) -> bool {
        match event {
            WindowEvent::ModifiersChanged(modifiers) => {
                self.modifiers = modifiers.state();
                session.gizmo.inverts_snapping =
                    self.modifiers.control_key() || self.modifiers.super_key();
                // A Mac reports no releases while Cmd is down.
                if self.modifiers.super_key() {
                    self.held.clear();
                }
            }
            WindowEvent::Focused(false) => self.held.clear(),
            WindowEvent::CloseRequested => session.perform(Action::Quit),
            WindowEvent::DroppedFile(path) => session.take_dropped(path),
            WindowEvent::KeyboardInput { event, .. } if !event.state.is_pressed() => {
                self.held.retain(|(key, _)| *key != event.physical_key)
            }
            WindowEvent::KeyboardInput {
                event,
                is_synthetic: false,
                ..
            } => self.press_key(event, is_taken, session),
            WindowEvent::CursorMoved { position, .. } => {
                let in_viewport = DVec2::new(position.x - f64::from(viewport.left), position.y);
                return self.move_pointer(in_viewport, session, viewport.size);
            }
            WindowEvent::MouseInput {
                state: ElementState::Pressed,
                button,
                ..
            } if !is_taken => {
                self.press = Some(Press {
                    button: *button,
                    travelled: 0.0,
                });
                if *button == MouseButton::Left {
                    session.grab(self.pointer, viewport.size);
                }
            }
            WindowEvent::MouseInput {
                state: ElementState::Released,
                ..
            } => self.release_button(session, viewport.size),
            WindowEvent::MouseWheel { delta, .. } if !is_taken => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => f64::from(*lines),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_PER_NOTCH,
                };
                dolly(session, DOLLY_PER_NOTCH * notches);
            }
            WindowEvent::PinchGesture { delta, .. } if !is_taken && delta.is_finite() => {
                dolly(session, *delta)
            }
            _ => return false,
        }
        true
    }

    fn press_key(&mut self, event: &KeyEvent, is_taken: bool, session: &mut Session) {
        let letter = keys::plain_letter(&event.logical_key, self.modifiers);
        if let Some(question) = session.saving.question() {
            let has_field = matches!(question, Question::ReadOnly { .. });
            match letter.filter(|_| !has_field) {
                Some('s') => session.answer(Answer::Mine),
                Some('d') => session.answer(Answer::Theirs),
                _ if event.logical_key == NamedKey::Escape => session.answer(Answer::Cancel),
                _ => {}
            }
            return;
        }

        let action = keys::action(&event.logical_key, self.modifiers);
        if is_taken && !matches!(action, Some(Action::Save | Action::Quit)) {
            return;
        }
        if !event.repeat {
            self.pressed_keys
                .extend(keys::name(&event.logical_key, self.modifiers));
        }
        if session.handles.is_dragging()
            && let Some(axis) = letter.and_then(|letter| "xyz".find(letter))
        {
            session.handles.constrain_drag(axis);
        } else if let Some(steer) = letter.and_then(keys::steer) {
            self.hold(event.physical_key, steer, session);
        } else if let Some(action) = action {
            let repeats = matches!(action, Action::Step(_) | Action::Undo | Action::Redo);
            if repeats || !event.repeat {
                session.perform(action);
            }
        }
    }

    fn hold(&mut self, key: PhysicalKey, steer: Steer, session: &mut Session) {
        if self.held.iter().all(|(other, _)| *other != key) {
            self.held.push((key, steer));
            self.steer(session, TAP_SECONDS);
        }
    }

    /// Moves the camera for the keys that are held.
    pub fn steer(&self, session: &mut Session, seconds: f64) {
        let Some(stage) = &mut session.stage else {
            return;
        };
        if !self.is_steering() {
            return;
        }

        let pace = if self.modifiers.shift_key() {
            SHIFT_SPEED_FACTOR * seconds
        } else {
            seconds
        };
        let amount = |steer: Steer| {
            if self.held.iter().any(|(_, held)| *held == steer) {
                pace
            } else {
                0.0
            }
        };
        let ahead = amount(Steer::Ahead) - amount(Steer::Back);
        let left = amount(Steer::Left) - amount(Steer::Right);
        let nearer = amount(Steer::Nearer) - amount(Steer::Farther);
        let roll = amount(Steer::Clockwise) - amount(Steer::Anticlockwise);

        let rig = &mut stage.rig;
        if rig.is_free() {
            rig.pan(DVec3::new(-left, nearer, -ahead) * FLYING_SPEED);
            rig.roll(roll);
        } else {
            rig.turn(DVec2::new(left, -ahead) * ORBIT_SPEED);
            if nearer != 0.0 {
                stage.dolly(nearer * DOLLY_SPEED);
            }
        }
    }

    fn move_pointer(&mut self, to: DVec2, session: &mut Session, [_, height]: [u32; 2]) -> bool {
        let pixels = to - self.pointer;
        self.pointer = to;
        session.gizmo.pointer = to;
        let (Some(press), Some(stage)) = (&mut self.press, &mut session.stage) else {
            return false;
        };
        let points = pixels / f64::from(stage.style.scale);
        press.travelled += points.length();

        let rig = &mut stage.rig;
        if session.handles.is_dragging() {
            if press.travelled > CLICK_TOLERANCE / 2.0 {
                session.handles.drag_to(to);
            }
        } else if session.gizmo.is_held() {
            // The gizmo reads the pointer once a frame.
        } else if press.button == MouseButton::Left {
            let rate = if rig.is_free() {
                LOOK_RADIANS_PER_POINT
            } else {
                ORBIT_RADIANS_PER_POINT
            };
            rig.turn(DVec2::new(points.x, -points.y) * rate);
        } else {
            let pixel = rig.view().pixel_size(rig.view().distance, height.into());
            rig.pan(DVec3::new(-pixels.x, pixels.y, 0.0) * pixel / rig.view().distance);
        }
        true
    }

    fn release_button(&mut self, session: &mut Session, size: [u32; 2]) {
        let was_dragging = session.release(size);
        let Some(press) = self.press.take() else {
            return;
        };
        if press.button == MouseButton::Left && press.travelled < CLICK_TOLERANCE && !was_dragging {
            self.click(session, size);
        }
    }

    fn click(&mut self, session: &mut Session, size: [u32; 2]) {
        let Some(stage) = &mut session.stage else {
            return;
        };
        let previous = self.last_click.replace(Click {
            time: Instant::now(),
            position: self.pointer,
        });
        let is_double = previous.is_some_and(|click| {
            click.time.elapsed() < DOUBLE_CLICK
                && click.position.distance(self.pointer) < 2.0 * CLICK_TOLERANCE
        });
        // The first click of a double click has selected the model, which may have moved since.
        if is_double && stage.selection().is_some() {
            return session.perform(Action::Follow(CameraKind::Orbit));
        }

        let model = pick(&stage.frame(size), self.pointer);
        let selection = model.map(|model| Selection {
            group: stage.graph().models[model].group,
            model: Some(model),
        });
        stage.set_selection(selection);
        session.handles.chosen = None;
    }
}

fn dolly(session: &mut Session, fraction: f64) {
    if let Some(stage) = &mut session.stage {
        stage.dolly(fraction);
    }
}

//! The keys: what each does, and how the help lists them.

use winit::keyboard::{Key, ModifiersState, NamedKey};

use super::actions::Action;
use crate::scene::CameraKind;

/// Held down, these move the camera.
pub const STEERING: [&str; 8] = ["w", "s", "a", "d", "e", "q", "v", "z"];

pub const HELP: &[(&str, &str)] = &[
    (
        "drag, right drag, wheel",
        "orbit (free mode: look), pan, zoom",
    ),
    ("W S A D", "orbit; in free mode, fly"),
    ("E Q", "nearer, farther; in free mode, up, down"),
    ("Z V", "roll, in free mode"),
    ("Tab, Esc", "swap orbit and free mode; free mode"),
    ("C, R", "next camera; reset view and clock"),
    ("click", "select a model"),
    (
        "F or double click, G, H",
        "follow, chase, ride the selection",
    ),
    ("Space, [ ], B", "pause; slower, faster; backwards"),
    ("Left, Right", "step one frame"),
    ("M", "line, fill, point"),
    (
        "X, P, L, N, .",
        "axes, paths, labels, normals, look-at marker",
    ),
    ("+ -", "level of asteroids and subdivision, else line width"),
    ("F1 or I", "inspector, with handles on control points"),
    ("X Y Z while dragging", "keep a point to that axis"),
    (
        "Insert, Delete",
        "add a point after the chosen one; delete it",
    ),
    ("Ctrl+Z, Ctrl+Y, Ctrl+S", "undo, redo, save"),
    ("F12, Ctrl+Q", "screenshot, quit"),
];

pub fn action(key: &Key, modifiers: ModifiersState) -> Option<Action> {
    let text = key.to_text().unwrap_or_default().to_lowercase();
    if modifiers.control_key() || modifiers.super_key() {
        return match text.as_str() {
            "q" => Some(Action::Quit),
            "s" => Some(Action::Save),
            "z" if !modifiers.shift_key() => Some(Action::Undo),
            "z" | "y" => Some(Action::Redo),
            _ => None,
        };
    }
    Some(match (key, text.as_str()) {
        (Key::Named(NamedKey::Tab), _) if !modifiers.alt_key() => Action::SwapMode,
        (Key::Named(NamedKey::Escape), _) => Action::Escape,
        (Key::Named(NamedKey::ArrowLeft), _) => Action::Step(-1.0),
        (Key::Named(NamedKey::ArrowRight), _) => Action::Step(1.0),
        (Key::Named(NamedKey::Insert), _) => Action::AddPoint,
        (Key::Named(NamedKey::Delete), _) => Action::DeletePoint,
        (Key::Named(NamedKey::F12), _) => Action::Screenshot,
        (Key::Named(NamedKey::F1), _) | (_, "i") => Action::Inspect,
        (_, " ") => Action::Pause,
        (_, "[") => Action::Hasten(0.5),
        (_, "]") => Action::Hasten(2.0),
        (_, "b") => Action::Hasten(-1.0),
        (_, "c") => Action::NextCamera,
        (_, "r") => Action::Reset,
        (_, "f") => Action::Watch(CameraKind::Orbit),
        (_, "g") => Action::Watch(CameraKind::Chase),
        (_, "h") => Action::Watch(CameraKind::Ride),
        (_, "m") => Action::NextMode,
        (_, "x") => Action::Axes,
        (_, "p") => Action::Paths,
        (_, "l") => Action::Labels,
        (_, "n") => Action::Normals,
        (_, ".") => Action::Focus,
        (_, "+" | "=") => Action::Refine(1),
        (_, "-") => Action::Refine(-1),
        (_, "?") => Action::Help,
        _ => return None,
    })
}

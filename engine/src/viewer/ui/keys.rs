//! The keys: what each does, and how the help lists them.

use winit::keyboard::{Key, ModifiersState, NamedKey};

use crate::scene::CameraKind;
use crate::viewer::editor::gizmo::Tool;
use crate::viewer::session::Dialog;
use crate::viewer::session::actions::Action;

/// What a key does to the camera while it is held.
#[derive(Clone, Copy, PartialEq)]
pub enum Steer {
    Ahead,
    Back,
    Left,
    Right,
    Nearer,
    Farther,
    Clockwise,
    Anticlockwise,
}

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
    ("O or Home", "frame everything"),
    ("Space, [ ], B", "pause; slower, faster; backwards"),
    ("Left, Right", "step one frame"),
    ("M", "line, fill, point"),
    (
        "X, P, L, N, .",
        "axes, paths, labels, normals, look-at marker",
    ),
    ("T, U", "faulty triangles; a patch file's control net"),
    ("+ -", "level of asteroids and subdivision, else line width"),
    ("F1 or I", "inspector, with a gizmo and control points"),
    ("Ctrl+N, Ctrl+D, F2", "add; duplicate, rename the selection"),
    ("1 2 3; Ctrl while dragging", "move, rotate, scale; snap"),
    ("X Y Z while dragging", "keep a point to that axis"),
    (
        "K or Insert; Delete",
        "add a point; delete it, or the selection",
    ),
    ("Ctrl+K, Ctrl+E", "keep this view; record or export"),
    ("Ctrl+Z, Ctrl+Y, Ctrl+S", "undo, redo, save"),
    ("F12 or Ctrl+P, Ctrl+Q", "screenshot, quit"),
];

/// Spells `keys` for this system: a Mac has Cmd in place of Ctrl.
pub fn spelled(keys: &str) -> String {
    if cfg!(target_os = "macos") {
        keys.replace("Ctrl", "Cmd")
    } else {
        keys.into()
    }
}

/// Windows can report AltGr as Ctrl with Alt, and on many keyboards that is how `[` is typed.
fn is_command(modifiers: ModifiersState) -> bool {
    modifiers.super_key() || (modifiers.control_key() && !modifiers.alt_key())
}

/// The character that the key types, in lower case, unless it is part of a command.
pub fn plain_letter(key: &Key, modifiers: ModifiersState) -> Option<char> {
    if is_command(modifiers) {
        return None;
    }
    key.to_text()?.to_lowercase().chars().next()
}

/// The name by which a program knows the key. A key that is part of a command has none.
pub fn name(key: &Key, modifiers: ModifiersState) -> Option<String> {
    match key {
        _ if is_command(modifiers) => None,
        Key::Character(text) => Some(text.to_lowercase()),
        Key::Named(named) => Some(format!("{named:?}")),
        _ => None,
    }
}

pub fn steer(letter: char) -> Option<Steer> {
    Some(match letter {
        'w' => Steer::Ahead,
        's' => Steer::Back,
        'a' => Steer::Left,
        'd' => Steer::Right,
        'e' => Steer::Nearer,
        'q' => Steer::Farther,
        'v' => Steer::Clockwise,
        'z' => Steer::Anticlockwise,
        _ => return None,
    })
}

pub fn action(key: &Key, modifiers: ModifiersState) -> Option<Action> {
    let text = key.to_text().unwrap_or_default().to_lowercase();
    if is_command(modifiers) {
        return match text.as_str() {
            "q" | "w" => Some(Action::Quit),
            "p" => Some(Action::Screenshot),
            "n" => Some(Action::Open(Dialog::Add)),
            "e" => Some(Action::Open(Dialog::Export)),
            "d" => Some(Action::Duplicate),
            "k" => Some(Action::KeepView),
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
        (Key::Named(NamedKey::Insert), _) | (_, "k") => Action::AddPoint,
        // A Mac's delete key sends Backspace.
        (Key::Named(NamedKey::Delete | NamedKey::Backspace), _) => Action::Delete,
        (Key::Named(NamedKey::F12), _) => Action::Screenshot,
        (Key::Named(NamedKey::F1), _) | (_, "i") => Action::Inspect,
        (Key::Named(NamedKey::F2), _) => Action::Rename,
        (Key::Named(NamedKey::Home), _) | (_, "o") => Action::FrameAll,
        (_, "1") => Action::Use(Tool::Translate),
        (_, "2") => Action::Use(Tool::Rotate),
        (_, "3") => Action::Use(Tool::Scale),
        (_, " ") => Action::Pause,
        (_, "[") => Action::MultiplySpeed(0.5),
        (_, "]") => Action::MultiplySpeed(2.0),
        (_, "b") => Action::MultiplySpeed(-1.0),
        (_, "c") => Action::NextCamera,
        (_, "r") => Action::Reset,
        (_, "f") => Action::Follow(CameraKind::Orbit),
        (_, "g") => Action::Follow(CameraKind::Chase),
        (_, "h") => Action::Follow(CameraKind::Ride),
        (_, "m") => Action::NextMode,
        (_, "x") => Action::Axes,
        (_, "p") => Action::Paths,
        (_, "l") => Action::Labels,
        (_, "n") => Action::Normals,
        (_, "t") => Action::Faults,
        (_, "u") => Action::ControlNet,
        (_, ".") => Action::Focus,
        (_, "+" | "=") => Action::Refine(1),
        (_, "-") => Action::Refine(-1),
        (_, "?") => Action::Help,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_gets_characters_and_names_but_no_commands() {
        let letter = Key::Character("É".into());
        assert_eq!(name(&letter, ModifiersState::SHIFT).unwrap(), "é");
        assert_eq!(name(&letter, ModifiersState::CONTROL), None);
        let named = |key| name(&Key::Named(key), ModifiersState::empty()).unwrap();
        let keys = [
            NamedKey::Space,
            NamedKey::Enter,
            NamedKey::ArrowUp,
            NamedKey::F5,
        ];
        assert_eq!(keys.map(named), ["Space", "Enter", "ArrowUp", "F5"]);
    }

    #[test]
    fn keys_work_from_mac_and_portuguese_keyboards() {
        let typed = |text: &str, modifiers| action(&Key::Character(text.into()), modifiers);
        assert_eq!(typed("s", ModifiersState::SUPER), Some(Action::Save));
        assert_eq!(
            typed("Z", ModifiersState::SUPER | ModifiersState::SHIFT),
            Some(Action::Redo)
        );
        assert_eq!(typed("q", ModifiersState::SUPER), Some(Action::Quit));
        assert_eq!(typed("k", ModifiersState::empty()), Some(Action::AddPoint));
        assert_eq!(
            typed("[", ModifiersState::CONTROL | ModifiersState::ALT),
            Some(Action::MultiplySpeed(0.5))
        );
        assert_eq!(
            action(&Key::Named(NamedKey::Backspace), ModifiersState::empty()),
            Some(Action::Delete)
        );
    }
}

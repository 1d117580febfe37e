//! The window's title.

use crate::viewer::session::Session;

/// `rate` is in frames per second, and is `None` while nothing moves.
pub fn title(session: &Session, rate: Option<f64>) -> String {
    let name = session
        .document
        .path()
        .file_name()
        .unwrap_or_default()
        .display();
    let unsaved_mark = if session.document.editor().is_dirty() {
        " *"
    } else {
        ""
    };
    let mut parts = vec![format!("{name}{unsaved_mark}")];
    if session.document.report().has_errors() {
        parts.push("error".into());
    }

    if let Some(stage) = &session.stage {
        parts.extend(stage.rig.camera().name.clone());
        if stage.rig.is_free() {
            parts.push("free".into());
        }
        if let Some(selection) = stage.selection() {
            parts.push(format!("selected {}", selection.describe(stage.graph())));
        }
    } else if session.document.is_loading() {
        parts.push("loading".into());
    }

    if session.saving.question().is_some() {
        parts.push("waiting for an answer".into());
    }
    if !session.clock.is_playing() {
        parts.push("paused".into());
    }
    if session.clock.speed != 1.0 {
        parts.push(format!("x{}", session.clock.speed as f32));
    }
    parts.push(match rate {
        Some(rate) => format!("{rate:.0} fps"),
        None => "0 fps (still)".into(),
    });

    format!("Orrery: {} | F1: inspector", parts.join(" | ")).replace(char::is_control, " ")
}

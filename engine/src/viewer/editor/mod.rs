//! The editor: it turns what the user does into edits of the scene's text, and saves them.

pub mod building;
pub mod gizmo;
pub mod handles;
pub mod rescue;
pub mod saving;

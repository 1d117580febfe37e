//! The editor. `document` is the open file with its unsaved edits. `building`, `gizmo`, `handles` and
//! `parts` turn what the user does into edits of it, and `saving` and `rescue` write those edits out.

pub mod building;
pub mod curves;
pub mod document;
pub mod gizmo;
pub mod handles;
pub mod marks;
pub mod parts;
pub mod rescue;
pub mod saving;

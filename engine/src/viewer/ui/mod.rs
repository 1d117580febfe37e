//! All that egui draws: the inspector's panels, messages, questions and handles; and the list of keys.

mod clips;
mod controls;
mod dialogs;
mod fields;
mod handles;
mod inspector;
mod keyframes;
pub mod keys;
mod matrices;
mod model;
pub mod outline;
mod overlays;
mod parameters;
mod selection;
mod theme;
mod timeline;
mod tree;

pub use controls::Statistics;
pub use inspector::{Inspector, WIDTH, is_needed};
pub use theme::set_theme;

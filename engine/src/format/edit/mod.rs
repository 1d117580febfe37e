//! Editing the user's files. An edit is a splice in the file's text, from which the scene is loaded
//! again, so that whatever is saved is exactly what was seen and every other byte stays as it was.

mod additions;
mod camera;
mod curves;
mod editor;
mod file_style;
mod keyframes;
mod merge;
mod obj;
mod points;
mod polygon;
mod saving;
mod splices;
mod structure;
mod swp;
mod values;
mod written_keys;

pub use additions::{Addition, with_numbers};
pub use camera::{camera_xml, keep_view};
pub use curves::Curves;
pub use editor::{Edited, Editor, GestureId};
pub use keyframes::{ElementAtTime, KeyEdit, absent_value, add_key_to_term};
pub use polygon::{Polygon, Reshape};
pub use saving::{Keep, Obstacle, name_beside};
pub use splices::{Refusal, Splice};
pub use structure::{StepPlace, add_group, add_step, delete, duplicate, reparent};
pub use values::{is_computed, own_term, set_colour, set_term, set_text};
pub use written_keys::{TICK, rounded_time, times_showing_keys};

#[cfg(test)]
mod tests;

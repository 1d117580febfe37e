//! From a posed scene to pixels.
//!
//! `prepare` sorts a scene's models into batches, once. For each frame, `visibility` and `effects`
//! fill a [`DrawList`] without OpenGL, and `gl` draws it, with help from `cpu` where there is no
//! graphics card.

pub mod cpu;
mod draw_list;
pub mod effects;
mod frame;
pub mod gl;
mod options;
pub mod prepare;
mod style;
mod technique;
#[cfg(test)]
mod tests;
pub mod visibility;

pub use draw_list::DrawList;
pub use frame::Frame;
pub use options::RenderOptions;
pub use style::{Guides, Mode, Quality, Style, Tint};
pub use technique::{Technique, Techniques};

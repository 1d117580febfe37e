//! From a posed scene to pixels.
//!
//! `plan` decides what to draw, without OpenGL, and `gl` draws it, with help from `software` where there is no
//! graphics card. The public [`Renderer`] drives
//! both with no window; the viewer drives them itself.

pub mod gl;
mod offscreen;
mod options;
pub mod plan;
mod software;

pub use offscreen::{FrameStats, Renderer};
pub use options::RenderOptions;

//! From a posed scene to pixels: `plan` decides what to draw, without OpenGL, and `gl` draws it.

pub mod gl;
pub mod plan;

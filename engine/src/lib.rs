//! Orrery's engine. The `orrery` crate re-exports all of it, and has the introduction.
//!
//! Each module imports only from those to its left:
//!
//! ```text
//! digest <- report <- scene <- assets <- format <- render <- lint <- api <- export <- compare, doctor, viewer <- cli
//! ```

// The lower folders hold helpers that only the optional ones call. The default build finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod assets;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod compare;
mod digest;
#[cfg(feature = "cli")]
mod doctor;
#[cfg(feature = "export")]
mod export;
mod format;
#[cfg(fuzzing)]
pub mod fuzzing;
mod lint;
mod render;
mod report;
mod scene;
#[cfg(test)]
mod testing;
#[cfg(feature = "viewer")]
mod viewer;

pub use api::{Check, Counts, FrameStats, LoadOptions, NodeId, PosedScene, Renderer, Scene};
#[cfg(feature = "cli")]
pub use cli::main;
/// The earlier name of [`Video`].
#[cfg(feature = "export")]
pub use export::Video as Film;
#[cfg(feature = "export")]
pub use export::{ExportOptions, Video, export, upgrade};
pub use glium;
pub use render::{Mode, Quality, RenderOptions, Tint};
pub use report::{Error, ErrorKind};
pub use scene::builder::{
    Camera, Caption, Clip, Group, Light, Material, Model, Orbit, Orientation, Particles, Path,
    SceneBuilder, Spin,
};
pub use scene::motion::{Pace, Repeat, Upright};
pub use scene::{Anchor, AnimationCurve, Colour, Ease, Map, Shading};
#[cfg(feature = "viewer")]
pub use viewer::{FrameInput, FrameOutput, Viewer};

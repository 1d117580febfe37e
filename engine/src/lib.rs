//! Orrery's engine. The `orrery` crate re-exports all of it, and has the introduction.
//!
//! Each folder imports only from those to its left:
//!
//! ```text
//! scene <- assets <- format <- render <- lint <- api <- export <- doctor, viewer <- cli
//! ```

mod api;
mod assets;
mod cli;
mod doctor;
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
mod viewer;

pub use api::{Check, Counts, FrameStats, LoadOptions, NodeId, PosedScene, Renderer, Scene};
pub use cli::main;
/// The earlier name of [`Video`].
pub use export::Video as Film;
pub use export::{ExportOptions, Video, export, upgrade};
pub use render::{Mode, Quality, RenderOptions, Tint};
pub use report::{Error, ErrorKind};
pub use scene::builder::{
    Camera, Group, Light, Material, Model, Orbit, Orientation, Particles, Path, SceneBuilder,
};
pub use scene::motion::{Pace, Repeat, Upright};
pub use scene::{Colour, Map, Shading};
pub use viewer::Viewer;

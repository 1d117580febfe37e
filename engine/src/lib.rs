//! Orrery's engine: it reads scenes, poses them and draws them, in a window or into files.
//!
//! Data flows one way, and so do imports:
//!
//! ```text
//! bytes -> xml -> dialect -> reader -> scene -> pose -> draw -> render -> viewer | export
//!                                        + assets = world
//! ```

mod assets;
mod cli;
mod dialect;
mod draw;
mod edit;
mod export;
mod files;
#[cfg(fuzzing)]
pub mod fuzzing;
mod grammar;
mod limits;
mod motion;
mod pose;
mod reader;
mod relocate;
mod render;
mod report;
mod scene;
#[cfg(test)]
mod testing;
mod view;
mod viewer;
mod world;
mod xml;

pub use cli::main;

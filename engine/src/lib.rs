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
mod export;
mod format;
#[cfg(fuzzing)]
pub mod fuzzing;
mod load;
mod render;
mod report;
mod scene;
#[cfg(test)]
mod testing;
mod viewer;

pub use cli::main;

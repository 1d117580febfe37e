//! The two programs, run as users run them.

mod assets;
mod cameras;
mod classic;
mod export;
mod generator;
mod harness;
mod limits;
mod messages;
mod modern;
mod motion;
mod shipped;
#[cfg(target_os = "linux")]
mod window;

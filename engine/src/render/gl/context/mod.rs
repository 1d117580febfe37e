//! Getting an OpenGL 3.3 context, with a window or without. All of the engine's `unsafe` is in here.
//!
//! A process may have many contexts. glium is told to check before each call that its own is the
//! current one, and a context never leaves the thread that made it.
#![allow(unsafe_code)]

mod advice;
mod backend;
mod headless;
#[cfg(target_os = "macos")]
#[path = "macos.rs"]
mod platform;
#[cfg(windows)]
#[path = "windows.rs"]
mod platform;
#[cfg(not(any(windows, target_os = "macos")))]
#[path = "egl.rs"]
mod platform;
mod queries;
mod timer;
#[cfg(feature = "viewer")]
mod window;

use backend::{Windowless, core_profile};
pub use headless::headless;
use queries::Attempt;
pub use queries::Gl;
pub use timer::TimerQuery;
#[cfg(feature = "viewer")]
pub use window::{Events, GlWindow, is_catching_panics, with_event_loop};

//! Drawing with OpenGL, through glium. One renderer serves the window, images and videos.
//!
//! `stages` has the order of a frame, `call` makes one draw call, and `programs` assembles the shaders.

mod atlas;
mod bloom;
mod call;
mod capture;
mod context;
mod deformation;
mod depth;
mod driver;
mod effects;
mod error;
mod fallback;
mod hybrid;
mod impostors;
mod instances;
mod lines;
mod meshes;
mod overlays;
mod pass;
mod peeling;
mod programs;
mod renderer;
mod resources;
mod shadows;
mod stages;
mod stream;
mod target;
mod texels;
mod timing;
mod uploads;
mod webgl;

pub use capture::Capture;
#[cfg(feature = "viewer")]
pub use context::{Events, GlWindow, is_catching_panics, with_event_loop};
pub use context::{Gl, headless};
pub use driver::Driver;
use error::{Outcome, failed};
pub use fallback::Refusal;
pub use renderer::{DrawStats, GlRenderer};
pub use target::Target;
pub use webgl::WebShaders;

//! Getting an OpenGL 3.3 context, with a window or without. All of the engine's `unsafe` is in here.
//!
//! A process may have many contexts. glium is told to check before each call that its own is the
//! current one, and a context never leaves the thread that made it.
#![allow(unsafe_code)]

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

use std::ffi::{CStr, CString, c_void};
use std::rc::Rc;

use glium::backend::{Backend, Context};
use glium::debug::DebugCallbackBehavior;
use glutin::config::{Config, GlConfig};
use glutin::context::{ContextApi, ContextAttributesBuilder, GlProfile, Version};
use orrery_geometry::input::Diagnostic;
use queries::Queries;
pub use timer::TimerQuery;
#[cfg(feature = "viewer")]
pub use window::{Events, GlWindow, is_catching_panics, with_event_loop};

type Attempt<T> = Result<T, Box<dyn std::error::Error>>;

/// glium's context, with the few questions that glium cannot ask.
#[derive(Clone)]
pub struct Gl {
    pub context: Rc<Context>,
    /// `None` in a program's own context, since glium does not give out its function loader.
    queries: Option<Queries>,
}

/// A context for drawing pictures, which needs no window.
pub fn headless() -> Result<Gl, Diagnostic> {
    platform::open().map_err(|cause| {
        Diagnostic::error(format!("cannot start OpenGL 3.3: {cause}")).hint(platform::ADVICE)
    })
}

fn core_profile() -> ContextAttributesBuilder {
    ContextAttributesBuilder::new()
        .with_profile(GlProfile::Core)
        .with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))))
}

/// Sorts first the formats that a graphics card draws, with nothing that we do not need.
fn plainness(config: &Config) -> impl Ord + use<> {
    (
        !config.hardware_accelerated(),
        config.num_samples(),
        config.supports_transparency(),
    )
}

/// A system's context with nothing to show on.
///
/// # Safety
///
/// All three methods must speak of one context, which lives as long as the value does.
unsafe trait Windowless: 'static {
    fn function(&self, name: &CStr) -> *const c_void;
    fn is_current(&self) -> bool;
    fn make_current(&self) -> Attempt<()>;
}

struct WindowlessBackend<T>(T);

// SAFETY: every call goes to the one context that `Windowless` promises.
unsafe impl<T: Windowless> Backend for WindowlessBackend<T> {
    fn swap_buffers(&self) -> Result<(), glium::SwapBuffersError> {
        Ok(())
    }

    unsafe fn get_proc_address(&self, symbol: &str) -> *const c_void {
        CString::new(symbol).map_or(std::ptr::null(), |symbol| self.0.function(&symbol))
    }

    fn get_framebuffer_dimensions(&self) -> (u32, u32) {
        (1, 1)
    }

    fn resize(&self, _: (u32, u32)) {}

    fn is_current(&self) -> bool {
        self.0.is_current()
    }

    unsafe fn make_current(&self) {
        // Going on would send this context's calls to another, with that one's buffers.
        self.0.make_current().expect("the OpenGL context is lost");
    }
}

impl Gl {
    /// A context that a program has made. OpenGL's error flags are then left to that program.
    pub fn borrowed(context: Rc<Context>) -> Result<Self, Diagnostic> {
        // Versions of OpenGL ES compare as neither greater nor less.
        if *context.get_opengl_version() >= glium::Version(glium::Api::Gl, 3, 3) {
            return Ok(Self {
                context,
                queries: None,
            });
        }
        let found = context.get_opengl_version_string();
        Err(Diagnostic::error(format!(
            "the context must have OpenGL 3.3, found {found}"
        )))
    }

    fn windowless(system: impl Windowless) -> Attempt<Self> {
        system.make_current()?;
        let queries = Queries::load(|name| system.function(name))?;
        // SAFETY: glium checks that the context is current before each call.
        let context = unsafe {
            Context::new(
                WindowlessBackend(system),
                true,
                DebugCallbackBehavior::Ignore,
            )
        }?;
        Ok(Self::new(context, queries))
    }

    fn new(context: Rc<Context>, queries: Queries) -> Self {
        let gl = Self {
            context,
            queries: Some(queries),
        };
        // glium probes the driver as it starts, and what that leaves behind is not our mistake.
        gl.take_error();
        gl
    }
}

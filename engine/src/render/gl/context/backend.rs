//! What the platforms have in common: the context to ask for, and its adapter for glium.

use std::ffi::{CStr, CString, c_void};

use glium::backend::{Backend, Context};
use glium::debug::DebugCallbackBehavior;
use glutin::config::{Config, GlConfig};
use glutin::context::{ContextApi, ContextAttributesBuilder, GlProfile, Version};

use super::queries::{Attempt, Gl, Queries};

pub(super) fn core_profile() -> ContextAttributesBuilder {
    ContextAttributesBuilder::new()
        .with_profile(GlProfile::Core)
        .with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))))
}

/// Sorts first the formats that a graphics card draws, with nothing that we do not need.
pub(super) fn plainness(config: &Config) -> impl Ord + use<> {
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
pub(super) unsafe trait Windowless: 'static {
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
    pub(super) fn windowless(system: impl Windowless) -> Attempt<Self> {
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
}

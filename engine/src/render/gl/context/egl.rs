//! Linux and the BSDs: EGL gives a context with no display at all.

use std::ffi::{CStr, c_void};

use glutin::api::egl::context::PossiblyCurrentContext;
use glutin::api::egl::device::Device;
use glutin::api::egl::display::Display;
use glutin::config::{ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::prelude::*;

use super::{Attempt, Gl, Windowless, core_profile};

struct Surfaceless {
    context: PossiblyCurrentContext,
    display: Display,
}

// SAFETY: it owns the context and its display.
unsafe impl Windowless for Surfaceless {
    fn function(&self, name: &CStr) -> *const c_void {
        self.display.get_proc_address(name)
    }

    fn is_current(&self) -> bool {
        self.context.is_current()
    }

    fn make_current(&self) -> Attempt<()> {
        Ok(self.context.make_current_surfaceless()?)
    }
}

impl Drop for Surfaceless {
    fn drop(&mut self) {
        // EGL would keep a context that is current alive, with all its memory.
        let _ = self.context.make_not_current_in_place();
    }
}

pub fn open() -> Attempt<Gl> {
    let outcome = on_any_device();
    #[cfg(feature = "viewer")]
    let outcome = outcome.or_else(|cause| {
        in_hidden_window().map_err(|other| format!("{cause}; and in a window: {other}").into())
    });
    outcome
}

/// On the first device that works; EGL lists graphics cards before its software renderer.
fn on_any_device() -> Attempt<Gl> {
    let mut outcome = Err("EGL lists no device".into());
    for device in Device::query_devices()? {
        outcome = on_device(&device);
        if outcome.is_ok() {
            break;
        }
    }
    outcome
}

fn on_device(device: &Device) -> Attempt<Gl> {
    let template = ConfigTemplateBuilder::new()
        .with_surface_type(ConfigSurfaceTypes::empty())
        .build();
    // SAFETY: no native handles are passed, so none can dangle.
    let system = unsafe {
        let display = Display::with_device(device, None)?;
        let config = display
            .find_configs(template)?
            .next()
            .ok_or("EGL offers no configuration")?;
        let context = display.create_context(&config, &core_profile().build(None))?;
        Surfaceless {
            context: context.treat_as_possibly_current(),
            display,
        }
    };
    Gl::windowless(system)
}

/// For drivers that have only GLX, or whose EGL needs a display.
#[cfg(feature = "viewer")]
fn in_hidden_window() -> Attempt<Gl> {
    use super::window::{Events, GlWindow, with_event_loop};

    let attributes = winit::window::Window::default_attributes().with_visible(false);
    let window = with_event_loop(|events| GlWindow::open(Events::Idle(events), attributes))
        .map_err(|error| error.message)?;
    let gl = window.gl.clone();
    // The context needs its window, and may be in use until the program ends.
    std::mem::forget(window);
    Ok(gl)
}

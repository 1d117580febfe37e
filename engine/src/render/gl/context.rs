//! Getting an OpenGL 3.3 context, with a window or without. All `unsafe` of the project is here.
#![allow(unsafe_code)]

use std::error::Error;
use std::num::NonZeroU32;
use std::rc::Rc;

use glium::backend::{Context, Facade};
use glutin::config::{Config, ConfigTemplateBuilder};
use glutin::context::{ContextApi, ContextAttributesBuilder, GlProfile, Version};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{SwapInterval, WindowSurface};
use glutin_winit::{DisplayBuilder, GlWindow};
use orrery_geometry::input::Diagnostic;
use winit::event_loop::EventLoop;
use winit::raw_window_handle::HasWindowHandle;
use winit::window::{Window, WindowAttributes};

type Attempt<T> = Result<T, Box<dyn Error>>;

fn core_profile() -> ContextAttributesBuilder {
    ContextAttributesBuilder::new()
        .with_profile(GlProfile::Core)
        .with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))))
}

/// A context for drawing pictures, which needs no display where there is EGL.
pub fn headless() -> Result<Rc<Context>, Diagnostic> {
    #[cfg(not(target_vendor = "apple"))]
    let direct = surfaceless::open();
    #[cfg(target_vendor = "apple")]
    let direct: Attempt<Rc<Context>> = Err("no EGL".into());
    direct.or_else(|cause| invisible_window().map_err(|_| cause)).map_err(|cause| {
        Diagnostic::error(format!("cannot start OpenGL 3.3: {cause}"))
            .hint("on Debian or Ubuntu, install libegl1, libegl-mesa0 and libgl1-mesa-dri; no graphics card is needed")
    })
}

fn invisible_window() -> Attempt<Rc<Context>> {
    let events = EventLoop::new()?;
    let (window, display) = open_window(&events, Window::default_attributes().with_visible(false))?;
    // The context is in use until the program ends, and needs its window as long.
    std::mem::forget((window, events));
    Ok(display.get_context().clone())
}

/// A window with vertical sync.
pub fn open_window<T>(
    events: &EventLoop<T>,
    attributes: WindowAttributes,
) -> Attempt<(Window, glium::Display<WindowSurface>)> {
    let template = ConfigTemplateBuilder::new()
        .with_depth_size(24)
        .with_alpha_size(0);
    let plainest = |configs: Box<dyn Iterator<Item = Config> + '_>| {
        let rank = |config: &Config| {
            (
                config.num_samples(),
                config.supports_transparency(),
                !config.hardware_accelerated(),
            )
        };
        configs
            .min_by_key(rank)
            .expect("glutin reports an error rather than offer no configuration")
    };
    let (window, config) = DisplayBuilder::new()
        .with_window_attributes(Some(attributes))
        .build(events, template, plainest)?;
    let window = window.ok_or("no window was made")?;
    let wanted = core_profile().build(Some(window.window_handle()?.as_raw()));
    let canvas = window.build_surface_attributes(Default::default())?;
    // SAFETY: both are given the handle of a live window, which the caller keeps as long as the display.
    let (context, surface) = unsafe {
        (
            config.display().create_context(&config, &wanted)?,
            config.display().create_window_surface(&config, &canvas)?,
        )
    };
    let context = context.make_current(&surface)?;
    if let Err(cause) = surface.set_swap_interval(&context, SwapInterval::Wait(NonZeroU32::MIN)) {
        log::info!("no vertical sync: {cause}");
    }
    Ok((
        window,
        glium::Display::from_context_surface(context, surface)?,
    ))
}

#[cfg(not(target_vendor = "apple"))]
mod surfaceless {
    use std::ffi::{CString, c_void};

    use glium::backend::Backend;
    use glium::debug::DebugCallbackBehavior;
    use glutin::api::egl::context::PossiblyCurrentContext;
    use glutin::api::egl::device::Device;
    use glutin::api::egl::display::Display;
    use glutin::config::ConfigSurfaceTypes;

    use super::*;

    struct Surfaceless(Display, PossiblyCurrentContext);

    // SAFETY: every call goes to the one EGL context that this owns.
    unsafe impl Backend for Surfaceless {
        fn swap_buffers(&self) -> Result<(), glium::SwapBuffersError> {
            Ok(())
        }

        unsafe fn get_proc_address(&self, symbol: &str) -> *const c_void {
            CString::new(symbol).map_or(std::ptr::null(), |symbol| self.0.get_proc_address(&symbol))
        }

        fn get_framebuffer_dimensions(&self) -> (u32, u32) {
            (1, 1)
        }

        fn resize(&self, _: (u32, u32)) {}

        fn is_current(&self) -> bool {
            self.1.is_current()
        }

        unsafe fn make_current(&self) {
            if let Err(cause) = self.1.make_current_surfaceless() {
                log::error!("lost the OpenGL context: {cause}");
            }
        }
    }

    /// On the first device that works; EGL lists graphics cards before its software renderer.
    pub fn open() -> Attempt<Rc<Context>> {
        let mut outcome = Err("EGL lists no device".into());
        for device in Device::query_devices()? {
            outcome = outcome.or_else(|_| open_on(&device));
        }
        outcome
    }

    fn open_on(device: &Device) -> Attempt<Rc<Context>> {
        let template = ConfigTemplateBuilder::new()
            .with_surface_type(ConfigSurfaceTypes::empty())
            .build();
        // SAFETY: no native handles are passed, so none can dangle. glium checks before each call
        // that this context is the current one.
        unsafe {
            let display = Display::with_device(device, None)?;
            let config = display
                .find_configs(template)?
                .next()
                .ok_or("EGL offers no configuration")?;
            let context = display
                .create_context(&config, &core_profile().build(None))?
                .make_current_surfaceless()?;
            Ok(Context::new(
                Surfaceless(display, context),
                true,
                DebugCallbackBehavior::Ignore,
            )?)
        }
    }
}

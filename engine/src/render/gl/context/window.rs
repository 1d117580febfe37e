//! A window with a context, and the event loop that windows need.

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::num::NonZeroU32;
use std::panic;

use glium::backend::Facade;
use glium::debug::DebugCallbackBehavior;
use glutin::config::{Config, ConfigTemplateBuilder};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{SwapInterval, WindowSurface};
use glutin_winit::{ApiPreference, DisplayBuilder, GlWindow as _};
use orrery_geometry::input::Diagnostic;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::raw_window_handle::HasWindowHandle;
use winit::window::{Window, WindowAttributes};

use super::advice::WINDOW_ADVICE;
use super::backend::plainness;
use super::queries::Queries;
use super::{Attempt, Gl, core_profile};

/// On Linux a thread cannot switch between GLX and EGL contexts, and windowless ones use EGL.
const API: ApiPreference = if cfg!(windows) {
    ApiPreference::FallbackEgl
} else {
    ApiPreference::PreferEgl
};

thread_local! {
    /// winit allows one event loop in a process, ever.
    static EVENTS: RefCell<Option<EventLoop<()>>> = const { RefCell::new(None) };
    static IS_CATCHING_PANICS: Cell<bool> = const { Cell::new(false) };
}

/// The event loop that a window belongs to.
pub enum Events<'a> {
    Running(&'a ActiveEventLoop),
    /// For a window that is never shown.
    #[cfg(not(any(windows, target_os = "macos")))]
    Idle(&'a EventLoop<()>),
}

/// Fields drop in this order, so that the window outlives its context.
pub struct GlWindow {
    pub gl: Gl,
    pub display: glium::Display<WindowSurface>,
    pub window: Window,
}

impl GlWindow {
    /// A window with vertical sync.
    pub fn open(events: Events, attributes: WindowAttributes) -> Result<Self, Diagnostic> {
        match without_panic(|| Self::try_open(events, attributes)) {
            Ok(Ok(window)) => Ok(window),
            Ok(Err(cause)) => Err(no_window("cannot start OpenGL 3.3 in a window", &cause)),
            Err(cause) => Err(no_window("cannot start OpenGL 3.3 in a window", &cause)),
        }
    }

    fn try_open(events: Events, attributes: WindowAttributes) -> Attempt<Self> {
        let template = ConfigTemplateBuilder::new()
            .with_depth_size(24)
            .with_alpha_size(0);
        let plainest = |configs: Box<dyn Iterator<Item = Config> + '_>| {
            configs
                .min_by_key(plainness)
                .expect("the driver offers no pixel format")
        };
        let builder = DisplayBuilder::new()
            .with_preference(API)
            .with_window_attributes(Some(attributes));
        let (window, config) = match events {
            Events::Running(events) => builder.build(events, template, plainest)?,
            #[cfg(not(any(windows, target_os = "macos")))]
            Events::Idle(events) => builder.build(events, template, plainest)?,
        };
        let window = window.ok_or("no window was made")?;

        let wanted = core_profile().build(Some(window.window_handle()?.as_raw()));
        let canvas = window.build_surface_attributes(Default::default())?;
        // SAFETY: the handle is that of a live window, which `GlWindow` keeps for as long as the rest.
        let context = unsafe { config.display().create_context(&config, &wanted) }?;
        // SAFETY: as for the context.
        let surface = unsafe { config.display().create_window_surface(&config, &canvas) }?;

        let context = context.make_current(&surface)?;
        // On Wayland, winit paces frames itself, and a wait here would never end in a hidden window.
        let interval = if is_wayland(&window) {
            SwapInterval::DontWait
        } else {
            SwapInterval::Wait(NonZeroU32::MIN)
        };
        if let Err(cause) = surface.set_swap_interval(&context, interval) {
            log::info!("no vertical sync: {cause}");
        }

        let queries = Queries::load(|name| config.display().get_proc_address(name))?;
        let display = glium::Display::with_debug(context, surface, DebugCallbackBehavior::Ignore)?;
        Ok(Self {
            gl: Gl::new(display.get_context().clone(), queries),
            display,
            window,
        })
    }

    pub fn is_wayland(&self) -> bool {
        is_wayland(&self.window)
    }
}

fn is_wayland(window: &Window) -> bool {
    let handle = window.window_handle().map(|handle| handle.as_raw());
    matches!(
        handle,
        Ok(winit::raw_window_handle::RawWindowHandle::Wayland(_))
    )
}

/// Lends out the process's event loop, which is made when it is first needed.
pub fn with_event_loop<T>(
    work: impl FnOnce(&mut EventLoop<()>) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    let mut events = match EVENTS.take() {
        Some(events) => events,
        None => new_event_loop()?,
    };
    let outcome = work(&mut events);
    EVENTS.set(Some(events));
    outcome
}

fn new_event_loop() -> Result<EventLoop<()>, Diagnostic> {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let has_display = ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
        .into_iter()
        .any(is_set);
    if cfg!(all(unix, not(target_os = "macos"))) && !has_display {
        let error = Diagnostic::error("there is no display to open a window on");
        return Err(error.hint("`engine render SCENE -o image.png` needs none"));
    }

    let build = || {
        let mut builder = EventLoop::builder();
        // The default menu's Quit ends the program with no chance to ask about unsaved edits.
        #[cfg(target_os = "macos")]
        winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
        builder.build()
    };
    match without_panic(build) {
        Ok(Ok(events)) => Ok(events),
        Ok(Err(cause)) => Err(no_window("cannot open a window", &cause)),
        Err(cause) => Err(no_window("cannot open a window", &cause)),
    }
}

/// Whether a panic on this thread would become an error, which a panic hook need not report.
pub fn is_catching_panics() -> bool {
    IS_CATCHING_PANICS.get()
}

/// winit and glutin panic, rather than fail, over a missing library or the wrong thread.
fn without_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    IS_CATCHING_PANICS.set(true);
    let outcome = panic::catch_unwind(panic::AssertUnwindSafe(work));
    IS_CATCHING_PANICS.set(false);

    outcome.map_err(|payload| match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(payload) => payload
            .downcast_ref::<&str>()
            .unwrap_or(&"a system library is missing")
            .to_string(),
    })
}

fn no_window(what: &str, cause: &dyn Display) -> Diagnostic {
    let mut cause = cause.to_string();
    // winit starts its messages with a place in its own source.
    if cause.starts_with("os error at ")
        && let Some((_, rest)) = cause.split_once(": ")
    {
        cause = rest.into();
    }
    Diagnostic::error(format!("{what}: {cause}")).hint(WINDOW_ADVICE)
}

//! The window. `session` holds all that is shown and `actions` all that the user can do; neither knows
//! about windows, which only `app` does.

mod actions;
mod app;
mod clock;
mod handles;
mod input;
mod inspector;
mod keys;
mod loader;
mod rig;
mod session;

use std::time::Duration;

use orrery_geometry::input::Diagnostic;
use winit::dpi::LogicalSize;
use winit::event_loop::EventLoop;
use winit::window::Window;

use crate::assets::files::BUILT_IN;
use crate::load::Request;
use crate::render::gl::{GlRenderer, open_window};
use crate::render::plan::Preferences;

/// How long to wait for the scene, so that the window opens at the size that it asks for.
const PATIENCE: Duration = Duration::from_millis(600);

/// Shows `request` until the window is closed, starting at `time`.
pub fn run(request: Request, preferences: Preferences, time: f64) -> Result<(), Diagnostic> {
    if !request.path.starts_with(BUILT_IN) && !request.path.is_file() {
        orrery_geometry::input::read_file(&request.path, 0)?;
    }
    let events = event_loop()?;
    let proxy = events.create_proxy();
    let loader = loader::Loader::start(move || proxy.send_event(()).is_ok())?;
    loader.load(&request);
    // OpenGL starts while the scene loads; the window stays hidden until it has the scene's size.

    let attributes = Window::default_attributes()
        .with_title("Orrery")
        .with_visible(false)
        .with_inner_size(LogicalSize::new(800, 800));
    let (window, display) = open_window(&events, attributes)
        .map_err(|cause| no_window("cannot start OpenGL 3.3 in a window", &cause))?;
    let renderer = GlRenderer::new(glium::backend::Facade::get_context(&display).clone());
    let first = loader.wait(PATIENCE);
    let mut session = session::Session::new(
        request,
        preferences,
        renderer.suited_quality(),
        loader,
        time,
    );
    if let Some(delivery) = first {
        session.accept(delivery);
    }
    let mut app = app::App::new(window, display, renderer, session);
    app.reveal();
    events
        .run_app(&mut app)
        .map_err(|cause| Diagnostic::error(format!("the window failed: {cause}")))?;
    app.failure.map_or(Ok(()), Err)
}

fn event_loop() -> Result<EventLoop<()>, Diagnostic> {
    let has_display = ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
        .iter()
        .any(|name| std::env::var_os(name).is_some_and(|value| !value.is_empty()));
    if cfg!(all(unix, not(target_vendor = "apple"))) && !has_display {
        return Err(Diagnostic::error("there is no display to open a window on")
            .hint("`engine render SCENE -o picture.png` needs none"));
    }
    // winit panics, rather than fails, when it cannot load the keyboard library.
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let events = std::panic::catch_unwind(EventLoop::new);
    std::panic::set_hook(usual);
    match events {
        Ok(events) => events.map_err(|cause| no_window("cannot open a window", &cause)),
        Err(_) => Err(no_window(
            "cannot open a window",
            &"a system library is missing",
        )),
    }
}

fn no_window(what: &str, cause: &dyn std::fmt::Display) -> Diagnostic {
    // winit starts its messages with a place in its own source.
    let cause = cause.to_string();
    let cause = cause
        .strip_prefix("os error at ")
        .and_then(|rest| rest.split_once(": "))
        .map_or(&*cause, |(_, rest)| rest);
    Diagnostic::error(format!("{what}: {cause}")).hint(
        "on Debian or Ubuntu, install libgl1 libglx-mesa0 libgl1-mesa-dri libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0;\n\
         or draw with no window: engine render SCENE -o picture.png",
    )
}

#[cfg(test)]
mod tests;

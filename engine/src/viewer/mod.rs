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

use std::path::Path;
use std::time::Duration;

use orrery_geometry::input::Diagnostic;
use winit::dpi::LogicalSize;
use winit::event_loop::EventLoop;
use winit::window::Window;

use crate::assets::files::is_on_disk;
use crate::load::{LoadOptions, Request, Scene};
use crate::render::RenderOptions;
use crate::render::gl::{GlRenderer, open_window};
use crate::report::Error;

/// How long to wait for the scene, so that the window opens at the size that it asks for.
const PATIENCE: Duration = Duration::from_millis(600);

/// Shows a scene in a window, with the controls, inspector and editor of the `engine` program.
///
/// Call it from the program's main thread. It returns when the window is closed. Messages about the
/// scene go to standard error as well as to the window.
///
/// ```no_run
/// # use orrery_engine as orrery;
/// let scene = orrery::Scene::open("scenes/solar_system.xml")?;
/// orrery::Viewer::default().start_at(30.0).show(&scene)?;
/// # Ok::<(), orrery::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Viewer {
    options: RenderOptions,
    time: f64,
}

impl Viewer {
    /// Starts the clock at this many seconds, rather than at 0. A time that is not finite counts as 0.
    pub fn start_at(mut self, time: f64) -> Self {
        self.time = if time.is_finite() { time } else { 0.0 };
        self
    }

    /// How the scene is drawn at first. Samples and transparency are for pictures, and are ignored.
    pub fn options(mut self, options: RenderOptions) -> Self {
        self.options = options;
        self
    }

    /// Shows `scene`, and follows every change to its files.
    ///
    /// Fails if there is no display or no OpenGL 3.3, or if this is not the main thread.
    pub fn show(&self, scene: &Scene) -> Result<(), Error> {
        self.run(scene.request.clone())
    }

    /// Like [`Viewer::show`], for a file that may have errors: the window shows them until it is mended.
    pub fn open(&self, path: impl AsRef<Path>, options: &LoadOptions) -> Result<(), Error> {
        self.run(Request::new(path.as_ref(), options))
    }

    fn run(&self, mut request: Request) -> Result<(), Error> {
        if let Some([width, height]) = self.options.size {
            request.options = request.options.size(width, height);
        }
        Ok(run(request, self.options.clone(), self.time)?)
    }
}

fn run(request: Request, preferences: RenderOptions, time: f64) -> Result<(), Diagnostic> {
    if is_on_disk(&request.path) && !request.path.is_file() {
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

//! The window. `session` holds all that is shown and `actions` all that the user can do; neither
//! knows about windows, which only `app`, `screen`, `placement` and `visibility` do.

mod camera;
mod editor;
mod session;
mod stage;
mod ui;
mod window;

use std::path::Path;

pub(crate) use editor::rescue::catch_termination;
use orrery_geometry::input::Diagnostic;
use winit::platform::run_on_demand::EventLoopExtRunOnDemand;

use crate::api::{LoadOptions, Request, Scene};
use crate::assets::files::is_on_disk;
use crate::render::RenderOptions;
use crate::render::gl::with_event_loop;
use crate::report::Error;

/// Shows a scene in a window, with the controls, inspector and editor of the `engine` program.
///
/// Call it from the program's main thread. It returns when the window is closed. Messages about the
/// scene go to standard error as well as to the window. While a file has unsaved edits, a copy with
/// those edits lies beside it, so that they outlast the program however it ends.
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
        self.run(scene.request_for_editing()?)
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

fn run(request: Request, options: RenderOptions, time: f64) -> Result<(), Diagnostic> {
    // A name that is mistyped gets its message at once, with no window.
    if is_on_disk(&request.path) && !request.path.is_file() {
        orrery_geometry::input::read_file(&request.path, 0)?;
    }

    with_event_loop(|events| {
        let proxy = events.create_proxy();
        let loader =
            stage::loader::Loader::start(Request::load, move || proxy.send_event(()).is_ok())?;
        let mut app = window::app::App::new(session::Session::open(request, options, loader, time));
        let ran = events.run_app_on_demand(&mut app);
        ran.map_err(|cause| Diagnostic::error(format!("the window failed: {cause}")))?;
        app.outcome()
    })
}

#[cfg(test)]
mod tests;

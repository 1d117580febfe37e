//! The window, with its controls, inspector and editor. Each part imports only from those to its left:
//!
//! ```text
//! camera, notice <- stage <- editor <- session <- ui <- window
//! ```

mod camera;
mod editor;
mod notice;
mod session;
mod stage;
mod ui;
mod window;

use std::path::Path;

use self::editor::document::Document;
pub(crate) use self::editor::rescue::catch_termination;
use self::session::Session;
use self::session::program::Program;
pub use self::session::program::{FrameInput, FrameOutput};
use self::stage::loader::{Loader, Ready};
use self::window::app::{App, with_window_system};
use crate::api::{LoadOptions, Request, Scene};
use crate::assets::files::is_on_disk;
use crate::render::RenderOptions;
use crate::report::{Error, ErrorKind};
use crate::scene::builder::SceneBuilder;
use crate::scene::limits;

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

    /// How the scene is drawn at first. Samples and transparency are for images, and are ignored.
    pub fn options(mut self, options: RenderOptions) -> Self {
        self.options = options;
        self
    }

    /// Shows `scene`, and follows every change to its files.
    ///
    /// A scene that XML cannot hold, such as one with animation curves, is shown without the editor.
    ///
    /// Fails with [`ErrorKind::Window`] if there is no display or this is not the main thread, and
    /// with [`ErrorKind::Graphics`] if there is no OpenGL 3.3.
    pub fn show(&self, scene: &Scene) -> Result<(), Error> {
        match scene.request_for_editing() {
            Ok(request) => self.edit(request),
            Err(cause) => {
                log::warn!("the window cannot edit this scene: {cause}");
                self.run(&mut scene.clone(), |_, _| Ok(FrameOutput::Continue))
            }
        }
    }

    /// Like [`Viewer::show`], for a file that may have errors: the window shows them until it is mended.
    ///
    /// Fails with [`ErrorKind::Io`] if there is no such file.
    pub fn open(&self, path: impl AsRef<Path>, options: &LoadOptions) -> Result<(), Error> {
        let mut request = Request::new(path.as_ref(), options);
        request.options.plays_first_clip = true;
        self.edit(request)
    }

    /// Shows `scene`, and calls `update` before each frame to change it in any way.
    ///
    /// The window draws this very scene, with no reload or copy. The controls and the inspector
    /// work, but editing does not. The view jumps to each camera that [`Scene::set_camera`] is given.
    /// While the clock is paused, frames come only after input; a minimised window has none.
    ///
    /// It returns when the window closes. It fails with the first error of `update`, or as
    /// [`Viewer::show`] does. In either case `scene` is left as the program last changed it;
    /// only a panic leaves it empty.
    ///
    /// ```no_run
    /// # use orrery_engine as orrery;
    /// use glam::{DAffine3, DVec3};
    /// use orrery::FrameOutput;
    ///
    /// let text = r#"<group name="box"><model generate="box 1"/></group>"#;
    /// let mut scene = orrery::Scene::from_xml(text, &Default::default())?;
    /// let node = scene.find("box").unwrap();
    ///
    /// orrery::Viewer::default().run(&mut scene, |scene, frame| {
    ///     scene.set_transform(node, DAffine3::from_translation(DVec3::Y * frame.time.sin()))?;
    ///     Ok(if frame.was_pressed("Enter") { FrameOutput::Close } else { FrameOutput::Continue })
    /// })?;
    /// # Ok::<(), orrery::Error>(())
    /// ```
    pub fn run(
        &self,
        scene: &mut Scene,
        mut update: impl FnMut(&mut Scene, &FrameInput) -> Result<FrameOutput, Error>,
    ) -> Result<(), Error> {
        with_window_system(|events, background| {
            // The stage owns the scene while the window is open.
            let lent = std::mem::replace(scene, SceneBuilder::new().build()?);
            let mut session = self.session(Document::new(lent.request.clone(), None));
            session.document.show_messages(&lent);
            background.start_lods(&lent);
            session.open_stage(Ready::new(lent));
            let program = Program::new(&mut update, background);
            let outcome = App::new(&mut session, Some(program)).run(events);

            session.recorder.cancel();
            if let Some(stage) = session.stage {
                *scene = stage.into_scene();
            }
            outcome
        })
    }

    fn edit(&self, mut request: Request) -> Result<(), Error> {
        if let Some([width, height]) = self.options.size {
            request.options = request.options.size(width, height);
        }
        // A mistyped name is reported at once, with no window.
        if is_on_disk(&request.path) && !request.path.is_file() {
            orrery_geometry::input::read_file(&request.path, 0)
                .map_err(|error| Error::new(ErrorKind::Io, error))?;
        }

        with_window_system(|events, background| {
            let loader = Loader::start(Request::load, background);
            let mut session = self.session(Document::new(request, Some(loader)));
            App::new(&mut session, None).run(events)
        })
    }

    fn session(&self, document: Document) -> Session {
        let mut options = self.options.clone();
        options.size = options
            .size
            .map(|size| size.map(|side| side.clamp(1, limits::IMAGE_SIDE)));
        Session::new(document, options, self.time)
    }
}

#[cfg(test)]
mod tests;

//! Exporting a whole scene, for other programs or for a browser.

use std::io::Write;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::{format_by_extension, write_whole};

use super::baking::{Baker, Presence};
use super::job::Job;
use super::{check_interrupt, gltf, page};
use crate::api::Scene;
use crate::report::{Error, ErrorKind};
use crate::scene::limits;

/// How to export a scene. `ExportOptions::default()` gives what `engine export` gives with no flags.
#[derive(Clone, Default)]
#[must_use]
pub struct ExportOptions {
    span: Option<Range<f64>>,
    no_guides: bool,
    camera: Option<String>,
    three_js: Option<String>,
    progress: Option<Arc<dyn Fn(usize, usize) + Send + Sync>>,
}

impl ExportOptions {
    /// The seconds to export; an empty range gives a still. Unless set, the length of a scene that ends,
    /// or one loop of the motion if it has one within ten minutes, and otherwise up to a minute, or a whole tour.
    pub fn time(mut self, seconds: Range<f64>) -> Self {
        self.span = Some(seconds);
        self
    }

    /// Whether paths, and on a page axes and labels, are included; they are unless set.
    pub fn guides(mut self, guides: bool) -> Self {
        self.no_guides = !guides;
        self
    }

    /// The camera that comes first, by its name.
    pub fn camera(mut self, name: &str) -> Self {
        self.camera = Some(name.into());
        self
    }

    /// Where a page gets three.js in place of the public CDN: the address of its npm package, or a folder
    /// that holds it, which is then copied into the page.
    pub fn three_js(mut self, place: &str) -> Self {
        self.three_js = Some(place.into());
        self
    }

    /// Calls `report` from any thread, with how many parts of the work are done and how many there are.
    pub fn on_progress(mut self, report: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(report));
        self
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum SceneFormat {
    Gltf,
    Page,
}

impl SceneFormat {
    pub fn of(path: &Path) -> Result<Self, Diagnostic> {
        let table = [
            ("glb", Self::Gltf),
            ("html", Self::Page),
            ("htm", Self::Page),
        ];
        format_by_extension(path, &table).ok_or_else(|| {
            Diagnostic::error("the output's extension names no format for a scene")
                .in_file(path)
                .hint("use .glb for other programs, or .html for a browser")
        })
    }
}

/// Writes `scene` as animated glTF if `path` ends in `.glb`, or as a web page if it ends in `.html`.
///
/// Returns notes on what the format cannot carry. Fails, and writes nothing, if the scene has over 500,000
/// groups or its motion needs over 10 million keys.
///
/// ```
/// # use orrery_engine as orrery;
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("top.glb");
/// let text = "<group><transform><rotate time='2' y='1'/></transform><model generate='cone 1 2 8 1'/></group>";
/// let scene = orrery::Scene::from_xml(text, &Default::default())?;
///
/// orrery::export(&scene, &path, &Default::default())?;
/// assert_eq!(orrery::Scene::open(&path)?.counts().triangles, 16);
/// # Ok::<(), orrery::Error>(())
/// ```
pub fn export(
    scene: &Scene,
    path: impl AsRef<Path>,
    options: &ExportOptions,
) -> Result<Vec<Diagnostic>, Error> {
    let path = path.as_ref();
    let format = SceneFormat::of(path).map_err(Error::invalid)?;
    let scene = &*scene.for_export();
    check_groups(scene)?;

    let span = span(scene, options).map_err(Error::invalid)?;
    let silent = |_, _| {};
    let job = Job {
        whole_scene: scene,
        scene: &scene.prepared,
        baker: Baker::new(span),
        presence: Presence::new(scene.graph()),
        guides: !options.no_guides,
        camera: scene.camera_named(options.camera.as_deref())?,
        progress: match &options.progress {
            Some(report) => report.as_ref(),
            None => &silent,
        },
    };
    let mut notes = Vec::new();
    let bytes = match format {
        SceneFormat::Gltf => gltf::encode(&job, &mut notes)?,
        SceneFormat::Page => page::encode(&job, options.three_js.as_deref(), &mut notes)?,
    };

    check_interrupt()?;
    write_whole(path, |file| file.write_all(&bytes)).map_err(Error::io)?;
    Ok(notes)
}

fn check_groups(scene: &Scene) -> Result<(), Error> {
    let count = scene.graph().groups.len();
    if count <= limits::EXPORTED_GROUPS {
        return Ok(());
    }
    let message = format!(
        "{count} groups pass the limit of {} in an export",
        limits::EXPORTED_GROUPS
    );
    let error =
        Diagnostic::error(message).hint("lower a repeat's count, or set a parameter with -D");
    Err(Error::new(ErrorKind::LimitExceeded, error))
}

fn span(scene: &Scene, options: &ExportOptions) -> Result<Range<f64>, Diagnostic> {
    let Range { start, end } = options
        .span
        .clone()
        .unwrap_or_else(|| 0.0..scene.graph().natural_length());
    if -limits::SECONDS < start && start <= end && end < limits::SECONDS {
        return Ok(start..end);
    }
    Err(Diagnostic::error(format!(
        "{start}..{end} is no range of seconds"
    )))
}

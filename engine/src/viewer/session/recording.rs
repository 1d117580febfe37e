//! Videos and exports that are made from the window, on a thread of their own.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::thread::JoinHandle;

use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::unused_name;

use crate::api::{Renderer, Scene};
use crate::assets::files::is_on_disk;
use crate::export::{ExportOptions, SceneFormat, Video, export};
use crate::render::RenderOptions;
use crate::report::Error;
use crate::viewer::camera::rig::Rig;
use crate::viewer::notice::Notice;
use crate::viewer::stage::Stage;

/// A GIF stores delays in hundredths of a second, so this rate is exact.
const FRAMES_PER_SECOND: f64 = 25.0;

#[derive(Default)]
struct Status {
    percent: AtomicUsize,
    is_cancelled: AtomicBool,
}

/// Makes one video or export at a time.
#[derive(Default)]
pub struct Recorder(Option<Recording>);

struct Recording {
    path: PathBuf,
    status: Arc<Status>,
    /// It returns notes on what was left out.
    worker: JoinHandle<Result<Vec<Diagnostic>, Error>>,
}

struct Job {
    scene: Arc<Scene>,
    rig: Rig,
    options: RenderOptions,
    span: Range<f64>,
    path: PathBuf,
    status: Arc<Status>,
}

impl Job {
    fn run(self) -> Result<Vec<Diagnostic>, Error> {
        if SceneFormat::of(&self.path).is_err() {
            return self.video().map(|()| Vec::new());
        }
        let status = self.status;
        let options = ExportOptions::default()
            .time(self.span)
            .guides(!self.options.no_guides);
        let options = options
            .on_progress(move |done, total| status.percent.store(100 * done / total, Relaxed));
        export(&self.scene, &self.path, &options)
    }

    fn video(mut self) -> Result<(), Error> {
        let mut video = Video::create(&self.path, self.scene.size(), FRAMES_PER_SECOND, false)?;
        let mut renderer = Renderer::new()?;
        let frames = ((self.span.end - self.span.start) * FRAMES_PER_SECOND)
            .round()
            .max(1.0) as usize;

        for frame in 0..frames {
            if self.status.is_cancelled.load(Relaxed) {
                return Ok(());
            }
            // The span is divided into whole frames, so that a loop closes exactly.
            let time =
                self.span.start + (self.span.end - self.span.start) * frame as f64 / frames as f64;
            self.rig.update(self.scene.graph(), time, f64::INFINITY);
            self.options.view = Some(self.rig.view());
            video.add(renderer.render(&self.scene, time, &self.options)?)?;
            self.status
                .percent
                .store(100 * (frame + 1) / frames, Relaxed);
        }
        video.finish()
    }
}

/// An unused name beside the scene, or in the working folder if the scene has no file.
fn output_name(scene: &Path, extension: &str) -> PathBuf {
    let folder = if is_on_disk(scene) {
        scene.parent()
    } else {
        None
    };
    let stem = scene
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .replace(['<', '>'], "");
    let folder = folder.unwrap_or(Path::new(""));
    unused_name(|number| folder.join(format!("{stem}-{number}.{extension}")))
}

impl Recorder {
    /// Starts writing a file with this `extension` beside the scene's, from the present view.
    pub fn start(&mut self, stage: &Stage, scene_path: &Path, extension: &str, span: Range<f64>) {
        self.cancel();
        let guides = stage.style.guides;
        let job = Job {
            scene: stage.scene().clone(),
            rig: stage.rig.clone(),
            options: RenderOptions::default()
                .for_video(true)
                .mode(stage.style.mode)
                .guides(guides.paths),
            span,
            path: output_name(scene_path, extension),
            status: Arc::default(),
        };
        self.0 = Some(Recording {
            path: job.path.clone(),
            status: job.status.clone(),
            worker: std::thread::spawn(|| job.run()),
        });
    }

    /// The file that is being written, and the percentage that is done.
    pub fn progress(&self) -> Option<(&Path, usize)> {
        let recording = self.0.as_ref()?;
        Some((&recording.path, recording.status.percent.load(Relaxed)))
    }

    pub fn is_busy(&self) -> bool {
        self.0.is_some()
    }

    /// It waits for the thread, so that no half-written file is left.
    pub fn cancel(&mut self) {
        if let Some(recording) = self.0.take() {
            recording.status.is_cancelled.store(true, Relaxed);
            let _ = recording.worker.join();
        }
    }

    pub fn report_if_finished(&mut self, notice: &mut Notice) {
        let Some(recording) = self.0.take_if(|recording| recording.worker.is_finished()) else {
            return;
        };
        match recording.worker.join() {
            Ok(Ok(notes)) => {
                let notes: String = notes
                    .iter()
                    .map(|note| format!("\n{}", note.message))
                    .collect();
                notice.tell(format!("saved {}{notes}", recording.path.display()));
            }
            Ok(Err(error)) => notice.report(&error.diagnostics()[0]),
            Err(_) => notice.tell("the recording stopped"),
        }
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        self.cancel();
    }
}

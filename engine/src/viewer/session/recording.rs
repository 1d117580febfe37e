//! Videos and exports that are made from the window, on a thread of their own.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::thread::JoinHandle;

use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::unused_name;

use super::Session;
use crate::api::{Renderer, Scene};
use crate::assets::files::is_on_disk;
use crate::export::{ExportOptions, SceneFormat, Video, export};
use crate::render::RenderOptions;
use crate::report::Error;
use crate::viewer::camera::rig::Rig;

/// GIF counts in hundredths of a second, which this divides.
const FRAMES_PER_SECOND: f64 = 25.0;

#[derive(Default)]
struct Status {
    percent: AtomicUsize,
    is_cancelled: AtomicBool,
}

pub struct Recording {
    pub path: PathBuf,
    status: Arc<Status>,
    /// Gives notes on what was left out.
    worker: Option<JoinHandle<Result<Vec<Diagnostic>, Error>>>,
}

impl Recording {
    pub fn percent(&self) -> usize {
        self.status.percent.load(Relaxed)
    }
}

impl Drop for Recording {
    /// Waits, so that no half-written file is left.
    fn drop(&mut self) {
        self.status.is_cancelled.store(true, Relaxed);
        if let Some(worker) = self.worker.take() {
            let _ = worker.join();
        }
    }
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
            // Stretched to whole frames, so that a loop closes exactly.
            let time =
                self.span.start + (self.span.end - self.span.start) * frame as f64 / frames as f64;
            self.rig.update(self.scene.graph(), time, f64::INFINITY);
            self.options.view = Some(self.rig.view);
            video.add(renderer.render(&self.scene, time, &self.options)?)?;
            self.status
                .percent
                .store(100 * (frame + 1) / frames, Relaxed);
        }
        video.finish()
    }
}

/// Beside the scene, or in the working folder if that is in no file.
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

impl Session {
    /// Starts on a file with this `extension`, of `seconds` from now and from the present view.
    pub fn record(&mut self, extension: &str, seconds: f64) {
        let Some(stage) = &self.stage else { return };
        let guides = stage.style.guides;
        let job = Job {
            scene: stage.scene.clone(),
            rig: stage.rig.clone(),
            options: RenderOptions::default()
                .for_video(true)
                .mode(stage.style.mode)
                .guides(guides.paths),
            span: self.clock.time..self.clock.time + seconds,
            path: output_name(&self.request.path, extension),
            status: Arc::default(),
        };
        self.recording = Some(Recording {
            path: job.path.clone(),
            status: job.status.clone(),
            worker: Some(std::thread::spawn(|| job.run())),
        });
    }

    /// Says how a recording has ended, once it has.
    pub fn follow_recording(&mut self) {
        let has_ended = |recording: &mut Recording| {
            recording
                .worker
                .as_ref()
                .is_none_or(JoinHandle::is_finished)
        };
        let Some(mut recording) = self.recording.take_if(has_ended) else {
            return;
        };

        match recording.worker.take().map(JoinHandle::join) {
            Some(Ok(Ok(notes))) => {
                let notes: String = notes
                    .iter()
                    .map(|note| format!("\n{}", note.message))
                    .collect();
                self.tell(format!("saved {}{notes}", recording.path.display()));
            }
            Some(Ok(Err(error))) => self.complain(&error.diagnostics()[0]),
            _ => self.tell("the recording stopped"),
        }
    }
}

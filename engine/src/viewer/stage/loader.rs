//! Loading off the window's thread, and loading again whenever a file that mattered changes.
//!
//! Files are polled. That sees a save by rename, a network folder and a lost file turning up all
//! alike, for a few system calls a second.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use orrery_geometry::input::{Diagnostic, FileStamp};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::api::{Loaded, Request, Scene};
use crate::assets::Shape;
use crate::report::Report;
use crate::scene::pose::Pose;

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// An editor may empty a file before it fills it.
const DEBOUNCE: Duration = Duration::from_millis(20);

/// Each so many files to watch add one more wait between polls.
const FILES_PER_POLL: usize = 500;
/// Shapes this small are simplified before the first frame, for as long as this.
const QUICK_TRIANGLES: usize = 5000;
const QUICK_TIME: Duration = Duration::from_millis(60);

pub struct Ready {
    pub scene: Scene,
    pub pose: Pose,
}

pub struct Delivery {
    /// `None` if there is nothing new to show.
    pub ready: Option<Ready>,
    pub report: Report,
    pub path: PathBuf,
    /// How many requests had been made when this load began.
    pub requests: u64,
}

pub struct Loader {
    requests: Sender<Request>,
    deliveries: Receiver<Delivery>,
    sent: u64,
}

type Wake = Arc<dyn Fn() -> bool + Send + Sync>;
type Load = fn(&Request) -> Loaded;
/// The files whose change would change the result, as they were.
type Consulted = Vec<(PathBuf, FileStamp)>;

impl Loader {
    /// `wake` is called whenever there is something new to show; it returns false once nobody looks.
    pub fn start(
        load: Load,
        wake: impl Fn() -> bool + Send + Sync + 'static,
    ) -> Result<Self, Diagnostic> {
        // Pools of their own keep long jobs from holding up the posing of frames, and each other.
        let pool = |threads: usize| {
            ThreadPoolBuilder::new()
                .num_threads(threads)
                // Without a handler, a panic in a spawned job would abort the program.
                .panic_handler(drop)
                .build()
                .map_err(|cause| Diagnostic::error(format!("cannot start threads: {cause}")))
        };
        let worker = Worker {
            load,
            loading: pool(0)?,
            simplifying: pool(rayon::current_num_threads().div_ceil(2))?,
            wake: Arc::new(wake),
        };
        let (requests, inbox) = channel();
        let (outbox, deliveries) = channel();
        std::thread::spawn(move || worker.serve(&inbox, &outbox));
        Ok(Self {
            requests,
            deliveries,
            sent: 0,
        })
    }

    pub fn load(&mut self, request: &Request) {
        if self.requests.send(request.clone()).is_ok() {
            self.sent += 1;
        }
    }

    pub fn wait(&self, timeout: Duration) -> Option<Delivery> {
        self.deliveries.recv_timeout(timeout).ok()
    }

    /// Whether `delivery` answers the latest request.
    pub fn is_latest(&self, delivery: &Delivery) -> bool {
        delivery.requests == self.sent
    }
}

struct Worker {
    load: Load,
    loading: ThreadPool,
    simplifying: ThreadPool,
    wake: Wake,
}

impl Worker {
    /// Ends when nobody looks any more.
    fn serve(&self, inbox: &Receiver<Request>, outbox: &Sender<Delivery>) -> Option<()> {
        let mut request = inbox.recv().ok()?;
        let mut requests = 1;
        loop {
            for newer in inbox.try_iter() {
                request = newer;
                requests += 1;
            }

            // Every request must be answered, since saving waits for the answer.
            let (ready, report, consulted) = catch_unwind(AssertUnwindSafe(|| self.load(&request)))
                .unwrap_or_else(|panic| {
                    let scene = (request.path.clone(), FileStamp::of(&request.path));
                    (None, panic_report(&*panic, &request.path), vec![scene])
                });
            outbox
                .send(Delivery {
                    ready,
                    report,
                    path: request.path.clone(),
                    requests,
                })
                .ok()?;
            if !(self.wake)() {
                return None;
            }

            let interval = POLL_INTERVAL * (1 + consulted.len() / FILES_PER_POLL) as u32;
            let has_changed = || {
                consulted
                    .iter()
                    .any(|(path, stamp)| FileStamp::of(path) != *stamp)
            };
            loop {
                match inbox.recv_timeout(interval) {
                    Ok(newer) => {
                        request = newer;
                        requests += 1;
                        break;
                    }
                    Err(RecvTimeoutError::Timeout) if has_changed() => {
                        std::thread::sleep(DEBOUNCE);
                        break;
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return None,
                }
            }
        }
    }

    fn load(&self, request: &Request) -> (Option<Ready>, Report, Consulted) {
        request.cache.sweep();
        let Loaded {
            scene,
            report,
            consulted,
        } = self.loading.install(|| (self.load)(request));
        // With only some models lost, the rest are shown under the error.
        let is_drawable = |scene: &Scene| {
            !report.has_errors() || (scene.is_well_formed && !scene.prepared.items.is_empty())
        };
        let ready = scene
            .filter(is_drawable)
            .map(|scene| self.make_ready(scene));
        (ready, report, consulted)
    }

    fn make_ready(&self, scene: Scene) -> Ready {
        let pose = self.loading.install(|| Pose::new(scene.graph(), 0.0));
        self.simplify(&scene);
        Ready { scene, pose }
    }

    fn simplify(&self, scene: &Scene) {
        // Small shapes are done at once: a crowd of them at full detail would make the first frame the slower.
        let shapes = scene.prepared.unfinished_shapes();
        let began = Instant::now();
        let is_quick = |shape: &&Arc<Shape>| {
            shape.indices.len() < 3 * QUICK_TRIANGLES
                && began.elapsed() < QUICK_TIME
                && shape.claim_lods()
        };
        self.loading.install(|| {
            shapes
                .par_iter()
                .filter(is_quick)
                .for_each(|shape| shape.build_lods())
        });
        for shape in shapes {
            let shape = Arc::downgrade(&shape);
            let wake = self.wake.clone();
            self.simplifying.spawn_fifo(move || {
                // A shape that a newer load has replaced is no longer worth it.
                if let Some(shape) = shape.upgrade().filter(|shape| shape.claim_lods()) {
                    shape.build_lods();
                    wake();
                }
            });
        }
    }
}

fn panic_report(panic: &(dyn Any + Send), scene: &Path) -> Report {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let literal = panic.downcast_ref::<&str>().copied();
    let cause = formatted.or(literal).unwrap_or("no cause is known");
    let error = Diagnostic::error(format!("loading failed inside Orrery: {cause}"))
        .in_file(scene)
        .hint("this is a fault in Orrery; please report it with the scene");

    let mut report = Report::default();
    report.add(error);
    report
}

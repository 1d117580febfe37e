//! Loading off the window's thread, and loading again whenever a file that mattered changes.
//!
//! Files are polled. Polling costs a few system calls a second, and detects a save by rename, a change
//! in a network folder and a missing file that appears.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use orrery_geometry::input::{Diagnostic, FileStamp};

use super::background::Background;
use crate::api::{Loaded, Request, Scene};
use crate::report::Report;
use crate::scene::pose::Pose;

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// The wait after a change, since a text editor may empty a file before it writes it.
const DEBOUNCE: Duration = Duration::from_millis(20);

/// The polling interval grows by `POLL_INTERVAL` for every so many files.
const FILES_PER_POLL: usize = 500;

pub struct Ready {
    pub scene: Scene,
    pub pose: Pose,
}

impl Ready {
    pub fn new(scene: Scene) -> Self {
        let pose = Pose::new(scene.graph(), 0.0);
        Self { scene, pose }
    }
}

/// The result of one load.
pub struct Delivery {
    /// `None` if there is nothing new to show.
    pub ready: Option<Ready>,
    pub report: Report,
    pub path: PathBuf,
    /// How many requests had been made when this load began.
    requests: u64,
}

pub struct Loader {
    requests: Sender<Request>,
    deliveries: Receiver<Delivery>,
    sent: u64,
}

type Load = fn(&Request) -> Loaded;
/// The files whose change would change the result, as they were.
type Consulted = Vec<(PathBuf, FileStamp)>;

impl Loader {
    pub fn start(load: Load, background: Background) -> Self {
        let worker = Worker { load, background };
        let (requests, inbox) = channel();
        let (outbox, deliveries) = channel();
        std::thread::spawn(move || worker.serve(&inbox, &outbox));
        Self {
            requests,
            deliveries,
            sent: 0,
        }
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
    background: Background,
}

impl Worker {
    /// Answers requests and polls the files, until the window closes.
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
            if !self.background.wake_window() {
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
        } = self.background.load(|| (self.load)(request));
        // If only some models are missing, the others are shown together with the error.
        let is_drawable = |scene: &Scene| {
            !report.has_errors() || (scene.is_well_formed && !scene.prepared.items.is_empty())
        };
        let ready = scene
            .filter(is_drawable)
            .map(|scene| self.make_ready(scene));
        (ready, report, consulted)
    }

    fn make_ready(&self, scene: Scene) -> Ready {
        self.background.start_lods(&scene);
        self.background.load(|| Ready::new(scene))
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

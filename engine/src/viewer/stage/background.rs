//! The threads that load scenes and build levels of detail while the window goes on drawing.

use std::sync::Arc;
use std::time::{Duration, Instant};

use orrery_geometry::input::Diagnostic;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::api::Scene;
use crate::assets::Shape;

/// Shapes with fewer triangles are simplified before the first frame, for at most `QUICK_TIME`.
const QUICK_TRIANGLES: usize = 5000;
const QUICK_TIME: Duration = Duration::from_millis(60);

/// It has pools of its own, so that long jobs delay neither the posing of frames nor each other.
pub struct Background {
    loading: ThreadPool,
    simplifying: ThreadPool,
    wake: Arc<dyn Fn() -> bool + Send + Sync>,
}

impl Background {
    /// `wake` is called whenever there is something new to show. It returns false once the window has closed.
    pub fn start(wake: impl Fn() -> bool + Send + Sync + 'static) -> Result<Self, Diagnostic> {
        let pool = |threads: usize| {
            ThreadPoolBuilder::new()
                .num_threads(threads)
                // Without a handler, a panic in a spawned job would abort the program.
                .panic_handler(drop)
                .build()
                .map_err(|cause| Diagnostic::error(format!("cannot start threads: {cause}")))
        };
        Ok(Self {
            loading: pool(0)?,
            simplifying: pool(rayon::current_num_threads().div_ceil(2))?,
            wake: Arc::new(wake),
        })
    }

    pub fn wake_window(&self) -> bool {
        (self.wake)()
    }

    /// Runs `work` in the pool for loading, and waits for it.
    pub fn load<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.loading.install(work)
    }

    /// Builds the levels of detail of small shapes now, since drawing many of them at full detail
    /// would delay the first frame more. The other shapes are queued.
    pub fn start_lods(&self, scene: &Scene) {
        let began = Instant::now();
        let is_quick = |shape: &&Arc<Shape>| {
            shape.indices.len() < 3 * QUICK_TRIANGLES
                && began.elapsed() < QUICK_TIME
                && shape.claim_lods()
        };
        let shapes = scene.prepared.unfinished_shapes();
        self.load(|| {
            shapes
                .par_iter()
                .filter(is_quick)
                .for_each(|shape| shape.build_lods())
        });
        self.queue_lods(scene);
    }

    /// Queues the shapes that have no levels of detail yet, and returns at once.
    pub fn queue_lods(&self, scene: &Scene) {
        for shape in scene.prepared.unfinished_shapes() {
            let shape = Arc::downgrade(&shape);
            let wake = self.wake.clone();
            self.simplifying.spawn_fifo(move || {
                // The shape is skipped if no scene uses it any more.
                if let Some(shape) = shape.upgrade().filter(|shape| shape.claim_lods()) {
                    shape.build_lods();
                    wake();
                }
            });
        }
    }
}

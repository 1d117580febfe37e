//! Motion as keys with straight lines between them, for programs that know nothing of our steps.
//!
//! `joints` cuts a group's steps into runs that are each a translation, a rotation and a scale. `budget`
//! says how far each run may stray, and `keys` finds few keys that keep within that. `cameras` does the
//! same for views.

mod budget;
mod cameras;
mod joints;
mod keys;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

pub use budget::{Budget, Closeness};
pub use cameras::bake_camera;
use foldhash::HashMap;
pub use joints::{Joint, joints};
pub use keys::{Baked, Channel};
use keys::{Needs, SAMPLES_TO_A_KEY, bake, check_keys};
use rayon::prelude::*;

use super::check_interrupt;
use crate::report::Error;
use crate::scene::Graph;
use crate::scene::motion::{Motion, Trs};

/// Is told how many joints are done, and of how many.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// The motion of each of the `joints` over the `span` of seconds.
pub fn bake_joints(
    graph: &Graph,
    joints: &[Joint],
    budget: &Budget,
    span: &Range<f64>,
    progress: Progress,
) -> Result<Vec<Baked>, Error> {
    let needs: Vec<Needs> = joints
        .iter()
        .map(|joint| budget.needs(graph, joint))
        .collect();
    check_keys(needs.iter().map(|needs| needs.samples(span)).sum::<f64>() / SAMPLES_TO_A_KEY)?;
    let tracks = TrackTables::new(graph, joints, &needs, span);

    let done = AtomicUsize::new(0);
    let keys = AtomicUsize::new(0);
    let bake_joint = |(index, joint): (usize, &Joint)| {
        check_interrupt()?;
        let at = |time: f64| {
            tracks
                .at(index, time)
                .unwrap_or_else(|| joint.at(graph, time))
        };
        let baked = bake(&at, span, &needs[index]);

        let count = baked.key_count();
        check_keys((keys.fetch_add(count, Ordering::Relaxed) + count) as f64)?;
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, joints.len());
        Ok(baked)
    };
    joints.par_iter().enumerate().map(bake_joint).collect()
}

/// The pieces of morphing tracks at even times.
///
/// A morphing path keeps only its latest shape, so its pieces must be asked together for each time.
struct TrackTables {
    start: f64,
    /// In seconds.
    spacing: f64,
    /// By joint.
    samples: HashMap<usize, Vec<Trs>>,
}

impl TrackTables {
    fn new(graph: &Graph, joints: &[Joint], needs: &[Needs], span: &Range<f64>) -> Self {
        let mut tables = Self {
            start: span.start,
            spacing: f64::INFINITY,
            samples: HashMap::default(),
        };
        for (index, joint) in joints.iter().enumerate() {
            let mut motions = joint.steps(graph).filter_map(|(_, step)| step.motion());
            if let Some(need) = needs[index].scale
                && motions.any(Motion::shares_table)
            {
                tables.spacing = tables.spacing.min(need.spacing);
                tables.samples.insert(index, Vec::new());
            }
        }

        let intervals = ((span.end - span.start) / tables.spacing) as usize + 1;
        for sample in 0..=intervals {
            let time = span.start + sample as f64 * tables.spacing;
            for (&index, samples) in &mut tables.samples {
                samples.push(joints[index].at(graph, time));
            }
        }
        tables
    }

    /// `None` if the joint is no such piece.
    fn at(&self, joint: usize, time: f64) -> Option<Trs> {
        let samples = self.samples.get(&joint)?;
        let place = (time - self.start) / self.spacing;
        let before = (place as usize).min(samples.len() - 2);
        Some(samples[before].lerp(&samples[before + 1], place - before as f64))
    }
}

//! Bakes motion into linearly interpolated keyframes, for programs that know nothing of our steps.
//!
//! `joints` cuts a group's steps into runs that are each a translation, a rotation and a scale. `budget`
//! gives each run an error tolerance, and `keys` finds few keyframes that stay within it. `cameras` does the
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
use keys::{ChannelSampling, SAMPLES_PER_KEY, bake, check_keys};
use rayon::prelude::*;

use super::check_interrupt;
use crate::report::Error;
use crate::scene::Graph;
use crate::scene::motion::{Motion, Trs};

/// Is called with the number of joints that are done, and the total.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// The motion of each of the `joints` over the `span` of seconds.
pub fn bake_joints(
    graph: &Graph,
    joints: &[Joint],
    budget: &Budget,
    span: &Range<f64>,
    progress: Progress,
) -> Result<Vec<Baked>, Error> {
    let sampling: Vec<ChannelSampling> = joints
        .iter()
        .map(|joint| budget.sampling(graph, joint))
        .collect();
    check_keys(
        sampling
            .iter()
            .map(|sampling| sampling.samples(span))
            .sum::<f64>()
            / SAMPLES_PER_KEY,
    )?;
    let tracks = TrackTables::new(graph, joints, &sampling, span);

    let done = AtomicUsize::new(0);
    let keys = AtomicUsize::new(0);
    let bake_joint = |(index, joint): (usize, &Joint)| {
        check_interrupt()?;
        let at = |time: f64| {
            tracks
                .at(index, time)
                .unwrap_or_else(|| joint.at(graph, time))
        };
        let baked = bake(&at, span, &sampling[index]);

        let count = baked.key_count();
        check_keys((keys.fetch_add(count, Ordering::Relaxed) + count) as f64)?;
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, joints.len());
        Ok(baked)
    };
    joints.par_iter().enumerate().map(bake_joint).collect()
}

/// The transforms of the segments of morphing tracks, sampled at even times.
///
/// A morphing path caches only its latest shape, so all its segments are evaluated together for each time.
struct TrackTables {
    start: f64,
    /// In seconds.
    spacing: f64,
    /// By joint.
    samples: HashMap<usize, Vec<Trs>>,
}

impl TrackTables {
    fn new(
        graph: &Graph,
        joints: &[Joint],
        sampling: &[ChannelSampling],
        span: &Range<f64>,
    ) -> Self {
        let mut tables = Self {
            start: span.start,
            spacing: f64::INFINITY,
            samples: HashMap::default(),
        };
        for (index, joint) in joints.iter().enumerate() {
            let mut motions = joint.steps(graph).filter_map(|(_, step)| step.motion());
            if let Some(scale) = sampling[index].scale
                && motions.any(Motion::shares_table)
            {
                tables.spacing = tables.spacing.min(scale.spacing);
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

    /// Returns `None` if the joint is not a segment of a morphing track.
    fn at(&self, joint: usize, time: f64) -> Option<Trs> {
        let samples = self.samples.get(&joint)?;
        let position = (time - self.start) / self.spacing;
        let before = (position as usize).min(samples.len() - 2);
        Some(samples[before].lerp(&samples[before + 1], position - before as f64))
    }
}

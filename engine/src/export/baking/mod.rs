//! Bakes motion into linearly interpolated keyframes, for programs that know nothing of our steps.
//!
//! `joints` cuts a group's steps into runs that are each a translation, a rotation and a scale. `budget`
//! gives each run an error tolerance, and `fitting` finds few keyframes that stay within it. `cameras` does the
//! same for views, and `tracks` for any other numbers. Fitting has three stages: `sample_times`, `sampling`
//! and `reduction`.

mod budget;
mod cameras;
mod fitting;
mod interpolate;
mod joints;
mod keys;
mod limit;
mod morphs;
mod presence;
mod reduction;
mod sample_times;
mod sampling;
mod tracks;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

pub use budget::{Budget, Closeness};
pub use cameras::{bake_camera, has_animated_lens, lens_at, lens_times, shot_spans};
use fitting::{ChannelSampling, bake};
use foldhash::HashMap;
pub use interpolate::Interpolate;
pub use joints::{Joint, joints};
pub use keys::{Baked, Channel, Key};
use limit::check_samples;
pub use morphs::MorphWeights;
pub use presence::Presence;
use rayon::prelude::*;
pub use sample_times::SampleTimes;
pub use sampling::MIN_INTERVAL;
pub use tracks::{Baker, COLOUR_TOLERANCE, FINE_TOLERANCE, Track};

use crate::export::check_interrupt;
use crate::report::Error;
use crate::scene::Graph;
use crate::scene::motion::{Motion, Trs};

/// Is called with the number of joints that are done, and the total.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// The motion of each of the `joints` over the baker's span.
pub fn bake_joints(
    graph: &Graph,
    joints: &[Joint],
    budget: &Budget,
    baker: &Baker,
    progress: Progress,
) -> Result<Vec<Baked>, Error> {
    let span = &baker.span;
    let sampling: Vec<ChannelSampling> = joints
        .iter()
        .map(|joint| budget.sampling(graph, joint))
        .collect();
    check_samples(sampling.iter().map(|sampling| sampling.samples(span)).sum())?;
    let tracks = TrackTables::new(graph, joints, &sampling, span)?;

    let done = AtomicUsize::new(0);
    let bake_joint = |(index, joint): (usize, &Joint)| {
        let at = |time: f64| {
            tracks
                .at(index, time)
                .unwrap_or_else(|| joint.at(graph, time))
        };
        let baked = bake(&at, span, &sampling[index])?;

        baker.count_keys(baked.key_count())?;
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
    ) -> Result<Self, Error> {
        let mut tables = Self {
            start: span.start,
            spacing: f64::INFINITY,
            samples: HashMap::default(),
        };
        for (index, joint) in joints.iter().enumerate() {
            let mut motions = joint.steps(graph).filter_map(|(_, step)| step.motion());
            if let Some(spacing) = sampling[index].scale.times.spacing()
                && motions.any(Motion::shares_table)
            {
                tables.spacing = tables.spacing.min(spacing);
                tables.samples.insert(index, Vec::new());
            }
        }

        let intervals = ((span.end - span.start) / tables.spacing) as usize + 1;
        for sample in 0..=intervals {
            check_interrupt()?;
            let time = span.start + sample as f64 * tables.spacing;
            for (&index, samples) in &mut tables.samples {
                samples.push(joints[index].at(graph, time));
            }
        }
        Ok(tables)
    }

    /// Returns `None` if the joint is not a segment of a morphing track.
    fn at(&self, joint: usize, time: f64) -> Option<Trs> {
        let samples = self.samples.get(&joint)?;
        let position = (time - self.start) / self.spacing;
        let before = (position as usize).min(samples.len() - 2);
        Some(samples[before].lerp(&samples[before + 1], position - before as f64))
    }
}

//! The [`Circle`] of each item, in the chunks in which items are culled.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

use super::batches::{Batch, Item};
use crate::scene::circle::{Circle, Modulation};
use crate::scene::pose::Pose;
use crate::scene::{CurveBatch, Graph};

/// Items to a parallel task.
pub const CHUNK: usize = 1024;

#[derive(Clone, Default)]
pub struct Circles(Vec<Chunk>);

#[derive(Clone)]
struct Chunk {
    circles: Vec<Circle>,
    /// Each with the index of its circle.
    modulations: CurveBatch<(u32, Modulation)>,
}

impl Circles {
    /// Any pose of the graph will do.
    pub(super) fn new(graph: &Graph, pose: &Pose, items: &[Item], batches: &[Batch]) -> Self {
        let chunk = |items: &[Item]| {
            let mut circles = Vec::with_capacity(items.len());
            let mut modulations = Vec::new();
            for (index, item) in (0..).zip(items) {
                let shape = &batches[item.batch as usize].shape;
                let circle = shape
                    .deformable
                    .is_none()
                    .then(|| Circle::of(graph, pose, item.group, shape.radius));
                let (circle, own) = circle.flatten().unwrap_or_default();
                circles.push(circle);
                modulations.extend(
                    own.into_iter()
                        .map(|(curve, modulation)| (curve, (index, modulation))),
                );
            }
            Chunk {
                circles,
                modulations: CurveBatch::new(modulations),
            }
        };
        Self(items.par_chunks(CHUNK).map(chunk).collect())
    }

    /// Those of the chunk with this index, as they are at `time`.
    pub fn at(&self, index: usize, time: f64) -> Cow<'_, [Circle]> {
        let Chunk {
            circles,
            modulations,
        } = &self.0[index];
        if modulations.is_empty() {
            return Cow::Borrowed(circles);
        }
        let mut modulated = circles.clone();
        modulations.evaluate(time, |(circle, modulation), value| {
            modulated[*circle as usize].modulate(modulation, value)
        });
        Cow::Owned(modulated)
    }

    pub(super) fn forget(&mut self, items: Range<usize>) {
        for item in items {
            self.0[item / CHUNK].circles[item % CHUNK] = Circle::default();
        }
    }
}

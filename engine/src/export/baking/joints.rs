//! Splits a group's steps into joints: runs whose product is always a translation, a rotation and a scale (TRS).
//!
//! TRS cannot express shear, and a circular translation needs many keyframes where a rotation needs few. A run
//! therefore ends before either would arise, and the next run becomes its child.

use std::ops::Range;

use glam::DVec3;

use crate::scene::motion::{Channels, Step, Trs};
use crate::scene::{Graph, GroupId};

#[derive(Clone)]
pub struct Joint {
    pub group: GroupId,
    /// Indices into the graph's steps.
    pub range: Range<u32>,
}

impl Joint {
    /// The steps, each with its index.
    pub fn steps<'a>(&self, graph: &'a Graph) -> impl Iterator<Item = (usize, &'a Step)> + use<'a> {
        self.range
            .clone()
            .map(|index| (index as usize, &graph.steps[index as usize]))
    }

    pub fn at(&self, graph: &Graph, time: f64) -> Trs {
        self.steps(graph).fold(Trs::IDENTITY, |outer, (_, step)| {
            outer.then(step.value(time))
        })
    }
}

/// The channels that a step, or a run so far, sets and animates.
#[derive(Clone, Copy, Default)]
struct Effects {
    /// A constant uniform scale is left out, since it commutes with any rotation.
    sets: Channels,
    animates: Channels,
}

impl Effects {
    fn of(step: &Step) -> Self {
        let is_uniform = |value: Trs| value.scale == DVec3::splat(value.scale.x);
        if step.constant(Channels::SCALE).is_some_and(is_uniform) {
            return Self::default();
        }
        Self {
            sets: step.channels(),
            animates: step.moving_channels(),
        }
    }

    fn can_absorb(self, next: Self) -> bool {
        let shears = self.sets.scale && next.sets.rotation;
        let animates_axes = self.animates.rotation || self.animates.scale;
        let moves_offset = animates_axes && next.sets.translation;
        let both = self.animates.union(next.animates);
        let animates_twice = both.count() < self.animates.count() + next.animates.count();
        !(shears || moves_offset || animates_twice)
    }

    fn and(self, next: Self) -> Self {
        Self {
            sets: self.sets.union(next.sets),
            animates: self.animates.union(next.animates),
        }
    }
}

/// At least one for each group, in the order of the groups, and outermost first.
pub fn joints(graph: &Graph) -> Vec<Joint> {
    let mut joints = Vec::new();
    for (group, own) in (0..).map(GroupId).zip(&graph.groups) {
        let joint = |range| Joint { group, range };
        let mut start = own.steps.start;
        let mut so_far = Effects::default();

        for index in own.steps.clone() {
            let next = Effects::of(&graph.steps[index as usize]);
            if !so_far.can_absorb(next) {
                joints.push(joint(start..index));
                start = index;
                so_far = Effects::default();
            }
            so_far = so_far.and(next);
        }
        joints.push(joint(start..own.steps.end));
    }
    joints
}

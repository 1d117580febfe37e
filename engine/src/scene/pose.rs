//! The world matrix of every group at one time.

use glam::DAffine3;
use rayon::prelude::*;

use crate::scene::{Graph, GroupId, Trail};

/// Groups to a parallel task.
const CHUNK: usize = 2048;

/// Matrices are in double precision, so that a small body far from the origin does not jitter.
pub struct Pose {
    matrices: Vec<DAffine3>,
    /// Whether a group or any ancestor has a step that moves; the others are posed once.
    moving: Vec<bool>,
    /// The groups with a descendant in a later chunk, in order. Posing them first frees the chunks of each other.
    trunk: Vec<GroupId>,
    trunk_matrices: Vec<DAffine3>,
    animated: bool,
    time: f64,
}

impl Pose {
    pub fn new(graph: &Graph, time: f64) -> Self {
        let count = graph.groups.len();
        let mut moving = vec![false; count];
        let mut in_trunk = vec![false; count];
        for (index, group) in graph.groups.iter().enumerate() {
            moving[index] = moving[group.parent.index()]
                || group
                    .steps
                    .clone()
                    .any(|step| graph.steps[step as usize].moves());
        }
        for (index, group) in graph.groups.iter().enumerate().rev() {
            let is_in_later_chunk = group.parent.index() / CHUNK != index / CHUNK;
            in_trunk[group.parent.index()] |= index == 0 || in_trunk[index] || is_in_later_chunk;
        }
        let trunk: Vec<GroupId> = (0..count as u32)
            .map(GroupId)
            .filter(|group| in_trunk[group.index()])
            .collect();
        let matrices = vec![DAffine3::IDENTITY; count];
        let trunk_matrices = vec![DAffine3::IDENTITY; trunk.len()];
        let mut pose = Self {
            matrices,
            animated: moving.contains(&true),
            moving,
            trunk,
            trunk_matrices,
            time,
        };
        pose.compute(graph, true);
        pose
    }

    pub fn set_time(&mut self, graph: &Graph, time: f64) {
        let has_changed = self.time != time;
        self.time = time;
        if has_changed && self.animated {
            self.compute(graph, false);
        }
    }

    fn compute(&mut self, graph: &Graph, all: bool) {
        let Self {
            matrices,
            moving,
            trunk,
            trunk_matrices,
            time,
            ..
        } = self;
        let in_trunk = |group: GroupId| trunk.partition_point(|&known| known < group);
        for (slot, group) in trunk
            .iter()
            .enumerate()
            .filter(|(_, group)| all || moving[group.index()])
        {
            let group = &graph.groups[group.index()];
            trunk_matrices[slot] = graph.after_steps(
                trunk_matrices[in_trunk(group.parent)],
                group.steps.clone(),
                *time,
            );
        }
        let pose_chunk = |(chunk, matrices): (usize, &mut [DAffine3])| {
            let first = chunk * CHUNK;
            for index in (0..matrices.len()).filter(|index| all || moving[first + index]) {
                let group = &graph.groups[first + index];
                let parent = match group.parent.index().checked_sub(first) {
                    Some(near) => matrices[near],
                    None => trunk_matrices[in_trunk(group.parent)],
                };
                matrices[index] = graph.after_steps(parent, group.steps.clone(), *time);
            }
        };
        if matrices.len() > 2 * CHUNK {
            matrices
                .par_chunks_mut(CHUNK)
                .enumerate()
                .for_each(pose_chunk);
        } else {
            matrices.chunks_mut(CHUNK).enumerate().for_each(pose_chunk);
        }
    }

    #[inline]
    pub fn matrix(&self, group: GroupId) -> &DAffine3 {
        &self.matrices[group.index()]
    }

    /// In the order of the groups.
    pub fn matrices(&self) -> &[DAffine3] {
        &self.matrices
    }

    /// The matrix of the space in which a path's points or an orbit's ellipse lie: the one before its step.
    pub fn matrix_before(&self, graph: &Graph, trail: &Trail) -> DAffine3 {
        let group = &graph.groups[trail.group.index()];
        graph.after_steps(
            *self.matrix(group.parent),
            group.steps.start..trail.step,
            self.time,
        )
    }

    pub fn time(&self) -> f64 {
        self.time
    }

    pub fn is_animated(&self) -> bool {
        self.animated
    }
}

//! The world matrix of every group at one time.

use std::ops::Range;

use glam::DAffine3;
use rayon::prelude::*;

use crate::scene::{Graph, GroupId, Trail};

/// Groups to a parallel task.
const CHUNK: usize = 2048;
/// The slot of a twig.
const NOT_KEPT: u32 = u32::MAX;

/// Matrices are in double precision, so that a small body far from the origin does not jitter.
///
/// Most groups of a big scene are twigs: they move, and hold at most one other, which holds none. A twig's matrix
/// is worked out when it is asked for, which spares its memory, and all of the work for a body that is a mere point.
pub struct Pose {
    /// For each group, its place in `kept` and `matrices`.
    slots: Vec<u32>,
    kept: Vec<Kept>,
    matrices: Vec<DAffine3>,
    /// The slots with a descendant in a later chunk, in order. Posing them first frees the chunks of each other.
    trunk: Vec<usize>,
    trunk_matrices: Vec<DAffine3>,
    animated: bool,
    time: f64,
}

struct Kept {
    parent_slot: u32,
    steps: Range<u32>,
    /// Whether it or any ancestor has a step that moves; the others are posed once.
    moves: bool,
}

fn moving_groups(graph: &Graph) -> Vec<bool> {
    let mut moving = vec![false; graph.groups.len()];
    for (index, group) in graph.groups.iter().enumerate() {
        moving[index] = moving[group.parent.index()]
            || group
                .steps
                .clone()
                .any(|step| graph.steps[step as usize].moves());
    }
    moving
}

/// For each group, how many lie inside it, as far as a byte can count.
fn descendants(graph: &Graph) -> Vec<u8> {
    let mut counts = vec![0u8; graph.groups.len()];
    for (index, group) in graph.groups.iter().enumerate().skip(1).rev() {
        let parent = group.parent.index();
        counts[parent] = counts[parent]
            .saturating_add(counts[index])
            .saturating_add(1);
    }
    counts
}

fn trunk_of(kept: &[Kept]) -> Vec<usize> {
    let mut in_trunk = vec![false; kept.len()];
    for (slot, group) in kept.iter().enumerate().rev() {
        let parent = group.parent_slot as usize;
        in_trunk[parent] |= slot == 0 || in_trunk[slot] || parent / CHUNK != slot / CHUNK;
    }
    (0..kept.len()).filter(|&slot| in_trunk[slot]).collect()
}

impl Pose {
    pub fn new(graph: &Graph, time: f64) -> Self {
        let moving = moving_groups(graph);
        let descendants = descendants(graph);
        let mut slots = vec![NOT_KEPT; graph.groups.len()];
        let mut kept = Vec::new();
        for (index, group) in graph.groups.iter().enumerate() {
            let is_twig = index > 0 && moving[index] && descendants[index] <= 1;
            if !is_twig {
                slots[index] = kept.len() as u32;
                kept.push(Kept {
                    parent_slot: slots[group.parent.index()],
                    steps: group.steps.clone(),
                    moves: moving[index],
                });
            }
        }

        let trunk = trunk_of(&kept);
        let mut pose = Self {
            matrices: vec![DAffine3::IDENTITY; kept.len()],
            trunk_matrices: vec![DAffine3::IDENTITY; trunk.len()],
            animated: moving.contains(&true),
            slots,
            kept,
            trunk,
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
            kept,
            matrices,
            trunk,
            trunk_matrices,
            time,
            ..
        } = self;
        let in_trunk = |slot: u32| trunk.partition_point(|&known| known < slot as usize);

        for (place, &slot) in trunk.iter().enumerate() {
            let group = &kept[slot];
            if all || group.moves {
                let parent = trunk_matrices[in_trunk(group.parent_slot)];
                trunk_matrices[place] = graph.after_steps(parent, group.steps.clone(), *time);
            }
        }

        let pose_chunk = |(chunk, matrices): (usize, &mut [DAffine3])| {
            let first = chunk * CHUNK;
            for index in (0..matrices.len()).filter(|index| all || kept[first + index].moves) {
                let group = &kept[first + index];
                let parent = match (group.parent_slot as usize).checked_sub(first) {
                    Some(near) => matrices[near],
                    None => trunk_matrices[in_trunk(group.parent_slot)],
                };
                matrices[index] = graph.after_steps(parent, group.steps.clone(), *time);
            }
        };
        if matrices.len() > CHUNK {
            matrices
                .par_chunks_mut(CHUNK)
                .enumerate()
                .for_each(pose_chunk);
        } else {
            matrices.chunks_mut(CHUNK).enumerate().for_each(pose_chunk);
        }
    }

    /// It calls itself at most twice, since a twig's grandparent is no twig.
    pub fn matrix(&self, graph: &Graph, group: GroupId) -> DAffine3 {
        if let Some(&matrix) = self.matrices.get(self.slots[group.index()] as usize) {
            return matrix;
        }
        let twig = &graph.groups[group.index()];
        graph.after_steps(
            self.matrix(graph, twig.parent),
            twig.steps.clone(),
            self.time,
        )
    }

    /// The matrix of the space in which a path's points or an orbit's ellipse lie: the one before its step.
    pub fn matrix_before(&self, graph: &Graph, trail: &Trail) -> DAffine3 {
        let group = &graph.groups[trail.group.index()];
        graph.after_steps(
            self.matrix(graph, group.parent),
            group.steps.start..trail.step,
            self.time,
        )
    }

    /// Whether the group is in the same place at all times.
    pub fn is_fixed(&self, group: GroupId) -> bool {
        self.kept
            .get(self.slots[group.index()] as usize)
            .is_some_and(|kept| !kept.moves)
    }

    pub fn time(&self) -> f64 {
        self.time
    }

    pub fn is_animated(&self) -> bool {
        self.animated
    }
}

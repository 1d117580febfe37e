//! A scene at one time: the world matrix of every group, which groups exist, and how they are lit.

use glam::{DAffine3, Vec3};
use rayon::prelude::*;

use super::graph::{Graph, Role, Trail};
use super::ids::GroupId;
use super::light::Light;
use super::motion::Step;
use super::presence::Presence;

/// Groups per parallel task.
const CHUNK: usize = 2048;
/// The slot of a group whose matrix is not cached.
const LAZY: u32 = u32::MAX;

/// Matrices are in double precision, so that a small body far from the origin does not jitter.
///
/// Most groups of a big scene are moving leaves, or the parents of just one. Their matrices are
/// evaluated lazily, when asked for. That saves their memory, and all the work for a body that is
/// drawn as a point. The matrices of all other groups are cached.
pub struct Pose {
    /// For each group, its index in `nodes` and `matrices`.
    slots: Vec<u32>,
    nodes: Vec<CachedNode>,
    matrices: Vec<DAffine3>,
    /// The slots with a descendant in a later chunk, in order. Once these are posed, the chunks are independent.
    shared_ancestors: Vec<usize>,
    shared_matrices: Vec<DAffine3>,
    is_animated: bool,
    presence: Presence,
    /// `None` if it is constant.
    ambient_light: Option<Vec3>,
    time: f64,
    /// The state of the graph that the matrices are for.
    revision: u64,
    transforms_set: u64,
    driven_groups: usize,
}

struct CachedNode {
    group: GroupId,
    parent_slot: u32,
    /// Whether it or any ancestor moves or is driven. The others are posed only once.
    moves: bool,
}

fn moving_groups(graph: &Graph) -> Vec<bool> {
    let mut moving = vec![false; graph.groups.len()];
    for (index, group) in graph.groups.iter().enumerate() {
        let steps = graph.steps_of(GroupId(index as u32));
        moving[index] =
            moving[group.parent.index()] || group.is_driven || steps.iter().any(Step::moves);
    }
    moving
}

/// For each group, how many lie inside it, as far as a byte can count.
fn descendants(graph: &Graph) -> Vec<u8> {
    let mut counts = vec![0u8; graph.groups.len()];
    for (index, group) in graph.groups.iter().enumerate().skip(1).rev() {
        // A joint's matrix is asked for several times in a frame, so it must not count as a leaf.
        if group.role == Role::Imported {
            counts[index] = u8::MAX;
        }
        let parent = group.parent.index();
        counts[parent] = counts[parent]
            .saturating_add(counts[index])
            .saturating_add(1);
    }
    counts
}

fn shared_ancestors(nodes: &[CachedNode]) -> Vec<usize> {
    let mut is_shared = vec![false; nodes.len()];
    for (slot, node) in nodes.iter().enumerate().rev() {
        let parent = node.parent_slot as usize;
        is_shared[parent] |= slot == 0 || is_shared[slot] || parent / CHUNK != slot / CHUNK;
    }
    (0..nodes.len()).filter(|&slot| is_shared[slot]).collect()
}

impl Pose {
    pub fn new(graph: &Graph, time: f64) -> Self {
        let moving = moving_groups(graph);
        let descendants = descendants(graph);
        let mut slots = vec![LAZY; graph.groups.len()];
        let mut nodes = Vec::new();
        for (index, group) in graph.groups.iter().enumerate() {
            let is_lazy = index > 0 && moving[index] && descendants[index] <= 1;
            if !is_lazy {
                slots[index] = nodes.len() as u32;
                nodes.push(CachedNode {
                    group: GroupId(index as u32),
                    parent_slot: slots[group.parent.index()],
                    moves: moving[index],
                });
            }
        }

        let shared_ancestors = shared_ancestors(&nodes);
        let mut pose = Self {
            matrices: vec![DAffine3::IDENTITY; nodes.len()],
            shared_matrices: vec![DAffine3::IDENTITY; shared_ancestors.len()],
            is_animated: moving.contains(&true) || graph.plays_clips(),
            presence: Presence::new(graph, time),
            ambient_light: None,
            slots,
            nodes,
            shared_ancestors,
            time,
            revision: graph.revision.0,
            transforms_set: graph.transforms_set,
            driven_groups: graph.driven.len(),
        };
        pose.compute(graph, |_| true);
        pose.update_ambient_light(graph);

        pose
    }

    /// Goes to another time, and follows whatever has become of the graph. It may even be another graph.
    pub fn set_time(&mut self, graph: &Graph, time: f64) {
        if self.revision != graph.revision.0 {
            *self = Self::new(graph, time);
            return;
        }
        if self.driven_groups != graph.driven.len() {
            self.mark_driven_groups(graph);
        }

        let is_current = self.time == time && self.transforms_set == graph.transforms_set;
        self.time = time;
        self.transforms_set = graph.transforms_set;
        if self.is_animated && !is_current {
            self.compute(graph, |node| node.moves);
        }
        if !is_current {
            self.presence.set_time(graph, time);
        }
        self.update_ambient_light(graph);
    }

    fn update_ambient_light(&mut self, graph: &Graph) {
        self.ambient_light = graph.animates_ambient_light().then(|| {
            let lights = (0..graph.lights.len()).map(|index| self.light(graph, index));
            graph.settings.at(self.time).ambient_light(lights)
        });
    }

    fn mark_driven_groups(&mut self, graph: &Graph) {
        for group in &graph.driven[self.driven_groups..] {
            if let Some(node) = self.nodes.get_mut(self.slots[group.index()] as usize) {
                node.moves = true;
            }
        }
        for slot in 0..self.nodes.len() {
            let parent = self.nodes[slot].parent_slot as usize;
            self.nodes[slot].moves |= self.nodes[parent].moves;
        }
        self.driven_groups = graph.driven.len();
        self.is_animated = true;
    }

    fn compute(&mut self, graph: &Graph, is_stale: impl Fn(&CachedNode) -> bool + Sync) {
        let Self {
            nodes,
            matrices,
            shared_ancestors,
            shared_matrices,
            time,
            ..
        } = self;
        let shared_index =
            |slot: u32| shared_ancestors.partition_point(|&known| known < slot as usize);

        for (index, &slot) in shared_ancestors.iter().enumerate() {
            let node = &nodes[slot];
            if is_stale(node) {
                let parent = shared_matrices[shared_index(node.parent_slot)];
                shared_matrices[index] = graph.apply_group(parent, node.group, *time);
            }
        }

        let pose_chunk = |(chunk, matrices): (usize, &mut [DAffine3])| {
            let first = chunk * CHUNK;
            for index in (0..matrices.len()).filter(|index| is_stale(&nodes[first + index])) {
                let node = &nodes[first + index];
                let parent = match (node.parent_slot as usize).checked_sub(first) {
                    Some(in_chunk) => matrices[in_chunk],
                    None => shared_matrices[shared_index(node.parent_slot)],
                };
                matrices[index] = graph.apply_group(parent, node.group, *time);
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

    /// It calls itself at most twice, since the grandparent of a lazy group is cached.
    pub fn matrix(&self, graph: &Graph, group: GroupId) -> DAffine3 {
        if let Some(&matrix) = self.matrices.get(self.slots[group.index()] as usize) {
            return matrix;
        }
        let parent = self.matrix(graph, graph.groups[group.index()].parent);
        graph.apply_group(parent, group, self.time)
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

    pub fn time(&self) -> f64 {
        self.time
    }

    /// Whether any group moves, comes or goes.
    pub fn is_animated(&self) -> bool {
        self.is_animated || !self.presence.is_constant()
    }

    /// Whether the group does not exist at this time.
    #[inline]
    pub fn is_absent(&self, group: GroupId) -> bool {
        self.presence.is_absent(group)
    }

    /// False only if every group exists at this time.
    pub fn has_absent(&self) -> bool {
        self.presence.has_absent()
    }

    /// Logs a warning for each formula that has no value at this time, unless it has given one before.
    ///
    /// It is for the times that a user asks for, and not for those that framing or an export samples.
    pub fn warn_of_undefined(&self, graph: &Graph) {
        self.presence.warn_of_undefined(graph, self.time);
    }

    /// It is off while its group is absent, or one of its formulas has no value.
    pub fn light(&self, graph: &Graph, index: usize) -> Light {
        let animated = &graph.lights[index];
        let light = animated.at(self.time);
        if self.is_absent(light.group) || !animated.is_defined_at(self.time) {
            light.off()
        } else {
            light
        }
    }

    /// The light that reaches everything, if that changes with time.
    #[inline]
    pub fn ambient_light(&self) -> Option<Vec3> {
        self.ambient_light
    }
}

//! The world matrix of every group at one time.

use glam::DAffine3;
use rayon::prelude::*;

use crate::scene::{GroupId, Scene, Trail};

/// Groups to a parallel task.
const CHUNK: usize = 2048;

/// Matrices are in double precision, so that a small body far from the origin does not jitter.
pub struct Pose {
    frames: Vec<DAffine3>,
    /// Whether a group or any ancestor has a step that moves; the others are posed once.
    moving: Vec<bool>,
    /// The groups with a descendant in a later chunk, in order. Posing them first frees the chunks of each other.
    trunk: Vec<GroupId>,
    trunk_frames: Vec<DAffine3>,
    animated: bool,
    time: f64,
}

impl Pose {
    pub fn new(scene: &Scene, time: f64) -> Self {
        let count = scene.groups.len();
        let (mut moving, mut in_trunk) = (vec![false; count], vec![false; count]);
        for (index, group) in scene.groups.iter().enumerate() {
            moving[index] = moving[group.parent.index()]
                || group
                    .steps
                    .clone()
                    .any(|step| scene.steps[step as usize].moves());
        }
        for (index, group) in scene.groups.iter().enumerate().rev() {
            in_trunk[group.parent.index()] |=
                index == 0 || in_trunk[index] || group.parent.index() / CHUNK != index / CHUNK;
        }
        let trunk: Vec<GroupId> = (0..count as u32)
            .map(GroupId)
            .filter(|group| in_trunk[group.index()])
            .collect();
        let (frames, trunk_frames) = (
            vec![DAffine3::IDENTITY; count],
            vec![DAffine3::IDENTITY; trunk.len()],
        );
        let mut pose = Self {
            frames,
            animated: moving.contains(&true),
            moving,
            trunk,
            trunk_frames,
            time,
        };
        pose.compute(scene, true);
        pose
    }

    pub fn set_time(&mut self, scene: &Scene, time: f64) {
        if std::mem::replace(&mut self.time, time) != time && self.animated {
            self.compute(scene, false);
        }
    }

    fn compute(&mut self, scene: &Scene, all: bool) {
        let Self {
            frames,
            moving,
            trunk,
            trunk_frames,
            time,
            ..
        } = self;
        let in_trunk = |group: GroupId| trunk.partition_point(|&known| known < group);
        for (slot, group) in trunk
            .iter()
            .enumerate()
            .filter(|(_, group)| all || moving[group.index()])
        {
            let group = &scene.groups[group.index()];
            trunk_frames[slot] = scene.after_steps(
                trunk_frames[in_trunk(group.parent)],
                group.steps.clone(),
                *time,
            );
        }
        let pose_chunk = |(chunk, frames): (usize, &mut [DAffine3])| {
            let first = chunk * CHUNK;
            for index in (0..frames.len()).filter(|index| all || moving[first + index]) {
                let group = &scene.groups[first + index];
                let parent = match group.parent.index().checked_sub(first) {
                    Some(near) => frames[near],
                    None => trunk_frames[in_trunk(group.parent)],
                };
                frames[index] = scene.after_steps(parent, group.steps.clone(), *time);
            }
        };
        if frames.len() > 2 * CHUNK {
            frames
                .par_chunks_mut(CHUNK)
                .enumerate()
                .for_each(pose_chunk);
        } else {
            frames.chunks_mut(CHUNK).enumerate().for_each(pose_chunk);
        }
    }

    #[inline]
    pub fn frame(&self, group: GroupId) -> &DAffine3 {
        &self.frames[group.index()]
    }

    /// The frame in which a path's points or an orbit's ellipse lie: the one before its step.
    pub fn frame_before(&self, scene: &Scene, trail: &Trail) -> DAffine3 {
        let group = &scene.groups[trail.group.index()];
        scene.after_steps(
            *self.frame(group.parent),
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

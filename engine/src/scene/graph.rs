//! The scene graph, as flat arrays with every parent before its children.

use std::ops::Range;

use glam::DAffine3;

use super::camera::Camera;
use super::colour::Colour;
use super::emitter::Emitter;
use super::ids::{GroupId, MaterialId, MeshId};
use super::interned::Interned;
use super::light::Light;
use super::material::Material;
use super::motion::{Step, Trajectory};
use super::request::{MeshRequest, TextureRequest};
use super::settings::Settings;

#[derive(Clone, Debug)]
pub struct Group {
    /// The root is its own parent.
    pub parent: GroupId,
    pub steps: Range<u32>,
    pub role: Role,
}

/// Why a group exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The scene's author asked for it.
    Authored,
    /// The engine needs it: the root, or a holder for steps that come after a model.
    Implicit,
    /// It is part of a path's track.
    Track,
}

/// A model in a group.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub group: GroupId,
    pub mesh: MeshId,
    pub material: MaterialId,
}

/// A path or an orbit, as something to draw and to edit.
#[derive(Clone, Debug)]
pub struct Trail {
    pub group: GroupId,
    pub step: u32,
    pub shown: bool,
    pub colour: Option<Colour>,
}

#[derive(Default)]
pub struct Graph {
    pub settings: Settings,

    pub groups: Vec<Group>,
    /// In the order of their groups.
    pub names: Vec<(GroupId, String)>,
    pub labels: Vec<(GroupId, String)>,
    pub steps: Vec<Step>,

    pub trails: Vec<Trail>,
    pub models: Vec<Placement>,
    pub materials: Interned<Material>,
    pub meshes: Vec<MeshRequest>,
    pub textures: Vec<TextureRequest>,
    pub lights: Vec<Light>,
    pub cameras: Vec<Camera>,
    pub emitters: Vec<Emitter>,
}

impl Graph {
    /// A scene with nothing but its root group.
    pub fn empty() -> Self {
        Self {
            groups: vec![Group {
                parent: GroupId::ROOT,
                steps: 0..0,
                role: Role::Implicit,
            }],
            ..Self::default()
        }
    }

    pub fn newest_group(&self) -> GroupId {
        GroupId(self.groups.len() as u32 - 1)
    }

    /// `matrix` after the `steps`.
    #[inline]
    pub fn after_steps(&self, mut matrix: DAffine3, steps: Range<u32>, time: f64) -> DAffine3 {
        for step in self.steps[steps.start as usize..steps.end as usize].iter() {
            step.apply(&mut matrix, time);
        }
        matrix
    }

    /// The group, its parent and so on, without the root.
    pub fn ancestry(&self, group: GroupId) -> impl Iterator<Item = GroupId> {
        std::iter::successors(Some(group), |group| Some(self.groups[group.index()].parent))
            .take_while(|&group| group != GroupId::ROOT)
    }

    /// One group's world matrix, without posing the rest.
    pub fn world_matrix(&self, group: GroupId, time: f64) -> DAffine3 {
        let local = |group: GroupId| {
            self.after_steps(
                DAffine3::IDENTITY,
                self.groups[group.index()].steps.clone(),
                time,
            )
        };
        self.ancestry(group)
            .fold(DAffine3::IDENTITY, |inner, group| local(group) * inner)
    }

    /// Calls `read` with the trail's curve as it is at `time`.
    pub fn trajectory(&self, trail: &Trail, time: f64, mut read: impl FnMut(&Trajectory)) {
        if let Some(motion) = self.steps[trail.step as usize].motion() {
            motion.trajectory(time, &mut read);
        }
    }

    /// For each group, whether it is `top` or lies inside it.
    pub fn subtree(&self, top: GroupId) -> Vec<bool> {
        let mut is_within = vec![false; self.groups.len()];
        is_within[top.index()] = true;
        for index in top.index() + 1..self.groups.len() {
            is_within[index] = is_within[self.groups[index].parent.index()];
        }
        is_within
    }

    /// The first group of this name.
    pub fn group_named(&self, name: &str) -> Option<GroupId> {
        let entry = self.names.iter().find(|(_, known)| known == name);
        entry.map(|(group, _)| *group)
    }

    pub fn name_of(&self, group: GroupId) -> Option<&str> {
        self.names
            .binary_search_by_key(&group, |entry| entry.0)
            .ok()
            .map(|index| self.names[index].1.as_str())
    }
}

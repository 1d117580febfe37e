//! The scene graph, as flat arrays with every parent before its children.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use glam::{DAffine3, Vec3};
use orrery_geometry::input::{Place, Source};

use super::camera::Camera;
use super::emitter::Emitter;
use super::ids::{GroupId, MaterialId, MeshId, Origin};
use super::interned::{Interned, InternedList};
use super::light::Light;
use super::material::Material;
use super::motion::{Step, Trajectory};
use super::request::{Command, MeshRequest, TextureRequest};
use super::settings::{Parameter, Settings};

#[derive(Clone, Debug)]
pub struct Group {
    /// The root is its own parent.
    pub parent: GroupId,
    pub steps: Range<u32>,
    /// `None` for a group that the author did not write, such as the root or a piece of track.
    pub origin: Option<Origin>,
}

/// A model in a group.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub group: GroupId,
    pub mesh: MeshId,
    pub material: MaterialId,
    pub origin: Option<Origin>,
}

/// A path or an orbit, as something to draw and to edit.
#[derive(Clone, Debug)]
pub struct Trail {
    pub group: GroupId,
    pub step: u32,
    pub shown: bool,
    pub colour: Option<Vec3>,
    /// The `point` elements of a path with one shape.
    pub points: Vec<Origin>,
}

/// The groups that one `repeat` made, with all that they hold.
#[derive(Clone, Debug)]
pub struct Repetition {
    pub groups: Range<u32>,
    pub rounds: u64,
}

/// The number that an attribute's expression came to.
#[derive(Clone, Copy, Debug)]
pub struct Evaluation {
    /// The newest when it was read.
    pub group: GroupId,
    pub file: u32,
    /// Where the attribute's name starts.
    pub offset: u32,
    pub value: f32,
}

#[derive(Default)]
pub struct Graph {
    pub sources: Vec<Arc<Source>>,
    pub settings: Settings,
    pub parameters: Vec<Parameter>,
    pub groups: Vec<Group>,
    /// In the order of their groups.
    pub names: Vec<(GroupId, String)>,
    pub labels: Vec<(GroupId, String)>,
    pub steps: Vec<Step>,
    pub step_origins: InternedList<Option<Origin>>,
    pub trails: Vec<Trail>,
    pub models: Vec<Placement>,
    pub materials: Interned<Material>,
    pub meshes: Vec<MeshRequest>,
    pub textures: Vec<TextureRequest>,
    pub lights: Vec<Light>,
    pub cameras: Vec<Camera>,
    pub emitters: Vec<Emitter>,
    /// For the inspector. Inner ones come before those round them.
    pub repetitions: Vec<Repetition>,
    /// For the inspector, in the order of their groups; a huge scene has only its first ones.
    pub evaluations: Vec<Evaluation>,
    /// The generator commands in comments, by the lower-case name of the file that each writes.
    pub commands: HashMap<String, Vec<Command>>,
}

impl Graph {
    /// A scene with nothing but its root group.
    pub fn empty() -> Self {
        Self {
            groups: vec![Group {
                parent: GroupId::ROOT,
                steps: 0..0,
                origin: None,
            }],
            ..Self::default()
        }
    }

    pub fn add_group(&mut self, parent: GroupId, origin: Option<Origin>) -> GroupId {
        let end = self.steps.len() as u32;
        self.groups.push(Group {
            parent,
            steps: end..end,
            origin,
        });
        GroupId(self.groups.len() as u32 - 1)
    }

    /// Adds a step to the newest group.
    pub fn add_step(&mut self, step: Step, origin: Option<Origin>) {
        self.steps.push(step);
        self.step_origins
            .push(origin, origin.map_or(0, |origin| origin.element));
        let newest = self.groups.len() - 1;
        self.groups[newest].steps.end = self.steps.len() as u32;
    }

    pub fn add_material(&mut self, material: Material) -> MaterialId {
        let [red, green, blue] = material
            .colours
            .diffuse
            .unwrap_or_default()
            .to_array()
            .map(f32::to_bits);
        MaterialId(
            self.materials
                .add(material, red ^ (green >> 1) ^ (blue >> 2)),
        )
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

    pub fn place(&self, origin: Origin) -> Place {
        let source = &self.sources[origin.file as usize];
        let start = origin.offset as usize;
        source.place(
            start
                ..start
                    + source.text()[start..]
                        .bytes()
                        .take_while(u8::is_ascii_alphanumeric)
                        .count(),
        )
    }
}

//! The scene graph, as flat arrays with every parent before its children.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::DAffine3;

use super::animated::Animated;
use super::camera::Camera;
use super::caption::Caption;
use super::colour::Colour;
use super::emitter::Emitter;
use super::ids::{GroupId, ImportId, MaterialId, MeshId};
use super::import::Import;
use super::interned::Interned;
use super::lifetime::Lifetime;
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
    /// Whether a program has set its transform, and so may do that again in any frame.
    pub is_driven: bool,
    /// Whether a program has hidden it, with all that it holds.
    pub is_hidden: bool,
}

impl Group {
    /// It has no steps yet; they will start at `first_step`.
    pub fn new(parent: GroupId, role: Role, first_step: u32) -> Self {
        Self {
            parent,
            steps: first_step..first_step,
            role,
            is_driven: false,
            is_hidden: false,
        }
    }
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
    /// It is a node of a model's file.
    Imported,
}

impl Role {
    /// Whether the group comes and goes with a path or a model. No file names it, and no program sees it.
    pub fn is_derived(self) -> bool {
        matches!(self, Self::Track | Self::Imported)
    }
}

/// A model in a group.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub group: GroupId,
    pub mesh: MeshId,
    pub material: MaterialId,
    pub import: Option<ImportId>,
}

/// A path or an orbit, as something to draw and to edit.
#[derive(Clone, Debug)]
pub struct Trail {
    pub group: GroupId,
    pub step: u32,
    pub shown: bool,
    pub colour: Option<Colour>,
    pub track: Option<LaidTrack>,
}

/// The models of a path's track. They lie in a sibling of the rider, since they do not move with it.
#[derive(Clone, Copy, Debug)]
pub struct LaidTrack {
    pub group: GroupId,
    pub material: MaterialId,
}

/// Tells one state of something, such as an arrangement of groups, from every other in the process, even from a clone.
#[derive(Debug)]
pub struct Revision(pub u64);

impl Default for Revision {
    fn default() -> Self {
        static REVISIONS: AtomicU64 = AtomicU64::new(0);
        Self(REVISIONS.fetch_add(1, Ordering::Relaxed))
    }
}

impl Clone for Revision {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[derive(Clone, Default)]
pub struct Graph {
    pub settings: Animated<Settings>,

    pub groups: Vec<Group>,
    /// In the order of their groups.
    pub names: Vec<(GroupId, String)>,
    pub labels: Vec<(GroupId, String)>,
    pub lifetimes: Vec<(GroupId, Lifetime)>,
    pub steps: Vec<Step>,

    /// In the order of their groups.
    pub trails: Vec<Trail>,
    pub models: Vec<Placement>,
    pub imports: Vec<Import>,
    pub materials: Interned<Animated<Material>>,
    pub meshes: Vec<MeshRequest>,
    pub textures: Vec<TextureRequest>,
    pub lights: Vec<Animated<Light>>,
    pub cameras: Vec<Animated<Camera>>,
    pub emitters: Vec<Animated<Emitter>>,
    pub captions: Vec<Animated<Caption>>,
    /// Those that show only during a shot of a tour.
    pub shot_captions: Vec<Animated<Caption>>,
    /// Whether any material is or has been animated.
    pub animates_materials: bool,
    /// Is renewed when groups come, go or get another parent.
    pub revision: Revision,
    /// The driven groups, in the order in which a program first set their transforms.
    pub driven: Vec<GroupId>,
    /// How often a program has set a transform.
    pub transforms_set: u64,
    /// For each group, whether it or an ancestor is hidden. Groups past its end are shown.
    pub hidden: Vec<bool>,
}

impl Graph {
    /// A scene with nothing but its root group.
    pub fn empty() -> Self {
        Self {
            groups: vec![Group::new(GroupId::ROOT, Role::Implicit, 0)],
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

    /// The matrix of `group`, if `parent` is that of its parent.
    #[inline]
    pub fn apply_group(&self, parent: DAffine3, group: GroupId, time: f64) -> DAffine3 {
        self.after_steps(parent, self.groups[group.index()].steps.clone(), time)
    }

    /// The group, its parent and so on, without the root.
    pub fn ancestry(&self, group: GroupId) -> impl Iterator<Item = GroupId> {
        std::iter::successors(Some(group), |group| Some(self.groups[group.index()].parent))
            .take_while(|&group| group != GroupId::ROOT)
    }

    /// One group's world matrix, without posing the rest.
    pub fn world_matrix(&self, group: GroupId, time: f64) -> DAffine3 {
        let local = |group: GroupId| self.apply_group(DAffine3::IDENTITY, group, time);
        self.ancestry(group)
            .fold(DAffine3::IDENTITY, |inner, group| local(group) * inner)
    }

    /// Calls `read` with the trail's curve as it is at `time`.
    pub fn trajectory(&self, trail: &Trail, time: f64, mut read: impl FnMut(&Trajectory)) {
        if let Some(motion) = self.steps[trail.step as usize].motion() {
            motion.trajectory(time, &mut read);
        }
    }

    /// For each group, whether it is one of `tops` or lies inside one.
    pub fn subtrees(&self, tops: impl IntoIterator<Item = GroupId>) -> Vec<bool> {
        let mut is_within = vec![false; self.groups.len()];
        for top in tops {
            is_within[top.index()] = true;
        }
        for (index, group) in self.groups.iter().enumerate() {
            is_within[index] |= is_within[group.parent.index()];
        }
        is_within
    }

    /// Whether any material, light, render setting or caption changes with time.
    pub fn animates_appearance(&self) -> bool {
        self.animates_materials
            || !self.lights.iter().all(Animated::is_constant)
            || !self.settings.is_constant()
            || self
                .captions
                .iter()
                .any(|caption| caption.all_periods().next().is_some())
    }

    /// Whether the light that reaches everything may change with time.
    pub fn animates_ambient_light(&self) -> bool {
        let changes = |light: &Animated<Light>| {
            light.animates_any("ambient.")
                || light.ambient != Colour::BLACK && self.may_go_off(light)
        };
        self.settings.animates("ambient") || self.lights.iter().any(changes)
    }

    fn may_go_off(&self, light: &Animated<Light>) -> bool {
        let may_be_absent = |group| {
            !self.lifetime_of(group).is_eternal()
                || self.steps_of(group).iter().any(Step::is_partial)
        };
        light.is_partial() || self.ancestry(light.group).any(may_be_absent)
    }

    /// The group's own, whatever those of its ancestors are.
    pub fn lifetime_of(&self, group: GroupId) -> Lifetime {
        let index = self.lifetimes.binary_search_by_key(&group, |entry| entry.0);
        index
            .map(|index| self.lifetimes[index].1)
            .unwrap_or_default()
    }

    /// The time in which the group and all its ancestors exist. It may end before it starts.
    pub fn inherited_lifetime(&self, group: GroupId) -> Lifetime {
        if self.lifetimes.is_empty() {
            return Lifetime::default();
        }
        self.ancestry(group)
            .map(|group| self.lifetime_of(group))
            .fold(Lifetime::default(), Lifetime::intersection)
    }

    #[inline]
    pub fn hides(&self, group: GroupId) -> bool {
        self.hidden.get(group.index()) == Some(&true)
    }

    /// `range` is a shot's `captions`.
    pub fn captions_of_shot(&self, [start, end]: [u32; 2]) -> &[Animated<Caption>] {
        self.shot_captions
            .get(start as usize..end as usize)
            .unwrap_or_default()
    }

    pub fn steps_of(&self, group: GroupId) -> &[Step] {
        let Range { start, end } = self.groups[group.index()].steps;
        &self.steps[start as usize..end as usize]
    }

    /// Among [`Self::trails`].
    pub fn trails_of(&self, group: GroupId) -> Range<usize> {
        let start = self.trails.partition_point(|trail| trail.group < group);
        start..self.trails.partition_point(|trail| trail.group <= group)
    }

    /// The groups that hold the tracks of this group's paths.
    pub fn tracks_of(&self, group: GroupId) -> impl Iterator<Item = GroupId> {
        let trails = self.trails[self.trails_of(group)].iter();
        trails.filter_map(|trail| Some(trail.track?.group))
    }

    /// The first group of this name.
    pub fn group_named(&self, name: &str) -> Option<GroupId> {
        let entry = self.names.iter().find(|(_, known)| known == name);
        entry.map(|(group, _)| *group)
    }

    pub fn name_of(&self, group: GroupId) -> Option<&str> {
        text_of(&self.names, group)
    }

    pub fn label_of(&self, group: GroupId) -> Option<&str> {
        text_of(&self.labels, group)
    }
}

fn text_of(texts: &[(GroupId, String)], group: GroupId) -> Option<&str> {
    let index = texts.binary_search_by_key(&group, |entry| entry.0).ok()?;
    Some(&texts[index].1)
}

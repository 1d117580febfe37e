//! The scene on show and how it is looked at, and how that carries over when it is loaded again.

use std::path::PathBuf;

use super::loader::Ready;
use super::rig::Rig;
use crate::load::Scene;
use crate::render::RenderOptions;
use crate::render::plan::{Frame, Style};
use crate::scene::pose::Pose;
use crate::scene::{CameraKind, Graph, GroupId};

/// A body is usually a few groups deep: one for its path, one for its spin, one for its size.
pub const BODY_DEPTH: usize = 3;

pub struct Stage {
    pub scene: Scene,
    pub pose: Pose,
    pub rig: Rig,
    pub style: Style,
    pub selection: Option<Selection>,
    pub path: PathBuf,
    /// The groups that the user hid; what they hold is hidden with them.
    hidden: Vec<GroupId>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Selection {
    pub group: GroupId,
    /// Among the scene's models.
    pub model: Option<usize>,
}

impl Selection {
    /// Its name; else its nearest named ancestor's; else its model's.
    pub fn describe(self, graph: &Graph) -> &str {
        let name = graph
            .ancestry(self.group)
            .take(BODY_DEPTH)
            .find_map(|group| graph.name_of(group));
        match (name, self.model) {
            (Some(name), _) => name,
            (None, Some(model)) => &graph.meshes[graph.models[model].mesh.index()].text,
            (None, None) => "group",
        }
    }

    fn carried_over(self, old: &Graph, new: &Graph) -> Option<Self> {
        let group = same_group(self.group, old, new)?;
        let is_in_group = |index: &usize| {
            new.models
                .get(*index)
                .is_some_and(|model| model.group == group)
        };
        let model = self
            .model
            .into_iter()
            .chain(0..new.models.len())
            .find(is_in_group);
        Some(Self { group, model })
    }
}

/// A group is known again by its number if its name is unchanged, or else by its name.
fn same_group(group: GroupId, old: &Graph, new: &Graph) -> Option<GroupId> {
    let name = old.name_of(group);
    if group.index() < new.groups.len() && new.name_of(group) == name {
        return Some(group);
    }
    let (namesake, _) = new
        .names
        .iter()
        .find(|(_, other)| Some(other.as_str()) == name)?;
    Some(*namesake)
}

impl Stage {
    pub fn new(Ready { scene, pose }: Ready, rig: Rig, style: Style, path: PathBuf) -> Self {
        Self {
            scene,
            pose,
            rig,
            style,
            selection: None,
            path,
            hidden: Vec::new(),
        }
    }

    pub fn frame(&self, size: [u32; 2]) -> Frame<'_> {
        Frame {
            scene: &self.scene,
            pose: &self.pose,
            view: self.rig.view,
            size,
            style: &self.style,
        }
    }

    /// Whether time changes the picture.
    pub fn is_animated(&self) -> bool {
        self.pose.is_animated()
            || !self.scene.graph.emitters.is_empty()
            || self.rig.camera.kind == CameraKind::Tour
    }

    pub fn is_hidden(&self, group: GroupId) -> bool {
        self.hidden.contains(&group)
    }

    pub fn set_hidden(&mut self, group: GroupId, is_hidden: bool) {
        self.hidden.retain(|&other| other != group);
        if is_hidden {
            self.hidden.push(group);
        }
        self.apply_hidden();
    }

    fn apply_hidden(&mut self) {
        let hidden = &mut self.style.hidden;
        hidden.clear();
        if self.hidden.is_empty() {
            return;
        }

        let groups = &self.scene.graph.groups;
        hidden.resize(groups.len(), false);
        for group in &self.hidden {
            hidden[group.index()] = true;
        }
        for (index, group) in groups.iter().enumerate() {
            hidden[index] |= hidden[group.parent.index()];
        }
    }

    /// Takes a new version of the same scene.
    pub fn renew(&mut self, Ready { scene, pose }: Ready, time: f64) {
        let old_scene = std::mem::replace(&mut self.scene, scene);
        self.pose = pose;
        let old = &old_scene.graph;
        let new = &self.scene.graph;

        self.hidden = self
            .hidden
            .iter()
            .filter_map(|&group| same_group(group, old, new))
            .collect();
        self.selection = self
            .selection
            .and_then(|selection| selection.carried_over(old, new));
        if carry_camera_over(&mut self.rig, old, new).is_none() {
            self.rig = Rig::new(new, 0, time);
        }

        // What follows from the scene follows it still, unless the user has chosen otherwise.
        let before = RenderOptions::default().window_style(&old_scene, self.style.quality);
        let after = RenderOptions::default().window_style(&self.scene, self.style.quality);
        if self.style.mode == before.mode {
            self.style.mode = after.mode;
        }
        if self.style.guides.axes == before.guides.axes {
            self.style.guides.axes = after.guides.axes;
        }
        self.apply_hidden();
    }
}

/// `None` if the camera, or what it follows, is gone.
fn carry_camera_over(rig: &mut Rig, old: &Graph, new: &Graph) -> Option<()> {
    let Some(old_index) = rig.index else {
        rig.camera.group = same_group(rig.camera.group, old, new)?;
        rig.camera.target = same_group(rig.camera.target, old, new)?;
        return Some(());
    };

    let has_same_name = |index: &usize| {
        new.cameras
            .get(*index)
            .is_some_and(|camera| camera.name == rig.camera.name)
    };
    let index = std::iter::once(old_index)
        .chain(0..new.cameras.len())
        .find(has_same_name)?;
    rig.index = Some(index);

    // A camera that was placed automatically would jump with every change of the scene's bounds.
    let camera = &new.cameras[index];
    let stays_put =
        camera.framed.is_some() && rig.camera.framed.is_some() && rig.camera.target == Graph::ROOT;
    if !stays_put {
        rig.camera = camera.clone();
    }
    Some(())
}

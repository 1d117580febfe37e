//! The scene on show and how it is looked at, and how that carries over when it is loaded again.

pub mod clock;
pub mod loader;

use std::path::PathBuf;
use std::sync::Arc;

use self::loader::Ready;
use crate::api::Scene;
use crate::render::{Frame, RenderOptions, Style};
use crate::scene::pose::Pose;
use crate::scene::view::View;
use crate::scene::{Camera, CameraKind, Graph, GroupId};
use crate::viewer::camera::rig::Rig;

/// A body is usually a few groups deep: one for its path, one for its spin, one for its size.
pub const BODY_DEPTH: usize = 3;

pub struct Stage {
    pub scene: Arc<Scene>,
    pub pose: Pose,
    pub rig: Rig,
    pub style: Style,
    pub selection: Option<Selection>,
    pub path: PathBuf,
    /// How much more of the scene's height is shown, so that the inspector crops none of its width.
    pub widening: f64,
    /// The only group that is shown, with what it holds.
    solo: Option<GroupId>,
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
    let namesake = new
        .names
        .iter()
        .find(|(_, other)| Some(other.as_str()) == name);
    // With none, and no group come or gone, it has been renamed.
    let renamed = (new.groups.len() == old.groups.len()).then_some(group);
    namesake.map(|(namesake, _)| *namesake).or(renamed)
}

impl Stage {
    pub fn new(Ready { scene, pose }: Ready, rig: Rig, style: Style, path: PathBuf) -> Self {
        Self {
            scene: Arc::new(scene),
            pose,
            rig,
            style,
            widening: 1.0,
            solo: None,
            selection: None,
            path,
            hidden: Vec::new(),
        }
    }

    pub fn matrix(&self, group: GroupId) -> glam::DAffine3 {
        self.pose.matrix(self.scene.graph(), group)
    }

    pub fn frame(&self, size: [u32; 2]) -> Frame<'_> {
        Frame {
            scene: &self.scene.prepared,
            pose: &self.pose,
            view: self.view(),
            size,
            style: &self.style,
        }
    }

    pub fn view(&self) -> View {
        let mut view = self.rig.view;
        if self.widening != 1.0 {
            view.lens.fov = 2.0
                * ((view.lens.fov.to_radians() / 2.0).tan() * self.widening)
                    .atan()
                    .to_degrees();
            view.lens.orthographic = view.lens.orthographic.map(|height| height * self.widening);
        }
        view
    }

    /// With its first model.
    pub fn select(&mut self, group: GroupId) {
        let model = self
            .scene
            .graph()
            .models
            .iter()
            .position(|model| model.group == group);
        self.selection = Some(Selection { group, model });
    }

    pub fn is_solo(&self, group: GroupId) -> bool {
        self.solo == Some(group)
    }

    pub fn toggle_solo(&mut self, group: GroupId) {
        self.solo = if self.is_solo(group) {
            None
        } else {
            Some(group)
        };
        self.apply_hidden();
    }

    /// Whether time changes the image.
    pub fn is_animated(&self) -> bool {
        self.pose.is_animated()
            || !self.scene.graph().emitters.is_empty()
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
        if self.hidden.is_empty() && self.solo.is_none() {
            return;
        }

        let groups = &self.scene.graph().groups;
        hidden.resize(groups.len(), false);
        for group in &self.hidden {
            hidden[group.index()] = true;
        }
        for (index, group) in groups.iter().enumerate() {
            hidden[index] |= hidden[group.parent.index()];
        }
        if let Some(solo) = self.solo {
            for (hidden, is_within) in hidden.iter_mut().zip(self.scene.graph().subtrees([solo])) {
                *hidden |= !is_within;
            }
        }
    }

    /// Takes a new version of the same scene.
    pub fn renew(&mut self, Ready { scene, pose }: Ready, time: f64) {
        let old_scene = std::mem::replace(&mut self.scene, Arc::new(scene));
        self.pose = pose;
        let old = old_scene.graph();
        let new = self.scene.graph();

        self.hidden = self
            .hidden
            .iter()
            .filter_map(|&group| same_group(group, old, new))
            .collect();
        self.selection = self
            .selection
            .and_then(|selection| selection.carried_over(old, new));
        self.solo = self.solo.and_then(|group| same_group(group, old, new));
        let home = same_camera(self.rig.home, old, new);
        let is_unchanged = home
            .is_some_and(|home| is_written_alike(&old.cameras[self.rig.home], &new.cameras[home]));
        if !is_unchanged || carry_camera_over(&mut self.rig, home.unwrap_or(0), old, new).is_none()
        {
            self.rig = Rig::new(new, home.unwrap_or(0), time);
        }

        // What follows from the scene follows it still, unless the user has chosen otherwise.
        let before = RenderOptions::default().window_style(&old_scene.prepared, self.style.quality);
        let after = RenderOptions::default().window_style(&self.scene.prepared, self.style.quality);
        if self.style.mode == before.mode {
            self.style.mode = after.mode;
        }
        if self.style.guides.names == before.guides.names {
            self.style.guides.names = after.guides.names;
        }
        if self.style.guides.axes == before.guides.axes {
            self.style.guides.axes = after.guides.axes;
        }
        self.apply_hidden();
    }
}

/// `None` if the camera, or what it follows, is gone.
fn same_camera(index: usize, old: &Graph, new: &Graph) -> Option<usize> {
    let has_same_name = |other: &usize| {
        new.cameras
            .get(*other)
            .is_some_and(|camera| camera.name == old.cameras[index].name)
    };
    std::iter::once(index)
        .chain(0..new.cameras.len())
        .find(has_same_name)
}

/// Leaves out what was worked out from the scene's bounds.
fn is_written_alike(old: &Camera, new: &Camera) -> bool {
    let written = |camera: &Camera| {
        let transform = camera
            .framed
            .is_none()
            .then_some((camera.position, camera.look_at));
        let lens = camera.has_own_lens.then_some(camera.lens);
        (camera.kind, transform, camera.up, lens)
    };
    written(old) == written(new)
}

/// `None` if what the view follows is gone.
fn carry_camera_over(rig: &mut Rig, home: usize, old: &Graph, new: &Graph) -> Option<()> {
    rig.home = home;
    if rig.index.is_none() {
        rig.camera.group = same_group(rig.camera.group, old, new)?;
        rig.camera.target = same_group(rig.camera.target, old, new)?;
        return Some(());
    }
    rig.index = Some(home);

    // A camera that was placed automatically would jump with every change of the scene's bounds.
    let camera = &new.cameras[home];
    let stays_put =
        camera.framed.is_some() && rig.camera.target == GroupId::ROOT && !old.models.is_empty();
    if !stays_put {
        rig.camera = camera.clone();
    }
    Some(())
}

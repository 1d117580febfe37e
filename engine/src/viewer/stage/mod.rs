//! The scene on show, with its pose, view, style and selection, and how those outlast a change of it.

pub mod background;
pub mod clock;
pub mod loader;

use std::cell::OnceCell;
use std::sync::Arc;

use self::loader::Ready;
use super::camera::cameras::{self, BODY_DEPTH};
use super::camera::rig::Rig;
use crate::api::{NodeId, Scene};
use crate::render::{Frame, RenderOptions, Style};
use crate::scene::pose::Pose;
use crate::scene::view::View;
use crate::scene::{Animated, Camera, CameraKind, Graph, GroupId};

/// Every `GroupId` in it is valid for `scene`, which only `renew` and `change` can alter.
pub struct Stage {
    scene: Arc<Scene>,
    pose: Pose,
    /// Found when it is first needed, since that visits every step.
    playback: OnceCell<Playback>,
    pub rig: Rig,
    pub style: Style,
    /// The factor on the view's height with which the inspector crops none of the scene's width.
    pub widening: f64,
    selection: Option<Selection>,
    is_selection_new: bool,
    /// The only group that is shown, with its descendants.
    solo: Option<GroupId>,
    /// The groups that the user hid. Their descendants are hidden with them.
    hidden: Vec<GroupId>,
}

/// How long a scene plays, in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Playback {
    Ends(f64),
    Loops(f64),
    /// It neither ends nor repeats. This long shows every change, and is 0 if there is none.
    Endless(f64),
}

impl Playback {
    fn of(graph: &Graph) -> Self {
        let ends = graph.length().map(Self::Ends);
        ends.or_else(|| graph.loop_length().map(Self::Loops))
            .unwrap_or_else(|| Self::Endless(graph.natural_length()))
    }

    pub fn end(self) -> Option<f64> {
        match self {
            Self::Ends(length) => Some(length),
            Self::Loops(_) | Self::Endless(_) => None,
        }
    }
}

/// What must be known of the old version of a scene to carry the view over to the new one.
struct OldVersion {
    home_camera: Animated<Camera>,
    has_models: bool,
    default_style: Style,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Selection {
    pub group: GroupId,
    /// An index into the scene's models.
    pub model: Option<usize>,
}

impl Selection {
    /// The name of the group, or else of its nearest named ancestor, or else of its model.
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

    /// Selects `group` with the `preferred` model if it holds that one, or else with its first model.
    fn of(graph: &Graph, group: GroupId, preferred: Option<usize>) -> Self {
        let is_in_group = |&index: &usize| {
            graph
                .models
                .get(index)
                .is_some_and(|model| model.group == group)
        };
        let mut candidates = preferred.into_iter().chain(0..graph.models.len());
        Self {
            group,
            model: candidates.find(is_in_group),
        }
    }
}

/// Finds a group in a reloaded scene: at its old index if its name is unchanged, or else by its name.
fn reloaded_group(group: GroupId, old: &Graph, new: &Graph) -> Option<GroupId> {
    let name = old.name_of(group);
    if group.index() < new.groups.len() && new.name_of(group) == name {
        return Some(group);
    }
    // If no group has its name and the number of groups is the same, it has been renamed.
    let renamed = (new.groups.len() == old.groups.len()).then_some(group);
    name.and_then(|name| new.group_named(name)).or(renamed)
}

impl Stage {
    pub fn new(Ready { scene, pose }: Ready, rig: Rig, style: Style) -> Self {
        Self {
            scene: Arc::new(scene),
            pose,
            playback: OnceCell::new(),
            rig,
            style,
            widening: 1.0,
            solo: None,
            selection: None,
            is_selection_new: false,
            hidden: Vec::new(),
        }
    }

    pub fn scene(&self) -> &Arc<Scene> {
        &self.scene
    }

    pub fn graph(&self) -> &Graph {
        self.scene.graph()
    }

    pub fn pose(&self) -> &Pose {
        &self.pose
    }

    pub fn playback(&self) -> Playback {
        *self.playback.get_or_init(|| Playback::of(self.graph()))
    }

    pub fn into_scene(self) -> Scene {
        Arc::unwrap_or_clone(self.scene)
    }

    /// Poses the scene at `time`, and moves the view on by `seconds` of real time.
    pub fn update(&mut self, time: f64, seconds: f64) {
        self.pose.set_time(self.scene.graph(), time);
        self.rig.update(self.scene.graph(), time, seconds);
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
        let mut view = self.rig.view();
        if self.widening != 1.0 {
            view.lens.fov = 2.0
                * ((view.lens.fov.to_radians() / 2.0).tan() * self.widening)
                    .atan()
                    .to_degrees();
            view.lens.orthographic = view.lens.orthographic.map(|height| height * self.widening);
        }
        view
    }

    /// The input of the viewer's own cameras, which need neither a size nor the widening.
    fn frame_for_cameras(&self) -> Frame<'_> {
        Frame {
            view: self.rig.view(),
            ..self.frame(self.scene.size())
        }
    }

    pub fn follow(&mut self, subject: GroupId, kind: CameraKind, time: f64) {
        let camera = cameras::following(&self.frame_for_cameras(), subject, kind);
        self.rig
            .switch(self.scene.graph(), camera.into(), None, time);
    }

    pub fn frame_everything(&mut self, time: f64) {
        let camera = cameras::framing_everything(&self.frame_for_cameras());
        self.rig
            .switch(self.scene.graph(), camera.into(), None, time);
    }

    pub fn look_through(&mut self, index: usize, time: f64) {
        let graph = self.scene.graph();
        self.rig
            .switch(graph, graph.cameras[index].clone(), Some(index), time);
    }

    /// Moves towards the focus by this fraction of the distance, but stays outside a followed body.
    pub fn dolly(&mut self, fraction: f64) {
        let least = cameras::least_distance(&self.frame_for_cameras(), self.rig.camera());
        self.rig.dolly(fraction, least);
    }

    pub fn selection(&self) -> Option<Selection> {
        self.selection
    }

    /// Selects the group, with its first model.
    pub fn select(&mut self, group: GroupId) {
        self.set_selection(Some(Selection::of(self.graph(), group, None)));
    }

    pub fn set_selection(&mut self, selection: Option<Selection>) {
        self.is_selection_new |= selection != self.selection;
        self.selection = selection;
    }

    /// The selected group, if it has been selected since the last call.
    pub fn take_new_selection(&mut self) -> Option<GroupId> {
        let is_new = std::mem::take(&mut self.is_selection_new);
        Some(self.selection.filter(|_| is_new)?.group)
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
            || self.graph().animates_appearance()
            || !self.rig.camera().is_constant()
            || self.rig.camera().kind == CameraKind::Tour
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

    /// Takes a reloaded version of the same file.
    pub fn renew(&mut self, Ready { scene, pose }: Ready, time: f64) {
        let old = self.old_version();
        let old_scene = std::mem::replace(&mut self.scene, Arc::new(scene));
        self.pose = pose;
        self.carry_over(&old, time, |scene, group| {
            reloaded_group(group, old_scene.graph(), scene.graph())
        });

        // Another clip may take a lone model anywhere.
        if old_scene.request.options.animation != self.scene.request.options.animation {
            self.rig = Rig::new(self.graph(), self.rig.home(), time);
        }
    }

    /// Lets a program change the scene in place. Call [`Stage::update`] before drawing it again.
    ///
    /// The scene is copied only if a recording is reading it, and then just once.
    pub fn change<T>(&mut self, time: f64, program: impl FnOnce(&mut Scene) -> T) -> T {
        let old = self.old_version();
        let revision = self.scene.prepared.id();
        let nodes = self.referenced_nodes();

        let scene = Arc::make_mut(&mut self.scene);
        scene.last_set_camera = None;
        let outcome = program(scene);
        let set_camera = scene.last_set_camera.take();

        if self.scene.prepared.id() != revision {
            self.carry_over(&old, time, |scene, group| {
                scene.group_of(*nodes.get(&group)?).ok()
            });
        }
        // It is found by its name, since a removal after `set_camera` renumbers the cameras.
        let mut cameras = self.graph().cameras.iter();
        if let Some(index) =
            set_camera.and_then(|set| cameras.position(|camera| camera.name == set.name))
        {
            self.rig = Rig::new(self.graph(), index, time);
        }
        outcome
    }

    /// The lasting ids of the groups that the stage refers to.
    fn referenced_nodes(&self) -> foldhash::HashMap<GroupId, NodeId> {
        let camera = self.rig.camera();
        let selected = self.selection.map(|selection| selection.group);
        let groups = [Some(camera.group), Some(camera.target), selected, self.solo]
            .into_iter()
            .flatten();
        let groups = groups.chain(self.hidden.iter().copied());
        groups
            .map(|group| (group, self.scene.node_of(group)))
            .collect()
    }

    fn default_style(&self) -> Style {
        RenderOptions::default().window_style(&self.scene.prepared, self.style.quality)
    }

    fn old_version(&self) -> OldVersion {
        OldVersion {
            home_camera: self.graph().cameras[self.rig.home()].clone(),
            has_models: !self.graph().models.is_empty(),
            default_style: self.default_style(),
        }
    }

    /// Replaces every old `GroupId` by the one that `find` gives in the present scene, or drops it.
    fn carry_over(
        &mut self,
        old: &OldVersion,
        time: f64,
        find: impl Fn(&Scene, GroupId) -> Option<GroupId>,
    ) {
        self.playback.take();
        let graph = self.scene.graph();
        let same_group = |group: GroupId| find(&self.scene, group);
        self.hidden = self.hidden.iter().copied().filter_map(same_group).collect();
        self.solo = self.solo.and_then(same_group);
        self.selection = self.selection.and_then(|Selection { group, model }| {
            Some(Selection::of(graph, same_group(group)?, model))
        });
        self.rig
            .carry_over(&old.home_camera, graph, same_group, old.has_models, time);
        self.apply_hidden();

        // Settings that the user has left at the scene's default take the new default.
        let before = &old.default_style;
        let after = self.default_style();
        if self.style.mode == before.mode {
            self.style.mode = after.mode;
        }
        if self.style.guides.names == before.guides.names {
            self.style.guides.names = after.guides.names;
        }
        if self.style.guides.axes == before.guides.axes {
            self.style.guides.axes = after.guides.axes;
        }
    }
}

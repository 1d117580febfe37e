//! The calls with which a program changes a scene.

use std::borrow::Cow;

use glam::DAffine3;
use orrery_geometry::input::Diagnostic;

use super::node_table::NodeId;
use super::scene::Scene;
use crate::assets::{self, Provenance};
use crate::format::source_map::SourceMap;
use crate::report::{Error, ErrorKind, Report};
use crate::scene::builder::{Assembly, Camera, Group, Light, Material};
use crate::scene::{self, Animated, CameraKind, GroupId, MeshId, Rearranged, unknown_name};

fn not_found(message: String) -> Error {
    Error::new(ErrorKind::NotFound, Diagnostic::error(message))
}

/// Changing the scene. A call that fails changes nothing, and warnings join [`Scene::diagnostics`].
///
/// ```
/// # use orrery_engine as orrery;
/// use glam::{DAffine3, DVec3};
///
/// let text = r#"<group name="Moon"><model generate="sphere 1 16 8"/></group>"#;
/// let mut scene = orrery::Scene::from_xml(text, &Default::default())?;
///
/// let moon = scene.find("Moon").unwrap();
/// scene.set_transform(moon, DAffine3::from_translation(DVec3::X))?;
/// scene.set_material(moon, orrery::Material::default().diffuse([255, 0, 0]))?;
/// assert_eq!(scene.world_transform(moon, 0.0)?.translation, DVec3::X);
///
/// scene.remove(moon)?;
/// let error = scene.set_visible(moon, false).unwrap_err();
/// assert_eq!(error.kind(), orrery::ErrorKind::StaleNode);
/// # Ok::<(), orrery::Error>(())
/// ```
impl Scene {
    /// Replaces all of the node's steps by one matrix, from its coordinates to its parent's.
    ///
    /// Any matrix within the range of `f32` will do, even one that shears or flattens. The cost does
    /// not depend on the size of the scene, except when a path's track has to be removed. The root has
    /// no transform to set.
    pub fn set_transform(&mut self, node: NodeId, transform: DAffine3) -> Result<(), Error> {
        let group = self.movable(node, "transformed")?;
        if self.prepared.graph.groups[group.index()].is_driven {
            return self.prepared.graph.set_transform(group, &transform);
        }

        let tracks: Vec<GroupId> = self.prepared.graph.tracks_of(group).collect();
        self.prepared.graph.set_transform(group, &transform)?;
        let tree = &self.node_table().tree;
        let carried = tree.with_descendants([group]).into_iter();
        let models: Vec<u32> = carried
            .flat_map(|group| tree.models(group))
            .copied()
            .collect();
        for model in models {
            self.prepared.forget_conics(model);
        }
        if !tracks.is_empty() {
            self.replace_graph(self.prepared.graph.without(&tracks)?);
        }
        self.discard_source_map();
        Ok(())
    }

    /// Gives the terms that `material` sets to each model that the node itself holds. Their other
    /// terms and their textures stay.
    ///
    /// The cost does not depend on the size of the scene. It fails if the node holds no model.
    pub fn set_material(&mut self, node: NodeId, material: Material) -> Result<(), Error> {
        let models = self.node_table().tree.models(self.group_of(node)?).to_vec();
        if models.is_empty() {
            return Err(not_found(
                "this node holds no model itself; its children may".into(),
            ));
        }
        material.0.check()?;

        for model in models {
            self.prepared
                .graph
                .set_material_terms(model as usize, &material.0);
            self.prepared.update_items(model);
        }
        self.discard_source_map();
        Ok(())
    }

    /// Hides or shows the models, particles, curves and labels of the node and of all inside it.
    ///
    /// Lights and cameras go on working. Exports and saved files leave out what is hidden.
    pub fn set_visible(&mut self, node: NodeId, is_visible: bool) -> Result<(), Error> {
        let group = self.group_of(node)?;
        if let Some(nodes) = self.nodes.get() {
            self.prepared
                .graph
                .set_hidden(group, !is_visible, &nodes.tree);
        }
        self.discard_source_map();
        Ok(())
    }

    /// Replaces one of the node's lights. `index` counts as [`Scene::lights`] does.
    ///
    /// A change of its ambient colour takes a pass over all models.
    pub fn set_light(&mut self, node: NodeId, index: usize, light: Light) -> Result<(), Error> {
        let group = self.group_of(node)?;
        let mut own = self
            .prepared
            .graph
            .lights
            .iter_mut()
            .filter(|light| light.group == group);
        let Some(slot) = own.nth(index) else {
            return Err(not_found(format!("this node has no light number {index}")));
        };
        let mut warnings = Vec::new();
        let Light(mut light) = light;
        light.group = group;
        *slot = light.checked(&mut warnings)?;

        self.prepared.catch_up(self.graph().models.len());
        self.keep_warnings(warnings);
        self.discard_source_map();
        Ok(())
    }

    /// Replaces the camera of the same name, or adds this one if there is none. A camera with no
    /// name replaces the first, which is the one that is used unless another is asked for.
    ///
    /// Its position is in the world's coordinates, or counts from its target.
    pub fn set_camera(&mut self, camera: Camera) -> Result<(), Error> {
        let cameras = &self.prepared.graph.cameras;
        let index = match &camera.camera.name {
            Some(_) => cameras
                .iter()
                .position(|known| known.name == camera.camera.name),
            None => Some(0),
        };
        let position = index.unwrap_or(cameras.len());
        let mut resolved = self.resolve_camera(&camera, index)?;

        let needs_framing = resolved.position.is_none() || !resolved.has_own_lens;

        let cameras = &mut self.prepared.graph.cameras;
        match index {
            // Tours and callers may know the first camera by its name.
            Some(index) => {
                resolved.name = cameras[index].name.take();
                cameras[index] = resolved;
            }
            None => {
                scene::limits::check(cameras.len() + 1, scene::limits::CAMERAS, "cameras")?;
                cameras.push(resolved);
            }
        }
        if needs_framing {
            self.prepared.frame_cameras();
        }
        self.last_set_camera = Some(self.graph().cameras[position].clone());
        self.keep_warnings(camera.warning);
        self.discard_source_map();
        Ok(())
    }

    /// The camera as the graph would hold it at `index`.
    fn resolve_camera(
        &mut self,
        described: &Camera,
        index: Option<usize>,
    ) -> Result<Animated<scene::Camera>, Error> {
        let graph = &mut self.prepared.graph;
        let mut camera = described
            .captioned(|shot, captions| graph.caption_shot(shot, captions))?
            .checked()?;
        if let Some(name) = &described.target {
            let target = self.node_table().named(name);
            camera.target =
                target.ok_or_else(|| unknown_name("group", name, self.group_names()))?;
        }

        let cameras = &self.prepared.graph.cameras;
        for (shot, name) in camera.shots.iter_mut().zip(&described.stops) {
            shot.camera = self.camera_named(Some(name))?;
            if cameras[shot.camera].kind == CameraKind::Tour || Some(shot.camera) == index {
                return Err(Error::new(
                    ErrorKind::Cycle,
                    Diagnostic::error("a tour cannot visit a tour"),
                ));
            }
        }
        let mut shots = cameras.iter().flat_map(|tour| &tour.shots);
        if camera.kind == CameraKind::Tour && shots.any(|shot| Some(shot.camera) == index) {
            let error = Diagnostic::error("a tour visits this camera, so it cannot become a tour");
            return Err(Error::new(ErrorKind::InUse, error));
        }
        Ok(camera)
    }

    /// Adds `group`, with all that it holds, as the last child of `parent`, and returns its node.
    ///
    /// It is checked as [`SceneBuilder::build`](crate::SceneBuilder::build) checks it, and the
    /// models and textures that the scene lacks are loaded. The cameras stay where they are. The
    /// next frame takes one more pass over the scene, however many groups were added before it.
    ///
    /// A [`Group::material`] of `parent` went into the models that it had then, so new ones do not get it.
    pub fn add(&mut self, parent: NodeId, group: Group) -> Result<NodeId, Error> {
        let parent = self.group_of(parent)?;
        let before = self.prepared.graph.checkpoint();
        let mut report = Report::default();
        self.prepared.graph = Assembly::with_group(
            std::mem::take(&mut self.prepared.graph),
            parent,
            &group,
            &mut report,
        );

        let meshes = &self.prepared.graph.meshes[before.meshes..];
        let textures = &self.prepared.graph.textures[before.textures..];
        let mut new_assets = assets::Assets::default();
        if !meshes.is_empty() || !textures.is_empty() {
            let request = &self.request;
            report.set_next_error_kind(ErrorKind::Asset);
            new_assets = assets::load(
                meshes,
                textures,
                &Provenance::default(),
                &request.files(),
                &request.cache,
                request.asset_options(),
                &mut report,
            );
        }
        if !report.has_errors() {
            self.attach_rigs(before.models, &new_assets, &mut report);
        }
        if report.has_errors() {
            self.prepared.graph.roll_back(before);
            return Err(Error::of(&report));
        }

        self.prepared.assets.append(new_assets);
        let added = (before.groups as u32..self.prepared.graph.groups.len() as u32).map(GroupId);
        self.prepared.graph.inherit_hidden(added);
        if let Some(nodes) = self.nodes.get_mut() {
            nodes.catch_up(&self.prepared.graph);
        }
        self.prepared.catch_up(before.models);
        if self.prepared.graph.cameras.len() > before.cameras {
            self.prepared.frame_cameras();
        }
        self.keep_warnings(report.to_vec());
        self.discard_source_map();
        Ok(self.node_table().id(GroupId(before.groups as u32)))
    }

    /// For the models from `first` on, which may use `new_assets` that the scene does not hold yet.
    fn attach_rigs(&mut self, first: usize, new_assets: &assets::Assets, report: &mut Report) {
        let old = &self.prepared.assets.meshes;
        let asset_of = |mesh: MeshId| match mesh.index().checked_sub(old.len()) {
            Some(index) => new_assets.meshes[index].as_deref(),
            None => old[mesh.index()].as_deref(),
        };
        report.set_next_error_kind(ErrorKind::Asset);
        match assets::attach_rigs(&mut self.prepared.graph, first, asset_of) {
            Ok(problems) => report.extend(problems.into_iter().map(|(_, problem)| problem)),
            Err(error) => {
                report.set_next_error_kind(error.kind());
                report.extend(error.into_diagnostics());
            }
        }
    }

    /// Removes the node and all inside it. It takes a pass over the whole scene, so remove many
    /// nodes with [`Scene::remove_all`].
    ///
    /// It fails with [`ErrorKind::InUse`] if a camera or an emitter that stays refers to what goes.
    pub fn remove(&mut self, node: NodeId) -> Result<(), Error> {
        self.remove_all([node])
    }

    /// Like [`Scene::remove`], for several nodes in one pass.
    pub fn remove_all(&mut self, nodes: impl IntoIterator<Item = NodeId>) -> Result<(), Error> {
        let groups = nodes.into_iter().map(|node| self.movable(node, "removed"));
        let groups: Vec<GroupId> = groups.collect::<Result<_, _>>()?;
        if !groups.is_empty() {
            self.replace_graph(self.prepared.graph.without(&groups)?);
            self.request.cache.sweep();
        }
        Ok(())
    }

    /// Makes the node the last child of `parent`. It keeps its own steps, so it moves in the world.
    ///
    /// It takes a pass over the whole scene, and fails with [`ErrorKind::Cycle`] if `parent` is the
    /// node or lies inside it.
    pub fn set_parent(&mut self, node: NodeId, parent: NodeId) -> Result<(), Error> {
        let rearranged = self
            .prepared
            .graph
            .reparented(self.group_of(node)?, self.group_of(parent)?)?;
        self.replace_graph(rearranged);
        Ok(())
    }

    /// The scene as exports and saved files have it: without what is hidden, and with plain steps only.
    pub(crate) fn for_export(&self) -> Cow<'_, Self> {
        if !self.graph().hidden.contains(&true) && self.graph().driven.is_empty() {
            return Cow::Borrowed(self);
        }
        let mut shown = self.clone();
        shown.prepared.graph.drop_hidden_contents();
        shown.prepared.graph.factor_matrices();
        shown.nodes.take();
        shown.prepared.rebuild_items();
        Cow::Owned(shown)
    }

    /// Any group but the root.
    fn movable(&self, node: NodeId, verb: &str) -> Result<GroupId, Error> {
        let group = self.group_of(node)?;
        if group == GroupId::ROOT {
            return Err(Error::invalid(Diagnostic::error(format!(
                "the root is the world, and cannot be {verb}"
            ))));
        }
        Ok(group)
    }

    fn replace_graph(&mut self, rearranged: Rearranged) {
        let Rearranged {
            graph,
            groups,
            meshes,
            textures,
        } = rearranged;
        self.nodes = self.node_table().rearranged(&graph, &groups).into();
        self.prepared.assets = self.prepared.assets.select(&meshes, &textures);
        self.prepared.graph = graph;
        self.prepared.rebuild_items();
        self.prepared.frame_cameras();
        self.discard_source_map();
    }

    /// A program may repeat a mistake in every frame, so each warning is kept once.
    fn keep_warnings(&mut self, warnings: impl IntoIterator<Item = Diagnostic>) {
        const MOST_KEPT: usize = 1000;
        for warning in warnings {
            if self.diagnostics.len() < MOST_KEPT && !self.diagnostics.contains(&warning) {
                self.diagnostics.push(warning);
            }
        }
    }

    /// Forgets the scene's text, which no longer describes it.
    fn discard_source_map(&mut self) {
        if !std::mem::replace(&mut self.is_from_code, true) {
            let commands = std::mem::take(&mut self.source_map.assets.commands);
            self.source_map = SourceMap::default();
            self.source_map.assets.commands = commands;
            self.advice.clear();
        }
    }
}

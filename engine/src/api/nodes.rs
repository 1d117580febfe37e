//! Walking a scene's graph.

use glam::DAffine3;
use orrery_geometry::input::Diagnostic;

use super::node_table::{NodeId, NodeTable};
use super::scene::Scene;
use crate::report::{Error, ErrorKind};
use crate::scene::GroupId;
use crate::scene::builder::{Light, Material};

/// Walking the graph.
///
/// ```
/// # use orrery_engine as orrery;
/// let text = r#"<group name="Earth"><group name="Moon"/></group>"#;
/// let scene = orrery::Scene::from_xml(text, &Default::default())?;
///
/// let earth = scene.find("Earth").unwrap();
/// let moon = scene.children(earth)?.next().unwrap();
/// assert_eq!(scene.name(moon)?, Some("Moon"));
/// assert_eq!(scene.parent(earth)?, Some(scene.root()));
/// # Ok::<(), orrery::Error>(())
/// ```
impl Scene {
    /// The node that holds all others. It stands for the world, and has no transform.
    pub fn root(&self) -> NodeId {
        self.node_table().id(GroupId::ROOT)
    }

    /// The first group of this name.
    pub fn find(&self, name: &str) -> Option<NodeId> {
        let nodes = self.node_table();
        Some(nodes.id(nodes.named(name)?))
    }

    /// Every node, starting with the root, and each parent before its children.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.exposed((0..self.graph().groups.len() as u32).map(GroupId))
    }

    /// The nodes directly inside this one, in their order.
    pub fn children(&self, node: NodeId) -> Result<impl Iterator<Item = NodeId>, Error> {
        let children = self.node_table().tree.children(self.group_of(node)?);
        Ok(self.exposed(children.iter().copied()))
    }

    /// `None` for the root.
    pub fn parent(&self, node: NodeId) -> Result<Option<NodeId>, Error> {
        let group = self.group_of(node)?;
        let parent = self.graph().groups[group.index()].parent;
        Ok((group != GroupId::ROOT).then(|| self.node_table().id(parent)))
    }

    /// The node's name, if it has one.
    pub fn name(&self, node: NodeId) -> Result<Option<&str>, Error> {
        Ok(self.graph().name_of(self.group_of(node)?))
    }

    /// The product of the node's own steps after `time` seconds: from its coordinates to its parent's.
    pub fn transform(&self, node: NodeId, time: f64) -> Result<DAffine3, Error> {
        Ok(self
            .graph()
            .apply_group(DAffine3::IDENTITY, self.group_of(node)?, time))
    }

    /// From the node's coordinates to the world's, after `time` seconds.
    pub fn world_transform(&self, node: NodeId, time: f64) -> Result<DAffine3, Error> {
        Ok(self.graph().world_matrix(self.group_of(node)?, time))
    }

    /// False if the node or an ancestor is hidden.
    pub fn is_visible(&self, node: NodeId) -> Result<bool, Error> {
        Ok(!self.graph().hides(self.group_of(node)?))
    }

    /// The material of each model that the node itself holds.
    pub fn materials(&self, node: NodeId) -> Result<impl Iterator<Item = Material>, Error> {
        let models = self.node_table().tree.models(self.group_of(node)?).iter();
        let ids = models.map(|&model| self.graph().models[model as usize].material);
        Ok(ids.map(|id| Material(self.graph().materials[id.index()].clone())))
    }

    /// The lights that the node itself holds. Those of a scene's own `lights` belong to the root.
    pub fn lights(&self, node: NodeId) -> Result<impl Iterator<Item = Light>, Error> {
        let group = self.group_of(node)?;
        let lights = self
            .graph()
            .lights
            .iter()
            .filter(move |light| light.group == group);
        Ok(lights.cloned().map(Light))
    }

    /// The pieces of a track and the bones of a model are no nodes: they come and go with their owner.
    fn exposed(&self, groups: impl Iterator<Item = GroupId>) -> impl Iterator<Item = NodeId> {
        let nodes = self.node_table();
        groups
            .filter(|group| !self.graph().groups[group.index()].role.is_derived())
            .map(|group| nodes.id(group))
    }

    pub(super) fn node_table(&self) -> &NodeTable {
        self.nodes.get_or_init(|| {
            let mut nodes = NodeTable::default();
            nodes.catch_up(self.graph());
            nodes
        })
    }

    #[cfg(feature = "viewer")]
    pub(crate) fn node_of(&self, group: GroupId) -> NodeId {
        self.node_table().id(group)
    }

    pub(crate) fn group_of(&self, node: NodeId) -> Result<GroupId, Error> {
        self.node_table().group(node).ok_or_else(|| {
            let error =
                Diagnostic::error("this node has been removed, or belongs to another scene");
            Error::new(ErrorKind::StaleNode, error)
        })
    }
}

//! The ids by which programs know a scene's groups.

use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::HashMap;

use crate::scene::{Graph, GroupId, Tree};

static NODES_NUMBERED: AtomicU64 = AtomicU64::new(0);

/// A group of a [`Scene`](crate::Scene).
///
/// It stays valid until that group is removed, whatever else changes. A clone of the scene has the
/// ids that were given out before it was made. With a removed node or another scene, any
/// call that is given it fails with [`ErrorKind::StaleNode`](crate::ErrorKind::StaleNode).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(u64);

/// A [`GroupId`] changes when groups are removed or moved, so programs get ids of their own.
#[derive(Clone, Default)]
pub(super) struct NodeTable {
    /// By group.
    ids: Vec<NodeId>,
    groups: HashMap<NodeId, GroupId>,
    /// The first group of each name.
    named: HashMap<String, GroupId>,
    known_names: usize,
    pub tree: Tree,
}

impl NodeTable {
    /// Takes in the groups that have been added to the end of the graph.
    pub fn catch_up(&mut self, graph: &Graph) {
        let unnumbered = (graph.groups.len() - self.ids.len()) as u64;
        let first = NODES_NUMBERED.fetch_add(unnumbered, Ordering::Relaxed);
        self.ids.extend((first..first + unnumbered).map(NodeId));

        let known = self.groups.len();
        self.groups.extend(
            self.ids[known..]
                .iter()
                .copied()
                .zip((known as u32..).map(GroupId)),
        );
        for (group, name) in &graph.names[self.known_names..] {
            self.named.entry(name.clone()).or_insert(*group);
        }
        self.known_names = graph.names.len();
        self.tree.catch_up(graph);
    }

    /// For a graph whose groups had the indices `old_groups`.
    pub fn rearranged(&self, graph: &Graph, old_groups: &[usize]) -> Self {
        let mut nodes = Self {
            ids: old_groups.iter().map(|&old| self.ids[old]).collect(),
            ..Self::default()
        };
        nodes.catch_up(graph);
        nodes
    }

    pub fn id(&self, group: GroupId) -> NodeId {
        self.ids[group.index()]
    }

    pub fn group(&self, node: NodeId) -> Option<GroupId> {
        self.groups.get(&node).copied()
    }

    pub fn named(&self, name: &str) -> Option<GroupId> {
        self.named.get(name).copied()
    }
}

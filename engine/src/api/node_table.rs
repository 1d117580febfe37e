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
pub struct NodeId {
    /// Where the table keeps its group. A removed node's slot is used again.
    slot: u32,
    /// No two nodes of a process have the same.
    serial: u64,
}

/// A [`GroupId`] changes when groups are removed or moved, so programs get ids of their own.
#[derive(Clone, Default)]
pub(super) struct NodeTable {
    /// By group.
    ids: Vec<NodeId>,
    /// By slot.
    groups: Vec<Option<GroupId>>,
    free_slots: Vec<u32>,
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
        for serial in first..first + unnumbered {
            let slot = self.free_slots.pop().unwrap_or_else(|| {
                self.groups.push(None);
                self.groups.len() as u32 - 1
            });
            self.groups[slot as usize] = Some(GroupId(self.ids.len() as u32));
            self.ids.push(NodeId { slot, serial });
        }

        for (group, name) in &graph.names[self.known_names..] {
            self.named.entry(name.clone()).or_insert(*group);
        }
        self.known_names = graph.names.len();
        self.tree.catch_up(graph);
    }

    /// For a graph whose groups had the indices `old_groups`.
    pub fn rearranged(&self, graph: &Graph, old_groups: &[usize]) -> Self {
        let ids: Vec<NodeId> = old_groups.iter().map(|&old| self.ids[old]).collect();
        let mut groups = vec![None; self.groups.len()];
        for (index, id) in (0..).zip(&ids) {
            groups[id.slot as usize] = Some(GroupId(index));
        }
        let slots = 0..groups.len() as u32;
        let free_slots = slots
            .filter(|&slot| groups[slot as usize].is_none())
            .collect();

        let mut nodes = Self {
            ids,
            groups,
            free_slots,
            ..Self::default()
        };
        nodes.catch_up(graph);
        nodes
    }

    pub fn id(&self, group: GroupId) -> NodeId {
        self.ids[group.index()]
    }

    pub fn group(&self, node: NodeId) -> Option<GroupId> {
        let group = (*self.groups.get(node.slot as usize)?)?;
        (self.id(group) == node).then_some(group)
    }

    pub fn named(&self, name: &str) -> Option<GroupId> {
        self.named.get(name).copied()
    }
}

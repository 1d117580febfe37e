//! The graph seen from the top: what each group holds. Only programs that walk or change a scene need it.

use super::graph::Graph;
use super::ids::GroupId;

#[derive(Clone, Default)]
pub struct Tree {
    children: Vec<Vec<GroupId>>,
    /// By group: indices among the graph's models.
    models: Vec<Vec<u32>>,
    known_models: usize,
}

impl Tree {
    /// Takes in the groups and models that have been added to the end of the graph's lists.
    pub fn catch_up(&mut self, graph: &Graph) {
        let first_new = self.children.len().max(1);
        self.children.resize_with(graph.groups.len(), Vec::new);
        self.models.resize_with(graph.groups.len(), Vec::new);

        for (index, group) in graph.groups.iter().enumerate().skip(first_new) {
            self.children[group.parent.index()].push(GroupId(index as u32));
        }
        for (index, model) in graph.models.iter().enumerate().skip(self.known_models) {
            self.models[model.group.index()].push(index as u32);
        }
        self.known_models = graph.models.len();
    }

    pub fn children(&self, group: GroupId) -> &[GroupId] {
        &self.children[group.index()]
    }

    pub fn models(&self, group: GroupId) -> &[u32] {
        &self.models[group.index()]
    }

    /// The `tops` and all their descendants, each parent before its children.
    pub fn with_descendants(&self, tops: impl IntoIterator<Item = GroupId>) -> Vec<GroupId> {
        let mut groups: Vec<GroupId> = tops.into_iter().collect();
        let mut next = 0;
        while let Some(&group) = groups.get(next) {
            groups.extend(self.children(group));
            next += 1;
        }
        groups
    }
}

//! The rows of the group tree: which are open, how repeats fold, and what each is called.

use std::path::Path;

use foldhash::{HashMap, HashSet};

use crate::api::{NodeId, Scene};
use crate::format::source_map::Repetition;
use crate::scene::{Graph, GroupId, MeshSource, Role};

/// In a scene of fewer groups, all start open.
const FEW_GROUPS: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Entry {
    Group(GroupId),
    /// An index into the scene's repetitions.
    Repeat(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    pub entry: Entry,
    pub depth: u16,
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// The first model in the group or in its descendants.
    model: Option<u32>,
    has_children: bool,
    is_open: bool,
}

#[derive(Default)]
pub struct Outline {
    pub rows: Vec<Row>,
    nodes: Vec<Node>,
    /// The lasting id of each group. It is filled only for a scene that a program runs.
    ids: Vec<NodeId>,
    /// The outermost repeat that starts at each group, by that group's index.
    repeats: HashMap<u32, usize>,
    /// The index of the first group of each repeat that is open.
    open_repeats: HashSet<u32>,
    repetitions: Vec<Repetition>,
}

/// The groups in depth-first pre-order. A group that a program adds has the last index, whatever its parent.
fn preorder(graph: &Graph) -> Vec<u32> {
    let count = graph.groups.len();
    let mut subtree_sizes = vec![1; count];
    for (index, group) in graph.groups.iter().enumerate().skip(1).rev() {
        subtree_sizes[group.parent.index()] += subtree_sizes[index];
    }

    let mut order = vec![0; count];
    let mut next_child_position = vec![1; count];
    for (index, group) in graph.groups.iter().enumerate().skip(1) {
        let position = next_child_position[group.parent.index()];
        next_child_position[group.parent.index()] += subtree_sizes[index];
        next_child_position[index] = position + 1;
        order[position] = index as u32;
    }
    order
}

impl Outline {
    /// Takes a new version of the scene, and keeps the open rows open. They are matched by their
    /// `NodeId` if a program changes the scene, and by their index after a reload.
    pub fn index(&mut self, scene: &Scene, is_run_by_program: bool) {
        let graph = scene.graph();
        let count = graph.groups.len();
        let new_node = Node {
            is_open: count < FEW_GROUPS,
            ..Node::default()
        };
        let old_nodes = std::mem::replace(&mut self.nodes, vec![new_node; count]);
        for (old_index, old) in old_nodes.iter().enumerate() {
            let index = match self.ids.get(old_index) {
                Some(&id) => scene.group_of(id).ok().map(GroupId::index),
                None => (old_index < count).then_some(old_index),
            };
            if let Some(index) = index {
                self.nodes[index].is_open = old.is_open;
            }
        }
        if is_run_by_program {
            self.ids = (0..count as u32)
                .map(|index| scene.node_of(GroupId(index)))
                .collect();
        }
        self.repetitions.clone_from(&scene.source_map.repetitions);

        for (index, model) in graph.models.iter().enumerate().rev() {
            self.nodes[model.group.index()].model = Some(index as u32);
        }
        for (index, group) in graph.groups.iter().enumerate().rev() {
            let Node {
                model,
                has_children,
                ..
            } = self.nodes[index];
            let parent = &mut self.nodes[group.parent.index()];
            parent.has_children |= group.role == Role::Authored || has_children;
            parent.model = [parent.model, model].into_iter().flatten().min();
        }

        self.repeats.clear();
        self.repeats.extend(
            self.repetitions
                .iter()
                .enumerate()
                .map(|(index, repetition)| (repetition.groups.start, index)),
        );
    }

    /// `None` if the entry has no children.
    pub fn is_open(&self, entry: Entry) -> Option<bool> {
        match entry {
            Entry::Group(group) => self.nodes[group.index()]
                .has_children
                .then_some(self.nodes[group.index()].is_open),
            Entry::Repeat(index) => Some(
                self.open_repeats
                    .contains(&self.repetitions[index].groups.start),
            ),
        }
    }

    pub fn toggle(&mut self, entry: Entry) {
        match entry {
            Entry::Group(group) => self.nodes[group.index()].is_open ^= true,
            Entry::Repeat(index) => {
                let first = self.repetitions[index].groups.start;
                if !self.open_repeats.remove(&first) {
                    self.open_repeats.insert(first);
                }
            }
        }
    }

    /// Opens the ancestors of `group`, and the repeats that it is in.
    pub fn reveal(&mut self, graph: &Graph, group: GroupId) {
        for ancestor in graph.ancestry(group).skip(1) {
            self.nodes[ancestor.index()].is_open = true;
        }
        let around = self
            .repetitions
            .iter()
            .filter(|repetition| repetition.groups.contains(&group.0));
        self.open_repeats
            .extend(around.map(|repetition| repetition.groups.start));
    }

    /// Lists the open rows or, if there is something to `search` for, all the groups that match.
    pub fn list(&mut self, graph: &Graph, search: &str) {
        if search.is_empty() {
            return self.list_open(graph);
        }
        let wanted = search.to_lowercase();
        let groups = (1..graph.groups.len() as u32)
            .map(GroupId)
            .filter(|group| graph.groups[group.index()].role == Role::Authored);
        let entries = groups
            .map(Entry::Group)
            .filter(|&entry| self.label(graph, entry).to_lowercase().contains(&wanted));
        self.rows = entries.map(|entry| Row { entry, depth: 0 }).collect();
    }

    fn list_open(&mut self, graph: &Graph) {
        self.rows.clear();
        // The depth at which a group's children show, if they do.
        let mut inner = vec![Some(0u16); graph.groups.len()];
        // The parent and the end of each open repeat that the walk is inside.
        let mut repeats: Vec<(GroupId, u32)> = Vec::new();

        let mut folded = 0..0;
        for index in preorder(graph).into_iter().skip(1) {
            if folded.contains(&index) {
                continue;
            }
            let group = &graph.groups[index as usize];
            repeats.retain(|&(_, end)| index < end);
            let is_in_repeat = |repeats: &[(GroupId, u32)]| {
                repeats
                    .last()
                    .is_some_and(|&(parent, _)| parent == group.parent)
            };
            let outer = inner[group.parent.index()];

            if let (Some(depth), Some(&repeat), false) =
                (outer, self.repeats.get(&index), is_in_repeat(&repeats))
            {
                self.rows.push(Row {
                    entry: Entry::Repeat(repeat),
                    depth,
                });
                let end = self.repetitions[repeat].groups.end;
                if !self.open_repeats.contains(&index) {
                    folded = index..end;
                    continue;
                }
                repeats.push((group.parent, end));
            }

            let depth = outer.map(|depth| depth.saturating_add(is_in_repeat(&repeats).into()));
            // A group that the author did not write gets no row, and its children take its depth.
            inner[index as usize] = depth;
            if let Some(depth) = depth
                && group.role == Role::Authored
            {
                self.rows.push(Row {
                    entry: Entry::Group(GroupId(index)),
                    depth,
                });
                inner[index as usize] = self.nodes[index as usize]
                    .is_open
                    .then_some(depth.saturating_add(1));
            }
        }
    }

    pub fn label(&self, graph: &Graph, entry: Entry) -> String {
        match entry {
            Entry::Group(group) => graph
                .name_of(group)
                .map_or_else(|| self.contents(graph, group), Into::into),
            Entry::Repeat(index) => {
                let repetition = &self.repetitions[index];
                format!(
                    "{} × {}",
                    repetition.rounds,
                    self.contents(graph, GroupId(repetition.groups.start))
                )
            }
        }
    }

    /// Names a group after its contents: its first model's texture and shape, or else its kind.
    fn contents(&self, graph: &Graph, group: GroupId) -> String {
        let Some(model) = self.nodes[group.index()]
            .model
            .map(|model| &graph.models[model as usize])
        else {
            let kinds = [
                (
                    "light",
                    graph.lights.iter().any(|light| light.group == group),
                ),
                (
                    "camera",
                    graph.cameras.iter().any(|camera| camera.group == group),
                ),
                (
                    "particles",
                    graph.emitters.iter().any(|emitter| emitter.group == group),
                ),
            ];
            return kinds
                .into_iter()
                .find(|(_, holds)| *holds)
                .map_or("empty group", |(kind, _)| kind)
                .into();
        };

        let stem = |path: &Path| {
            path.file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        let request = &graph.meshes[model.mesh.index()];
        let shape = match &request.source {
            MeshSource::Recipe(recipe) => recipe
                .input()
                .map_or_else(|| request.text.split_whitespace().take(1).collect(), stem),
            _ => stem(Path::new(&request.text)),
        };
        match graph.materials[model.material.index()].maps[0] {
            Some(texture) => format!("{} {shape}", stem(&graph.textures[texture.index()].name)),
            None => shape,
        }
    }
}

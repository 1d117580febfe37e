//! Which groups exist at one time.
//!
//! A group is absent outside its lifetime, and while a formula in it has no value. So is all that it holds.

use super::graph::Graph;
use super::ids::GroupId;

#[derive(Default)]
pub struct Presence {
    conditions: Vec<(GroupId, Condition)>,
    /// By group; empty while all are present.
    absent: Vec<bool>,
}

/// Something that a group's presence depends on, as an index into one of the graph's lists.
#[derive(Clone, Copy)]
enum Condition {
    Lifetime(usize),
    Step(usize),
    Model(usize),
}

impl Presence {
    pub fn new(graph: &Graph, time: f64) -> Self {
        let lifetimes = graph.lifetimes.iter().enumerate();
        let mut conditions: Vec<_> = lifetimes
            .map(|(index, &(group, _))| (group, Condition::Lifetime(index)))
            .collect();

        for (id, group) in (0..).map(GroupId).zip(&graph.groups) {
            let steps = group.steps.start as usize..group.steps.end as usize;
            let partial = steps.filter(|&index| graph.steps[index].is_partial());
            conditions.extend(partial.map(|index| (id, Condition::Step(index))));
        }
        if graph.animates_materials {
            let models = graph.models.iter().enumerate();
            let partial =
                models.filter(|(_, model)| graph.materials[model.material.index()].is_partial());
            conditions.extend(partial.map(|(index, model)| (model.group, Condition::Model(index))));
        }

        let mut presence = Self {
            conditions,
            absent: Vec::new(),
        };
        presence.set_time(graph, time);
        presence
    }

    pub fn set_time(&mut self, graph: &Graph, time: f64) {
        self.absent.clear();
        for &(group, condition) in &self.conditions {
            let holds = match condition {
                Condition::Lifetime(index) => graph.lifetimes[index].1.contains(time),
                // A formula need have no value while its group is away, and gives no warning then.
                _ if !graph.inherited_lifetime(group).contains(time) => true,
                Condition::Step(index) => graph.steps[index].is_defined_at(time),
                Condition::Model(index) => {
                    graph.materials[graph.models[index].material.index()].is_defined_at(time)
                }
            };
            if !holds {
                self.absent.resize(graph.groups.len(), false);
                self.absent[group.index()] = true;
            }
        }
        for index in 0..self.absent.len() {
            self.absent[index] |= self.absent[graph.groups[index].parent.index()];
        }
    }

    #[inline]
    pub fn lacks(&self, group: GroupId) -> bool {
        self.absent.get(group.index()) == Some(&true)
    }

    pub fn is_constant(&self) -> bool {
        self.conditions.is_empty()
    }
}

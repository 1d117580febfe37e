//! A group's transform, one step at a time, for checking another engine's matrices against.

use glam::DAffine3;

use super::graph::{Graph, Role};
use super::ids::GroupId;
use super::motion::PathPoint;
use super::pose::Pose;

pub struct TracedStep {
    /// Among the graph's steps.
    pub index: usize,
    /// The world matrix after the step.
    pub matrix: DAffine3,
    /// Where the group is on its path, if the step is one.
    pub on_path: Option<PathPoint>,
}

/// The group's own steps, in the order in which they are multiplied.
pub fn trace(graph: &Graph, pose: &Pose, group: GroupId) -> Vec<TracedStep> {
    let own = &graph.groups[group.index()];
    let mut matrix = match group {
        GroupId::ROOT => DAffine3::IDENTITY,
        _ => pose.matrix(graph, own.parent),
    };
    let traced = own.steps.clone().map(|index| {
        let step = &graph.steps[index as usize];
        step.apply(&mut matrix, pose.time());
        TracedStep {
            index: index as usize,
            matrix,
            on_path: step.motion().and_then(|it| it.path_point(pose.time())),
        }
    });
    traced.collect()
}

/// Names groups by their places: `/1/2` is the second child of the first group, and `/` is the world.
///
/// Only the author's groups count. One that the engine added has the path of the group that it is in.
pub struct GroupPaths {
    /// For each authored group, its number among its siblings, from 1. The others have 0.
    numbers: Vec<u32>,
}

impl GroupPaths {
    pub fn new(graph: &Graph) -> Self {
        let count = graph.groups.len();
        // For each group, the nearest authored one among itself and its ancestors, or else the root.
        let mut owners = vec![GroupId::ROOT; count];
        let mut numbers = vec![0; count];
        let mut children = vec![0; count];
        for (index, group) in graph.groups.iter().enumerate() {
            let parent = owners[group.parent.index()];
            owners[index] = parent;
            if group.role == Role::Authored {
                children[parent.index()] += 1;
                numbers[index] = children[parent.index()];
                owners[index] = GroupId(index as u32);
            }
        }
        Self { numbers }
    }

    pub fn of(&self, graph: &Graph, group: GroupId) -> String {
        let numbers = graph.ancestry(group).map(|it| self.numbers[it.index()]);
        let authored = numbers.filter(|&number| number > 0);
        let mut numbers: Vec<String> = authored.map(|number| number.to_string()).collect();
        numbers.reverse();
        format!("/{}", numbers.join("/"))
    }
}

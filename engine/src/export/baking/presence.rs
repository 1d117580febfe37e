//! When a group exists, without the cost of posing the whole scene for each sample.

use foldhash::HashMap;

use super::sample_times::SampleTimes;
use crate::scene::{Animated, Graph, GroupId, Light, Material};

pub struct Presence<'a> {
    graph: &'a Graph,
    /// By group: those materials of its models whose formulas may have no value.
    partial_materials: HashMap<GroupId, Vec<&'a Animated<Material>>>,
}

impl<'a> Presence<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let mut partial_materials: HashMap<_, Vec<_>> = HashMap::default();
        for model in &graph.models {
            let material = &graph.materials[model.material.index()];
            if material.is_partial() {
                partial_materials
                    .entry(model.group)
                    .or_default()
                    .push(material);
            }
        }
        Self {
            graph,
            partial_materials,
        }
    }

    fn materials(&self, group: GroupId) -> &[&'a Animated<Material>] {
        self.partial_materials
            .get(&group)
            .map_or(&[], Vec::as_slice)
    }

    fn lineage(&self, group: GroupId) -> impl Iterator<Item = GroupId> {
        self.graph.ancestry(group).chain([GroupId::ROOT])
    }

    /// Whether the group exists at `time`, provided that its parent does.
    pub fn exists(&self, group: GroupId, time: f64) -> bool {
        let graph = self.graph;
        // A formula need have no value outside its group's lifetime.
        if !graph.inherited_lifetime(group).contains(time) {
            return false;
        }
        let mut steps = graph.steps_of(group).iter();
        let mut materials = self.materials(group).iter();
        steps.all(|step| step.is_defined_at(time))
            && materials.all(|material| material.is_defined_at(time))
    }

    /// Adds the times at which the group itself may come or go.
    pub fn add_times(&self, group: GroupId, times: &mut SampleTimes) {
        times.add_breakpoints(self.graph.lifetime_of(group).changes());
        for step in self.graph.steps_of(group) {
            if step.is_partial() {
                times.add_step(step);
            }
        }
        for material in self.materials(group) {
            times.add_curves(material);
        }
        if !times.is_empty() {
            times.add_breakpoints(self.graph.inherited_lifetime(group).changes());
        }
    }

    /// The light as [`Pose::light`](crate::scene::pose::Pose::light) gives it.
    pub fn light_at(&self, light: &Animated<Light>, time: f64) -> Light {
        let mut groups = self.lineage(light.group);
        let is_on = groups.all(|group| self.exists(group, time)) && light.is_defined_at(time);
        let now = light.at(time);
        if is_on { now } else { now.off() }
    }

    /// Adds the times that [`Self::light_at`] needs.
    pub fn add_light_times(&self, light: &Animated<Light>, times: &mut SampleTimes) {
        times.add_curves(light);
        for group in self.lineage(light.group) {
            self.add_times(group, times);
        }
    }
}

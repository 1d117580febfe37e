//! Which groups exist at one time.
//!
//! A group is absent outside its lifetime, and while a formula in it has no value. So is all that it holds.

use rayon::prelude::*;

use super::animated::Animated;
use super::animation_curve::AnimationCurve;
use super::curve_batch::CurveBatch;
use super::graph::Graph;
use super::ids::GroupId;

/// Curves to a parallel task.
const CHUNK: usize = 1024;

pub struct Presence {
    /// The curves that may fail to be numbers.
    partial: Vec<CurveBatch<Owner>>,
    is_constant: bool,
    /// What has a curve with no value, in a group that would otherwise be present.
    failures: Vec<Owner>,
    /// By group; empty while all are present.
    absent: Vec<bool>,
}

/// What a curve animates, by its index in one of the graph's lists.
#[derive(Clone, Copy)]
enum Owner {
    Step(GroupId, u32),
    Model(GroupId, u32),
}

impl Owner {
    fn group(self) -> GroupId {
        let (Self::Step(group, _) | Self::Model(group, _)) = self;
        group
    }

    fn warn(self, graph: &Graph, time: f64) {
        match self {
            Self::Step(_, step) => warn(graph.steps[step as usize].curves(), time),
            Self::Model(_, model) => warn(
                graph.materials[graph.models[model as usize].material.index()].curves(),
                time,
            ),
        }
    }
}

fn warn<'a>(curves: impl Iterator<Item = (&'static str, &'a AnimationCurve)>, time: f64) {
    for (_, curve) in curves {
        curve.warn_if_undefined(time);
    }
}

fn partial_curves(graph: &Graph) -> Vec<(&AnimationCurve, Owner)> {
    let mut found = Vec::new();
    let mut keep_if_partial = |curve, owner| {
        if AnimationCurve::is_partial(curve) {
            found.push((curve, owner));
        }
    };
    for (id, group) in (0..).map(GroupId).zip(&graph.groups) {
        for step in group.steps.clone() {
            for (_, curve) in graph.steps[step as usize].curves() {
                keep_if_partial(curve, Owner::Step(id, step));
            }
        }
    }
    if graph.animates_materials {
        for (index, model) in (0..).zip(&graph.models) {
            for (_, curve) in graph.materials[model.material.index()].curves() {
                keep_if_partial(curve, Owner::Model(model.group, index));
            }
        }
    }
    found
}

impl Presence {
    pub fn new(graph: &Graph, time: f64) -> Self {
        let partial = partial_curves(graph);
        let mut presence = Self {
            partial: partial
                .chunks(CHUNK)
                .map(|chunk| CurveBatch::new(chunk.to_vec()))
                .collect(),
            is_constant: partial.is_empty() && graph.lifetimes.is_empty(),
            failures: Vec::new(),
            absent: Vec::new(),
        };
        presence.set_time(graph, time);
        presence
    }

    pub fn set_time(&mut self, graph: &Graph, time: f64) {
        if self.is_constant {
            return;
        }
        self.absent.clear();
        let away = graph
            .lifetimes
            .iter()
            .filter(|(_, lifetime)| !lifetime.contains(time));
        self.remove(graph, away.map(|&(group, _)| group));

        let failures_in = |batch: &CurveBatch<Owner>| {
            let mut failures = Vec::new();
            batch.evaluate(time, |&owner, value| {
                // A formula need have no value while its group is away anyway.
                if !value.is_finite() && !self.is_absent(owner.group()) {
                    failures.push(owner);
                }
            });
            failures
        };
        let failures: Vec<Owner> = self.partial.par_iter().flat_map_iter(failures_in).collect();
        self.remove(graph, failures.iter().map(|owner| owner.group()));
        self.failures = failures;
    }

    pub fn has_absent(&self) -> bool {
        !self.absent.is_empty()
    }

    /// Logs the warning of each formula that has no value at `time`, and would otherwise be seen.
    pub fn warn_of_undefined(&self, graph: &Graph, time: f64) {
        for owner in &self.failures {
            owner.warn(graph, time);
        }
        warn(graph.settings.curves(), time);
        warn(graph.cameras.iter().flat_map(Animated::curves), time);
        let lights = graph
            .lights
            .iter()
            .filter(|light| !self.is_absent(light.group));
        warn(lights.flat_map(Animated::curves), time);
        let emitters = graph
            .emitters
            .iter()
            .filter(|emitter| !self.is_absent(emitter.group));
        warn(emitters.flat_map(Animated::curves), time);

        let captions = graph.captions.iter();
        for caption in captions
            .filter(|caption| !self.is_absent(caption.group) && caption.lifetime.contains(time))
        {
            warn(
                caption
                    .curves()
                    .chain(caption.text.curves().map(|curve| ("text", curve))),
                time,
            );
        }
    }

    /// Makes the `groups` absent, with all that they hold.
    fn remove(&mut self, graph: &Graph, groups: impl IntoIterator<Item = GroupId>) {
        let mut first = usize::MAX;
        for group in groups {
            self.absent.resize(graph.groups.len(), false);
            self.absent[group.index()] = true;
            first = first.min(group.index());
        }
        for index in first..self.absent.len() {
            self.absent[index] |= self.absent[graph.groups[index].parent.index()];
        }
    }

    #[inline]
    pub fn is_absent(&self, group: GroupId) -> bool {
        self.absent.get(group.index()) == Some(&true)
    }

    pub fn is_constant(&self) -> bool {
        self.is_constant
    }
}

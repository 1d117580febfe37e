//! The times that the timeline marks for the selection.

use super::parts::{Owner, indices, owners, subject};
use crate::format::edit::{self, Curves};
use crate::scene::{Animatable, Animated, Graph};
use crate::viewer::stage::Stage;

fn times_of_keys<T: Animatable>(part: &Animated<T>) -> Vec<f64> {
    part.schedules()
        .flat_map(edit::times_showing_keys)
        .collect()
}

/// The times of the selection's keys in their first lap, in order.
pub fn key_times(stage: &Stage) -> Vec<f64> {
    let graph = stage.graph();
    let group = subject(stage);
    let mut owners = owners(stage);
    if graph.animates_materials {
        owners.extend(indices(&graph.models, |model| model.group == group).map(Owner::Model));
    }
    let mut times: Vec<f64> = owners
        .iter()
        .flat_map(|owner| owner.key_times(graph))
        .collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}

/// The times at which the selection and its captions come and go.
pub fn lifetime_ends(stage: &Stage) -> Vec<f64> {
    let graph = stage.graph();
    let group = subject(stage);
    let captions = indices(&graph.captions, |caption| caption.group == group);
    let of_captions = captions.flat_map(|index| graph.captions[index].lifetime.changes());
    graph
        .lifetime_of(group)
        .changes()
        .chain(of_captions)
        .collect()
}

impl Owner {
    fn key_times(self, graph: &Graph) -> Vec<f64> {
        match self {
            Self::Step(index) => {
                let step = &graph.steps[index];
                let mut times = Vec::new();
                if let Some(schedule) = Curves::of_step(step).schedule() {
                    times = edit::times_showing_keys(schedule);
                } else if let Some(motion) = step.motion() {
                    motion.key_times(&mut |time| times.push(time));
                }
                times
            }
            Self::Light(index) => times_of_keys(&graph.lights[index]),
            Self::Emitter(index) => times_of_keys(&graph.emitters[index]),
            Self::Caption(index) => times_of_keys(&graph.captions[index]),
            Self::Camera(index) => times_of_keys(&graph.cameras[index]),
            Self::Model(index) => {
                times_of_keys(&graph.materials[graph.models[index].material.index()])
            }
            Self::Settings => times_of_keys(&graph.settings),
        }
    }
}

//! A page's groups and cameras. The player works out spins and orbits itself, which keeps a belt small.

use glam::{DAffine3, DMat4};
use serde_json::{Value, json};

use super::captions;
use super::packing::{packed, packed_track, precise_track};
use crate::export::baking::{
    Baked, Budget, Channel, FINE_TOLERANCE, Joint, bake_camera, bake_joints, lens_at, lens_times,
};
use crate::export::job::Job;
use crate::report::Error;
use crate::scene::motion::{Motion, Step};
use crate::scene::{CameraKind, GroupId};

fn needs_keys(step: &Step) -> bool {
    step.motion()
        .is_some_and(|motion| motion.moves() && motion.closed_form().is_none())
}

/// The player's steps: each moving step, and each run of still ones.
pub(super) fn runs(steps: &[Step]) -> impl Iterator<Item = &[Step]> {
    steps.chunk_by(|step, next| !step.moves() && !next.moves())
}

pub(super) fn groups(job: &Job, budget: &Budget) -> Result<Value, Error> {
    let graph = &job.scene.graph;
    let mut keyed = Vec::new();
    for (group, own) in (0..).map(GroupId).zip(&graph.groups) {
        let steps = own
            .steps
            .clone()
            .filter(|&step| needs_keys(&graph.steps[step as usize]));
        keyed.extend(steps.map(|step| Joint {
            group,
            range: step..step + 1,
        }));
    }
    let mut motions = bake_joints(graph, &keyed, budget, &job.baker, job.progress)?.into_iter();

    let mut groups = Vec::new();
    for (id, group) in (0..).map(GroupId).zip(&graph.groups) {
        let mut steps = Vec::new();
        for run in runs(graph.steps_of(id)) {
            let closed_form = run[0].motion().and_then(Motion::closed_form);
            steps.push(match closed_form {
                Some(form) => json!({ form.name: form.coefficients }),
                None if run[0].moves() => json!({ "keys": motions.next().as_ref().map(keys) }),
                None => json!({ "matrix": still_matrix(run) }),
            });
        }
        let mut described = json!({ "parent": group.parent.0, "steps": steps });
        if let Some(presence) = job.baker.presence(&job.presence, id)? {
            described["presence"] = precise_track(&presence);
        }
        groups.push(described);
    }
    Ok(groups.into())
}

fn still_matrix(steps: &[Step]) -> [f64; 16] {
    let mut matrix = DAffine3::IDENTITY;
    for step in steps {
        step.apply(&mut matrix, 0.0);
    }
    DMat4::from(matrix).to_cols_array()
}

fn keys(motion: &Baked) -> Value {
    let Baked {
        rest,
        translation,
        rotation,
        scale,
    } = motion;
    json!([
        channel(translation, rest.translation, |value| value
            .as_vec3()
            .to_array()),
        channel(rotation, rest.rotation, |value| value.as_quat().to_array()),
        channel(scale, rest.scale, |value| value.as_vec3().to_array()),
    ])
}

/// What stands still gets one key.
fn channel<T: Copy, const N: usize>(
    keys: &Channel<T>,
    rest: T,
    numbers: fn(T) -> [f32; N],
) -> Value {
    if keys.is_empty() {
        return json!({ "times": packed([0.0]), "values": packed(numbers(rest)) });
    }
    json!({
        "times": packed(keys.iter().map(|key| key.time)),
        "values": packed(keys.iter().flat_map(|key| numbers(key.value))),
    })
}

pub(super) fn cameras(job: &Job, budget: &Budget) -> Result<Value, Error> {
    let graph = &job.scene.graph;
    let mut cameras = Vec::new();
    for (index, camera) in job.cameras().enumerate() {
        let motion = bake_camera(graph, camera, budget, &job.baker)?;
        let planes_at = |time: f64| {
            let lens = lens_at(graph, camera, time);
            [lens.near as f32, lens.far as f32]
        };
        let planes = job
            .baker
            .track(&lens_times(graph, camera), FINE_TOLERANCE, planes_at)?;
        cameras.push(json!({
            "name": camera.name.clone().unwrap_or_else(|| format!("camera {}", index + 1)),
            "keys": keys(&motion),
            "planes": packed_track(&planes),
            "perspective": lens_at(graph, camera, job.baker.span.start).orthographic.is_none(),
            "captions": captions::of_tour(job, camera)?,
            "up": camera.up.to_array(),
            "target": if camera.kind == CameraKind::Tour { GroupId::ROOT.0 } else { camera.target.0 },
        }));
    }
    Ok(cameras.into())
}

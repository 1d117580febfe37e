//! The skin and the morph targets of a batch, for `player/deformation.js`.

use glam::{DMat4, Vec4};
use serde_json::{Value, json};

use super::packing::{packed, packed_keys};
use crate::assets::{Deformable, ROW_TEXELS, Shape};
use crate::export::baking::{Key, MorphWeights};
use crate::export::job::Job;
use crate::report::Error;

/// `deformable` is that of the `shape`, and the `members` are the items that have it.
pub(super) fn describe(
    job: &Job,
    shape: &Shape,
    deformable: &Deformable,
    members: &[usize],
) -> Result<Value, Error> {
    let scene = job.scene;
    let texels = if scene.is_shaded() {
        deformable.texels(0..shape.vertices.len())
    } else {
        // The player gives each corner of a wireframe a vertex of its own.
        deformable.texels(shape.indices.iter().map(|&index| index as usize))
    };
    let joints = deformable.deformation.joints.iter();
    let inverse_binds = joints.map(|joint| DMat4::from(joint.inverse_bind).to_cols_array());

    let bounds = deformable
        .bounds
        .iter()
        .map(|sphere| sphere.centre.extend(sphere.radius).to_array());

    let mut models = Vec::new();
    for item in members.iter().map(|&item| &scene.items[item]) {
        let joints: Vec<u32> = scene.joint_groups(item).map(|group| group.0).collect();
        let weights = job.baker.morph_weights(scene, item)?;
        let evaluate = |key: &Key<MorphWeights>| Key {
            time: key.time,
            value: key.value.values(),
        };
        let keys: Vec<_> = weights.keys.iter().map(evaluate).collect();
        models.push(
            json!({ "joints": joints, "weights": packed_keys(&weights.rest.values(), &keys) }),
        );
    }

    let layout = deformable
        .layout()
        .map(|(name, number)| (name.into(), number.into()));
    Ok(json!({
        "rowTexels": ROW_TEXELS,
        "texels": packed(texels.iter().flat_map(Vec4::to_array)),
        "layout": serde_json::Map::from_iter(layout),
        "inverseBinds": inverse_binds.collect::<Vec<_>>(),
        "bounds": bounds.collect::<Vec<_>>(),
        "models": models,
    }))
}

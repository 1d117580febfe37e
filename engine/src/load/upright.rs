//! Pictures on balls whose generator counted its rows from the north pole.
//!
//! Such engines load pictures upside down too, so their authors never see a mistake.

use orrery_geometry::input::{Diagnostic, quote};

use crate::assets::{Assets, Provenance, Shape};
use crate::report::Report;
use crate::scene::{Graph, MeshSource};

const SAMPLED_VERTICES: usize = 200;
/// Vertices this near to one radius, as a share of it, make a ball.
const ROUNDNESS: f32 = 0.05;
/// How far from the equator, in radii, a vertex must be to show which way the picture runs.
const LEAST_LATITUDE: f32 = 0.3;

/// For each mesh, whether its pictures are to be flipped unless the scene says otherwise.
pub(super) fn flipped_meshes(
    graph: &Graph,
    provenance: &Provenance,
    assets: &Assets,
    report: &mut Report,
) -> Vec<bool> {
    if graph.textures.is_empty() {
        return vec![false; graph.meshes.len()];
    }
    let mut is_left_to_us = vec![false; graph.meshes.len()];
    for model in &graph.models {
        let mut maps = graph.materials[model.material.index()]
            .maps
            .iter()
            .flatten();
        is_left_to_us[model.mesh.index()] |= maps.any(|map| {
            graph.textures[map.index()].flip.is_none() && assets.textures[map.index()].is_some()
        });
    }

    let mut flipped = Vec::new();
    for (index, request) in graph.meshes.iter().enumerate() {
        let is_3d = matches!(&request.source, MeshSource::File(name, _) if name.extension().is_some_and(|found| found.eq_ignore_ascii_case("3d")));
        let part = assets.meshes[index]
            .as_ref()
            .and_then(|asset| asset.parts.first());
        let is_flipped =
            is_3d && is_left_to_us[index] && part.is_some_and(|part| runs_southwards(&part.shape));
        if is_flipped {
            let note = Diagnostic::note(format!(
                "{} would show its picture upside down, so the picture is flipped",
                quote(&request.text)
            ));
            report.add(provenance.at_mesh(
                index,
                note.hint("flip=\"false\" on the `texture` leaves it as it is"),
            ));
        }
        flipped.push(is_flipped);
    }
    flipped
}

fn runs_southwards(shape: &Shape) -> bool {
    let sampled = shape
        .vertices
        .iter()
        .step_by(shape.vertices.len().div_ceil(SAMPLED_VERTICES) | 1);
    let mut telling = 0;
    let mut southwards = 0;
    for vertex in sampled {
        let offset = (vertex.position - shape.centre()) / shape.radius;
        if offset.length() < 1.0 - ROUNDNESS {
            return false;
        }
        if offset.y.abs() > LEAST_LATITUDE {
            // Pictures repeat, so some writers use -1 to 0.
            let height = if vertex.uv.y < -ROUNDNESS {
                vertex.uv.y + 1.0
            } else {
                vertex.uv.y
            };
            telling += 1;
            southwards += usize::from((height - 0.5) * offset.y < 0.0);
        }
    }
    telling > 0 && 10 * southwards >= 9 * telling
}

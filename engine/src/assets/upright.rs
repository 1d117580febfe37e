//! Detects spheres whose v coordinate runs from the north pole to the south, so that textures are flipped on them.
//!
//! Such engines load images upside down too, so their authors never see a mistake.

use orrery_geometry::input::{Diagnostic, quote};

use super::MeshAsset;
use super::shape::Shape;
use crate::scene::{MeshRequest, MeshSource};

const SAMPLED_VERTICES: usize = 200;
/// A mesh is a sphere if its vertices are within this fraction of its bounding radius.
const ROUNDNESS: f32 = 0.05;
/// Only vertices this many radii from the equator show which way v runs.
const MIN_LATITUDE: f32 = 0.3;

/// Whether the textures that a scene puts on this mesh are to be flipped, unless the scene says otherwise.
pub(super) fn flips_textures(request: &MeshRequest, asset: &MeshAsset) -> bool {
    let MeshSource::File(name, _) = &request.source else {
        return false;
    };
    let is_3d = name
        .extension()
        .is_some_and(|found| found.eq_ignore_ascii_case("3d"));
    is_3d
        && request.is_textured
        && asset
            .parts
            .first()
            .is_some_and(|part| runs_southwards(&part.shape))
}

pub(super) fn note(request: &MeshRequest) -> Diagnostic {
    let message = format!(
        "{} would show its texture upside down, so the texture is flipped",
        quote(&request.text)
    );
    Diagnostic::note(message).hint("flip=\"false\" on the `texture` leaves it as it is")
}

fn runs_southwards(shape: &Shape) -> bool {
    let sampled = shape
        .vertices
        .iter()
        .step_by(shape.vertices.len().div_ceil(SAMPLED_VERTICES) | 1);
    let mut counted = 0;
    let mut southwards = 0;
    for vertex in sampled {
        let offset = (vertex.position - shape.centre()) / shape.radius;
        if offset.length() < 1.0 - ROUNDNESS {
            return false;
        }
        if offset.y.abs() > MIN_LATITUDE {
            // Textures repeat, so some generators use v from -1 to 0.
            let v = if vertex.uv.y < -ROUNDNESS {
                vertex.uv.y + 1.0
            } else {
                vertex.uv.y
            };
            counted += 1;
            southwards += usize::from((v - 0.5) * offset.y < 0.0);
        }
    }
    counted > 0 && 10 * southwards >= 9 * counted
}

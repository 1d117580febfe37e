//! Levels of detail for a two-sided mesh.
//!
//! Its back faces lie on its front faces, and the simplifier would either lock such vertices or merge
//! their opposite normals. So the front is simplified alone, and each level gets a back of its own.

use super::lods::Lod;
use super::triangles::TriangleMesh;

/// The levels that `simplify` makes of `shape`, with as many sides as it has.
pub(super) fn levels(shape: &TriangleMesh, simplify: fn(&TriangleMesh) -> Vec<Lod>) -> Vec<Lod> {
    if !shape.is_two_sided {
        return simplify(shape);
    }
    let one_sided = |vertices, extras, indices| TriangleMesh {
        vertices,
        extras,
        indices,
        ages: Vec::new(),
        is_two_sided: false,
        ..*shape
    };
    let with_back = |level: Lod| {
        let both = one_sided(level.vertices, level.extras, level.indices).two_sided();
        Lod {
            vertices: both.vertices,
            extras: both.extras,
            indices: both.indices,
            ..level
        }
    };

    let front = one_sided(
        first_half(&shape.vertices),
        first_half(&shape.extras),
        first_half(&shape.indices),
    );
    simplify(&front).into_iter().map(with_back).collect()
}

fn first_half<T: Copy>(values: &[T]) -> Vec<T> {
    values[..values.len() / 2].to_vec()
}

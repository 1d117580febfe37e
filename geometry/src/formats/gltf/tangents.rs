//! Tangents, so that other programs need not guess the tangent space of a normal map.

use glam::{Vec3, Vec4};

use crate::mesh::Mesh;

/// For each vertex, the unit tangent ∂P/∂u, made orthogonal to the normal by Gram-Schmidt. Its w is
/// the handedness: the bitangent is w (normal × tangent).
pub(super) fn tangents(mesh: &Mesh) -> Vec<Vec4> {
    let mut tangents = vec![Vec3::ZERO; mesh.vertices.len()];
    let mut bitangents = tangents.clone();
    for triangle in mesh.triangles().as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|index| mesh.vertices[index as usize]);
        let edges = [b.position - a.position, c.position - a.position];
        let uv_edges = [b.uv - a.uv, c.uv - a.uv];
        let sign = uv_edges[0].perp_dot(uv_edges[1]).signum();

        for &index in triangle {
            tangents[index as usize] +=
                (edges[0] * uv_edges[1].y - edges[1] * uv_edges[0].y) * sign;
            bitangents[index as usize] +=
                (edges[1] * uv_edges[0].x - edges[0] * uv_edges[1].x) * sign;
        }
    }

    let tangent = |index: usize| {
        let normal = mesh.vertices[index].normal.normalize_or(Vec3::Y);
        let along_surface = tangents[index].reject_from_normalized(normal);
        let tangent = along_surface.normalize_or(normal.any_orthonormal_vector());
        let is_mirrored = normal.cross(tangent).dot(bitangents[index]) < 0.0;
        tangent.extend(if is_mirrored { -1.0 } else { 1.0 })
    };
    (0..mesh.vertices.len()).map(tangent).collect()
}

//! Tangents, without which other programs would each guess how a normal map lies.

use glam::{Vec3, Vec4};

use crate::mesh::Mesh;

/// For each vertex, the unit direction in which u grows, and then the sign that turns the cross
/// product of normal and tangent into the picture's up.
pub(super) fn tangents(mesh: &Mesh) -> Vec<Vec4> {
    let mut rightwards = vec![Vec3::ZERO; mesh.vertices.len()];
    let mut upwards = rightwards.clone();
    for triangle in mesh.triangles().as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|index| mesh.vertices[index as usize]);
        let sides = [b.position - a.position, c.position - a.position];
        let steps = [b.uv - a.uv, c.uv - a.uv];
        let sense = steps[0].perp_dot(steps[1]).signum();

        for &index in triangle {
            rightwards[index as usize] += (sides[0] * steps[1].y - sides[1] * steps[0].y) * sense;
            upwards[index as usize] += (sides[1] * steps[0].x - sides[0] * steps[1].x) * sense;
        }
    }

    let tangent = |index: usize| {
        let normal = mesh.vertices[index].normal.normalize_or(Vec3::Y);
        let along_surface = rightwards[index].reject_from_normalized(normal);
        let tangent = along_surface.normalize_or(normal.any_orthonormal_vector());
        let is_mirrored = normal.cross(tangent).dot(upwards[index]) < 0.0;
        tangent.extend(if is_mirrored { -1.0 } else { 1.0 })
    };
    (0..mesh.vertices.len()).map(tangent).collect()
}

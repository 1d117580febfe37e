//! Multiresolution editing: a mesh's detail follows the subdivision surface of a cage.
//!
//! Each vertex is stored as an offset from its closest point on that surface, in the local frame there.

use foldhash::HashMap;
use glam::{DQuat, DVec3, Mat3, Quat, Vec3};
use rayon::prelude::*;

use super::{Refined, Scheme, connected, deepest_level};
use crate::input::Diagnostic;
use crate::mesh::{Bvh, HalfEdgeMesh, Mesh, SurfacePoint, fan};

/// The smooth surface is the deepest of these levels that has at most so many faces.
const MAX_LEVEL: u32 = 4;
const MAX_FACES: usize = 60_000;

/// The similarity transform that moving the cage applies near one point of the surface.
#[derive(Clone, Copy)]
struct Similarity {
    translation: Vec3,
    rotation: Quat,
    scale: f32,
}

/// Moves the vertices of `mesh` as the smooth surface of `cage` moves when that becomes `moved`.
///
/// Faces, their order and texture coordinates stay. The surface is Loop's for a cage of triangles, and else
/// Catmull-Clark's. Fails unless both cages have the same faces in the same order.
pub fn reshape(mesh: &mut Mesh, cage: &Mesh, moved: &Mesh) -> Result<(), Diagnostic> {
    let scheme = Scheme::suiting(cage);
    let (before, _) = connected(cage, scheme)?;
    let after = with_moved_vertices(&before, cage, moved)?;
    let levels = deepest_level(&before, MAX_LEVEL, MAX_FACES);
    let [before, after] =
        [before, after].map(|cage| Refined::of(cage, scheme, levels, true).surface);

    let vertices = (0..before.positions.len()).into_par_iter();
    let transforms: Vec<Similarity> = vertices
        .map(|vertex| Similarity::at(vertex, &before, &after))
        .collect();
    let surface = Bvh::new(&before.positions, before.fans());

    let old_normals = vertex_normals(mesh);
    let rotations: Vec<Quat> = mesh
        .vertices
        .par_iter_mut()
        .map(|vertex| {
            let closest = surface.closest_point(vertex.position);
            let transform = Similarity::blend(&transforms, &closest);
            let offset = vertex.position - closest.position;
            vertex.position +=
                transform.translation + (transform.rotation * offset * transform.scale - offset);
            transform.rotation
        })
        .collect();

    // The mesh's own normals hold its creases, so they are rotated with its faces, not recomputed.
    for (index, new_normal) in vertex_normals(mesh).into_iter().enumerate() {
        let rotation = rotations[index].as_dquat();
        let bend =
            DQuat::from_rotation_arc((rotation * old_normals[index]).normalize(), new_normal);
        let normal = &mut mesh.vertices[index].normal;
        *normal = (bend * rotation * normal.as_dvec3()).as_vec3();
    }
    Ok(())
}

/// The area-weighted normal at each vertex, in double precision, since two of them are compared.
fn vertex_normals(mesh: &Mesh) -> Vec<DVec3> {
    let mut sums = vec![DVec3::ZERO; mesh.vertices.len()];
    for face in (0..mesh.face_count()).map(|face| mesh.face(face)) {
        let position = |vertex: u32| mesh.position(vertex).as_dvec3();
        let triangles = fan(face).map(|triangle| triangle.map(position));
        let area: DVec3 = triangles.map(|[a, b, c]| (b - a).cross(c - a)).sum();
        for &vertex in face {
            sums[vertex as usize] += area;
        }
    }
    sums.into_iter()
        .map(|sum| sum.normalize_or(DVec3::Y))
        .collect()
}

/// `surface`, which is `cage` connected, with each vertex where `moved` has it.
fn with_moved_vertices(
    surface: &HalfEdgeMesh,
    cage: &Mesh,
    moved: &Mesh,
) -> Result<HalfEdgeMesh, Diagnostic> {
    let refusal = |message: String| {
        Diagnostic::error(message).hint("start from a copy of the cage, and only move its vertices")
    };
    if cage.face_count() != moved.face_count() {
        return Err(refusal(format!(
            "the moved cage has {} faces, and the cage {}",
            moved.face_count(),
            cage.face_count()
        )));
    }

    let key = |position: Vec3| position.to_array().map(f32::to_bits);
    let mut destinations = HashMap::default();
    for face in 0..cage.face_count() {
        let mut corners = cage.face(face).iter().zip(moved.face(face));
        let agrees = corners.all(|(&from, &to)| {
            let to = moved.position(to);
            *destinations.entry(key(cage.position(from))).or_insert(to) == to
        });
        if !agrees || cage.face(face).len() != moved.face(face).len() {
            return Err(refusal(format!(
                "face {} of the moved cage has other corners than in the cage",
                face + 1
            )));
        }
    }

    let mut surface = surface.clone();
    for position in &mut surface.positions {
        *position = *destinations.get(&key(*position)).unwrap_or(position);
    }
    Ok(surface)
}

impl Similarity {
    fn at(vertex: usize, before: &HalfEdgeMesh, after: &HalfEdgeMesh) -> Self {
        let translation = after.positions[vertex] - before.positions[vertex];
        let (rotation, scale) = match frame(before, vertex).zip(frame(after, vertex)) {
            Some(((from, old_area), (to, new_area))) => {
                (to * from.inverse(), (new_area / old_area).sqrt())
            }
            None => (Quat::IDENTITY, 1.0),
        };
        Self {
            translation,
            rotation,
            scale,
        }
    }

    /// Interpolates by barycentric coordinates. The rotations use nlerp.
    fn blend(transforms: &[Self], closest: &SurfacePoint) -> Self {
        let corners = closest.corners.map(|corner| transforms[corner as usize]);
        let mut sum = Self {
            translation: Vec3::ZERO,
            rotation: Quat::from_array([0.0; 4]),
            scale: 0.0,
        };
        for (transform, weight) in corners.into_iter().zip(closest.barycentric) {
            sum.translation += transform.translation * weight;
            sum.rotation +=
                transform.rotation * weight.copysign(transform.rotation.dot(corners[0].rotation));
            sum.scale += transform.scale * weight;
        }
        sum.rotation = sum.rotation.normalize();
        sum
    }
}

/// The frame at a vertex, and the area round it; `None` where the surface has collapsed.
fn frame(surface: &HalfEdgeMesh, vertex: usize) -> Option<(Quat, f32)> {
    let to = |corner: usize| surface.start(corner) - surface.positions[vertex];
    let wedges = surface
        .outgoing(vertex)
        .map(|h| to(surface.faces.next(h)).cross(to(surface.faces.previous(h))));
    let area: Vec3 = wedges.sum();
    let normal = area.try_normalize()?;

    let first = surface.outgoing(vertex).next()?;
    let tangent = to(surface.faces.next(first))
        .reject_from_normalized(normal)
        .try_normalize()?;
    let axes = Mat3::from_cols(tangent, normal.cross(tangent), normal);
    Some((Quat::from_mat3(&axes).normalize(), area.length()))
}

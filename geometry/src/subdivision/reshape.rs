//! Multiresolution editing: a mesh's detail rides on the smooth surface of a cage.
//!
//! Each vertex is an offset from its nearest point on that surface, held in the frame there.

use foldhash::HashMap;
use glam::{DQuat, DVec3, Mat3, Quat, Vec3};
use rayon::prelude::*;

use super::{Refined, Scheme, connected, deepest_level};
use crate::input::Diagnostic;
use crate::mesh::{Foot, HalfEdgeMesh, Mesh, NearestPoints, fan};

/// The smooth surface is the deepest of these levels that has at most so many faces.
const DEEPEST_LEVEL: u32 = 4;
const MOST_FACES: usize = 60_000;

/// What the cage's motion does round one point of the smooth surface.
#[derive(Clone, Copy)]
struct Motion {
    shift: Vec3,
    turn: Quat,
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
    let levels = deepest_level(&before, DEEPEST_LEVEL, MOST_FACES);
    let [before, after] =
        [before, after].map(|cage| Refined::of(cage, scheme, levels, true).surface);

    let vertices = (0..before.positions.len()).into_par_iter();
    let motions: Vec<Motion> = vertices
        .map(|vertex| Motion::at(vertex, &before, &after))
        .collect();
    let surface = NearestPoints::new(&before.positions, before.fans());

    let old_facings = facings(mesh);
    let turns: Vec<Quat> = mesh
        .vertices
        .par_iter_mut()
        .map(|vertex| {
            let foot = surface.foot(vertex.position);
            let motion = Motion::blend(&motions, &foot);
            let offset = vertex.position - foot.position;
            vertex.position += motion.shift + (motion.turn * offset * motion.scale - offset);
            motion.turn
        })
        .collect();

    // The mesh's own normals hold its creases, so they are turned as its faces have, not replaced.
    for (index, new_facing) in facings(mesh).into_iter().enumerate() {
        let turn = turns[index].as_dquat();
        let bend = DQuat::from_rotation_arc((turn * old_facings[index]).normalize(), new_facing);
        let normal = &mut mesh.vertices[index].normal;
        *normal = (bend * turn * normal.as_dvec3()).as_vec3();
    }
    Ok(())
}

/// The area-weighted normal at each vertex.
fn facings(mesh: &Mesh) -> Vec<DVec3> {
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

impl Motion {
    fn at(vertex: usize, before: &HalfEdgeMesh, after: &HalfEdgeMesh) -> Self {
        let shift = after.positions[vertex] - before.positions[vertex];
        let (turn, scale) = match frame(before, vertex).zip(frame(after, vertex)) {
            Some(((from, old_area), (to, new_area))) => {
                (to * from.inverse(), (new_area / old_area).sqrt())
            }
            None => (Quat::IDENTITY, 1.0),
        };
        Self { shift, turn, scale }
    }

    fn blend(motions: &[Self], foot: &Foot) -> Self {
        let corners = foot.corners.map(|corner| motions[corner as usize]);
        let mut sum = Self {
            shift: Vec3::ZERO,
            turn: Quat::from_array([0.0; 4]),
            scale: 0.0,
        };
        for (motion, weight) in corners.into_iter().zip(foot.weights) {
            sum.shift += motion.shift * weight;
            sum.turn += motion.turn * weight.copysign(motion.turn.dot(corners[0].turn));
            sum.scale += motion.scale * weight;
        }
        sum.turn = sum.turn.normalize();
        sum
    }
}

/// The frame at a vertex, and the area round it; `None` where the surface has collapsed.
fn frame(surface: &HalfEdgeMesh, vertex: usize) -> Option<(Quat, f32)> {
    let to = |corner: usize| surface.start(corner) - surface.positions[vertex];
    let wedges = surface
        .spokes(vertex)
        .map(|side| to(surface.faces.next(side)).cross(to(surface.faces.previous(side))));
    let area: Vec3 = wedges.sum();
    let normal = area.try_normalize()?;

    let first = surface.spokes(vertex).next()?;
    let tangent = to(surface.faces.next(first))
        .reject_from_normalized(normal)
        .try_normalize()?;
    let axes = Mat3::from_cols(tangent, normal.cross(tangent), normal);
    Some((Quat::from_mat3(&axes).normalize(), area.length()))
}

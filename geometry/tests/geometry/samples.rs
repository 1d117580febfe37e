//! Small meshes, built here so that they owe nothing to the generator.

use std::f32::consts::{PI, TAU};
use std::path::Path;

use glam::{Vec2, Vec3};
use orrery_geometry::formats::{self, Format, Model};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::{Mesh, Vertex};
use orrery_geometry::subdivision::{Refined, Scheme};

pub const CUBE: &str = "v -1 -1 -1\nv -1 -1 1\nv -1 1 -1\nv -1 1 1\nv 1 -1 -1\nv 1 -1 1\nv 1 1 -1\nv 1 1 1\n\
    f 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\nf 3 4 8 7\nf 1 3 7 5\nf 2 6 8 4\n";
pub const OCTAHEDRON: &str = "v 1 0 0\nv -1 0 0\nv 0 1 0\nv 0 -1 0\nv 0 0 1\nv 0 0 -1\n\
    f 1 3 5\nf 3 2 5\nf 2 4 5\nf 4 1 5\nf 3 1 6\nf 2 3 6\nf 4 2 6\nf 1 4 6\n";

pub fn try_read(
    name: &str,
    bytes: impl Into<Vec<u8>>,
) -> Result<(Model, Vec<Diagnostic>), Diagnostic> {
    let mut warnings = Vec::new();
    formats::read(Path::new(name), bytes.into(), None, &mut warnings).map(|model| (model, warnings))
}

pub fn obj(text: &str) -> Mesh {
    try_read("a.obj", text).unwrap().0.mesh
}

pub fn encode(format: Format, mesh: &Mesh) -> Vec<u8> {
    let mut bytes = Vec::new();
    format.encode(&mesh.clone().into(), &mut bytes).unwrap();
    bytes
}

/// Two triangles to a cell, as students' generators write them: with any that collapse.
pub fn surface(columns: usize, rows: usize, at: impl Fn(f32, f32) -> (Vec3, Vec3) + Sync) -> Mesh {
    Mesh::from_corners(6 * columns * rows, |corner| {
        let cell = corner / 6;
        let (i, j) = [(0, 0), (1, 0), (0, 1), (1, 0), (1, 1), (0, 1)][corner % 6];
        let uv = Vec2::new(
            (cell % columns + i) as f32 / columns as f32,
            (cell / columns + j) as f32 / rows as f32,
        );
        let (position, normal) = at(uv.x, uv.y);
        Vertex::new(position, normal, uv)
    })
}

fn out(s: f32) -> Vec3 {
    Vec3::new((TAU * s).sin(), 0.0, (TAU * s).cos())
}

pub fn sphere(radius: f32, slices: usize, stacks: usize) -> Mesh {
    surface(slices, stacks, |s, t| {
        let normal = out(s) * (PI * t).sin() - Vec3::Y * (PI * t).cos();
        (normal * radius, normal)
    })
}

pub fn torus(slices: usize, stacks: usize) -> Mesh {
    surface(slices, stacks, |s, t| {
        let normal = out(s) * (TAU * t).cos() + Vec3::Y * (TAU * t).sin();
        (out(s) * 2.0 + normal * 0.5, normal)
    })
}

pub fn plane(cells: usize) -> Mesh {
    surface(cells, cells, |s, t| {
        (Vec3::new(2.0 * s - 1.0, 0.0, 1.0 - 2.0 * t), Vec3::Y)
    })
}

/// Each triangle, followed by its back.
fn two_sided(mesh: &Mesh) -> Mesh {
    let front = corners(mesh);
    Mesh::from_corners(2 * front.len(), |corner| {
        let vertex = front[corner / 6 * 3 + [0, 1, 2, 2, 1, 0][corner % 6]];
        Vertex {
            normal: if corner % 6 < 3 {
                vertex.normal
            } else {
                -vertex.normal
            },
            ..vertex
        }
    })
}

/// The shapes on which layouts are hardest to tell apart: unit lengths, whole numbers and zeros.
pub fn awkward() -> Vec<(&'static str, Mesh)> {
    let cone = surface(8, 1, |s, t| {
        (
            out(s) * (1.0 - t) + Vec3::Y * t,
            (out(s) + Vec3::Y).normalize(),
        )
    });
    let ring = surface(12, 1, |s, t| (out(s) * (2.0 - t), Vec3::Y));
    let mut shared = obj(CUBE);
    shared.smooth_normals();
    let shared = Mesh::from_corners(36, |corner| corners(&shared)[corner]);
    vec![
        ("unit sphere", sphere(1.0, 9, 6)),
        ("sphere", sphere(3.0, 12, 12)),
        ("torus", torus(12, 6)),
        ("square", plane(1)),
        ("plane", plane(3)),
        ("two-sided ring", two_sided(&ring)),
        ("two-sided plane", two_sided(&plane(3))),
        ("cone", cone),
        ("cube", obj(CUBE)),
        ("cube of eight vertices", shared),
    ]
}

pub fn corners(mesh: &Mesh) -> Vec<Vertex> {
    mesh.triangles()
        .iter()
        .map(|&index| mesh.vertices[index as usize])
        .collect()
}

pub fn refine(mesh: &Mesh, scheme: Scheme, levels: u32) -> Mesh {
    Refined::new(mesh, scheme, levels).unwrap().into_mesh()
}

pub fn has(mesh: &Mesh, point: [f32; 3]) -> bool {
    mesh.vertices
        .iter()
        .any(|vertex| vertex.position.abs_diff_eq(point.into(), 1e-6))
}

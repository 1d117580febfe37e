//! Vertices as columns of a table's numbers.

use glam::{Vec2, Vec3};

use crate::mesh::{Mesh, Vertex};

/// Entries that start every `stride` numbers.
#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub numbers: &'a [f32],
    pub stride: usize,
}

impl Column<'_> {
    pub fn len(&self) -> usize {
        self.numbers.len().div_ceil(self.stride)
    }

    /// The column that starts `offset` numbers later.
    pub fn shifted(self, offset: usize) -> Self {
        Self {
            numbers: self.numbers.get(offset..).unwrap_or_default(),
            ..self
        }
    }

    #[inline]
    fn entry<const N: usize>(&self, index: usize) -> [f32; N] {
        self.numbers
            .get(index * self.stride..)
            .and_then(<[f32]>::first_chunk)
            .copied()
            .unwrap_or([0.0; N])
    }

    pub fn vector(&self, index: usize) -> Vec3 {
        self.entry(index).into()
    }
}

/// Vertices, with whichever attributes the file has.
#[derive(Clone, Copy)]
pub(super) struct Soup<'a> {
    pub positions: Column<'a>,
    pub normals: Option<Column<'a>>,
    pub uvs: Option<Column<'a>>,
}

impl<'a> Soup<'a> {
    /// Entries that hold a position, then a normal and texture coordinates as far as they have room.
    pub fn interleaved(rows: Column<'a>) -> Self {
        let uvs = match rows.stride {
            5 => Some(rows.shifted(3)),
            8.. => Some(rows.shifted(6)),
            _ => None,
        };
        Self {
            positions: rows,
            normals: (rows.stride >= 6).then(|| rows.shifted(3)),
            uvs,
        }
    }

    /// `count` positions and then, as far as there are numbers, as many normals and texture coordinates.
    pub fn in_blocks(numbers: &'a [f32], count: usize) -> Self {
        let block = |from: usize, stride: usize| {
            numbers
                .get(from * count..(from + stride) * count)
                .map(|numbers| Column { numbers, stride })
        };
        Self {
            positions: Column {
                numbers: &numbers[..3 * count],
                stride: 3,
            },
            normals: block(3, 3),
            uvs: block(6, 2),
        }
    }

    /// Three separate lists, of which the last two may be short or empty.
    pub fn of_lists([positions, normals, uvs]: &'a [Vec<f32>; 3]) -> Self {
        let column = |numbers: &'a [f32], stride| Column { numbers, stride };
        Self {
            positions: column(positions, 3),
            normals: Some(column(normals, 3)),
            uvs: Some(column(uvs, 2)),
        }
    }

    #[inline]
    pub fn vertex(&self, index: usize) -> Vertex {
        Vertex {
            position: self.positions.vector(index),
            normal: self
                .normals
                .map_or(Vec3::ZERO, |normals| normals.vector(index)),
            uv: self.uvs.map_or(Vec2::ZERO, |uvs| uvs.entry(index).into()),
        }
    }

    /// Three vertices to a triangle; `None` if some are left over.
    pub fn triangles(&self) -> Option<Mesh> {
        let count = self.positions.len();
        (count > 0 && count.is_multiple_of(3))
            .then(|| Mesh::from_corners(count, |index| self.vertex(index)))
    }
}

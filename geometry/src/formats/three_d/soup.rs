//! A triangle soup: vertices as strided columns of a table's numbers.

use glam::{Vec2, Vec3};

use crate::mesh::{Mesh, Vertex};

/// One attribute of each vertex. Entries past the end are zero.
#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub numbers: &'a [f32],
    pub width: usize,
    /// The strides from one corner of a triangle to the next, and from one triangle to the next.
    pub corner_stride: usize,
    pub triangle_stride: usize,
}

impl<'a> Column<'a> {
    pub fn new(numbers: &'a [f32], width: usize) -> Self {
        Self {
            numbers,
            width,
            corner_stride: width,
            triangle_stride: 3 * width,
        }
    }

    /// Where entry `index` starts among the numbers.
    #[inline]
    pub fn offset(&self, index: usize) -> usize {
        index / 3 * self.triangle_stride + index % 3 * self.corner_stride
    }

    #[inline]
    fn entry<const N: usize>(&self, index: usize) -> [f32; N] {
        self.numbers
            .get(self.offset(index)..)
            .and_then(<[f32]>::first_chunk)
            .copied()
            .unwrap_or([0.0; N])
    }

    #[inline]
    pub fn vector(&self, index: usize) -> Vec3 {
        match self.width {
            2 => Vec2::from(self.entry(index)).extend(0.0),
            _ => self.entry(index).into(),
        }
    }
}

/// Vertices, with whichever attributes the file has.
#[derive(Clone, Copy)]
pub(super) struct Soup<'a> {
    pub count: usize,
    pub positions: Column<'a>,
    pub normals: Option<Column<'a>>,
    pub uvs: Option<Column<'a>>,
}

impl<'a> Soup<'a> {
    pub fn of_positions(numbers: &'a [f32]) -> Self {
        Self {
            count: numbers.len() / 3,
            positions: Column::new(numbers, 3),
            normals: None,
            uvs: None,
        }
    }

    /// Three separate lists, of which the last two may be short or empty.
    pub fn of_lists([positions, normals, uvs]: &'a [Vec<f32>; 3]) -> Self {
        Self {
            normals: Some(Column::new(normals, 3)),
            uvs: Some(Column::new(uvs, 2)),
            ..Self::of_positions(positions)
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
        let is_whole = self.count > 0 && self.count.is_multiple_of(3);
        is_whole.then(|| Mesh::from_corners(self.count, |index| self.vertex(index)))
    }
}

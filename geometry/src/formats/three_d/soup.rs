//! Vertices as columns of a table's numbers, and the evidence for what a column is.

use glam::{Vec2, Vec3};

use crate::mesh::{Mesh, Vertex};

/// Evidence is taken from about this many triangles, spread over the file.
const SAMPLE: usize = 500;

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
        Self { numbers: self.numbers.get(offset..).unwrap_or_default(), ..self }
    }

    #[inline]
    fn entry<const N: usize>(&self, index: usize) -> [f32; N] {
        self.numbers.get(index * self.stride..).and_then(<[f32]>::first_chunk).copied().unwrap_or([0.0; N])
    }

    pub fn vector(&self, index: usize) -> Vec3 {
        self.entry(index).into()
    }

    /// The first corners of the triangles taken as evidence.
    fn sample(&self) -> impl Iterator<Item = usize> {
        let triangles = self.len() / 3;
        (0..triangles).step_by((triangles / SAMPLE) | 1).map(|triangle| 3 * triangle)
    }

    /// Whether nearly all entries have length 1, leaving aside failed normals (NaN or zero).
    pub fn is_unit(&self) -> bool {
        let lengths =
            self.sample().flat_map(|first| first..first + 3).map(|index| self.vector(index).length());
        nearly_all(lengths.filter(|&length| length > 0.0).map(|length| (length - 1.0).abs() < 0.01))
    }

    /// Whether every entry's third number is zero.
    pub fn is_flat(&self) -> bool {
        (0..self.len()).all(|index| self.vector(index).z == 0.0)
    }
}

fn nearly_all(verdicts: impl Iterator<Item = bool>) -> bool {
    let (yes, all) = verdicts.fold((0, 0), |(yes, all), verdict| (yes + usize::from(verdict), all + 1));
    all > 0 && 10 * yes >= 9 * all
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
        Self { positions: rows, normals: (rows.stride >= 6).then(|| rows.shifted(3)), uvs }
    }

    /// Three separate lists, of which the last two may be short or empty.
    pub fn of_lists([positions, normals, uvs]: &'a [Vec<f32>; 3]) -> Self {
        let column = |numbers: &'a [f32], stride| Column { numbers, stride };
        Self { positions: column(positions, 3), normals: Some(column(normals, 3)), uvs: Some(column(uvs, 2)) }
    }

    #[inline]
    pub fn vertex(&self, index: usize) -> Vertex {
        Vertex {
            position: self.positions.vector(index),
            normal: self.normals.map_or(Vec3::ZERO, |normals| normals.vector(index)),
            uv: self.uvs.map_or(Vec2::ZERO, |uvs| uvs.entry(index).into()),
        }
    }

    /// Three vertices to a triangle; `None` if some are left over.
    pub fn triangles(&self) -> Option<Mesh> {
        let count = self.positions.len();
        (count > 0 && count.is_multiple_of(3)).then(|| Mesh::from_corners(count, |index| self.vertex(index)))
    }

    /// Whether the normals stand roughly upright on their triangles, as real ones do.
    pub fn normals_fit_faces(&self) -> bool {
        let upright = |first: usize| {
            let [a, b, c] = [0, 1, 2].map(|corner| self.vertex(first + corner));
            let face = (b.position - a.position).cross(c.position - a.position).try_normalize()?;
            let cosines =
                [a, b, c].map(|vertex| vertex.normal.try_normalize().map(|normal| normal.dot(face).abs()));
            cosines.iter().any(Option::is_some).then(|| cosines.iter().flatten().all(|&cosine| cosine > 0.3))
        };
        nearly_all(self.positions.sample().filter_map(upright))
    }

    /// Whether each normal points the way its position does, as on a sphere about the origin.
    pub fn normals_are_radial(&self) -> bool {
        let vertices =
            self.positions.sample().flat_map(|first| first..first + 3).map(|index| self.vertex(index));
        nearly_all(
            vertices.map(|vertex| vertex.position.normalize().abs_diff_eq(vertex.normal.normalize(), 1e-4)),
        )
    }
}

//! A scan's values, kept as they were stored.

use glam::{Affine3A, Mat3, Vec3};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits;
use orrery_geometry::mesh::Mesh;

use super::{Grid, march};

const LONGEST_SIDE: usize = 4096;
const MAX_VOXELS: usize = 1 << 31;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sample {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    F32,
    F64,
}

pub(crate) struct Voxels {
    pub(super) size: [usize; 3],
    /// The step from one voxel to the next along each axis.
    pub(super) steps: Mat3,
    pub(super) sample: Sample,
    /// Little-endian, with x running fastest.
    pub(super) bytes: Vec<u8>,
}

impl Sample {
    pub fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    /// The bytes of a volume of this size, if it is within the limits.
    pub fn room_for(self, size: [usize; 3]) -> Result<usize, Diagnostic> {
        let [x, y, z] = size;
        if size.iter().any(|side| !(2..=LONGEST_SIDE).contains(side)) || x * y * z > MAX_VOXELS {
            return Err(Diagnostic::error(format!("the volume is {x} by {y} by {z}"))
                .hint(format!("each side must be from 2 to {LONGEST_SIDE}, with at most {MAX_VOXELS} voxels in all")));
        }
        let bytes = x * y * z * self.bytes();
        limits::check_memory(bytes, "the volume")?;
        Ok(bytes)
    }
}

fn decode<const N: usize>(bytes: &[u8], row: &mut [f32], value: impl Fn([u8; N]) -> f32) {
    for (slot, &sample) in row.iter_mut().zip(bytes.as_chunks::<N>().0) {
        *slot = value(sample);
    }
}

impl Voxels {
    fn read_row(&self, number: usize, row: &mut [f32]) {
        let bytes = &self.bytes[number * row.len() * self.sample.bytes()..];
        match self.sample {
            Sample::U8 => decode(bytes, row, |sample| u8::from_le_bytes(sample).into()),
            Sample::I8 => decode(bytes, row, |sample| i8::from_le_bytes(sample).into()),
            Sample::U16 => decode(bytes, row, |sample| u16::from_le_bytes(sample).into()),
            Sample::I16 => decode(bytes, row, |sample| i16::from_le_bytes(sample).into()),
            Sample::U32 => decode(bytes, row, |sample| u32::from_le_bytes(sample) as f32),
            Sample::I32 => decode(bytes, row, |sample| i32::from_le_bytes(sample) as f32),
            Sample::F32 => decode(bytes, row, f32::from_le_bytes),
            Sample::F64 => decode(bytes, row, |sample| f64::from_le_bytes(sample) as f32),
        }
    }

    /// The isosurface round the values above `level`, with the volume's centre at the origin.
    pub(crate) fn surface(&self, level: f32) -> Result<Mesh, Diagnostic> {
        let middle = Vec3::from(self.size.map(|side| (side - 1) as f32 / 2.0));
        let grid = Grid {
            size: self.size,
            to_space: Affine3A::from_mat3_translation(self.steps, self.steps * -middle),
        };
        let mesh = march(&grid, || {
            |y: usize, z: usize, row: &mut [f32]| {
                self.read_row(z * self.size[1] + y, row);
                for value in row {
                    *value = level - *value;
                }
            }
        })?;

        if mesh.corners.is_empty() {
            let (low, high) = self.range();
            return Err(Diagnostic::error(format!(
                "the volume has no surface at the level {level}"
            ))
            .hint(format!("its values run from {low} to {high}")));
        }
        Ok(mesh)
    }

    fn range(&self) -> (f32, f32) {
        let mut row = vec![0.0; self.size[0]];
        let mut range = (f32::INFINITY, f32::NEG_INFINITY);
        for number in 0..self.size[1] * self.size[2] {
            self.read_row(number, &mut row);
            range = row.iter().fold(range, |(low, high), &value| {
                (low.min(value), high.max(value))
            });
        }
        range
    }
}

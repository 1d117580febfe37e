//! A scan's values, kept as they were stored.

use glam::{Affine3A, Mat3, Vec3};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits;
use orrery_geometry::mesh::Mesh;

use super::{Grid, march};

const LONGEST_SIDE: usize = 4096;
const MAX_VOXELS: usize = 1 << 31;
/// The field in the layer round a closed volume. It is so large that the caps lie on the outermost voxels.
const FAR_OUTSIDE: f32 = 1e30;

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

/// Makes room for just `additional` bytes. Growing by doubling could take twice a large volume's memory.
pub(super) fn reserve(bytes: &mut Vec<u8>, additional: usize) -> Result<(), Diagnostic> {
    let reserved = bytes.try_reserve_exact(additional);
    reserved.map_err(|_| Diagnostic::error("not enough memory for the volume"))
}

fn decode<const N: usize>(bytes: &[u8], row: &mut [f32], value: impl Fn([u8; N]) -> f32) {
    for (slot, &sample) in row.iter_mut().zip(bytes.as_chunks::<N>().0) {
        *slot = value(sample);
    }
}

impl Voxels {
    /// Fills `row` with the values from voxel number `first` on.
    fn read(&self, first: usize, row: &mut [f32]) {
        let bytes = &self.bytes[first * self.sample.bytes()..];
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

    /// Fills `row` with `level` minus the values, which is negative inside the solid.
    fn read_field(&self, y: usize, z: usize, level: f32, row: &mut [f32]) {
        self.read((z * self.size[1] + y) * self.size[0], row);
        for value in row {
            *value = level - *value;
        }
    }

    /// Whether the surface at `level` meets the volume's edge: its outermost voxels lie on both sides.
    pub(crate) fn is_cut_open(&self, level: f32) -> bool {
        let [width, height, depth] = self.size;
        let mut row = vec![0.0; width];
        let mut sides = [false; 2];
        for z in 0..depth {
            for y in 0..height {
                let is_outermost = [0, height - 1].contains(&y) || [0, depth - 1].contains(&z);
                let first = (z * height + y) * width;
                let runs = if is_outermost {
                    [(0, width), (0, 0)]
                } else {
                    [(0, 1), (width - 1, 1)]
                };
                for (x, length) in runs {
                    self.read(first + x, &mut row[..length]);
                    for &value in &row[..length] {
                        sides[usize::from(value > level)] = true;
                    }
                }
            }
        }
        sides == [true; 2]
    }

    /// The isosurface round the values above `level`, with the volume's centre at the origin.
    ///
    /// If `is_closed`, the volume is wrapped in a layer of empty voxels, which caps the solid at its edge.
    pub(crate) fn surface(&self, level: f32, is_closed: bool) -> Result<Mesh, Diagnostic> {
        let border = usize::from(is_closed);
        let size = self.size.map(|side| side + 2 * border);
        let middle = Vec3::from(size.map(|side| (side - 1) as f32 / 2.0));
        let grid = Grid {
            size,
            to_space: Affine3A::from_mat3_translation(self.steps, self.steps * -middle),
        };
        let [columns, rows, slices] = self.size.map(|side| border..border + side);
        let mesh = march(&grid, || {
            |y: usize, z: usize, row: &mut [f32]| {
                if is_closed {
                    row.fill(FAR_OUTSIDE);
                }
                if rows.contains(&y) && slices.contains(&z) {
                    self.read_field(y - border, z - border, level, &mut row[columns.clone()]);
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
            self.read(number * self.size[0], &mut row);
            range = row.iter().fold(range, |(low, high), &value| {
                (low.min(value), high.max(value))
            });
        }
        range
    }
}

//! Typed views of a document's bytes: dense or sparse, float or quantised.

use gltf::json::Index;
use gltf::json::accessor::sparse::Sparse;
use gltf::json::accessor::{Accessor, ComponentType};
use gltf::json::validation::Checked::Valid;

use super::damaged;
use super::document::Document;
use crate::input::Diagnostic;
use crate::limits;

/// An accessor's elements, of `width` components each. Double precision holds every index exactly.
#[derive(Default)]
pub(super) struct Entries {
    pub numbers: Vec<f64>,
    pub width: usize,
}

impl Entries {
    pub fn len(&self) -> usize {
        self.numbers.len() / self.width.max(1)
    }

    /// Element `index`, with the components that it lacks taken from `absent`.
    pub fn get<const N: usize>(&self, index: usize, absent: [f64; N]) -> [f64; N] {
        let mut entry = absent;
        let given = self
            .numbers
            .get(index * self.width..(index + 1) * self.width)
            .unwrap_or_default();
        for (slot, &number) in entry.iter_mut().zip(given) {
            *slot = number;
        }
        entry
    }
}

fn component(kind: ComponentType, bytes: &[u8]) -> f64 {
    match kind {
        ComponentType::I8 => f64::from(bytes[0] as i8),
        ComponentType::U8 => f64::from(bytes[0]),
        ComponentType::I16 => f64::from(i16::from_le_bytes([bytes[0], bytes[1]])),
        ComponentType::U16 => f64::from(u16::from_le_bytes([bytes[0], bytes[1]])),
        ComponentType::U32 => {
            f64::from(u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]))
        }
        ComponentType::F32 => {
            f64::from(f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]))
        }
    }
}

/// Converts normalised integers to the range 0 to 1, or -1 to 1.
pub(super) fn normalise(accessor: &Accessor, numbers: &mut [f64]) {
    let Valid(kind) = accessor.component_type else {
        return;
    };
    let greatest = match kind.0 {
        _ if !accessor.normalized => return,
        ComponentType::I8 => f64::from(i8::MAX),
        ComponentType::U8 => f64::from(u8::MAX),
        ComponentType::I16 => f64::from(i16::MAX),
        ComponentType::U16 => f64::from(u16::MAX),
        _ => return,
    };
    for number in numbers {
        *number = (*number / greatest).max(-1.0);
    }
}

/// `None` if `count` entries, `stride` bytes apart from `offset` on, do not fit in `bytes`.
fn dense(
    bytes: &[u8],
    offset: u64,
    stride: usize,
    count: usize,
    kind: ComponentType,
    width: usize,
) -> Option<Vec<f64>> {
    let length = kind.size() * width;
    let stride = stride.max(length);
    let needed = count.checked_sub(1).map_or(Some(0), |last| {
        last.checked_mul(stride)?.checked_add(length)
    })?;
    let bytes = bytes.get(usize::try_from(offset).ok()?..)?.get(..needed)?;
    let components = bytes
        .chunks(stride)
        .flat_map(|entry| entry[..length].chunks(kind.size()));
    Some(components.map(|bytes| component(kind, bytes)).collect())
}

impl Document<'_> {
    pub fn entries(&self, index: Index<Accessor>) -> Result<Entries, Diagnostic> {
        let accessor = self.get("accessor", index)?;
        let (Valid(kind), Valid(shape)) = (accessor.component_type, accessor.type_) else {
            return Err(damaged(format!("accessor {index} has an unknown type")));
        };
        let width = shape.multiplicity();
        limits::check_triangles(accessor.count.0 as f64 / 3.0)?;
        let count = accessor.count.0 as usize;
        let misfit = || {
            damaged(format!(
                "accessor {index} does not fit the data in the file"
            ))
        };

        let mut numbers = match accessor.buffer_view {
            Some(view) => {
                let stride = self
                    .get("buffer view", view)?
                    .byte_stride
                    .map_or(0, |stride| stride.0);
                let offset = accessor.byte_offset.unwrap_or_default().0;
                dense(self.view(view)?, offset, stride, count, kind.0, width).ok_or_else(misfit)?
            }
            None => {
                limits::check_memory(count * width * size_of::<f64>(), "the model")?;
                vec![0.0; count * width]
            }
        };

        if let Some(sparse) = &accessor.sparse {
            let Valid(index_kind) = sparse.indices.component_type else {
                return Err(misfit());
            };
            let changed = usize::try_from(sparse.count.0).map_err(|_| misfit())?;
            let read = |view, offset: u64, kind, width| {
                dense(self.view(view)?, offset, 0, changed, kind, width).ok_or_else(misfit)
            };
            let Sparse {
                indices, values, ..
            } = sparse;
            let places = read(indices.buffer_view, indices.byte_offset.0, index_kind.0, 1)?;
            let values = read(values.buffer_view, values.byte_offset.0, kind.0, width)?;
            for (place, value) in places.into_iter().zip(values.chunks(width)) {
                numbers
                    .chunks_mut(width)
                    .nth(place as usize)
                    .ok_or_else(misfit)?
                    .copy_from_slice(value);
            }
        }

        normalise(accessor, &mut numbers);
        Ok(Entries { numbers, width })
    }
}

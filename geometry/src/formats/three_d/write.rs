//! Writing the `blocks` layout. A vertex is printed once, and its text copied to each of its corners.

use std::io::{self, Write};

use rayon::prelude::*;

use crate::input::number::shortest;
use crate::mesh::Mesh;

/// Room for the longest line, with its length in the last byte. Copies of a fixed size are fastest.
const SLOT: usize = 52;
/// The longest text of a number.
const NUMBER: usize = 16;
/// Corners per write, so that the text is still in the cache when the system copies it.
const BATCH: usize = 1 << 13;

pub(in crate::formats) fn write(
    mesh: &Mesh,
    attributes: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let corners = mesh.triangles();
    writeln!(out, "{}", corners.len())?;
    let print = |block: usize, slots: &mut Vec<[u8; SLOT]>| {
        let lines = mesh.vertices.par_iter().with_min_len(BATCH).map_init(
            Printer::default,
            |printer, vertex| match block {
                0 => printer.line(&vertex.position.to_array()),
                1 => printer.line(&vertex.normal.to_array()),
                _ => printer.line(&vertex.uv.to_array()),
            },
        );
        lines.collect_into_vec(slots);
    };
    let blocks = if attributes { 3 } else { 1 };
    let mut slots = Vec::new();
    let mut next = Vec::new();
    print(0, &mut slots);
    for block in 0..blocks {
        let more = block + 1 < blocks;
        rayon::in_place_scope(|scope| {
            if more {
                scope.spawn(|_| print(block + 1, &mut next));
            }
            copy_lines(&slots, &corners, out)
        })?;
        out.write_all(if more { b"\n" } else { b"" })?;
        std::mem::swap(&mut slots, &mut next);
    }
    Ok(())
}

/// Remembers recent numbers with their text and its length. On a grid, many come again a row later.
struct Printer(Vec<(u32, [u8; NUMBER], usize)>);

impl Default for Printer {
    fn default() -> Self {
        Self(vec![(0, [b'0'; NUMBER], 1); 1 << 11])
    }
}

impl Printer {
    #[inline]
    fn line(&mut self, values: &[f32]) -> [u8; SLOT] {
        let mut slot = [0; SLOT];
        let mut end = 0;
        for value in values {
            let (bits, text, length) =
                &mut self.0[(value.to_bits().wrapping_mul(0x9e37_79b1) >> 21) as usize];
            if *bits != value.to_bits() {
                let mut buffer = zmij::Buffer::new();
                let printed = shortest(&mut buffer, *value);
                text[..printed.len()].copy_from_slice(printed);
                *bits = value.to_bits();
                *length = printed.len();
            }
            slot[end..end + NUMBER].copy_from_slice(text);
            end += *length + 1;
            slot[end - 1] = b' ';
        }
        slot[end - 1] = b'\n';
        slot[SLOT - 1] = end as u8;
        slot
    }
}

fn copy_lines(slots: &[[u8; SLOT]], corners: &[u32], out: &mut impl Write) -> io::Result<()> {
    let mut text = vec![0; BATCH.min(corners.len()) * SLOT];
    for batch in corners.chunks(BATCH) {
        let mut end = 0;
        for &corner in batch {
            let slot = &slots[corner as usize];
            text[end..end + SLOT].copy_from_slice(slot);
            end += usize::from(slot[SLOT - 1]);
        }
        out.write_all(&text[..end])?;
    }
    Ok(())
}

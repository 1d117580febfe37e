//! Writing the `blocks` layout. A vertex is printed once, and its text copied to each of its corners.

use std::io::{self, Write};

use rayon::prelude::*;

use crate::input::number::print_row;
use crate::mesh::{Mesh, Vertex};

/// Room for the longest line, with its length in the last byte. Copies of a fixed size are fastest.
const SLOT: usize = 56;
/// Corners per write, so that the text is still in the cache when the system copies it.
const BATCH: usize = 1 << 13;

pub(in crate::formats) fn write(mesh: &Mesh, attributes: bool, out: &mut impl Write) -> io::Result<()> {
    let corners = mesh.triangles();
    writeln!(out, "{}", corners.len())?;
    let printers: [fn(&mut Vec<u8>, &Vertex); 3] = [
        |line, vertex| print_row(line, &vertex.position.to_array()),
        |line, vertex| print_row(line, &vertex.normal.to_array()),
        |line, vertex| print_row(line, &vertex.uv.to_array()),
    ];
    let print = |block: usize, slots: &mut Vec<[u8; SLOT]>| {
        let lines = mesh.vertices.par_iter().map_init(Vec::new, |line, vertex| {
            line.clear();
            printers[block](line, vertex);
            let mut slot = [line.len() as u8; SLOT];
            slot[..line.len()].copy_from_slice(line);
            slot
        });
        lines.collect_into_vec(slots);
    };
    let blocks = if attributes { printers.len() } else { 1 };
    let (mut slots, mut next) = (Vec::new(), Vec::new());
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

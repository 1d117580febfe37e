//! A short cut for big files in the layout that we write.
//!
//! Such a file repeats each vertex's line about six times, close together. Reading it in pieces that
//! stay in the cache, and parsing a line only when it is new, is several times as fast as tokenising
//! it. Anything unexpected gives `None`, and the general reader then has its say.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use glam::Vec3;
use rayon::prelude::*;

use crate::limits;
use crate::mesh::{Faces, Mesh, NONE, Vertex, Welder};

const PIECE: u64 = 1 << 20;
const LONGEST_LINE: u64 = 256;
const REMEMBERED_LINES: usize = 1 << 12;

/// The lines that start in one piece of the file.
#[derive(Default)]
struct Piece {
    /// Each line, as an index into `values`.
    lines: Vec<u32>,
    /// With how many numbers the line has.
    values: Vec<([f32; 3], u8)>,
}

fn parse(mut line: &[u8]) -> Option<([f32; 3], u8)> {
    let mut values = [0.0; 3];
    for (index, slot) in values.iter_mut().enumerate() {
        let (value, length) = fast_float2::parse_partial(line).ok()?;
        *slot = value;
        match &line[length..] {
            [] | [b'\r'] => return Some((values, index as u8 + 1)),
            [b' ', rest @ ..] => line = rest,
            _ => return None,
        }
    }
    None
}

/// Reads the lines that follow each line break from `start` on, for the length of a piece.
fn read_piece(file: &mut File, text: &mut Vec<u8>, start: u64) -> Option<Piece> {
    text.clear();
    text.reserve((PIECE + LONGEST_LINE) as usize);
    file.seek(SeekFrom::Start(start)).and_then(|_| file.take(PIECE + LONGEST_LINE).read_to_end(text)).ok()?;
    if (text.len() as u64) < PIECE + LONGEST_LINE {
        text.push(b'\n');
    }
    let mut piece = Piece { lines: Vec::with_capacity(text.len() / 16), values: Vec::new() };
    let mut remembered = vec![(&text[..0], 0u32); REMEMBERED_LINES];
    let mut breaks = memchr::memchr_iter(b'\n', text);
    let mut from = breaks.next()?;
    while (from as u64) < PIECE && from + 1 < text.len() {
        let line = &text[from + 1..breaks.next()?];
        from += 1 + line.len();
        if line.len() > 1 || line.iter().any(|&byte| byte != b'\r') {
            let word = |at: usize| {
                line.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |&bytes| u64::from_le_bytes(bytes))
            };
            let mixed = word(0)
                ^ word(line.len() / 3).rotate_left(19)
                ^ word(line.len().saturating_sub(8)).rotate_left(38);
            let slot = &mut remembered[(mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 52) as usize];
            if slot.0 != line {
                *slot = (line, piece.values.len() as u32);
                piece.values.push(parse(line)?);
            }
            piece.lines.push(slot.1);
        }
    }
    Some(piece)
}

pub(in crate::formats) fn read(path: &Path) -> Option<Mesh> {
    let size = std::fs::metadata(path).ok().filter(|found| found.is_file())?.len();
    let mut head = [0; 16];
    (PIECE..=limits::MODEL_BYTES)
        .contains(&size)
        .then(|| File::open(path).and_then(|mut file| file.read_exact(&mut head)))?
        .ok()?;
    let count: usize =
        str::from_utf8(&head[..memchr::memchr(b'\n', &head)?]).ok()?.trim_end().parse().ok()?;
    limits::check_triangles(count as f64).ok().filter(|()| count > 0 && count.is_multiple_of(3))?;
    let pieces = (0..size.div_ceil(PIECE)).into_par_iter();
    let pieces = pieces.map_init(
        || (File::open(path), Vec::new()),
        |(file, text), piece| read_piece(file.as_mut().ok()?, text, piece * PIECE),
    );
    let pieces: Vec<Piece> = pieces.collect::<Option<_>>()?;
    (pieces.iter().map(|piece| piece.lines.len()).sum::<usize>() == 3 * count).then_some(())?;
    let block = |index: usize| {
        let mut skipped = index * count;
        pieces.iter().flat_map(move |piece| {
            let lines = piece.lines.get(skipped..).unwrap_or_default();
            skipped = skipped.saturating_sub(piece.lines.len());
            lines.iter().map(|&line| &piece.values[line as usize])
        })
    };
    // Most corners repeat a recent trio of lines, which their addresses show without hashing any number.
    let mut recent = vec![([0; 3], NONE); REMEMBERED_LINES];
    let (mut welder, mut corners) = (Welder::with_capacity(count / 5), Vec::with_capacity(count));
    for ((position, normal), uv) in block(0).zip(block(1)).zip(block(2)) {
        let trio = [position, normal, uv].map(|value| std::ptr::from_ref(value).addr());
        let slot = &mut recent[trio[0] / size_of_val(position) % REMEMBERED_LINES];
        if slot.0 != trio {
            let (&(at, 3), &(facing, 3), &(texel, 2)) = (position, normal, uv) else { return None };
            *slot = (trio, welder.add(Vertex::new(at.into(), facing.into(), Vec3::from(texel).truncate())));
        }
        corners.push(slot.1);
    }
    Some(Mesh::new(welder.vertices, corners, Faces::TRIANGLES))
}

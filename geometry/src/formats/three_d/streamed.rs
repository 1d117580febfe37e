//! A short cut for big files in the layout that we write.
//!
//! Such a file repeats each vertex's line about six times, close together. Reading it in pieces that
//! stay in the cache, and parsing a line only when it is new, is several times as fast as tokenising
//! it. Anything unexpected gives `None`, and the general reader then has its say.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use glam::Vec3;
use rayon::prelude::*;

use crate::limits;
use crate::mesh::{Mesh, Vertex};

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
    file.seek(SeekFrom::Start(start))
        .and_then(|_| file.take(PIECE + LONGEST_LINE).read_to_end(text))
        .ok()?;
    if (text.len() as u64) < PIECE + LONGEST_LINE {
        text.push(b'\n');
    }
    let mut piece = Piece {
        lines: Vec::with_capacity(text.len() / 16),
        values: Vec::new(),
    };
    let mut remembered = vec![(&text[..0], 0u32); REMEMBERED_LINES];
    let mut breaks = memchr::memchr_iter(b'\n', text);
    let mut from = breaks.next()?;
    while (from as u64) < PIECE && from + 1 < text.len() {
        let line = &text[from + 1..breaks.next()?];
        from += 1 + line.len();
        if line.len() > 1 || line.iter().any(|&byte| byte != b'\r') {
            let word = |at: usize| {
                line.get(at..)
                    .and_then(<[u8]>::first_chunk)
                    .map_or(0, |&bytes| u64::from_le_bytes(bytes))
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
    let size = std::fs::metadata(path)
        .ok()
        .filter(|found| found.is_file())?
        .len();
    let mut head = [0; 16];
    (PIECE..=limits::MODEL_BYTES)
        .contains(&size)
        .then(|| File::open(path).and_then(|mut file| file.read_exact(&mut head)))?
        .ok()?;
    let count: usize = str::from_utf8(&head[..memchr::memchr(b'\n', &head)?])
        .ok()?
        .trim_end()
        .parse()
        .ok()?;
    limits::check_triangles(count as f64)
        .ok()
        .filter(|()| count > 0 && count.is_multiple_of(3))?;
    let pieces = (0..size.div_ceil(PIECE)).into_par_iter();
    let pieces = pieces.map_init(
        || (File::open(path), Vec::new()),
        |(file, text), piece| read_piece(file.as_mut().ok()?, text, piece * PIECE),
    );
    let pieces: Vec<Piece> = pieces.collect::<Option<_>>()?;
    let ends: Vec<usize> = pieces
        .iter()
        .scan(0, |end, piece| {
            *end += piece.lines.len();
            Some(*end)
        })
        .collect();
    if ends.last() != Some(&(3 * count)) {
        return None;
    }
    let lines_from = |first: usize, count: usize| {
        let mut lines = Vec::with_capacity(count);
        let mut piece = ends.partition_point(|&end| end <= first);
        while lines.len() < count {
            let Piece { lines: own, values } = &pieces[piece];
            let rest = &own[own.len() - (ends[piece] - first - lines.len())..];
            lines.extend(
                rest.iter()
                    .take(count - lines.len())
                    .map(|&line| &values[line as usize]),
            );
            piece += 1;
        }
        lines
    };
    let regular = AtomicBool::new(true);
    let mesh = Mesh::from_runs(count, |first, slots| {
        let [positions, normals, uvs] =
            [0, 1, 2].map(|block| lines_from(block * count + first, slots.len()));
        // Most corners repeat a recent trio of lines, which their addresses show without hashing any number.
        let mut recent = vec![([0; 3], 0); REMEMBERED_LINES];
        let mut vertices = Vec::with_capacity(slots.len() / 5);
        for (index, slot) in slots.iter_mut().enumerate() {
            let trio @ [position, normal, uv] = [positions[index], normals[index], uvs[index]];
            let addresses = trio.map(|value| std::ptr::from_ref(value).addr());
            let known = &mut recent[addresses[0] / size_of_val(position) % REMEMBERED_LINES];
            if known.0 != addresses {
                if trio.map(|value| value.1) != [3, 3, 2] {
                    regular.store(false, Ordering::Relaxed);
                }
                *known = (addresses, vertices.len() as u32);
                vertices.push(Vertex::new(
                    position.0.into(),
                    normal.0.into(),
                    Vec3::from(uv.0).truncate(),
                ));
            }
            *slot = known.1;
        }
        vertices
    });
    regular.into_inner().then_some(mesh)
}

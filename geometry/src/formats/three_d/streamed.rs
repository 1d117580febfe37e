//! A fast path for big files in the layout that we write.
//!
//! Such a file repeats each vertex's line about six times, close together. Reading it in pieces that
//! stay in the cache, and parsing a line only when it is new, is several times as fast as tokenising
//! it. Anything unexpected gives `None`, and the general reader then takes over.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use glam::Vec3;
use rayon::prelude::*;

use crate::limits;
use crate::mesh::{Mesh, Vertex};

const PIECE_BYTES: u64 = 1 << 20;
const LONGEST_LINE: u64 = 256;
/// Enough for the two rows of a grid that share a vertex.
const RECENT_BITS: u32 = 12;
const RECENT_SLOTS: usize = 1 << RECENT_BITS;
/// 2^64 over the golden ratio, which spreads any bits over the high ones.
const FIBONACCI_HASH: u64 = 0x9e37_79b9_7f4a_7c15;
/// Only to reserve memory.
const SHORT_LINE_BYTES: usize = 16;
const CORNERS_PER_VERTEX: usize = 5;

/// The numbers of one line.
#[derive(Clone, Copy)]
struct Row {
    numbers: Vec3,
    count: u8,
}

/// The lines that start in one piece of the file.
struct Piece {
    /// Each line, as an index into `rows`.
    lines: Vec<u32>,
    rows: Vec<Row>,
    /// How many lines and rows the earlier pieces have.
    first_line: usize,
    first_row: usize,
}

/// A line's numbers. Lines with the same `id` are equal, which is quicker to see than from numbers.
#[derive(Clone, Copy)]
struct Line<'a> {
    id: usize,
    row: &'a Row,
}

pub(in crate::formats) fn read(path: &Path) -> Option<Mesh> {
    let metadata = std::fs::metadata(path).ok()?;
    if !metadata.is_file() || !(PIECE_BYTES..=limits::MODEL_BYTES).contains(&metadata.len()) {
        return None;
    }
    let corners = read_corner_count(path)?;

    let open = || (File::open(path), Vec::new());
    let numbers = (0..metadata.len().div_ceil(PIECE_BYTES)).into_par_iter();
    let pieces = numbers.map_init(open, |(file, text), number| {
        read_piece(file.as_mut().ok()?, text, number * PIECE_BYTES)
    });
    let mut pieces: Vec<Piece> = pieces.collect::<Option<_>>()?;

    let mut line_count = 0;
    let mut row_count = 0;
    for piece in &mut pieces {
        piece.first_line = line_count;
        piece.first_row = row_count;
        line_count += piece.lines.len();
        row_count += piece.rows.len();
    }
    // A block each of positions, normals and texture coordinates.
    if line_count != 3 * corners {
        return None;
    }
    assemble(&pieces, corners)
}

fn read_corner_count(path: &Path) -> Option<usize> {
    let mut head = [0; 16];
    File::open(path).ok()?.read_exact(&mut head).ok()?;
    let first_line = str::from_utf8(&head[..memchr::memchr(b'\n', &head)?]).ok()?;
    let count: usize = first_line.trim_end().parse().ok()?;

    limits::check_triangles(count as f64).ok()?;
    (count > 0 && count.is_multiple_of(3)).then_some(count)
}

/// Reads the lines that follow each line break from `start` on, for the length of a piece.
fn read_piece(file: &mut File, text: &mut Vec<u8>, start: u64) -> Option<Piece> {
    let wanted = PIECE_BYTES + LONGEST_LINE;
    text.clear();
    text.reserve(wanted as usize);
    file.seek(SeekFrom::Start(start)).ok()?;
    file.take(wanted).read_to_end(text).ok()?;
    if (text.len() as u64) < wanted {
        text.push(b'\n');
    }

    let mut piece = Piece {
        lines: Vec::with_capacity(text.len() / SHORT_LINE_BYTES),
        rows: Vec::new(),
        first_line: 0,
        first_row: 0,
    };
    let mut recent: Vec<(&[u8], u32)> = vec![(&[], 0); RECENT_SLOTS];
    let mut breaks = memchr::memchr_iter(b'\n', text);
    let mut last_break = breaks.next()?;
    while (last_break as u64) < PIECE_BYTES && last_break + 1 < text.len() {
        let line = &text[last_break + 1..breaks.next()?];
        last_break += 1 + line.len();
        if matches!(line, [] | [b'\r']) {
            continue;
        }

        let (known_line, row) = &mut recent[slot_of(line)];
        if *known_line != line {
            *known_line = line;
            *row = piece.rows.len() as u32;
            piece.rows.push(parse(line)?);
        }
        piece.lines.push(*row);
    }
    Some(piece)
}

/// A hash of eight bytes each from the line's start, middle and end.
fn slot_of(line: &[u8]) -> usize {
    let word = |at: usize| {
        line[at..]
            .first_chunk()
            .map_or(0, |&bytes| u64::from_le_bytes(bytes))
    };
    let start = word(0);
    let middle = word(line.len() / 3).rotate_left(19);
    let end = word(line.len().saturating_sub(8)).rotate_left(38);
    ((start ^ middle ^ end).wrapping_mul(FIBONACCI_HASH) >> (u64::BITS - RECENT_BITS)) as usize
}

fn parse(mut line: &[u8]) -> Option<Row> {
    let mut numbers = Vec3::ZERO;
    for index in 0..3 {
        let (number, length) = fast_float2::parse_partial(line).ok()?;
        numbers[index] = number;
        match &line[length..] {
            [] | [b'\r'] => {
                return Some(Row {
                    numbers,
                    count: index as u8 + 1,
                });
            }
            [b' ', rest @ ..] => line = rest,
            _ => return None,
        }
    }
    None
}

fn lines_from(pieces: &[Piece], first: usize, count: usize) -> Vec<Line<'_>> {
    let mut lines = Vec::with_capacity(count);
    let first_piece = pieces.partition_point(|piece| piece.first_line + piece.lines.len() <= first);
    for piece in &pieces[first_piece..] {
        if lines.len() == count {
            break;
        }
        let rest = &piece.lines[first + lines.len() - piece.first_line..];
        let wanted = rest.iter().take(count - lines.len());
        lines.extend(wanted.map(|&row| Line {
            id: piece.first_row + row as usize,
            row: &piece.rows[row as usize],
        }));
    }
    lines
}

fn assemble(pieces: &[Piece], corners: usize) -> Option<Mesh> {
    let is_regular = AtomicBool::new(true);
    let mesh = Mesh::from_runs(corners, |first, indices| {
        let positions = lines_from(pieces, first, indices.len());
        let normals = lines_from(pieces, corners + first, indices.len());
        let uvs = lines_from(pieces, 2 * corners + first, indices.len());

        // Most corners repeat the three lines of a recent one.
        let mut recent = vec![([usize::MAX; 3], 0); RECENT_SLOTS];
        let mut vertices = Vec::with_capacity(indices.len() / CORNERS_PER_VERTEX);
        for (corner, index) in indices.iter_mut().enumerate() {
            let lines = [positions[corner], normals[corner], uvs[corner]];
            let ids = lines.map(|line| line.id);
            let (known_ids, vertex) = &mut recent[ids[0] % RECENT_SLOTS];
            if *known_ids != ids {
                if lines.map(|line| line.row.count) != [3, 3, 2] {
                    is_regular.store(false, Ordering::Relaxed);
                }
                let [position, normal, uv] = lines.map(|line| line.row.numbers);
                *known_ids = ids;
                *vertex = vertices.len() as u32;
                vertices.push(Vertex::new(position, normal, uv.truncate()));
            }
            *index = *vertex;
        }
        vertices
    });
    is_regular.into_inner().then_some(mesh)
}

#[cfg(test)]
mod tests {
    use glam::{Vec2, Vec3};

    use crate::formats::Format;
    use crate::mesh::{Mesh, Vertex};

    #[test]
    fn it_takes_our_own_big_files_and_leaves_the_rest() {
        let corner = |index: usize| {
            let step = (index / 3 + index % 3) as f32;
            Vertex::new(
                Vec3::new(step / 7.0, (step * 0.9).sin(), step.cos()),
                Vec3::Y,
                Vec2::splat(step / 3e4),
            )
        };
        let mesh = Mesh::from_corners(60_000, corner);
        let mut bytes = Vec::new();
        Format::ThreeD
            .encode(&mesh.clone().into(), &mut bytes)
            .unwrap();
        let text = String::from_utf8(bytes).unwrap();
        let file = tempfile::NamedTempFile::new().unwrap();
        let read = |text: &str| {
            std::fs::write(file.path(), text).unwrap();
            super::read(file.path())
        };

        for own in [
            text.clone(),
            text.replace('\n', "\r\n"),
            text.trim_end().into(),
        ] {
            assert_eq!(read(&own).as_ref(), Some(&mesh));
        }
        assert_eq!(read(&text.replace(' ', ", ")), None);
        assert_eq!(read(&text[..text.len() - 500]), None);
    }
}

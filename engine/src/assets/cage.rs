//! The control mesh (cage) in a small OBJ file, whose vertices the editor can drag.

use std::path::Path;
use std::sync::Arc;

use glam::DVec3;
use orrery_geometry::input::{Source, number};

use super::files::{Files, is_on_disk};

/// More handles would hide the model.
pub const MOST_VERTICES: usize = 2000;
const MAX_BYTES: u64 = 4 << 20;

pub struct Cage {
    pub source: Arc<Source>,
    pub points: Vec<DVec3>,
    pub edges: Arc<[[usize; 2]]>,
}

pub fn is_obj(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("obj"))
}

/// Each line's keyword, with the words after it.
fn statements(source: &Source) -> impl Iterator<Item = (&str, impl Iterator<Item = &str>)> {
    source.lines().filter_map(|line| {
        let mut words = line.split('#').next()?.split_whitespace();
        Some((words.next()?, words))
    })
}

/// The three numbers of each vertex, as parts of the text; `None` if one has fewer.
pub fn coordinates(source: &Source) -> Option<Vec<[&str; 3]>> {
    let vertices = statements(source).filter(|(keyword, _)| keyword.eq_ignore_ascii_case("v"));
    vertices
        .map(|(_, mut words)| Some([words.next()?, words.next()?, words.next()?]))
        .collect()
}

impl Cage {
    /// Returns `None` unless the file is a small, readable OBJ on disk.
    pub(super) fn read(path: &Path, files: &Files) -> Option<Self> {
        if !is_obj(path) || !is_on_disk(path) {
            return None;
        }
        let source = Source::decode(path, files.read(path, MAX_BYTES).ok()?);
        let point = |words: [&str; 3]| {
            let [x, y, z] = words.map(number::finite);
            Some(DVec3::new(x?, y?, z?))
        };
        let points: Vec<DVec3> = coordinates(&source)?
            .into_iter()
            .map(point)
            .collect::<Option<_>>()?;
        if points.len() > MOST_VERTICES {
            return None;
        }
        Some(Self {
            edges: edges(&source)?.into(),
            source: source.into(),
            points,
        })
    }
}

fn edges(source: &Source) -> Option<Vec<[usize; 2]>> {
    let mut edges = Vec::new();
    let mut vertices_so_far = 0usize;
    for (keyword, words) in statements(source) {
        vertices_so_far += usize::from(keyword.eq_ignore_ascii_case("v"));
        if !keyword.eq_ignore_ascii_case("f") {
            continue;
        }
        let vertex = |word: &str| match word.split('/').next()?.parse::<isize>().ok()? {
            from_first @ 1.. => Some(from_first as usize - 1),
            from_last => vertices_so_far.checked_add_signed(from_last),
        };
        let corners: Vec<usize> = words.map(vertex).collect::<Option<_>>()?;
        let sides = corners.iter().zip(corners.iter().cycle().skip(1));
        edges.extend(sides.map(|(&from, &to)| [from.min(to), from.max(to)]));
    }
    edges.sort_unstable();
    edges.dedup();
    Some(edges)
}

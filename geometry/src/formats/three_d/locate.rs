//! Where a text file wrote a corner of its mesh.
//!
//! The readers keep no positions, which would slow every load. The file is read again instead.

use std::path::Path;

use super::candidate::Candidate;
use super::faces::Topology;
use super::plan::Attribute;
use super::table::Table;
use super::{Layout, labelled, verdict};
use crate::formats::Model;
use crate::input::{Diagnostic, Place, Source, read_file};
use crate::limits;

/// What is asked about a corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Field {
    /// Its part in a triangle: its index if the file has indices, or else its position.
    Corner,
    Position,
    Normal,
    Uv,
}

/// A field of a corner. Corners are counted through the triangles, three to each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CornerField {
    pub corner: usize,
    pub field: Field,
}

impl Field {
    /// Its place in the order of positions, normals and texture coordinates.
    fn list(self) -> usize {
        match self {
            Self::Corner | Self::Position => 0,
            Self::Normal => 1,
            Self::Uv => 2,
        }
    }
}

/// The place of each spot in `path`, from which `model` was read with the layout `named`.
/// `None` for a format that has no lines to point at.
pub(crate) fn locate(
    path: &Path,
    model: &Model,
    named: Option<Layout>,
    spots: &[CornerField],
) -> Option<Vec<Option<Place>>> {
    let layout: Layout = model.layout.parse().ok()?;
    if spots.is_empty() || layout == Layout::Binary {
        return None;
    }
    let source = Source::decode(path, read_file(path, limits::MODEL_BYTES).ok()?);
    match layout {
        Layout::Obj => return Some(places(&source, spots, |spot| face_line(&source, spot))),
        Layout::Xml => return Some(places(&source, spots, |spot| vertex_element(&source, spot))),
        _ => {}
    }

    // Our own layout needs no parsing, which matters for the largest files.
    let corners = model.mesh.corners.len();
    if layout == Layout::Blocks && filled_lines(source.body()).count() == 1 + 3 * corners {
        let line = |spot: &CornerField| 1 + spot.field.list() * corners + spot.corner;
        return Some(places(&source, spots, |spot| {
            filled_lines(source.body()).nth(line(spot))
        }));
    }

    let table = Table::new(&source).ok()?;
    let numbers = number_indices(&table, model, layout, named, spots)?;
    let place = |index: usize| table.at_number(index, Diagnostic::note("")).place;
    let places = numbers.into_iter().map(|index| Some(*place(index?)?));
    Some(places.collect())
}

fn places<'a>(
    source: &'a Source,
    spots: &[CornerField],
    find: impl Fn(&CornerField) -> Option<&'a str>,
) -> Vec<Option<Place>> {
    let place = |spot| find(spot).map(|text| source.place_of(text));
    spots.iter().map(place).collect()
}

fn filled_lines(text: &str) -> impl Iterator<Item = &str> {
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
    let lines = ends.scan(0, |start, end| Some(std::mem::replace(start, end + 1)..end));
    lines.filter(|line| line.len() > 1).map(|line| &text[line])
}

/// An OBJ's `f` line, which makes two triangles fewer than it has corners.
fn face_line<'a>(source: &'a Source, spot: &CornerField) -> Option<&'a str> {
    let mut triangles = 0;
    source.lines().find(|line| {
        let mut words = line.split_whitespace();
        if words
            .next()
            .is_some_and(|key| key.eq_ignore_ascii_case("f"))
        {
            let corners = words.take_while(|word| !word.starts_with('#')).count();
            triangles += corners.saturating_sub(2);
        }
        triangles > spot.corner / 3
    })
}

fn vertex_element<'a>(source: &'a Source, spot: &CornerField) -> Option<&'a str> {
    let tags = source.body().split('<');
    let names = tags.filter_map(|tag| tag.split_whitespace().next());
    let is_vertex = |name: &&str| super::xml::names_position(&name.to_ascii_lowercase());
    names.filter(is_vertex).nth(spot.corner)
}

/// For each spot, the index of its first number in the table.
fn number_indices(
    table: &Table,
    model: &Model,
    layout: Layout,
    named: Option<Layout>,
    spots: &[CornerField],
) -> Option<Vec<Option<usize>>> {
    if labelled::read(table).is_some_and(|reading| reading.layout == layout) {
        let indices: Vec<_> = (0..table.numbers.len() as u32).map(Some).collect();
        let lists = labelled::sort_by_kind(labelled::body(table)?, &indices)?;
        let index = |spot: &CornerField| {
            let width = if spot.field == Field::Uv { 2 } else { 3 };
            let index = lists[spot.field.list()].get(width * spot.corner)?;
            index.map(|index| index as usize)
        };
        return Some(spots.iter().map(index).collect());
    }
    if layout == Layout::RowsMixed {
        let rows = || table.rows_from(0).filter(|row| row.len() > 1);
        let index = |spot: &CornerField| rows().nth(spot.corner).map(|row| row.start);
        return Some(spots.iter().map(index).collect());
    }

    let best = verdict::ranked(table, named).into_iter().next()?;
    let index = |spot| index_by_plan(table, &best, model, spot);
    Some(spots.iter().map(index).collect())
}

fn index_by_plan(
    table: &Table,
    best: &Candidate,
    model: &Model,
    spot: &CornerField,
) -> Option<usize> {
    let vertex = match &best.plan.indices {
        Some(indices) if spot.field == Field::Corner && indices.topology == Topology::Triangles => {
            return Some(indices.span.start + spot.corner);
        }
        Some(_) => *model.mesh.corners.get(spot.corner)? as usize,
        None => spot.corner,
    };
    let soup = best.sample.soup;
    let mut columns = [Some(soup.positions), soup.normals, soup.uvs];
    // The check may have overruled the guess.
    if best.plan.attributes().next() == Some(Attribute::Normal) && !model.guesses_normals_first {
        columns.swap(0, 1);
    }
    let column = columns[spot.field.list()]?;
    let number = column.numbers.get(column.offset(vertex))?;
    table.numbers.element_offset(number)
}

//! Geometric evidence. Where the counts fit several layouts, it tells which one makes a surface.

use std::hash::Hash;

use foldhash::{HashMap, HashSet};
use glam::{IVec3, Vec3};

use super::faces::is_proper;
use super::soup::{Column, Soup};
use crate::mesh::Mesh;

/// Evidence is taken from this many triangles, in a few stretches of neighbours.
pub(super) const SAMPLE: usize = 480;
const STRETCHES: usize = 3;
/// With a smaller fraction of joined edges, triangles are no proof of a surface.
pub(super) const MIN_JOINED: f32 = 0.3;
/// A model with so few triangles may have them disconnected on purpose.
pub(super) const FEW_TRIANGLES: usize = 8;
/// A direction that no ordinary face is parallel to.
const OBLIQUE: Vec3 = Vec3::new(0.31, 0.83, 0.47);
/// Corners this near, as a fraction of the model's size, are one point.
const WELD_TOLERANCE: f32 = 1e-4;
/// Rounding may separate one edge in this many from its twin.
const EDGES_PER_SPLIT: usize = 1000;
/// A number this many times larger than every other is taken for a count.
const OUTLIER: f32 = 8.0;
/// The weight of a degenerate triangle, relative to a proper one.
const SLIVER_WEIGHT: f32 = 0.5;
/// The tolerance for numbers that are written with two decimals.
const ROUNDING: f32 = 0.015;
/// The least cosines between a face's normal and its corners': on any real shape, and on a smooth one.
const MIN_COSINE: f32 = 0.3;
const MIN_SMOOTH_COSINE: f32 = 0.8;

/// Some of a reading's triangles.
pub(super) struct Sample<'a> {
    pub soup: Soup<'a>,
    pub triangles: Vec<[u32; 3]>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Normals {
    /// They have length 1, point along their faces' normals, and cannot be just more positions.
    Sure,
    /// They have length 1 where the positions do not, or else follow their faces closely.
    Likely,
    Unlikely,
}

fn weld_cell(position: Vec3) -> IVec3 {
    (position / WELD_TOLERANCE).round().as_ivec3()
}

fn nearly_all(verdicts: impl Iterator<Item = bool>) -> bool {
    let verdicts: Vec<bool> = verdicts.collect();
    let agreeing = verdicts.iter().filter(|&&verdict| verdict).count();
    !verdicts.is_empty() && 10 * agreeing >= 9 * verdicts.len()
}

/// The directed edges of the triangles that have three different corners.
fn directed_edges<T: Copy + PartialEq>(triangles: impl Iterator<Item = [T; 3]>) -> Vec<[T; 2]> {
    let proper = triangles.filter(is_proper);
    proper
        .flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]])
        .collect()
}

/// How many of the directed edges have a twin, which runs the other way.
fn count_joined<T: Copy + Eq + Hash>(edges: &[[T; 2]]) -> usize {
    let mut uses: HashMap<[T; 2], u32> = HashMap::default();
    for edge in edges {
        *uses.entry(*edge).or_default() += 1;
    }
    // A two-sided surface uses an edge twice each way; more uses do not count as a surface.
    edges
        .iter()
        .filter(|&&[from, to]| uses.contains_key(&[to, from]) && uses[&[from, to]] <= 2)
        .count()
}

/// Whether few of the triangles meet, as when a strip or a fan is cut into threes.
pub(in crate::formats) fn is_mostly_holes(mesh: &Mesh) -> bool {
    let are_loose = |corners: &[u32]| {
        // A triangle that folds back on another closes no hole, so those that face apart are judged apart.
        let mut sides: [Vec<f32>; 2] = Default::default();
        for triangle in corners.as_chunks::<3>().0 {
            let [a, b, c] = triangle.map(|corner| mesh.position(corner));
            let is_front = (b - a).cross(c - a).dot(OBLIQUE) > 0.0;
            sides[usize::from(is_front)].extend([a, b, c].iter().flat_map(Vec3::to_array));
        }
        sides.iter().all(|side| {
            Sample::of_corners(Soup::of_positions(side), usize::MAX).joined_fraction() < MIN_JOINED
        })
    };
    // The first triangles clear most meshes quickly, but not those whose triangles are in no order.
    let corners = mesh.triangles();
    let first = &corners[..corners.len().min(3 * SAMPLE)];
    corners.len() > 3 * FEW_TRIANGLES && are_loose(first) && are_loose(&corners)
}

impl<'a> Sample<'a> {
    /// Samples at most `most` triangles of a soup without indices, where each three vertices make one.
    pub fn of_corners(soup: Soup<'a>, most: usize) -> Self {
        let count = soup.count / 3;
        let length = most / STRETCHES;
        let chosen: Vec<usize> = if count <= most {
            (0..count).collect()
        } else {
            let starts = (0..STRETCHES).map(|stretch| stretch * (count - length) / (STRETCHES - 1));
            starts.flat_map(|start| start..start + length).collect()
        };
        let triangles = chosen
            .into_iter()
            .map(|triangle| [0, 1, 2].map(|corner| 3 * triangle as u32 + corner))
            .collect();
        Self { soup, triangles }
    }

    fn indices(&self) -> impl Iterator<Item = u32> {
        self.triangles.as_flattened().iter().copied()
    }

    pub fn positions(&self) -> impl Iterator<Item = Vec3> {
        self.entries(self.soup.positions)
    }

    fn entries(&self, column: Column) -> impl Iterator<Item = Vec3> {
        self.indices()
            .map(move |index| column.vector(index as usize))
    }

    /// The directed edges, with positions welded on a grid.
    fn edges(&self) -> Vec<[IVec3; 2]> {
        let finite = self.positions().filter(|position| position.is_finite());
        let sizes = finite.map(|position| position.abs().max_element());
        let size = sizes.fold(f32::MIN_POSITIVE, f32::max);
        let cell = |index: u32| weld_cell(self.position(index) / size);
        directed_edges(self.triangles.iter().map(|triangle| triangle.map(cell)))
    }

    /// Whether any triangle has three different corners.
    pub fn has_proper_triangles(&self) -> bool {
        !self.edges().is_empty()
    }

    /// The fraction of edges that have a twin. Numbers taken at the wrong stride make triangles that hardly ever meet.
    pub fn joined_fraction(&self) -> f32 {
        let edges = self.edges();
        // Poles and tips give triangles with two corners in one place; only wrong readings have three.
        let is_point = |[a, b, c]: &[Vec3; 3]| a == b && a == c;
        let corners = |triangle: &[u32; 3]| triangle.map(|index| self.position(index));
        let points = self.triangles.iter().map(corners).filter(is_point).count();
        let proper = edges.len() / 3;
        let slivers = self.triangles.len().saturating_sub(proper + points);
        let total = (edges.len() + 3 * points) as f32 + 3.0 * SLIVER_WEIGHT * slivers as f32;
        count_joined(&edges) as f32 / total.max(1.0)
    }

    fn position(&self, index: u32) -> Vec3 {
        self.soup.positions.vector(index as usize)
    }

    pub fn distinct_vertices(&self) -> usize {
        self.indices().collect::<HashSet<_>>().len()
    }

    /// Like [`Sample::joined_fraction`], for shared indices, wherever their vertices are.
    pub fn joined_fraction_by_index(&self) -> f32 {
        let edges = directed_edges(self.triangles.iter().copied());
        count_joined(&edges) as f32 / (3 * self.triangles.len()).max(1) as f32
    }

    /// Whether the first position holds a whole number far larger than any other coordinate.
    pub fn starts_with_a_count(&self) -> bool {
        let first = self.position(0).max_element();
        let others = self.indices().filter(|&index| index != 0);
        let sizes = others.map(|index| self.position(index).abs().max_element());
        let size = sizes.fold(0.0, f32::max);
        self.triangles.len() > 1 && first.fract() == 0.0 && first > OUTLIER * size.max(1.0)
    }

    /// Whether the positions could as well be indices.
    pub fn is_all_whole(&self) -> bool {
        self.positions()
            .all(|position| position == position.abs().round())
    }

    /// Whether it has no holes, but for the odd edge that rounding has split.
    pub fn is_closed(&self) -> bool {
        let edges = self.edges();
        !edges.is_empty() && edges.len() - count_joined(&edges) <= edges.len() / EDGES_PER_SPLIT
    }

    /// Whether nearly all entries have length 1. Those that are NaN or zero are ignored.
    pub fn is_unit(&self, column: Column) -> bool {
        let lengths = self.entries(column).map(Vec3::length);
        let lengths = lengths.filter(|&length| length > 0.0);
        nearly_all(lengths.map(|length| (length - 1.0).abs() < ROUNDING))
    }

    /// Whether the normals look like normals, if there are any.
    pub fn normals_fit(&self) -> Option<bool> {
        self.normals().map(|verdict| verdict != Normals::Unlikely)
    }

    /// The same for texture coordinates. Those with a third number of 0 may leave the unit square.
    pub fn uvs_fit(&self) -> Option<bool> {
        let uvs = self.soup.uvs?;
        let is_in_unit_square = nearly_all(
            self.entries(uvs)
                .map(|uv| uv.min_element() > -ROUNDING && uv.max_element() < 1.0 + ROUNDING),
        );
        if uvs.width == 2 {
            return Some(is_in_unit_square);
        }
        let is_flat = |column| self.entries(column).all(|entry| entry.z == 0.0);
        let could_be_positions = self.soup.normals.is_none() && is_flat(self.soup.positions);
        if could_be_positions || !is_flat(uvs) {
            return Some(false);
        }
        is_in_unit_square.then_some(true)
    }

    fn normals_match_faces(&self, normals: Column, min_cosine: f32) -> bool {
        let matches_face = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|index| self.position(index));
            let face = (b - a).cross(c - a).try_normalize()?;
            let directions = triangle
                .iter()
                .filter_map(|&index| normals.vector(index as usize).try_normalize());
            let lowest = directions
                .map(|normal| normal.dot(face).abs())
                .reduce(f32::min)?;
            Some(lowest > min_cosine)
        };
        // A few chance triangles among many with no area prove nothing.
        let verdicts: Vec<bool> = self.triangles.iter().filter_map(matches_face).collect();
        3 * verdicts.len() >= self.triangles.len() && nearly_all(verdicts.into_iter())
    }

    /// Whether no normal equals a position. If they were really more positions, some would.
    fn never_repeats_a_position(&self, normals: Column) -> bool {
        let positions: HashSet<IVec3> = self.positions().map(weld_cell).collect();
        let is_repeat = |normal| positions.contains(&weld_cell(normal));
        self.triangles.len() > 2 && !self.entries(normals).any(is_repeat)
    }

    /// Whether they are exactly the normals of their faces.
    pub fn are_face_normals(&self, normals: Column) -> bool {
        let are_distinct =
            !self.is_unit(self.soup.positions) || self.never_repeats_a_position(normals);
        are_distinct && self.is_unit(normals) && self.normals_match_faces(normals, 1.0 - ROUNDING)
    }

    /// `None` if there are none, or all are zero or NaN.
    pub fn normals(&self) -> Option<Normals> {
        let normals = self.soup.normals?;
        if !self.entries(normals).any(|normal| normal.length() > 0.0) {
            return None;
        }

        // On a unit sphere, any positions would pass for normals of length 1.
        let pairs = self.positions().zip(self.entries(normals));
        let are_radial = nearly_all(pairs.map(|(position, normal)| {
            position
                .normalize()
                .abs_diff_eq(normal.normalize(), ROUNDING)
        }));
        let is_flat_shaded = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|index| normals.vector(index as usize));
            a == b && a == c
        };
        let is_on_unit_sphere = self.is_unit(self.soup.positions);
        let are_distinct = !is_on_unit_sphere
            || are_radial
            || nearly_all(self.triangles.iter().map(is_flat_shaded))
            || self.never_repeats_a_position(normals);
        let are_unit = self.is_unit(normals) && are_distinct;

        if are_unit && self.normals_match_faces(normals, MIN_COSINE) {
            Some(Normals::Sure)
        } else if (are_unit && !is_on_unit_sphere)
            || (are_distinct
                && (are_radial || self.normals_match_faces(normals, MIN_SMOOTH_COSINE)))
        {
            Some(Normals::Likely)
        } else {
            Some(Normals::Unlikely)
        }
    }
}

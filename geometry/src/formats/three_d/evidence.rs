//! What numbers look like. Where the counts add up in several ways, this tells which way was meant.

use foldhash::HashSet;
use glam::Vec3;

use super::soup::{Column, Soup};

/// Evidence is taken from about this many triangles.
const SAMPLE: usize = 500;
/// The difference in the share of joined edges that tells a true reading from a false one.
const DECISIVE: f32 = 0.25;

fn nearly_all(verdicts: impl Iterator<Item = bool>) -> bool {
    let (yes, all) = verdicts.fold((0, 0), |(yes, all), verdict| {
        (yes + usize::from(verdict), all + 1)
    });
    all > 0 && 10 * yes >= 9 * all
}

impl Column<'_> {
    /// The first corners of triangles spread over the file.
    fn sample(&self) -> impl Iterator<Item = usize> {
        let triangles = self.len() / 3;
        (0..triangles)
            .step_by((triangles / SAMPLE) | 1)
            .map(|triangle| 3 * triangle)
    }

    fn sampled_vectors(&self) -> impl Iterator<Item = Vec3> {
        self.sample()
            .flat_map(|first| first..first + 3)
            .map(|index| self.vector(index))
    }

    /// Whether nearly all entries have length 1, leaving aside failed normals (NaN or zero).
    pub fn is_unit(&self) -> bool {
        let lengths = self.sampled_vectors().map(Vec3::length);
        nearly_all(
            lengths
                .filter(|&length| length > 0.0)
                .map(|length| (length - 1.0).abs() < 0.01),
        )
    }

    /// Whether every entry's third number is zero.
    pub fn is_flat(&self) -> bool {
        (0..self.len()).all(|index| self.vector(index).z == 0.0)
    }

    /// The share of the first triangles' edges along which another triangle runs the other way.
    fn joined_edges(&self) -> f32 {
        let triangles = (self.len() / 3).min(SAMPLE);
        let mut edges = Vec::new();
        for first in (0..triangles).map(|triangle| 3 * triangle) {
            // Adding zero turns -0 into 0.
            let [a, b, c] = [0, 1, 2].map(|corner| {
                (self.vector(first + corner) + 0.0)
                    .to_array()
                    .map(f32::to_bits)
            });
            if a != b && b != c && c != a {
                edges.extend([(a, b), (b, c), (c, a)]);
            }
        }
        let known: HashSet<_> = edges.iter().copied().collect();
        edges
            .iter()
            .filter(|&&(from, to)| known.contains(&(to, from)))
            .count() as f32
            / (3 * triangles.max(1)) as f32
    }

    /// Whether these positions make a surface and `other`'s do not, or the reverse; `None` if it is close.
    /// Numbers taken at the wrong stride make triangles that hardly ever meet.
    pub fn joins_better_than(&self, other: Column) -> Option<bool> {
        let own = self.joined_edges();
        let others = other.joined_edges();
        ((own - others).abs() > DECISIVE && own.max(others) > 0.5).then_some(own > others)
    }

    /// Whether only every second or third of these rows of three is a position.
    pub fn is_interleaved(&self) -> bool {
        [6, 9]
            .iter()
            .any(|&stride| Column { stride, ..*self }.joins_better_than(*self) == Some(true))
    }
}

impl Soup<'_> {
    /// Whether the normals stand roughly upright on their triangles, as real ones do.
    pub fn normals_fit_faces(&self) -> bool {
        let upright = |first: usize| {
            let [a, b, c] = [0, 1, 2].map(|corner| self.vertex(first + corner));
            let face = (b.position - a.position)
                .cross(c.position - a.position)
                .try_normalize()?;
            let cosines = [a, b, c].map(|vertex| {
                vertex
                    .normal
                    .try_normalize()
                    .map(|normal| normal.dot(face).abs())
            });
            cosines
                .iter()
                .any(Option::is_some)
                .then(|| cosines.iter().flatten().all(|&cosine| cosine > 0.3))
        };
        nearly_all(self.positions.sample().filter_map(upright))
    }

    /// Whether each normal points the way its position does, as on a sphere about the origin.
    pub fn normals_are_radial(&self) -> bool {
        let vertices = self
            .positions
            .sample()
            .flat_map(|first| first..first + 3)
            .map(|index| self.vertex(index));
        nearly_all(vertices.map(|vertex| {
            vertex
                .position
                .normalize()
                .abs_diff_eq(vertex.normal.normalize(), 1e-4)
        }))
    }

    /// Whether the normals cannot be just more positions. On a unit sphere those would pass both other tests.
    pub fn normals_are_sure(&self) -> bool {
        let Some(normals) = self.normals.filter(Column::is_unit) else {
            return false;
        };
        let level = |first: usize| {
            (1..3).all(|corner| normals.vector(first + corner) == normals.vector(first))
        };
        self.normals_fit_faces()
            && (!self.positions.is_unit()
                || self.normals_are_radial()
                || nearly_all(normals.sample().map(level)))
    }

    /// Judged by how the triangles meet, or else by the normals.
    pub fn is_likelier_than(&self, other: &Soup) -> bool {
        let by_normals =
            || self.normals_are_sure() || self.normals_fit_faces() && !other.normals_fit_faces();
        self.positions
            .joins_better_than(other.positions)
            .unwrap_or_else(by_normals)
    }

    /// Whether rows of three are beyond doubt a block of positions and then one of normals.
    pub fn is_in_blocks(&self) -> bool {
        self.normals_are_sure() && !self.positions.is_interleaved()
    }

    /// Whether three blocks of three numbers are attributes, and not thirds of one list of positions.
    pub fn has_three_attributes(&self) -> bool {
        let (Some(normals), Some(uvs)) = (self.normals, self.uvs) else {
            return false;
        };
        let unset = || {
            !normals
                .sampled_vectors()
                .any(|normal| normal.length() > 0.0)
        };
        let like_uvs = uvs.is_flat() && !self.positions.is_flat();
        self.normals_are_sure()
            || like_uvs && (normals.is_unit() || self.normals_fit_faces() || unset())
    }
}

//! How a flat list of corners divides into faces, and faces into triangles.

use std::ops::Range;

use glam::{DVec3, Vec3};

/// The sizes of a mesh's faces. Faces of one size take no memory.
#[derive(Clone, Debug, PartialEq)]
pub struct Faces {
    size: usize,
    /// Where each face starts, and where the last ends; empty while all faces have `size` corners.
    starts: Vec<u32>,
}

impl Default for Faces {
    fn default() -> Self {
        Self::TRIANGLES
    }
}

impl Faces {
    /// Three corners each.
    pub const TRIANGLES: Self = Self {
        size: 3,
        starts: Vec::new(),
    };
    /// Four corners each.
    pub const QUADS: Self = Self {
        size: 4,
        starts: Vec::new(),
    };

    /// Whether `corners` corners make exactly these faces, each of three or more.
    pub(crate) fn fit(&self, corners: usize) -> bool {
        match self.starts.last() {
            None => self.size >= 3 && corners.is_multiple_of(self.size),
            Some(&end) => {
                end as usize == corners && self.starts.windows(2).all(|pair| pair[1] >= pair[0] + 3)
            }
        }
    }

    pub(crate) fn count(&self, corners: usize) -> usize {
        if self.starts.is_empty() {
            corners / self.size
        } else {
            self.starts.len() - 1
        }
    }

    #[inline]
    pub(crate) fn range(&self, face: usize) -> Range<usize> {
        if self.starts.is_empty() {
            face * self.size..(face + 1) * self.size
        } else {
            self.starts[face] as usize..self.starts[face + 1] as usize
        }
    }

    #[inline]
    pub(crate) fn of_corner(&self, corner: usize) -> usize {
        // Constant divisors spare a hardware division in the inner loops of subdivision.
        match (self.starts.is_empty(), self.size) {
            (true, 3) => corner / 3,
            (true, 4) => corner / 4,
            (true, size) => corner / size,
            (false, _) => {
                self.starts
                    .partition_point(|&start| start as usize <= corner)
                    - 1
            }
        }
    }

    #[inline]
    pub(crate) fn next(&self, corner: usize) -> usize {
        let face = self.range(self.of_corner(corner));
        if corner + 1 == face.end {
            face.start
        } else {
            corner + 1
        }
    }

    #[inline]
    pub(crate) fn previous(&self, corner: usize) -> usize {
        let face = self.range(self.of_corner(corner));
        if corner == face.start {
            face.end - 1
        } else {
            corner - 1
        }
    }

    pub(crate) fn push(&mut self, corners_so_far: usize, size: usize) {
        if corners_so_far == 0 {
            self.size = size;
        } else if self.starts.is_empty() && size != self.size {
            self.starts = (0..=corners_so_far as u32).step_by(self.size).collect();
        }
        if !self.starts.is_empty() {
            self.starts.push((corners_so_far + size) as u32);
        }
    }
}

/// A polygon as a fan of triangles round its first corner.
pub(crate) fn fan(face: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    face[1..].windows(2).map(|pair| [face[0], pair[0], pair[1]])
}

/// The polygon's normal times twice its area: the sum of (b - a) × (c - a) over its fan.
pub(crate) fn area_vector(face: &[u32], position: impl Fn(u32) -> Vec3) -> Vec3 {
    let triangles = fan(face).map(|triangle| triangle.map(&position));
    triangles.map(|[a, b, c]| (b - a).cross(c - a)).sum()
}

/// Normalises a sum of area vectors, in double precision since its square may overflow. Zero gives +Y.
pub(crate) fn unit_normal(sum: Vec3) -> Vec3 {
    sum.as_dvec3().normalize_or(DVec3::Y).as_vec3()
}

/// Appends exactly `face.len() - 2` triangles that cover the face: a fan if none of its
/// triangles is flipped, and otherwise by ear clipping.
pub(super) fn triangulate(face: &[u32], position: impl Fn(u32) -> Vec3 + Copy, out: &mut Vec<u32>) {
    if face.len() == 3 {
        return out.extend_from_slice(face);
    }
    let normal = area_vector(face, position).normalize_or_zero();
    let signed_area = |triangle: &[u32; 3]| area_vector(triangle, position).dot(normal);
    if !fan(face).any(|triangle| signed_area(&triangle) < 0.0) {
        return out.extend(fan(face).flatten());
    }
    let (across, along) = normal.any_orthonormal_pair();
    let flat = face
        .iter()
        .flat_map(|&vertex| [across, along].map(|axis| f64::from(position(vertex).dot(axis))));
    let ears = earcutr::earcut(&flat.collect::<Vec<_>>(), &[], 2).unwrap_or_default();
    if ears.is_empty() {
        return out.extend(fan(face).flatten());
    }
    let end = out.len() + 3 * (face.len() - 2);
    for ear in ears.as_chunks::<3>().0 {
        let [a, b, c] = ear.map(|corner| face[corner]);
        out.extend(if signed_area(&[a, b, c]) < 0.0 {
            [a, c, b]
        } else {
            [a, b, c]
        });
    }
    // Ear clipping skips corners on a straight line; degenerate triangles keep the count predictable.
    out.resize(end, face[0]);
}

//! Which side of each triangle is the outside, and which triangles are wound against it.
//!
//! Neighbours agree if they run along their shared edge in opposite directions. That makes each
//! connected piece consistent. Its outside is then told by the reference, by the volume that it
//! encloses, or by its normals.

use glam::{DVec3, Vec3};

use super::finding::{Finding, FindingKind, amount, coordinates};
use super::surface::{FOLD_COSINE, Face, PARALLEL_COSINE, Surface};
use crate::mesh::{Bounds, NONE};

/// A piece encloses space if its openings are under this fraction of its area. A hemisphere's is 1/2.
const MAX_OPENING: f64 = 0.25;
/// A volume under this fraction of area^(3/2) is none. A sphere's fraction is 0.094.
const MIN_VOLUME: f64 = 1e-3;
/// Normals dispute a piece's side if their mean cosine with it is below this.
const DISPUTE_COSINE: f64 = -0.3;

/// Connected faces, and sums over them as they are oriented so far.
#[derive(Default)]
struct Piece {
    faces: Vec<usize>,
    /// Whether some faces are wound against the others.
    is_mixed: bool,
    area: f64,
    area_vector: DVec3,
    /// The signed volume of the cone from the model's centre to the piece.
    volume: f64,
    /// The same from the piece's own centroid.
    own_volume: f64,
    /// The integrals over the piece of its cosine with its normals, and with the reference.
    normals_vote: f64,
    reference_vote: f64,
}

impl Piece {
    fn encloses(&self) -> bool {
        self.area_vector.length() < MAX_OPENING * self.area
            && self.own_volume.abs() > MIN_VOLUME * self.area.powf(1.5)
    }

    /// Whether it faces the model's centre, or faces down if it passes through that.
    fn looks_backwards(&self) -> bool {
        if self.volume.abs() > MIN_VOLUME * self.area.powf(1.5) {
            return self.volume < 0.0;
        }
        self.area_vector.y < -self.area / 2.0
    }

    fn positions(&self, surface: &Surface) -> impl Iterator<Item = Vec3> {
        let points = self
            .faces
            .iter()
            .flat_map(|&face| surface.faces[face].points);
        points.map(|point| surface.points[point as usize])
    }
}

/// For each face, whether it is wound against the outside.
///
/// `outside` has the reference's normal at some of the faces, and zero at the others; or it is empty.
pub(super) fn reversed_faces(surface: &Surface, outside: &[Vec3]) -> Vec<bool> {
    let mut reversed = vec![false; surface.faces.len()];
    let mut pieces = consistent_pieces(surface, &mut reversed);
    for piece in &mut pieces {
        measure(piece, surface, &reversed, outside);
    }

    let solids = || pieces.iter().filter(|piece| piece.encloses());
    let is_inside_out = solids().map(|piece| piece.own_volume).sum::<f64>() < 0.0;
    let has_hollows = !is_inside_out && solids().any(|piece| piece.own_volume < 0.0);
    let outward = solids().filter(|piece| has_hollows && piece.own_volume > 0.0);
    let hull = Bounds::around(outward.flat_map(|piece| piece.positions(surface)));
    let is_within_hull = |at: Vec3| at.cmpgt(hull.min).all() && at.cmplt(hull.max).all();

    let has_two_sides = surface.has_two_sides();

    for piece in &pieces {
        let is_disputed = piece.normals_vote < DISPUTE_COSINE * piece.area;
        let is_backwards = if piece.reference_vote != 0.0 {
            piece.reference_vote < 0.0
        } else if piece.encloses() {
            // The wall of a cavity rightly faces inwards.
            let is_cavity = || !is_disputed && piece.positions(surface).all(is_within_hull);
            piece.own_volume < 0.0 && !is_cavity()
        } else if is_disputed {
            piece.is_mixed || (!has_two_sides && piece.looks_backwards())
        } else {
            is_inside_out && piece.looks_backwards()
        };
        for &face in piece.faces.iter().filter(|_| is_backwards) {
            reversed[face] ^= true;
        }
    }
    reversed
}

/// Splits the surface into pieces by a breadth-first search, and marks the lesser part of each as reversed.
fn consistent_pieces(surface: &Surface, reversed: &mut [bool]) -> Vec<Piece> {
    let mut is_reached = vec![false; surface.faces.len()];
    let mut pieces = Vec::new();
    for seed in 0..surface.faces.len() {
        if std::mem::replace(&mut is_reached[seed], true) {
            continue;
        }
        let mut faces = vec![seed];
        let mut is_orientable = true;
        let mut next = 0;
        while let Some(&face) = faces.get(next) {
            next += 1;
            for (other, disagrees) in joined(surface, face) {
                let wanted = reversed[face] ^ disagrees;
                if !std::mem::replace(&mut is_reached[other], true) {
                    reversed[other] = wanted;
                    faces.push(other);
                }
                is_orientable &= reversed[other] == wanted;
            }
        }

        // In the file's order, later passes keep to the cache.
        faces.sort_unstable();
        let marked: Vec<usize> = faces
            .iter()
            .copied()
            .filter(|&face| reversed[face])
            .collect();
        let is_majority = 2.0 * surface.area_of(&marked) > surface.area_of(&faces);
        for &face in &faces {
            // A Möbius strip has no outside, so it is left as it is written.
            reversed[face] = is_orientable && reversed[face] ^ is_majority;
        }
        pieces.push(Piece {
            faces,
            is_mixed: is_orientable && !marked.is_empty(),
            ..Piece::default()
        });
    }
    pieces
}

/// The neighbours of a face, each with whether it is wound the other way. One that lies on it is left out.
fn joined(surface: &Surface, face: usize) -> impl Iterator<Item = (usize, bool)> {
    (3 * face..3 * face + 3).filter_map(move |half_edge| {
        let twin = Some(surface.twins[half_edge]).filter(|&twin| twin != NONE)? as usize;
        let (own, other) = (&surface.faces[face], &surface.faces[twin / 3]);
        let disagrees = own.points[half_edge % 3] == other.points[twin % 3];
        let cosine = own.normal.dot(oriented(other, disagrees));
        (cosine > FOLD_COSINE).then_some((twin / 3, disagrees))
    })
}

/// The face's normal, turned round if it `is_reversed`.
pub(super) fn oriented(face: &Face, is_reversed: bool) -> Vec3 {
    if is_reversed {
        -face.normal
    } else {
        face.normal
    }
}

fn measure(piece: &mut Piece, surface: &Surface, reversed: &[bool], outside: &[Vec3]) {
    let centre = surface.bounds.centre();
    let mut moment = DVec3::ZERO;
    for &index in &piece.faces {
        let face = &surface.faces[index];
        let signed_area = if reversed[index] {
            -face.area
        } else {
            face.area
        };
        let area_vector = face.normal.as_dvec3() * signed_area;
        let centroid = (surface.centroid(face) - centre).as_dvec3();

        piece.area += face.area;
        piece.area_vector += area_vector;
        piece.volume += centroid.dot(area_vector) / 3.0;
        piece.normals_vote += f64::from(surface.agreement(face)) * signed_area;
        if let Some(outside) = outside.get(index) {
            piece.reference_vote += outside.as_dvec3().dot(area_vector);
        }
        moment += centroid * face.area;
    }
    piece.own_volume = piece.volume - (moment / piece.area).dot(piece.area_vector) / 3.0;
}

/// The finding about the `faulty` faces, of which there must be one.
pub(super) fn finding(surface: &Surface, faulty: &[usize]) -> Finding {
    let first = surface.faces[faulty[0]].normal;
    let faces = || faulty.iter().map(|&face| &surface.faces[face]);
    let is_flat = faces().all(|face| face.normal.dot(first) > PARALLEL_COSINE);
    let is_faulty = |face: &usize| faulty.binary_search(face).is_ok();
    let is_amid_others = |&&face: &&usize| surface.neighbours(face).filter(is_faulty).count() > 1;
    let is_scattered = 10 * faulty.iter().filter(is_amid_others).count() < faulty.len();

    let hint = if faulty.len() == surface.faces.len() && is_flat {
        format!(
            "swap two vertices of each triangle, so that it faces {}",
            coordinates(-first, 1e-3)
        )
    } else if faulty.len() == surface.faces.len() {
        "swap two vertices of each triangle, unless it is a sky; or two coordinates, or a patch's u and v, are swapped".into()
    } else if is_scattered && 3 * faulty.len() > surface.faces.len() {
        "one of each cell's two triangles is listed backwards: swap two of its vertices".into()
    } else if is_flat {
        format!(
            "swap two vertices of each triangle in the side that should face {}",
            coordinates(-first, 1e-3)
        )
    } else {
        "swap two vertices of each of these triangles: seen from outside, they must run counter-clockwise".into()
    };
    let message = format!(
        "the vertices run clockwise in {}, so back-face culling hides them from outside",
        amount(faulty.len(), surface.faces.len())
    );
    let triangles = surface.numbers(faulty.iter().copied());
    Finding::new(FindingKind::Winding, triangles, message, hint)
}

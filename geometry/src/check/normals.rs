//! The lengths and directions of normals.
//!
//! A right normal, whether smooth or flat, lies in the cone that the faces round its point span. So
//! the tolerance follows the tessellation: wide on a coarse sphere, and narrow on a fine one.

use std::f32::consts::PI;

use glam::{Mat3, Vec3};

use super::ModelCheck;
use super::axes;
use super::comparison::Comparison;
use super::finding::{Finding, FindingKind, ROUNDING, amount, coordinates, rounded};
use super::surface::{Face, PARALLEL_COSINE, Surface, sample_indices};
use super::winding::oriented;
use crate::mesh::Vertex;

/// This allows for numbers with two decimals.
const LENGTH_TOLERANCE: f32 = 0.02;
/// How far a normal may lie outside its cone, or from the reference's.
const SLACK: f32 = 10f32.to_radians();
/// The same on a border, where the surface may curve on beyond its last face.
const BORDER_SLACK: f32 = 50f32.to_radians();
/// The surface is smooth at a point whose cone of face normals has a half-angle under this.
const SMOOTH_ANGLE: f32 = 30f32.to_radians();
/// At a smooth point, one normal whose cosine with its face is below this makes the face faulty.
/// Elsewhere two corners must be wrong, since an apex has no single right normal.
const FAR_OFF_COSINE: f32 = 0.3;
/// A normal that a whole face shares must have at least this cosine with it.
const MIN_FLAT_COSINE: f32 = 0.1;
/// Normals point inwards if their mean cosine with their face is below this.
const INWARD_COSINE: f32 = -0.5;

/// Faults on less than these fractions of the area and of the triangles only get a note.
const MINOR_AREA_FRACTION: f64 = 0.01;
const MINOR_TRIANGLE_FRACTION: f64 = 0.05;
/// Slight faults count only if they are in this fraction of the triangles, or if a reference proves them.
const WIDESPREAD: f64 = 0.2;
/// The teapot collapses to a point on its lid and under its base.
const COLLAPSED_POINTS: usize = 2;
/// A cause must explain this fraction of the faults.
const NEARLY_ALL: f64 = 0.9;
const SAMPLE: usize = 500;

pub(super) fn check_lengths(surface: &Surface, check: &mut ModelCheck) {
    let lengths = |face: &Face| surface.corners(face).map(|corner| corner.normal.length());
    let is_unit = |length: f32| (length - 1.0).abs() <= LENGTH_TOLERANCE;
    let is_scaled = |length: f32| length.is_normal() && !is_unit(length);
    let faulty = surface.select(|_, face| !lengths(face).into_iter().all(is_unit));
    let Some(&first) = faulty.first() else {
        return;
    };
    let faces = || faulty.iter().map(|&face| &surface.faces[face]);
    let scaled = || {
        faces()
            .flat_map(lengths)
            .filter(|&length| is_scaled(length))
    };
    let extent = amount(faulty.len(), surface.faces.len());
    let finding = |message: String, hint: &str| {
        let triangles = surface.numbers(faulty.iter().copied());
        let corner = lengths(&surface.faces[first])
            .iter()
            .position(|&length| !is_unit(length));
        Finding::new(FindingKind::NormalsLength, triangles, message, hint).at_corner(corner)
    };

    if let Some((least, most)) = scaled().reduce(f32::min).zip(scaled().reduce(f32::max)) {
        let length = match most < least * (1.0 + LENGTH_TOLERANCE) {
            true => rounded(least.midpoint(most)),
            false if least < ROUNDING && most > ROUNDING => {
                format!("nearly 0 to {}", rounded(most))
            }
            false => format!("{} to {}", rounded(least), rounded(most)),
        };
        check.findings.push(finding(
            format!("normals are {length} long in {extent}"),
            "normalise them: divide each by its length, since lighting takes that to be 1",
        ));
        return;
    }

    let corners = faces().flat_map(|face| face.points.into_iter().zip(lengths(face)));
    let points: foldhash::HashSet<u32> = corners
        .filter(|&(_, length)| !is_unit(length))
        .map(|(point, _)| point)
        .collect();
    let is_minor = points.len() <= COLLAPSED_POINTS
        || (points.len() as f64) < MINOR_AREA_FRACTION * surface.points.len() as f64;
    let found = finding(
        format!("normals are zero or NaN in {extent}"),
        "write one for every vertex; where a patch's edge shrinks to a point the cross product is zero, so take it a little inside",
    );
    if is_minor {
        check.notes.push(found);
    } else {
        check.findings.push(found);
    }
}

/// The normals that suit a point: those near `axis`.
#[derive(Clone, Copy)]
struct Cone {
    axis: Vec3,
    /// The half-angle that holds all the faces at the point.
    angle: f32,
    is_on_border: bool,
}

impl Cone {
    fn is_smooth(self) -> bool {
        self.angle < SMOOTH_ANGLE && !self.is_on_border
    }
}

struct NormalCheck<'a> {
    surface: &'a Surface<'a>,
    reversed: &'a [bool],
    cones: Vec<Cone>,
    comparison: Option<&'a Comparison<'a>>,
}

impl<'a> NormalCheck<'a> {
    fn new(surface: &'a Surface, reversed: &'a [bool], comparison: Option<&'a Comparison>) -> Self {
        let corners = || {
            let faces = surface
                .faces
                .iter()
                .zip(reversed)
                .filter(|(face, _)| face.normal != Vec3::ZERO);
            faces.flat_map(|(face, &is_reversed)| {
                face.points
                    .map(|point| (point as usize, oriented(face, is_reversed)))
            })
        };
        let mut axes = vec![Vec3::ZERO; surface.points.len()];
        corners().for_each(|(point, normal)| axes[point] += normal);
        axes.iter_mut()
            .for_each(|axis| *axis = axis.normalize_or_zero());
        let mut cosines = vec![1f32; axes.len()];
        corners().for_each(|(point, normal)| {
            cosines[point] = cosines[point].min(normal.dot(axes[point]))
        });

        let cone = |(axis, cosine): (Vec3, f32)| Cone {
            axis,
            angle: cosine.max(-1.0).acos(),
            is_on_border: false,
        };
        let mut cones: Vec<Cone> = axes.into_iter().zip(cosines).map(cone).collect();
        for point in surface
            .border
            .iter()
            .flat_map(|&half_edge| surface.ends(half_edge))
        {
            cones[point as usize].is_on_border = true;
        }
        Self {
            surface,
            reversed,
            cones,
            comparison,
        }
    }

    fn normals(&self, index: usize) -> [Vec3; 3] {
        let corners = self.surface.corners(&self.surface.faces[index]);
        corners.map(|corner| corner.normal.normalize_or_zero())
    }

    fn outside(&self, index: usize) -> Vec3 {
        oriented(&self.surface.faces[index], self.reversed[index])
    }

    /// The first corner at fault, if the face would be at fault with its normals multiplied by `change`.
    fn fault(&self, index: usize, change: Mat3) -> Option<usize> {
        let outside = Some(self.outside(index)).filter(|&normal| normal != Vec3::ZERO)?;
        let normals = self.normals(index).map(|normal| change * normal);
        let points = self.surface.faces[index].points;
        let cones = points.map(|point| self.cones[point as usize]);
        let cosines = normals.map(|normal| normal.dot(outside));
        let is_flat = is_flat(normals);
        if is_flat && cosines[0] < MIN_FLAT_COSINE {
            return Some(0);
        }

        let widest = cones.iter().map(|cone| cone.angle).fold(0.0, f32::max);
        let is_inward = cosines.iter().sum::<f32>() < 3.0 * INWARD_COSINE;
        let is_off = |&corner: &usize| {
            let (normal, cone) = (normals[corner], cones[corner]);
            if normal == Vec3::ZERO {
                return false;
            }
            let compare = |comparison: &Comparison| {
                comparison.has_normal(points[corner], normal, SLACK.cos())
            };
            if let Some(matches) = self.comparison.and_then(compare) {
                return !matches;
            }
            let limit = match cone.is_on_border && !is_flat {
                true => widest + BORDER_SLACK,
                false => cone.angle + SLACK,
            };
            cosines[corner] < SLACK.cos()
                && (is_inward || normal.dot(cone.axis) < limit.min(PI).cos())
        };

        let mut off = (0..3).filter(is_off);
        let first = off.next()?;
        let is_far_off = cones[first].is_smooth() && cosines[first] < FAR_OFF_COSINE;
        (is_far_off || off.next().is_some()).then_some(first)
    }

    /// The greatest angle between a face's outside and its normals.
    fn deviation(&self, index: usize) -> f32 {
        let normals = self
            .normals(index)
            .into_iter()
            .filter(|&normal| normal != Vec3::ZERO);
        let cosines = normals.map(|normal| normal.dot(self.outside(index)));
        cosines.fold(1.0, f32::min).max(-1.0).acos()
    }

    /// Whether a face at fault is so beyond doubt. Where a patch turns from convex to concave, or
    /// curls up within one cell, its true normals leave their cones too.
    fn is_plainly_wrong(&self, index: usize) -> bool {
        let normals = self.normals(index);
        let points = self.surface.faces[index].points;
        let is_far_off = |corner: usize| {
            let cone = self.cones[points[corner] as usize];
            cone.is_smooth() && normals[corner].dot(self.outside(index)) < FAR_OFF_COSINE
        };
        is_flat(normals) || (0..3).any(is_far_off)
    }

    fn is_negated(&self, index: usize) -> bool {
        let cosine = self
            .normals(index)
            .iter()
            .sum::<Vec3>()
            .normalize_or_zero()
            .dot(self.outside(index));
        cosine < INWARD_COSINE
            || (cosine < -MIN_FLAT_COSINE && self.fault(index, -Mat3::IDENTITY).is_none())
    }

    fn direction_finding(&self, faulty: &[usize]) -> Finding {
        let extent = amount(faulty.len(), self.surface.faces.len());
        let deviations = faulty.iter().map(|&face| self.deviation(face));
        let [worst, slack] = [deviations.fold(0.0, f32::max), SLACK].map(f32::to_degrees);
        let message = if worst > slack {
            format!(
                "normals are not perpendicular to the surface in {extent}, by up to {worst:.0}°"
            )
        } else {
            format!("normals are over {slack:.0}° from the reference's in {extent}")
        };
        let triangles = self.surface.numbers(faulty.iter().copied());
        let finding = Finding::new(
            FindingKind::NormalsDirection,
            triangles,
            message,
            self.cause(faulty),
        );
        finding.at_corner(self.fault(faulty[0], Mat3::IDENTITY))
    }

    /// The likely mistake behind `faulty` faces whose normals are not simply negated.
    fn cause(&self, faulty: &[usize]) -> String {
        let surface = self.surface;
        let everywhere = sample_indices(surface.faces.len(), SAMPLE);
        let mends = |change: &Mat3| {
            everywhere
                .clone()
                .all(|face| self.fault(face, *change).is_none())
        };
        let holds = |test: &dyn Fn(usize) -> bool| nearly_all(faulty, test);
        let first = self.normals(faulty[0])[0];
        let side = self.outside(faulty[0]);

        if everywhere
            .clone()
            .all(|face| self.normals(face) == [first; 3])
        {
            "every vertex has the same normal: work one out for each, perpendicular to the surface there".into()
        } else if holds(&|face| {
            is_flat(self.normals(face))
                && self.normals(face)[0].dot(self.outside(face)) > SLACK.cos()
        }) {
            "each triangle has its own face's normal, so the model looks faceted: give each vertex the normal of the smooth surface".into()
        } else if holds(&|face| are_positions(surface, &surface.faces[face])) {
            "the normals point away from the origin, which is right only for a sphere round it"
                .into()
        } else if let Some(change) = axes::permutations()
            .into_iter()
            .find(mends)
            .filter(|&change| change != Mat3::IDENTITY)
        {
            format!(
                "their coordinates are mixed up: where you write the normal (x, y, z), write {}",
                axes::describe(change)
            )
        } else if holds(&|face| self.outside(face).dot(side) > PARALLEL_COSINE) {
            format!(
                "every normal of the flat side that faces {0} must be {0}",
                coordinates(side, ROUNDING)
            )
        } else if holds(&|face| {
            let slopes = (ROUNDING..PARALLEL_COSINE).contains(&self.outside(face).y.abs());
            slopes
                && self
                    .normals(face)
                    .iter()
                    .filter(|normal| normal.y == 0.0)
                    .count()
                    > 1
        }) {
            "the normals are horizontal, but the surface slopes: a cone's normal is (h sin a, r, h cos a), normalised".into()
        } else {
            "work each normal out from the same angles or parameters as its position, and write them in the same order".into()
        }
    }
}

fn is_flat([a, b, c]: [Vec3; 3]) -> bool {
    a != Vec3::ZERO && a == b && a == c
}

/// Whether its normal points straight away from the origin.
pub(super) fn is_radial(vertex: &Vertex) -> bool {
    let radial = vertex.position.normalize_or_zero();
    radial == Vec3::ZERO || radial.dot(vertex.normal.normalize_or_zero()) > PARALLEL_COSINE
}

fn are_positions(surface: &Surface, face: &Face) -> bool {
    surface.corners(face).iter().all(is_radial)
}

fn nearly_all(faces: &[usize], test: &dyn Fn(usize) -> bool) -> bool {
    let sample = sample_indices(faces.len(), SAMPLE);
    let passed = sample.clone().filter(|&index| test(faces[index])).count();
    passed as f64 >= NEARLY_ALL * sample.count() as f64
}

pub(super) fn check_directions(
    surface: &Surface,
    reversed: &[bool],
    comparison: Option<&Comparison>,
    check: &mut ModelCheck,
) {
    let normal_check = NormalCheck::new(surface, reversed, comparison);
    let is_under = |fraction: f64, faces: &[usize]| {
        (faces.len() as f64) < fraction * surface.faces.len() as f64
    };
    let mut faulty = surface.select(|index, _| normal_check.fault(index, Mat3::IDENTITY).is_some());
    if is_under(WIDESPREAD, &faulty) && !comparison.is_some_and(Comparison::knows_normals) {
        faulty.retain(|&face| normal_check.is_plainly_wrong(face));
    }
    if faulty.is_empty() {
        return;
    }

    let is_minor = is_under(MINOR_TRIANGLE_FRACTION, &faulty)
        && surface.area_of(&faulty) < MINOR_AREA_FRACTION * surface.area;
    if !nearly_all(&faulty, &|face| normal_check.is_negated(face)) {
        // Normals that are copies of the positions have the wrong length for the same reason.
        if nearly_all(&faulty, &|face| {
            are_positions(surface, &surface.faces[face])
        }) {
            check.remove(FindingKind::NormalsLength);
        }
        let found = normal_check.direction_finding(&faulty);
        if is_minor {
            check.notes.push(found);
        } else {
            check.findings.push(found);
        }
        return;
    }

    // Normals that were computed from reversed faces are mended with their winding.
    faulty.retain(|&face| !reversed[face]);
    if faulty.is_empty() {
        check.extend_message(FindingKind::Winding, "; their normals point inwards too");
        return;
    }
    let extent = amount(faulty.len(), surface.faces.len());
    let found = Finding::new(
        FindingKind::NormalsInward,
        surface.numbers(faulty),
        format!("normals point into the model in {extent}, so the outside is dark"),
        "negate them, unless the model is lit from within; if they come from a cross product, swap its operands",
    );
    if is_minor {
        check.notes.push(found);
    } else {
        check.findings.push(found);
    }
}

//! How a model's texture lies against the reference's.
//!
//! The directions in which s and t grow are compared, so that a shifted or repeated texture does not
//! hide a mirrored one.

use glam::{Vec2, Vec3};

use super::ModelCheck;
use super::comparison::Comparison;
use super::finding::{Finding, FindingKind, percent};
use super::reference::revolution;

/// Texture coordinates that differ by less than this are the same.
pub(super) const SAME_UV: f32 = 0.05;
/// Under this fraction of the surface, other mappings are those of poles and seams.
const NOTABLE: f64 = 0.1;

/// The fractions of the surface on which each thing is so.
#[derive(Default)]
pub(super) struct Mapping {
    mirrored: f64,
    swapped: f64,
    /// For s and for t, it grows the opposite way.
    reversed: [f64; 2],
    different: f64,
    mirrored_faces: Vec<usize>,
    different_faces: Vec<usize>,
}

/// The unit directions in which s and t grow across a triangle.
fn gradients(positions: [Vec3; 3], uvs: [Vec2; 3]) -> Option<[Vec3; 2]> {
    let [first, second] = [1, 2].map(|corner| positions[corner] - positions[0]);
    let normal = first.cross(second).try_normalize()?;
    let [s, t] = [0, 1].map(|axis| {
        let [along_first, along_second] = [1, 2].map(|corner| (uvs[corner] - uvs[0])[axis]);
        (second.cross(normal) * along_first + normal.cross(first) * along_second).try_normalize()
    });
    Some([s?, t?])
}

impl Mapping {
    /// `None` unless both have texture coordinates.
    pub fn of(comparison: &Comparison) -> Option<Self> {
        let model = comparison.model;
        if !model.has_uvs() || !comparison.reference.surface.has_uvs() {
            return None;
        }
        let compared = comparison.pairs.iter().filter_map(|(index, right)| {
            let corners = model.corners(&model.faces[*index]);
            let uvs = corners.map(|corner| corner.uv);
            let own = gradients(
                corners.map(|corner| comparison.alignment.to_reference(corner.position)),
                uvs,
            )?;
            let wanted = gradients(
                right.corners.map(|corner| corner.position),
                right.corners.map(|corner| corner.uv),
            )?;
            let is_same = (uvs.iter().sum::<Vec2>() / 3.0).abs_diff_eq(right.uv(), SAME_UV);
            let is_mirrored = |[s, t]: [Vec3; 2]| s.cross(t).dot(right.normal) < 0.0;
            Some((*index, own, wanted, [own, wanted].map(is_mirrored), is_same))
        });
        let compared: Vec<_> = compared.collect();

        // The course's box is itself mirrored on top. Such a part of the reference sets no standard.
        let mirrored_count = compared
            .iter()
            .filter(|(.., [_, is_mirrored], _)| *is_mirrored)
            .count();
        let standard = 2 * mirrored_count > compared.len();
        let mut mapping = Self::default();
        let mut total = 0.0;
        for (index, [s, t], [right_s, right_t], [is_mirrored, right_is_mirrored], is_same) in
            compared
        {
            if right_is_mirrored != standard {
                continue;
            }
            let area = model.faces[index].area;
            let weight = |holds: bool| if holds { area } else { 0.0 };
            let is_swapped = s.dot(right_t).abs() + t.dot(right_s).abs()
                > s.dot(right_s).abs() + t.dot(right_t).abs();
            total += area;
            mapping.mirrored += weight(is_mirrored != standard);
            mapping.swapped += weight(is_swapped);
            mapping.reversed[0] += weight(!is_swapped && s.dot(right_s) < 0.0);
            mapping.reversed[1] += weight(!is_swapped && t.dot(right_t) < 0.0);
            mapping.different += weight(!is_same);
            mapping
                .mirrored_faces
                .extend((is_mirrored != standard).then_some(index));
            mapping.different_faces.extend((!is_same).then_some(index));
        }

        let [s, t] = &mut mapping.reversed;
        for fraction in [
            &mut mapping.mirrored,
            &mut mapping.swapped,
            s,
            t,
            &mut mapping.different,
        ] {
            *fraction /= total;
        }
        mapping.mirrored_faces.sort_unstable();
        mapping.different_faces.sort_unstable();
        (total > 0.0).then_some(mapping)
    }

    pub fn is_mirrored(&self) -> bool {
        self.mirrored > 0.5
    }

    pub fn is_swapped(&self) -> bool {
        self.swapped > 0.5
    }

    pub fn check(self, comparison: &Comparison, check: &mut ModelCheck) {
        let model = comparison.model;
        let [is_s_reversed, is_t_reversed] = self.reversed.map(|fraction| fraction > 0.5);
        if self.is_mirrored() {
            let (what, hint) = if self.is_swapped() {
                (
                    "mirrored along its diagonal",
                    "s and t are swapped: write them in the other order. In a patch, the control points may be transposed",
                )
            } else if is_t_reversed {
                (
                    "upside down",
                    "write 1 - t, since t = 0 is the image's bottom row; unless your engine loads images top row first",
                )
            } else if is_s_reversed {
                (
                    "mirrored left to right",
                    "write 1 - s: seen from outside, s grows to the right",
                )
            } else {
                (
                    "mirrored",
                    "on each side as seen from outside, s must grow to the right when t grows upwards",
                )
            };
            let message = format!(
                "the texture is {what} on {} of the surface",
                percent(self.mirrored)
            );
            check.findings.push(Finding::new(
                FindingKind::UvMirrored,
                model.numbers(self.mirrored_faces),
                message,
                hint,
            ));
        } else if is_s_reversed
            && is_t_reversed
            && revolution(comparison.reference.surface).is_some()
        {
            // A box or a patch has no top, but a planet has.
            let message = format!(
                "the texture is both upside down and mirrored on {} of the surface",
                percent(self.reversed[1])
            );
            let hint =
                "write 1 - s and 1 - t: seen from outside, s grows to the right and t upwards";
            check.findings.push(Finding::of_all(
                FindingKind::UvMirrored,
                model,
                message,
                hint,
            ));
        } else if self.different > NOTABLE && !check.has(FindingKind::UvSeam) {
            let mut message = format!(
                "the texture coordinates differ from the reference's on {} of the surface",
                percent(self.different)
            );
            if self.mirrored > NOTABLE {
                message += &format!(", and are mirrored on {}", percent(self.mirrored));
            }
            let hint = "any mapping will do, unless an image must match the reference's";
            check.notes.push(Finding::new(
                FindingKind::UvMapping,
                model.numbers(self.different_faces),
                message,
                hint,
            ));
        }
    }
}

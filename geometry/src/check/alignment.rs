//! How a model lies against its reference: scaled, moved, or with its axes swapped.
//!
//! A few alignments are guessed from the two bounding boxes, the simplest first, and each is tried
//! on a sample of the model's points.

use glam::{Mat3, Vec2, Vec3};

use super::axes;
use super::finding::{Finding, FindingKind, coordinates, rounded};
use super::mapping::SAME_UV;
use super::reference::{Reference, chord_error};
use super::surface::{Surface, sample_indices};
use crate::mesh::Bounds;

const SAMPLE: usize = 200;
/// With this fraction of its points on the reference's, a model has the same vertices but for outliers.
const MIN_MATCHED: f32 = 0.85;
/// Scales that differ by less than this fraction are equal.
const SCALE_TOLERANCE: f32 = 4e-3;
/// The same for another tessellation, whose bounds are a little different.
const LOOSE_TOLERANCE: f32 = 0.02;
/// The chord error is only an estimate.
const CHORD_MARGIN: f32 = 1.25;

// How unlikely each mistake is. Of two alignments that fit, the one with the lower sum is reported.
const MOVING: u8 = 2;
const SCALING: u8 = 3;
const TURNING: u8 = 4;
const STRETCHING: u8 = 5;

/// The model's point for the reference's point q is scale × (axes q) + offset.
#[derive(Clone, Copy)]
pub(super) struct Alignment {
    pub axes: Mat3,
    scale: Vec3,
    offset: Vec3,
}

/// The box around the reference with its axes swapped.
fn turned(bounds: Bounds, axes: Mat3) -> Bounds {
    Bounds::around([axes * bounds.min, axes * bounds.max])
}

impl Alignment {
    pub fn to_reference(self, point: Vec3) -> Vec3 {
        self.axes.transpose() * ((point - self.offset) / self.scale)
    }

    /// The model's points, moved onto the reference.
    pub fn points(self, model: &Surface) -> Vec<Vec3> {
        model
            .points
            .iter()
            .map(|&point| self.to_reference(point))
            .collect()
    }

    /// The model's area at the reference's size.
    pub fn area(self, model: &Surface) -> f64 {
        if self.scale == Vec3::splat(self.scale.x) {
            return model.area / f64::from(self.scale.x).powi(2);
        }
        let points = self.points(model);
        let areas = model.faces.iter().map(|face| {
            let [a, b, c] = face.points.map(|point| points[point as usize].as_dvec3());
            (b - a).cross(c - a).length() / 2.0
        });
        areas.sum()
    }

    /// Whether angles change, so that the reference's normals do not apply.
    pub fn is_stretched(self) -> bool {
        self.scale.max_element() > self.scale.min_element() * (1.0 + 2.0 * SCALE_TOLERANCE)
    }

    /// An alignment that puts the model's points on the reference's.
    pub fn of_vertices(model: &Surface, reference: &Reference) -> Option<Self> {
        let sample: Vec<Vec3> = sample(model).collect();
        let count_outliers = |guess: Self, limit: usize| {
            let is_outlier = |point: &&Vec3| !reference.has_vertex_at(guess.to_reference(**point));
            sample.iter().filter(is_outlier).take(limit + 1).count()
        };
        let mut max_outliers = ((1.0 - MIN_MATCHED) * sample.len() as f32) as usize;
        let mut best = None;
        for guess in guesses(model.bounds, reference.surface.bounds) {
            let outliers = count_outliers(guess, max_outliers);
            if outliers <= max_outliers {
                best = Some((guess, outliers));
                // A less simple guess must be clearly better.
                max_outliers = outliers / 2;
            }
            if outliers == 0 {
                break;
            }
        }
        let (best, outliers) = best?;
        let fits = |guess: &Self| count_outliers(*guess, outliers) <= outliers;
        Some(best.with_best_signs(model, reference, fits))
    }

    /// A symmetric shape fits under several signed permutations, half of which are reflections.
    /// This picks one that gives the reference's winding, and if possible its normals and texture coordinates.
    fn with_best_signs(
        self,
        model: &Surface,
        reference: &Reference,
        fits: impl Fn(&Self) -> bool,
    ) -> Self {
        if self.axes == Mat3::IDENTITY {
            return self;
        }
        let candidates = axes::permutations()
            .into_iter()
            .map(|axes| Self { axes, ..self });
        let best = candidates
            .filter(fits)
            .min_by_key(|guess| guess.mismatches(model, reference));
        best.unwrap_or(self)
    }

    /// Whether most aligned faces differ from the reference: in winding, in normals, and in texture coordinates.
    fn mismatches(self, model: &Surface, reference: &Reference) -> [bool; 3] {
        let mut compared = 0;
        let mut reversed = 0;
        let mut inward = 0;
        let mut remapped = 0;
        for index in sample_indices(model.faces.len(), SAMPLE) {
            let corners = model.corners(&model.faces[index]);
            let [a, b, c] = corners.map(|corner| self.to_reference(corner.position));
            let Some(wanted) = reference.nearest((a + b + c) / 3.0) else {
                continue;
            };
            let uv = corners.iter().map(|corner| corner.uv).sum::<Vec2>() / 3.0;
            let normal =
                self.axes.transpose() * corners.iter().map(|corner| corner.normal).sum::<Vec3>();
            compared += 1;
            inward += usize::from(normal.dot(wanted.normal) < 0.0);
            reversed += usize::from((b - a).cross(c - a).dot(wanted.normal) < 0.0);
            remapped += usize::from(!uv.abs_diff_eq(wanted.uv(), SAME_UV));
        }
        [reversed, inward, remapped].map(|count| 2 * count > compared)
    }

    /// An alignment that puts the model's points near the reference's surface, and gives both about the same bounds.
    pub fn of_surfaces(model: &Surface, reference: &Reference) -> Option<Self> {
        let wanted = reference.surface.bounds;
        let slack = LOOSE_TOLERANCE / 2.0 * reference.surface.size();
        let reach = CHORD_MARGIN * chord_error(reference.surface) + slack;
        let own_error = CHORD_MARGIN * chord_error(model);
        let is_fit = |guess: &Self| {
            let corners = [model.bounds.min, model.bounds.max];
            let bounds = Bounds::around(corners.map(|corner| guess.to_reference(corner)));
            // Each lies inside the smooth shape, by up to its own chord error.
            let shortfall = own_error / guess.scale.max_element() + slack;
            let fits =
                |excess: Vec3| excess.max_element() < reach && -excess.min_element() < shortfall;
            let is_near = |point| {
                reference
                    .counterpart(guess.to_reference(point), reach)
                    .is_some()
            };
            fits(bounds.max - wanted.max)
                && fits(wanted.min - bounds.min)
                && sample(model).all(is_near)
        };
        let best = guesses(model.bounds, wanted).find(is_fit)?;
        Some(best.with_best_signs(model, reference, is_fit))
    }

    /// The findings about axes, size and position.
    pub fn findings(self, model: &Surface, reference: &Reference) -> Vec<Finding> {
        let mut findings = Vec::new();
        if self.axes != Mat3::IDENTITY {
            findings.push(self.axes_finding(model));
        }
        let wanted = turned(reference.surface.bounds, self.axes);
        if !self.scale.abs_diff_eq(Vec3::ONE, SCALE_TOLERANCE) {
            findings.push(self.size_finding(model, wanted));
        }

        // A model that is scaled or turned about its own centre has not been moved as well.
        let noise = reference.tolerance * self.scale.max_element();
        let is_in_place = model
            .bounds
            .centre()
            .abs_diff_eq(reference.surface.bounds.centre(), noise);
        if !self.offset.abs_diff_eq(Vec3::ZERO, noise) && !is_in_place {
            findings.push(self.position_finding(model, noise));
        }
        findings
    }

    fn axes_finding(self, model: &Surface) -> Finding {
        let message = format!(
            "the axes are mixed up: where the reference has (x, y, z), the model has {}",
            axes::describe(self.axes)
        );
        let inverse = axes::describe(self.axes.transpose());
        let remedy = format!("where you write (x, y, z), write {inverse}");
        let hint = if self.axes.y_axis == Vec3::Y && self.axes.x_axis.x == 0.0 {
            format!("sine and cosine may be swapped, since the first slice is on +z: {remedy}")
        } else {
            remedy
        };
        Finding::of_all(FindingKind::Axes, model, message, hint)
    }

    fn size_finding(self, model: &Surface, wanted: Bounds) -> Finding {
        let factor = self.scale.max_element();
        let is_about = |value: f32| (factor / value - 1.0).abs() < LOOSE_TOLERANCE;
        let hint = match factor {
            _ if self.is_stretched() => {
                "check the order of the arguments, and which length goes to which axis"
            }
            _ if is_about(2.0) => {
                "a length may be used as a half-length or a radius: a side of length L runs from -L/2 to L/2"
            }
            _ if is_about(0.5) => {
                "a radius may be taken for a diameter, or a length may be halved twice"
            }
            _ => {
                "check that every coordinate is multiplied by the size once, and that no division is between integers"
            }
        };
        let times = match self.is_stretched() {
            true => format!(
                "{} times the reference's size along x, y and z",
                coordinates(self.scale, 0.0)
            ),
            false => format!("{} times the reference's size", rounded(factor)),
        };
        let message = format!("the model is {times}: {}", measures(model.bounds, wanted));
        Finding::of_all(FindingKind::Size, model, message, hint)
    }

    fn position_finding(self, model: &Surface, noise: f32) -> Finding {
        let hint = if model.bounds.centre().abs_diff_eq(Vec3::ZERO, noise) {
            "the reference is not centred: a cone or a cylinder stands on y = 0"
        } else if model.bounds.min.abs_diff_eq(Vec3::ZERO, noise) {
            "its corner is on the origin: start each coordinate at minus half the length"
        } else {
            "subtract that from every position; a plane, a box and a sphere are centred on the origin"
        };
        let message = format!(
            "the whole model is moved by {} from the reference",
            coordinates(self.offset, noise)
        );
        Finding::of_all(FindingKind::Position, model, message, hint)
    }
}

/// Such as "it measures (1, 1, 1), not (2, 2, 2)".
pub(super) fn measures(found: Bounds, wanted: Bounds) -> String {
    let shown =
        |bounds: Bounds| coordinates(bounds.size(), SCALE_TOLERANCE * bounds.size().max_element());
    format!("it measures {}, not {}", shown(found), shown(wanted))
}

fn sample(model: &Surface) -> impl Iterator<Item = Vec3> {
    sample_indices(model.points.len(), SAMPLE).map(|point| model.points[point])
}

/// Alignments that might take the box `wanted` to the box `found`, with the fewest mistakes first.
fn guesses(found: Bounds, wanted: Bounds) -> impl Iterator<Item = Alignment> {
    let mut guesses = Vec::new();
    for axes in axes::permutations() {
        let wanted = turned(wanted, axes);
        let is_flat = |bounds: Bounds| {
            bounds
                .size()
                .cmplt(Vec3::splat(SCALE_TOLERANCE * bounds.size().max_element()))
        };
        let overall = found.size().max_element() / wanted.size().max_element();
        let ratios = Vec3::select(
            is_flat(found) | is_flat(wanted),
            Vec3::splat(overall),
            found.size() / wanted.size(),
        );
        // A hole or another tessellation may shorten some sides of the box, so each side's ratio is tried.
        let uniform = [ratios.y, ratios.x, ratios.z].map(|ratio| (Vec3::splat(ratio), SCALING));

        let turning = if axes == Mat3::IDENTITY { 0 } else { TURNING };
        for (scale, scaling) in [(Vec3::ONE, 0), (ratios, STRETCHING)]
            .into_iter()
            .chain(uniform)
        {
            let centred = found.centre() - scale * wanted.centre();
            for (offset, moving) in [(Vec3::ZERO, 0), (centred, MOVING)] {
                guesses.push((
                    turning + scaling + moving,
                    Alignment {
                        axes,
                        scale,
                        offset,
                    },
                ));
            }
        }
    }
    guesses.sort_by_key(|&(cost, _)| cost);
    guesses.into_iter().map(|(_, guess)| guess)
}

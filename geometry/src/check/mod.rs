//! Finds the mistakes in a model that somebody's own generator wrote.
//!
//! The mesh becomes a `surface` of welded points and neighbouring triangles. With a `reference`, a
//! `comparison` first finds the `alignment` of the two, and any holes or other `tessellation`. Then
//! come the `winding`, the `normals`, the texture's `seam` and its `mapping`. Each check works on the
//! model as the earlier ones would mend it, so that one mistake gives one finding.

mod alignment;
mod axes;
mod comparison;
mod file;
mod finding;
mod mapping;
mod normals;
mod reference;
mod revolution;
mod seam;
mod surface;
mod tessellation;
mod winding;

use std::path::Path;

use comparison::Comparison;
pub use file::open_as_written;
use finding::amount;
pub use finding::{Finding, FindingKind};
use mapping::Mapping;
use reference::Reference;
use surface::Surface;

use crate::formats::{self, Field, Layout};
use crate::input::Diagnostic;
use crate::mesh::{Mesh, Vertex};

/// An area under this fraction of the square of the model's size comes from rounding.
const NEGLIGIBLE_AREA: f64 = 1e-4;

/// What is wrong with a model, as `generator check` reports it.
///
/// Nothing depends on the order of the triangles, or on which diagonal divides a cell.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ModelCheck {
    /// The mistakes.
    pub findings: Vec<Finding>,
    /// What is odd but harmless, such as triangles with no area.
    pub notes: Vec<Finding>,
    /// How many triangles the model has.
    pub triangles: usize,
    /// How many of them the findings do not count, being degenerate, doubled or at an invalid position.
    pub skipped: usize,
}

impl ModelCheck {
    /// Checks a mesh by itself, or against the right one. Normals that are all zero count as absent.
    pub fn of_mesh(mesh: &Mesh, reference: Option<&Mesh>) -> Self {
        let Some(reference) = reference else {
            return Self::of_triangles(&mesh.vertices, &mesh.triangles());
        };
        let (model, reference_surface) = rayon::join(
            || Surface::new(&mesh.vertices, &mesh.triangles()),
            || Surface::new(&reference.vertices, &reference.triangles()),
        );
        let positions: Vec<_> = reference
            .vertices
            .iter()
            .map(|vertex| vertex.position)
            .collect();
        let reference = (!reference_surface.faces.is_empty())
            .then(|| Reference::new(&reference_surface, &positions, &model));
        Self::of_surface(&model, reference.as_ref())
    }

    /// Checks triangles by themselves. Each is three indices of `vertices`.
    pub fn of_triangles(vertices: &[Vertex], corners: &[u32]) -> Self {
        Self::of_surface(&Surface::new(vertices, corners), None)
    }

    /// Checks a file as it is written, and gives each finding its line.
    ///
    /// Fails if the file cannot be read or holds no triangles. What is doubtful in it is added to `warnings`.
    pub fn of_file(
        path: &Path,
        layout: Option<Layout>,
        reference: Option<&Mesh>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let mut model = open_as_written(path, layout, warnings)?;
        let doubt = file::choose_positions(&mut model, reference);
        warnings.extend(doubt.map(|doubt| doubt.in_file(path)));
        let mut check = Self::of_mesh(&model.mesh, reference);
        // Mixed winding makes the reader warn that the triangles do not join. The finding says why, so drop the warning.
        if check.has(FindingKind::Winding) {
            warnings.retain(|warning| warning.message != formats::MOSTLY_HOLES);
        }

        let entries = check.findings.iter_mut().chain(&mut check.notes);
        let entries: Vec<_> = entries
            .filter(|entry| !entry.triangles.is_empty())
            .collect();
        let spots: Vec<_> = entries.iter().map(|entry| entry.spot).collect();
        let places = formats::locate(path, &model, layout, &spots).unwrap_or_default();
        for (entry, place) in entries.into_iter().zip(places) {
            entry.place = place;
        }
        if let Some(reference) = reference {
            check
                .notes
                .extend(file::constant_uvs(path, &model, layout, reference));
        }
        Ok(check)
    }

    /// Whether there are no findings.
    pub fn is_ok(&self) -> bool {
        self.findings.is_empty()
    }

    fn of_surface(model: &Surface, reference: Option<&Reference>) -> Self {
        let mut check = Self {
            triangles: model.triangle_count,
            skipped: model.triangle_count - model.faces.len(),
            ..Self::default()
        };
        check.check_triangles(model);
        if model.faces.is_empty() {
            return check;
        }

        let comparison =
            reference.and_then(|reference| Comparison::new(model, reference, &mut check));
        let comparison = comparison.as_ref();
        let reversed = check.check_winding(model, comparison);
        if model.has_normals() {
            normals::check_lengths(model, &mut check);
            normals::check_directions(model, &reversed, comparison, &mut check);
        }
        check.findings.extend(seam::check(model, &reversed));
        if let Some(comparison) = comparison {
            check.check_mapping(comparison);
        }
        if !model.non_finite.is_empty() || !model.spikes.is_empty() {
            check.remove(FindingKind::Holes);
        }
        // Misplaced vertices fold and tear a surface, so its sides and holes say nothing more.
        if check.has(FindingKind::Shape) {
            use FindingKind::*;
            for kind in [Winding, NormalsInward, NormalsDirection, Holes] {
                check.remove(kind);
            }
        }
        check
    }

    fn check_triangles(&mut self, model: &Surface) {
        let finding = |kind, triangles: &[u32], what: &str, hint: &str| {
            let message = format!(
                "{what} in {}",
                amount(triangles.len(), model.triangle_count)
            );
            (!triangles.is_empty()).then(|| Finding::new(kind, triangles.to_vec(), message, hint))
        };
        let cause =
            "look for a division by zero, or for sqrt, asin or acos of a number out of range";
        let positions = finding(
            FindingKind::NotANumber,
            &model.non_finite,
            "positions are NaN or infinite",
            cause,
        );
        let lost = model.select(|_, face| {
            model
                .corners(face)
                .iter()
                .any(|corner| !corner.uv.is_finite())
        });
        let mut uvs = finding(
            FindingKind::NotANumber,
            &model.numbers(lost),
            "texture coordinates are NaN or infinite",
            cause,
        );
        if let Some(uvs) = &mut uvs {
            uvs.spot.field = Field::Uv;
        }
        self.findings.extend(positions.or(uvs));

        let (spikes, far_corners): (Vec<u32>, Vec<usize>) = model.spikes.iter().copied().unzip();
        let far = finding(
            FindingKind::FarVertex,
            &spikes,
            "a vertex lies far from the rest of the model",
            "look for a variable that is never set, an index out of range, or a division by nearly zero",
        );
        self.findings
            .extend(far.map(|far| far.at_corner(far_corners.first().copied())));

        let has_area = model.degenerate_area > NEGLIGIBLE_AREA * f64::from(model.size()).powi(2);
        let is_invisible = !has_area && model.degenerate.len() == model.triangle_count;
        let (what, hint) = if has_area {
            (
                "the shape is too thin to check",
                "they are drawn, but their winding and normals are not checked: try fewer divisions",
            )
        } else if is_invisible {
            (
                "the area is zero",
                "a step may be zero: dividing one integer by another rounds down",
            )
        } else {
            (
                "the area is zero",
                "they draw nothing; at a pole or an apex, a cell needs only one triangle",
            )
        };
        let degenerate = finding(FindingKind::Degenerate, &model.degenerate, what, hint);
        if is_invisible {
            self.findings.extend(degenerate);
        } else {
            self.notes.extend(degenerate);
        }
        self.notes.extend(finding(
            FindingKind::Doubled,
            &model.doubled,
            "another triangle's positions are repeated",
            "unless the surface is meant to have two sides, a loop may run one step too far",
        ));
    }

    /// Returns for each face whether its outside is its back.
    fn check_winding(&mut self, model: &Surface, comparison: Option<&Comparison>) -> Vec<bool> {
        let outside = comparison.map(Comparison::outside).unwrap_or_default();
        let mut reversed = winding::reversed_faces(model, &outside);
        for (is_reversed, face) in reversed.iter_mut().zip(&model.faces) {
            *is_reversed &= !face.is_two_sided;
        }
        let faulty = model.select(|index, _| reversed[index]);
        if faulty.is_empty() {
            return reversed;
        }
        if comparison.is_some_and(|comparison| comparison.is_covered_without(&faulty)) {
            return vec![false; reversed.len()];
        }
        self.findings.push(winding::finding(model, &faulty));
        reversed
    }

    /// Checks the texture mapping. A mirrored or transposed texture on an inside-out model shows that the
    /// whole model is mirrored or transposed, so that finding replaces those about winding and normals.
    fn check_mapping(&mut self, comparison: &Comparison) {
        use FindingKind::*;

        let model = comparison.model;
        let covers = |kind| {
            let mut findings = self.findings.iter();
            findings.any(|found| {
                found.kind == kind && 10 * found.triangles.len() > 9 * model.faces.len()
            })
        };
        let is_inside_out = covers(Winding);
        let has_inward_normals = covers(NormalsInward);
        let is_curved = model.bounds.size().min_element() > comparison.reference.tolerance;
        match Mapping::of(comparison) {
            _ if self.has(Axes) && is_inside_out => {
                self.extend_message(Axes, ", and it is inside out")
            }
            _ if self.has(Axes) => {}
            Some(mapping)
                if mapping.is_swapped() && is_curved && (is_inside_out || has_inward_normals) =>
            {
                let effect = if is_inside_out {
                    "face inwards"
                } else {
                    "have inward normals"
                };
                let count = model.faces.len();
                let message = format!(
                    "u and v are swapped, so {} {effect} and the texture is transposed",
                    amount(count, count)
                );
                let hint = "the patch is evaluated transposed: control point 4 r + c has the weight B_c(u) B_r(v), and the normal is ∂P/∂u × ∂P/∂v";
                self.findings
                    .push(Finding::of_all(Transposed, model, message, hint));
            }
            Some(mapping) if mapping.is_mirrored() && is_inside_out => {
                let message = "the model is the reference's mirror image, so every triangle faces inwards and the texture is mirrored";
                let hint = "two coordinates are swapped, such as sine and cosine, or one is negated, or a loop runs the other way";
                self.findings
                    .push(Finding::of_all(Axes, model, message, hint));
            }
            Some(mapping) => mapping.check(comparison, self),
            None => {}
        }

        let is_turned = self.has(Axes) || self.has(Transposed);
        if is_turned && is_inside_out {
            self.remove(Winding);
        }
        if is_turned {
            self.remove(NormalsInward);
        }
        if is_turned || comparison.alignment.is_stretched() {
            self.remove(NormalsDirection);
        }
    }

    fn has(&self, kind: FindingKind) -> bool {
        self.findings.iter().any(|finding| finding.kind == kind)
    }

    fn remove(&mut self, kind: FindingKind) {
        self.findings.retain(|finding| finding.kind != kind);
        self.notes.retain(|note| note.kind != kind);
    }

    fn extend_message(&mut self, kind: FindingKind, more: &str) {
        for finding in self
            .findings
            .iter_mut()
            .filter(|finding| finding.kind == kind)
        {
            finding.message += more;
        }
    }
}

//! What to say of a model whose vertices are not the reference's.

use std::f32::consts::TAU;

use super::ModelCheck;
use super::alignment::{Alignment, measures};
use super::comparison::aligned_area;
use super::finding::{Finding, FindingKind, percent};
use super::reference::{Reference, revolution};
use super::revolution::Revolution;
use super::surface::Surface;

/// With the same numbers of cells, areas that differ by less than this fraction are of one shape.
const AREA_TOLERANCE: f64 = 0.01;
const MIN_TURN: f32 = 0.5f32.to_radians();

/// Reports on a model that lies near the reference's surface.
pub(super) fn check(
    model: &Surface,
    reference: &Reference,
    alignment: Alignment,
    check: &mut ModelCheck,
) {
    use FindingKind::{Axes, SlicesStacks, Tessellation};

    let reference_surface = reference.surface;
    let aligned = alignment.points(model);
    let own = Revolution::of(&aligned, reference.tolerance / 4.0).or_else(|| revolution(model));
    let finding = |kind, message: String, hint: &str| Finding::of_all(kind, model, message, hint);
    let Some((own, wanted)) = own.zip(revolution(reference_surface)) else {
        let (count, wanted) = (model.faces.len(), reference_surface.faces.len());
        check.findings.push(match count == wanted {
            true => other_shape(model, reference_surface),
            false => finding(
                Tessellation,
                format!("the shape is right, but it has {count} triangles where the reference has {wanted}"),
                "check the number of divisions and the loops' bounds: n divisions make n cells, with n + 1 vertices along a side",
            ),
        });
        return;
    };

    let counts = format!(
        "the model has {} slices and {} stacks, where the reference has {} and {}",
        own.slices, own.stacks, wanted.slices, wanted.stacks
    );
    let slice = TAU / own.slices as f32;
    let turn = (own.phase - wanted.phase + slice / 2.0).rem_euclid(slice) - slice / 2.0;
    let area_change = aligned_area(model, alignment) / reference_surface.area - 1.0;
    let is_other_grid = (own.slices, own.stacks) != (wanted.slices, wanted.stacks);

    if is_other_grid && (own.slices, own.stacks) == (wanted.stacks, wanted.slices) {
        let hint = "slices and stacks are swapped: slices go round the y axis, and come first among the arguments";
        check.findings.push(finding(SlicesStacks, counts, hint));
    } else if is_other_grid {
        let hint = "check the arguments and the loops' bounds: a slice turns by 2π / slices, and a sphere's stack by π / stacks";
        check.findings.push(finding(Tessellation, counts, hint));
    } else if turn.abs() > MIN_TURN {
        let message = format!(
            "the slices are turned by {:.1}° round the y axis",
            turn.to_degrees()
        );
        let hint = "the first slice starts on +z, with x = r sin a and z = r cos a at a = 0";
        check.findings.push(finding(Axes, message, hint));
    } else if area_change.abs() > AREA_TOLERANCE
        && model.border.len() == reference_surface.border.len()
    {
        check.findings.push(other_shape(model, reference_surface));
    } else if area_change.abs() > f64::from(f32::EPSILON.sqrt())
        || model.points.len() == reference_surface.points.len()
    {
        let message = format!(
            "the stacks lie at other heights than the reference's, which changes the area by {}",
            percent(area_change.abs())
        );
        let hint = "the shape and the numbers of slices and stacks are right";
        check.notes.push(finding(Tessellation, message, hint));
    }
}

/// The finding for a model that no scaling, moving or swapping of axes lays on the reference.
pub(super) fn other_shape(model: &Surface, reference_surface: &Surface) -> Finding {
    let grid = |surface| revolution(surface).map(|found| (found.slices, found.stacks));
    let is_same_size = model.bounds.size().abs_diff_eq(
        reference_surface.bounds.size(),
        AREA_TOLERANCE as f32 * reference_surface.size(),
    );
    let area = percent(model.area / reference_surface.area);
    if is_same_size {
        let message = format!(
            "the model has the reference's size, but other vertices, and {area} of its area"
        );
        let hint = "check the formula for the positions, and that angles are in radians";
        return Finding::of_all(FindingKind::Shape, model, message, hint);
    }

    let measures = measures(model.bounds, reference_surface.bounds);
    if grid(model).is_some() && grid(model) == grid(reference_surface) {
        let message = format!("the model has other proportions than the reference: {measures}");
        let hint = "check what each radius means: a torus's first runs to the middle of the tube, and its second is the tube's own";
        return Finding::of_all(FindingKind::Size, model, message, hint);
    }
    let message = format!(
        "the model is another shape than the reference: {measures}, and has {area} of its area"
    );
    let hint = "check that both were made from the same arguments, then the formula for the positions, and that angles are in radians";
    Finding::of_all(FindingKind::Shape, model, message, hint)
}

//! What to say of a model whose vertices are not the reference's.

use std::f32::consts::TAU;

use glam::Vec3;

use super::ModelCheck;
use super::alignment::{Alignment, measures};
use super::finding::{Finding, FindingKind, amount, percent};
use super::reference::{Reference, chord_error, revolution};
use super::revolution::Revolution;
use super::surface::Surface;

/// With the same numbers of cells, areas that differ by less than this fraction are of one shape.
const AREA_TOLERANCE: f64 = 0.01;
const MIN_TURN: f32 = 0.5f32.to_radians();

/// Two tessellations of one shape may have this ratio of areas, however fine they are.
const MAX_AREA_RATIO: f64 = 1.1;
/// A coarse tessellation lacks up to this fraction of the area for each unit of chord error / size.
const AREA_LOSS_PER_CHORD_ERROR: f64 = 8.0;

/// Whether the model's area suits another tessellation of the reference. Vertices on the right surface
/// do not prove that: with angles in degrees, a sphere's triangles wind round it several times.
pub(super) fn has_plausible_area(
    model: &Surface,
    reference: &Surface,
    alignment: Alignment,
) -> bool {
    let max_ratio = |coarser: &Surface| {
        let relative_error = f64::from(chord_error(coarser) / coarser.size());
        MAX_AREA_RATIO + AREA_LOSS_PER_CHORD_ERROR * relative_error
    };
    let ratio = alignment.area(model) / reference.area;
    if ratio > 1.0 {
        return ratio < max_ratio(reference);
    }
    // A surface of revolution that lacks a cap still has slices and stacks to report.
    ratio * max_ratio(model) > 1.0 || revolution(model).is_some()
}

/// The finding for a model that has all the reference's cells, and a further row of them past its end.
pub(super) fn overrun(model: &Surface, reference: &Reference) -> Option<Finding> {
    let wanted = reference.surface;
    let mean_area = |surface: &Surface| surface.area / surface.faces.len() as f64;
    let has_same_cells = (mean_area(model) / mean_area(wanted) - 1.0).abs() < AREA_TOLERANCE;
    let is_lopsided = !model
        .bounds
        .centre()
        .abs_diff_eq(wanted.bounds.centre(), reference.tolerance);
    if model.faces.len() <= wanted.faces.len() || !has_same_cells || !is_lopsided {
        return None;
    }
    let is_shared = |point: &Vec3| reference.has_vertex_at(*point);
    if model.points.iter().copied().filter(is_shared).count() < wanted.points.len() {
        return None;
    }

    let extra = model.select(|_, face| {
        !model
            .corners(face)
            .iter()
            .all(|corner| is_shared(&corner.position))
    });
    let message = format!(
        "a loop runs one step too far: the model goes past the reference in {}",
        amount(extra.len(), model.faces.len())
    );
    let hint = "n divisions make n cells: loop while i < n, not i <= n";
    Some(Finding::new(
        FindingKind::Shape,
        model.numbers(extra),
        message,
        hint,
    ))
}

/// The likely mistakes behind another shape, which depend on what kind of shape the reference is.
fn shape_hint(model: &Surface, reference: &Surface) -> &'static str {
    let is_flat = reference.bounds.size().min_element() < AREA_TOLERANCE as f32 * reference.size();
    let lacks_area = model.area * MAX_AREA_RATIO < reference.area;
    if revolution(reference).is_some() {
        "check the arguments and the formula for the positions: angles are in radians, slices span 2π, and a sphere's stacks run from -π/2 to π/2"
    } else if is_flat && lacks_area {
        "check the arguments and the loops' bounds, and that each cell has two triangles"
    } else if is_flat || reference.border.is_empty() {
        "check the arguments and the formula for the positions: a side may be misplaced, as by a wrong sign"
    } else {
        "check the arguments and the formula for the positions: a patch's indices count from 0, and its Bernstein weights sum to 1"
    }
}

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
    let area_change = alignment.area(model) / reference_surface.area - 1.0;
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
        let hint = shape_hint(model, reference_surface);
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
    let hint = shape_hint(model, reference_surface);
    Finding::of_all(FindingKind::Shape, model, message, hint)
}

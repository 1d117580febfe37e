//! How an NRRD volume's voxels lie in space.

use glam::{Mat3, Vec3};
use orrery_geometry::input::{Diagnostic, Severity, number};

use super::header::Header;

/// The format's left-handed spaces with three axes, in lower case and without hyphens.
const LEFT_HANDED: [&str; 3] = ["leftanteriorsuperior", "las", "3dlefthanded"];
/// This takes left-anterior-superior to left-posterior-superior, the right-handed space of DICOM.
const TO_RIGHT_HANDED: Mat3 = Mat3::from_diagonal(Vec3::new(1.0, -1.0, 1.0));

/// The step from one voxel to the next along each axis, in a right-handed space.
pub(super) fn steps(
    header: &Header,
    size: [usize; 3],
    warnings: &mut Vec<Diagnostic>,
) -> Result<Mat3, Diagnostic> {
    let steps = match header.field("spacedirections") {
        Some(written) => directions(header, written, warnings)?,
        None => Mat3::from_diagonal(spacings(header, size, warnings)?),
    };
    if !steps.determinant().is_normal() {
        let fields = ["spacedirections", "spacings", "axismaxs"];
        let written = fields.into_iter().find_map(|name| header.field(name));
        return Err(header.wrong(
            written.unwrap_or_default(),
            "three spacings or directions that span a volume",
        ));
    }

    let space = header.field("space").unwrap_or_default();
    let space = space.to_ascii_lowercase().replace(['-', '_', ' '], "");
    Ok(if LEFT_HANDED.contains(&space.as_str()) {
        TO_RIGHT_HANDED * steps
    } else {
        steps
    })
}

/// The `space directions`, with 1 in place of each unknown component.
fn directions(
    header: &Header,
    written: &str,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Mat3, Diagnostic> {
    let stated: [f32; 9] = numbers(header, written, "three directions")?;
    if stated.iter().any(|component| component.is_nan()) {
        warnings.push(
            header
                .source
                .warning(written, "`nan` in a direction is read as 1"),
        );
    }
    let known = stated.map(|component| if component.is_nan() { 1.0 } else { component });
    Ok(Mat3::from_cols_array(&known))
}

/// Along each axis: its spacing, or else what its least and greatest positions imply, or else 1.
fn spacings(
    header: &Header,
    size: [usize; 3],
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec3, Diagnostic> {
    // The format writes what is unknown as not a number.
    let per_axis = |name: &str| match header.field(name) {
        Some(written) => numbers(header, written, "three numbers").map(Vec3::from),
        None => Ok(Vec3::NAN),
    };
    let stated = per_axis("spacings")?;
    if !stated.is_nan() {
        return Ok(stated);
    }
    let [mins, maxs] = ["axismins", "axismaxs"].map(|name| {
        per_axis(name).unwrap_or_else(|mut fault| {
            fault.severity = Severity::Warning;
            warnings.push(fault.hint("the field is ignored"));
            Vec3::NAN
        })
    });
    let extent = maxs - mins;

    // The extent runs between the outermost samples if they are nodes, and round their cells if not.
    let mut intervals = size.map(|count| count as f32);
    let centerings = header.field("centers").or(header.field("centerings"));
    for (intervals, centering) in intervals
        .iter_mut()
        .zip(centerings.unwrap_or_default().split_whitespace())
    {
        if centering.eq_ignore_ascii_case("node") {
            *intervals -= 1.0;
        }
    }
    let implied = extent / Vec3::from(intervals);
    let is_degenerate =
        stated.is_nan_mask() & (implied.cmpeq(Vec3::ZERO) | implied.abs().cmpeq(Vec3::INFINITY));
    if is_degenerate.any() {
        let message =
            "an axis has no usable length between its min and its max, so its spacing is 1";
        warnings.push(header.source.warning(header.required("axismaxs")?, message));
    }
    let known = Vec3::select(stated.is_nan_mask(), implied, stated);
    Ok(Vec3::select(
        known.is_nan_mask() | is_degenerate,
        Vec3::ONE,
        known,
    ))
}

fn numbers<const N: usize>(
    header: &Header,
    written: &str,
    need: &str,
) -> Result<[f32; N], Diagnostic> {
    let words = written
        .split([' ', '\t', '(', ')', ','])
        .filter(|word| !word.is_empty());
    let numbers: Option<Vec<f32>> = words
        .map(|word| Some(number::parse(word)? as f32))
        .collect();
    let numbers = numbers.and_then(|numbers| numbers.try_into().ok());
    numbers.ok_or_else(|| header.wrong(written, need))
}

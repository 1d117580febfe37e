//! How an NRRD volume's voxels lie in space.

use glam::{Mat3, Vec3};
use orrery_geometry::input::{Diagnostic, number};

use super::header::Header;

/// The format's left-handed spaces, without hyphens and without the `time` that may follow.
const LEFT_HANDED: [&str; 4] = ["leftanteriorsuperior", "las", "last", "3dlefthanded"];
/// This takes left-anterior-superior to left-posterior-superior, the right-handed space of DICOM.
const TO_RIGHT_HANDED: Mat3 = Mat3::from_diagonal(Vec3::new(1.0, -1.0, 1.0));

/// The step from one voxel to the next along each axis, in a right-handed space.
pub(super) fn steps(header: &Header, size: [usize; 3]) -> Result<Mat3, Diagnostic> {
    let steps = match header.field("spacedirections") {
        Some(written) => Mat3::from_cols_array(&numbers(header, written, "three directions")?),
        None => Mat3::from_diagonal(spacings(header, size)?),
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
    Ok(if LEFT_HANDED.contains(&space.trim_end_matches("time")) {
        TO_RIGHT_HANDED * steps
    } else {
        steps
    })
}

/// Along each axis: its spacing, or else what its least and greatest positions imply, or else 1.
fn spacings(header: &Header, size: [usize; 3]) -> Result<Vec3, Diagnostic> {
    // The format writes what is unknown as not a number.
    let per_axis = |name: &str| match header.field(name) {
        Some(written) => numbers(header, written, "three numbers").map(Vec3::from),
        None => Ok(Vec3::NAN),
    };
    let stated = per_axis("spacings")?;
    let extent = per_axis("axismaxs")? - per_axis("axismins")?;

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
    let known = Vec3::select(stated.is_nan_mask(), implied, stated);
    Ok(Vec3::select(known.is_nan_mask(), Vec3::ONE, known))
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

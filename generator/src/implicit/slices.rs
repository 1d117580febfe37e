//! Images, and the pages of TIFF files, as the slices of a volume.

use std::path::{Path, PathBuf};

use glam::{Mat3, Vec3};
use image::ImageFormat;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits;

use super::pages::{Pages, Slice};
use super::voxels::{Sample, Voxels, reserve};
use crate::Inputs;

/// In pixels.
const DEFAULT_SPACING: f32 = 1.0;
/// A file's spacing that is this near to the default gets no note.
const SPACING_TOLERANCE: f32 = 1e-3;

/// The slices face +Z, upright, and lie `spacing` pixels apart in the order of their names and pages.
pub(crate) fn read_slices(
    name: &Path,
    mut files: Vec<PathBuf>,
    spacing: Option<f32>,
    inputs: &dyn Inputs,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Voxels, Diagnostic> {
    let is_hidden = |file: &Path| {
        file.file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    files.retain(|file| ImageFormat::from_path(file).is_ok() && !is_hidden(file));
    files.sort_by_cached_key(|file| natural_order(&file.to_string_lossy()));

    let mut stack: Option<Voxels> = None;
    let mut stated_spacing = None;
    for file in &files {
        let (path, bytes) = inputs.read(file, limits::FILE_BYTES)?;
        let mut faults = Vec::new();
        let pages = Pages::open(&path, bytes, &mut faults).map_err(|error| error.in_file(&path))?;
        // The files of a folder tend to share a fault, so only the first is named.
        for fault in faults {
            if warnings.iter().all(|known| known.message != fault.message) {
                warnings.push(fault.in_file(&path));
            }
        }
        stated_spacing = stated_spacing.or(pages.spacing);

        let add = |slice: Slice| {
            let spacing = spacing.unwrap_or(DEFAULT_SPACING);
            let voxels = stack.get_or_insert_with(|| empty_stack(&slice, spacing));
            push(voxels, slice)
        };
        pages.for_each(add).map_err(|error| error.in_file(&path))?;
    }
    if let (None, Some(stated)) = (spacing, stated_spacing)
        && (stated - DEFAULT_SPACING).abs() > SPACING_TOLERANCE
    {
        let note = Diagnostic::note(format!("ImageJ puts these slices {stated} pixels apart"));
        warnings.push(note.in_file(name).hint(format!("add `--spacing {stated}`")));
    }

    let too_few = || Diagnostic::error("a volume needs at least two images or pages").in_file(name);
    stack
        .filter(|voxels| voxels.size[2] >= 2)
        .ok_or_else(too_few)
}

fn empty_stack(first: &Slice, spacing: f32) -> Voxels {
    let [width, height] = first.size;
    Voxels {
        size: [width, height, 0],
        steps: Mat3::from_diagonal(Vec3::new(1.0, -1.0, spacing)),
        sample: first.sample,
        bytes: Vec::new(),
    }
}

fn push(stack: &mut Voxels, slice: Slice) -> Result<(), Diagnostic> {
    let [width, height, depth] = stack.size;
    let expected = description([width, height], stack.sample);
    let found = description(slice.size, slice.sample);
    if found != expected {
        let message = format!("this slice is {found}, and the first is {expected}");
        return Err(Diagnostic::error(message));
    }
    stack.sample.room_for([width, height, (depth + 1).max(2)])?;

    reserve(&mut stack.bytes, slice.bytes.len())?;
    stack.bytes.extend(slice.bytes);
    stack.size[2] += 1;
    Ok(())
}

fn description([width, height]: [usize; 2], sample: Sample) -> String {
    let kind = match sample {
        Sample::U8 | Sample::U16 | Sample::U32 => "",
        Sample::I8 | Sample::I16 | Sample::I32 => " (signed)",
        Sample::F32 | Sample::F64 => " (floating-point)",
    };
    format!("{width}x{height} at {} bits{kind}", 8 * sample.bytes())
}

/// Sorts `slice2` before `slice10`.
fn natural_order(name: &str) -> Vec<(Option<u64>, Vec<u8>)> {
    let runs = name
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let number = |run| String::from_utf8_lossy(run).parse().ok();
    runs.map(|run| (number(run), run.to_ascii_lowercase()))
        .collect()
}

//! Images, and the pages of TIFF files, as the slices of a volume.

use std::path::{Path, PathBuf};

use glam::{Mat3, Vec3};
use image::{DynamicImage, ImageFormat};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits;

use super::pages::for_each_page;
use super::voxels::{Sample, Voxels};
use crate::Inputs;

/// The slices face +Z, upright, and lie `spacing` pixels apart in the order of their names and pages.
pub(crate) fn read_slices(
    name: &Path,
    mut files: Vec<PathBuf>,
    spacing: f32,
    inputs: &dyn Inputs,
) -> Result<Voxels, Diagnostic> {
    let is_hidden = |file: &Path| {
        file.file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    files.retain(|file| ImageFormat::from_path(file).is_ok() && !is_hidden(file));
    files.sort_by_cached_key(|file| natural_order(&file.to_string_lossy()));

    let mut stack: Option<Voxels> = None;
    for file in &files {
        let (path, bytes) = inputs.read(file, limits::FILE_BYTES)?;
        let add = |slice: DynamicImage| {
            let voxels = stack.get_or_insert_with(|| empty_stack(&slice, spacing));
            push(voxels, slice)
        };
        for_each_page(&path, bytes, add).map_err(|error| error.in_file(&path))?;
    }
    let too_few = || Diagnostic::error("a volume needs at least two images or pages").in_file(name);
    stack
        .filter(|voxels| voxels.size[2] >= 2)
        .ok_or_else(too_few)
}

fn empty_stack(first: &DynamicImage, spacing: f32) -> Voxels {
    Voxels {
        size: [first.width() as usize, first.height() as usize, 0],
        steps: Mat3::from_diagonal(Vec3::new(1.0, -1.0, spacing)),
        sample: sample_of(first),
        bytes: Vec::new(),
    }
}

fn push(stack: &mut Voxels, slice: DynamicImage) -> Result<(), Diagnostic> {
    let [width, height, depth] = stack.size;
    let expected = description(width, height, stack.sample);
    let found = description(
        slice.width() as usize,
        slice.height() as usize,
        sample_of(&slice),
    );
    if found != expected {
        let message = format!("this slice is {found}, and the first is {expected}");
        return Err(Diagnostic::error(message));
    }
    stack.sample.room_for([width, height, (depth + 1).max(2)])?;

    stack.size[2] += 1;
    let bytes = &mut stack.bytes;
    match stack.sample {
        Sample::U8 => bytes.extend(slice.into_luma8().iter()),
        Sample::U16 => bytes.extend(slice.to_luma16().iter().flat_map(|v| v.to_le_bytes())),
        _ => bytes.extend(slice.to_luma32f().iter().flat_map(|v| v.to_le_bytes())),
    }
    Ok(())
}

fn sample_of(image: &DynamicImage) -> Sample {
    match image.color().bytes_per_pixel() / image.color().channel_count() {
        1 => Sample::U8,
        2 => Sample::U16,
        _ => Sample::F32,
    }
}

fn description(width: usize, height: usize, sample: Sample) -> String {
    format!("{width}x{height} at {} bits", 8 * sample.bytes())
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

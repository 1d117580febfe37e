//! A folder of images as the slices of a volume.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use glam::{Mat3, Vec3};
use image::{DynamicImage, ImageFormat, ImageReader};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits;

use super::voxels::{Sample, Voxels};
use crate::Inputs;

/// The slices face +Z, upright, and lie `spacing` pixels apart in the order of their names.
pub(crate) fn read_slices(
    folder: &Path,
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
    if files.len() < 2 {
        return Err(Diagnostic::error("the folder needs at least two images").in_file(folder));
    }

    let first = read_image(&files[0], inputs)?;
    let sample = sample_of(&first);
    let size = [first.width() as usize, first.height() as usize, files.len()];
    let room = sample.room_for(size).map_err(|error| error.in_file(folder));
    let mut bytes = Vec::with_capacity(room?);
    let expected = description(&first);
    for file in &files {
        let slice = read_image(file, inputs)?;
        let found = description(&slice);
        if found != expected {
            let message = format!("this slice is {found}, and the first is {expected}");
            return Err(Diagnostic::error(message).in_file(file));
        }
        match sample {
            Sample::U8 => bytes.extend(slice.into_luma8().iter()),
            Sample::U16 => bytes.extend(slice.to_luma16().iter().flat_map(|v| v.to_le_bytes())),
            _ => bytes.extend(slice.to_luma32f().iter().flat_map(|v| v.to_le_bytes())),
        }
    }
    Ok(Voxels {
        size,
        steps: Mat3::from_diagonal(Vec3::new(1.0, -1.0, spacing)),
        sample,
        bytes,
    })
}

fn read_image(file: &Path, inputs: &dyn Inputs) -> Result<DynamicImage, Diagnostic> {
    let (path, bytes) = inputs.read(file, limits::FILE_BYTES)?;
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format();
    let decoded = reader.map_err(Into::into).and_then(|mut reader| {
        if let (None, Ok(format)) = (reader.format(), ImageFormat::from_path(file)) {
            reader.set_format(format);
        }
        reader.decode()
    });
    decoded.map_err(|cause| {
        Diagnostic::error(format!("cannot read the image: {cause}")).in_file(&path)
    })
}

fn sample_of(image: &DynamicImage) -> Sample {
    match image.color().bytes_per_pixel() / image.color().channel_count() {
        1 => Sample::U8,
        2 => Sample::U16,
        _ => Sample::F32,
    }
}

fn description(image: &DynamicImage) -> String {
    let bits = 8 * sample_of(image).bytes();
    format!("{}x{} at {bits} bits", image.width(), image.height())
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

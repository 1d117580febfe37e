//! Pictures and films on disk. Nothing here leaves a half-written file, even when interrupted.

mod compare;
mod film;
mod interrupt;

use std::io::{BufWriter, Write};
use std::path::Path;

pub use compare::Reference;
pub use film::{Destination, Film};
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{DynamicImage, ImageFormat, RgbaImage};
pub use interrupt::{catch_interrupts, check_interrupt};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::write_whole;

/// The format of a still picture that `path`'s extension names.
pub fn picture_format(path: &Path) -> Result<ImageFormat, Diagnostic> {
    ImageFormat::from_path(path)
        .ok()
        .filter(|format| matches!(format, ImageFormat::Png | ImageFormat::Jpeg))
        .ok_or_else(|| {
            Diagnostic::error("the output's extension names no format")
                .in_file(path)
                .hint("use .png or .jpg for pictures; .gif, .mp4 or .webm for a film")
        })
}

/// Keeps the alpha channel only if `transparent`.
pub fn save_picture(picture: RgbaImage, path: &Path, transparent: bool) -> Result<(), Diagnostic> {
    let format = picture_format(path)?;
    let picture = DynamicImage::from(picture);
    let picture = if transparent && format == ImageFormat::Png {
        picture
    } else {
        picture.into_rgb8().into()
    };
    write_whole(path, |file| {
        let mut out = BufWriter::new(file);
        match format {
            ImageFormat::Png => picture.write_with_encoder(PngEncoder::new_with_quality(
                &mut out,
                CompressionType::Level(3),
                FilterType::Adaptive,
            )),
            _ => picture.write_with_encoder(image::codecs::jpeg::JpegEncoder::new_with_quality(
                &mut out, 92,
            )),
        }
        .map_err(std::io::Error::other)?;
        out.flush()
    })
}

//! Single images, as PNG or JPEG.

use std::io::{BufWriter, Write};
use std::path::Path;

use image::buffer::ConvertBuffer;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{DynamicImage, ImageFormat, RgbaImage};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::write_whole;

/// Higher levels take far longer and gain little.
const PNG_COMPRESSION: CompressionType = CompressionType::Level(3);
/// High enough for stars and thin lines not to ring.
const JPEG_QUALITY: u8 = 92;

/// The format of a still image that `path`'s extension names.
pub fn image_format(path: &Path) -> Result<ImageFormat, Diagnostic> {
    ImageFormat::from_path(path)
        .ok()
        .filter(|format| matches!(format, ImageFormat::Png | ImageFormat::Jpeg))
        .ok_or_else(|| {
            Diagnostic::error("the output's extension names no format")
                .in_file(path)
                .hint("use .png or .jpg for images; .gif, .mp4 or .webm for a video")
        })
}

/// Keeps the alpha channel only if `transparent`.
pub fn save_image(image: RgbaImage, path: &Path, transparent: bool) -> Result<(), Diagnostic> {
    let format = image_format(path)?;
    write_whole(path, |file| {
        let mut out = BufWriter::new(file);
        encode_image(image, format, transparent, &mut out).map_err(std::io::Error::other)?;
        out.flush()
    })
}

/// As PNG if `format` says so, and otherwise as JPEG.
pub(super) fn encode_image(
    image: RgbaImage,
    format: ImageFormat,
    transparent: bool,
    out: &mut impl Write,
) -> image::ImageResult<()> {
    let is_png = format == ImageFormat::Png;
    let image = if transparent && is_png {
        DynamicImage::ImageRgba8(image)
    } else {
        DynamicImage::ImageRgb8(image.convert())
    };
    if is_png {
        image.write_with_encoder(PngEncoder::new_with_quality(
            out,
            PNG_COMPRESSION,
            FilterType::Adaptive,
        ))
    } else {
        image.write_with_encoder(JpegEncoder::new_with_quality(out, JPEG_QUALITY))
    }
}

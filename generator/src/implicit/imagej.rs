//! What ImageJ says of a stack in the `ImageDescription` of a TIFF's first page.

use std::io::Cursor;

use orrery_geometry::input::Diagnostic;
use tiff::decoder::Decoder;
use tiff::decoder::ifd::Value;
use tiff::tags::Tag;

pub(super) struct ImageJ {
    /// Lines of `key=value`.
    description: String,
    pixels_per_unit: f64,
}

impl ImageJ {
    /// `None` unless ImageJ describes the decoder's current page.
    pub fn read(decoder: &mut Decoder<Cursor<&[u8]>>) -> Option<Self> {
        let description = decoder.get_tag_ascii_string(Tag::ImageDescription).ok()?;
        let pixels_per_unit = match decoder.get_tag(Tag::XResolution) {
            Ok(Value::Rational(pixels, units)) => f64::from(pixels) / f64::from(units),
            _ => 1.0,
        };
        description.starts_with("ImageJ=").then_some(Self {
            description,
            pixels_per_unit,
        })
    }

    fn number(&self, key: &str) -> Option<f64> {
        let mut pairs = self
            .description
            .lines()
            .filter_map(|line| line.split_once('='));
        let (_, value) = pairs.find(|&(name, _)| name == key)?;
        value.trim().parse().ok()
    }

    /// Fails unless the file's pages are the slices of one volume.
    pub fn check(&self, page_count: usize) -> Result<(), Diagnostic> {
        let [channels, slices, frames] =
            ["channels", "slices", "frames"].map(|key| self.number(key).unwrap_or(1.0));
        if channels > 1.0 {
            let message =
                format!("this ImageJ stack has {channels} channels, and a volume has one");
            return Err(Diagnostic::error(message).hint("split the channels, and save one of them"));
        }
        if slices > 1.0 && frames > 1.0 {
            let message = format!(
                "this ImageJ stack has {frames} frames of {slices} slices, and a volume is one frame"
            );
            return Err(Diagnostic::error(message).hint("save a single frame"));
        }
        if let Some(images) = self
            .number("images")
            .filter(|&images| images != page_count as f64)
        {
            let message = format!(
                "this ImageJ stack has {images} images, but its TIFF directories list {page_count}"
            );
            return Err(Diagnostic::error(message).hint("save it as an image sequence or as NRRD"));
        }
        Ok(())
    }

    /// The distance between slices in pixels, if the file gives one.
    pub fn spacing(&self) -> Option<f32> {
        let spacing = self.number("spacing")?.abs() * self.pixels_per_unit;
        Some(spacing as f32).filter(|spacing| spacing.is_normal())
    }
}

//! The images in one file: the pages of a TIFF, or the single image of another format.

use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageFormat, ImageReader};
use orrery_geometry::input::Diagnostic;
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::{SampleFormat, Tag};
use tiff::{ColorType, TiffResult};

use super::imagej::ImageJ;
use super::voxels::Sample;

/// The bits of `NewSubfileType` that mark a thumbnail and a transparency mask.
const NOT_A_PAGE: u32 = 0b101;
/// The version in the header of a BigTIFF, whose offsets have eight bytes in place of four.
const BIG_TIFF: u8 = 43;
/// The most bits in a grey sample that the `image` crate decodes.
const WIDEST_PLAIN_GREY: u8 = 16;

type TiffDecoder<'a> = Decoder<Cursor<&'a [u8]>>;

/// The grey values of one image.
pub(super) struct Slice {
    pub size: [usize; 2],
    pub sample: Sample,
    /// Little-endian, row after row.
    pub bytes: Vec<u8>,
}

/// A file of one or more images.
pub(super) struct Pages {
    bytes: Vec<u8>,
    format: ImageFormat,
    /// Those of a TIFF's directories that hold slices.
    directories: Vec<Directory>,
    /// The distance between slices in pixels, if the file gives one.
    pub spacing: Option<f32>,
}

/// A TIFF's image file directory.
#[derive(Clone, Copy)]
struct Directory {
    offset: u64,
    pixel_count: u64,
    is_page: bool,
}

impl Pages {
    /// Finds the pages in `bytes`, which are the contents of `file`.
    pub fn open(
        file: &Path,
        bytes: Vec<u8>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let format = image::guess_format(&bytes).or_else(|_| ImageFormat::from_path(file));
        let format = format.map_err(unreadable)?;
        let mut directories = Vec::new();
        let mut spacing = None;
        if format == ImageFormat::Tiff {
            let mut decoder = Decoder::new(Cursor::new(&bytes[..])).map_err(unreadable)?;
            let imagej = ImageJ::read(&mut decoder);
            directories = page_directories(&mut decoder, warnings).map_err(unreadable)?;
            if let Some(imagej) = imagej {
                imagej.check(directories.len())?;
                spacing = imagej.spacing();
            }
        }
        Ok(Self {
            bytes,
            format,
            directories,
            spacing,
        })
    }

    /// Calls `visit` with each page in turn.
    pub fn for_each(
        mut self,
        mut visit: impl FnMut(Slice) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        if self.format != ImageFormat::Tiff {
            return visit(decode(&self.bytes, self.format)?);
        }
        // The `image` crate decodes only the page that the header points to, so each takes that place in turn.
        for directory in self.directories {
            point_header_at(&mut self.bytes, directory.offset);
            visit(decode_tiff(&self.bytes)?)?;
        }
        Ok(())
    }
}

fn unreadable(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot read the image: {cause}"))
}

impl Directory {
    fn current(decoder: &mut TiffDecoder) -> TiffResult<Self> {
        let (width, height) = decoder.dimensions()?;
        let kind: Option<u32> = decoder
            .find_tag_unsigned(Tag::NewSubfileType)
            .unwrap_or(None);
        Ok(Self {
            offset: decoder.ifd_pointer().map_or(0, |pointer| pointer.0),
            pixel_count: u64::from(width) * u64::from(height),
            is_page: kind.unwrap_or(0) & NOT_A_PAGE == 0,
        })
    }
}

/// The directories that hold neither thumbnails nor masks, or else the first one.
fn page_directories(
    decoder: &mut TiffDecoder,
    warnings: &mut Vec<Diagnostic>,
) -> TiffResult<Vec<Directory>> {
    let first = Directory::current(decoder)?;
    let mut pages = vec![first];
    while decoder.more_images() {
        if decoder.next_image().is_err() {
            let warning = Diagnostic::warning(
                "a later page cannot be read, so it and any after it are left out",
            );
            warnings.push(warning.hint("the file may be cut off"));
            break;
        }
        pages.push(Directory::current(decoder)?);
    }

    pages.retain(|directory| directory.is_page);
    let Some(full_size) = pages.first().map(|page| page.pixel_count) else {
        return Ok(vec![first]);
    };
    while pages.pop_if(|last| last.pixel_count < full_size).is_some() {
        warnings.push(Diagnostic::warning(
            "the last page is smaller than the first, so it is left out as a thumbnail",
        ));
    }
    Ok(pages)
}

/// Overwrites the header's offset of the first directory: bytes 4 to 7 of a TIFF, or 8 to 15 of a BigTIFF.
fn point_header_at(bytes: &mut [u8], offset: u64) {
    let is_big_endian = bytes.starts_with(b"MM");
    let width = if bytes[2..4].contains(&BIG_TIFF) {
        size_of::<u64>()
    } else {
        size_of::<u32>()
    };
    let field = &mut bytes[width..2 * width];
    field.copy_from_slice(&offset.to_le_bytes()[..width]);
    if is_big_endian {
        field.reverse();
    }
}

/// A TIFF's first page. The `image` crate has no signed, floating-point or 32-bit grey, so `tiff` decodes those.
fn decode_tiff(bytes: &[u8]) -> Result<Slice, Diagnostic> {
    let mut decoder = Decoder::new(Cursor::new(bytes)).map_err(unreadable)?;
    let Ok(ColorType::Gray(bits)) = decoder.colortype() else {
        return decode(bytes, ImageFormat::Tiff);
    };
    let format: Option<u16> = decoder.find_tag_unsigned(Tag::SampleFormat).unwrap_or(None);
    let is_unsigned = format.is_none_or(|format| format == SampleFormat::Uint.to_u16());
    if is_unsigned && bits <= WIDEST_PLAIN_GREY {
        return decode(bytes, ImageFormat::Tiff);
    }

    let (width, height) = decoder.dimensions().map_err(unreadable)?;
    let size = [width as usize, height as usize];
    let (sample, bytes) = match decoder.read_image().map_err(unreadable)? {
        DecodingResult::I8(values) => (Sample::I8, to_bytes(&values, i8::to_le_bytes)),
        DecodingResult::I16(values) => (Sample::I16, to_bytes(&values, i16::to_le_bytes)),
        DecodingResult::I32(values) => (Sample::I32, to_bytes(&values, i32::to_le_bytes)),
        DecodingResult::U32(values) => (Sample::U32, to_bytes(&values, u32::to_le_bytes)),
        DecodingResult::F32(values) => (Sample::F32, to_bytes(&values, f32::to_le_bytes)),
        DecodingResult::F64(values) => (Sample::F64, to_bytes(&values, f64::to_le_bytes)),
        _ => return Err(unsupported(bits)),
    };
    // Samples of 12 or 24 bits come packed.
    if usize::from(bits) != 8 * sample.bytes() {
        return Err(unsupported(bits));
    }
    Ok(Slice {
        size,
        sample,
        bytes,
    })
}

fn unsupported(bits: u8) -> Diagnostic {
    Diagnostic::error(format!("this kind of {bits}-bit sample is not supported"))
        .hint("save the image as integers of 8, 16 or 32 bits, or as 32-bit floats")
}

fn decode(bytes: &[u8], format: ImageFormat) -> Result<Slice, Diagnostic> {
    let reader = ImageReader::with_format(Cursor::new(bytes), format);
    let image: DynamicImage = reader.decode().map_err(unreadable)?;
    let size = [image.width() as usize, image.height() as usize];
    let (sample, bytes) = match image.color().bytes_per_pixel() / image.color().channel_count() {
        1 => (Sample::U8, image.into_luma8().into_raw()),
        2 => (
            Sample::U16,
            to_bytes(&image.into_luma16(), u16::to_le_bytes),
        ),
        _ => (Sample::F32, to_bytes(&image.to_luma32f(), f32::to_le_bytes)),
    };
    Ok(Slice {
        size,
        sample,
        bytes,
    })
}

fn to_bytes<T: Copy, const N: usize>(values: &[T], encode: impl Fn(T) -> [u8; N]) -> Vec<u8> {
    values.iter().flat_map(|&value| encode(value)).collect()
}

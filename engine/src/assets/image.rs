//! Decodes textures. The format is recognised from the file's content, not from its name.

use std::hash::BuildHasher;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use glam::{Vec2, Vec4};
use image::buffer::ConvertBuffer;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbaImage};
use orrery_geometry::formats::TextureSource;
use orrery_geometry::input::{Diagnostic, Severity};
use orrery_geometry::limits::{FILE_BYTES, check_memory};
use orrery_geometry::output::real_path;
use orrery_geometry::srgb;

use super::cache::Store;
use super::files::{Files, Found};
use super::{bumps, mipmaps};
use crate::scene::limits::TEXTURE_PIXELS;

/// Memory use peaks while the decoded image, its conversion and its mipmaps all exist.
const PEAK_BYTES_PER_PIXEL: usize = 12;

pub struct Image {
    /// The mipmap levels, largest first, each with its top row first. A software driver is far slower to make them.
    pub levels: Vec<RgbaImage>,
    pub has_alpha: bool,
    /// The file that it came from, if that is a PNG or JPEG that looks the same.
    pub encoded: Option<Arc<[u8]>>,
    flipped: OnceLock<Arc<Image>>,
    alpha_dilated: OnceLock<Arc<Image>>,
}

impl Image {
    fn new(levels: Vec<RgbaImage>, has_alpha: bool, encoded: Option<Arc<[u8]>>) -> Self {
        Self {
            levels,
            has_alpha,
            encoded,
            flipped: OnceLock::new(),
            alpha_dilated: OnceLock::new(),
        }
    }

    /// The mean colour, from 0 to 1, which is the last mipmap level.
    pub fn mean(&self) -> Vec4 {
        let smallest = self.levels.last().map_or([0; 4], |level| level[(0, 0)].0);
        Vec4::from(smallest.map(f32::from)) / 255.0
    }

    /// The same image upside down.
    pub fn flipped(&self) -> &Arc<Self> {
        self.flipped.get_or_init(|| {
            let levels = self.levels.iter().map(image::imageops::flip_vertical);
            Arc::new(Self::new(levels.collect(), self.has_alpha, None))
        })
    }

    /// The same image for blending: transparent texels take their neighbours' colour, so filtering leaves no
    /// dark fringe.
    pub fn alpha_dilated(&self) -> &Arc<Self> {
        self.alpha_dilated.get_or_init(|| {
            let levels = mipmaps::alpha_weighted(self.levels[0].clone());
            Arc::new(Self::new(levels, self.has_alpha, self.encoded.clone()))
        })
    }

    /// Nearest-neighbour sampling with repeat wrapping. Channels run from 0 to 1.
    pub fn sample(&self, uv: Vec2) -> Vec4 {
        let texel_index = |coordinate: f32, size: u32| {
            (((coordinate - coordinate.floor()) * size as f32) as u32).min(size - 1)
        };
        let pixels = &self.levels[0];
        let texel = pixels.get_pixel(
            texel_index(uv.x, pixels.width()),
            texel_index(-uv.y, pixels.height()),
        );
        Vec4::from(texel.0.map(f32::from)) / 255.0
    }
}

/// How an image is converted as it is read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Conversion {
    /// It is rotated as its EXIF orientation says, as photo viewers do.
    Upright,
    AsStored,
    /// If it is grey, it is a bump map and is converted to a normal map.
    Bumps,
}

#[derive(PartialEq, Eq, Hash)]
pub enum ImageKey {
    /// With its real path.
    File(PathBuf, Conversion),
    /// With the hash of its bytes.
    Embedded(u64, Conversion),
}

/// A missing or unreadable image gives a warning. An image over the size limit gives an error.
pub(super) fn load(
    source: &TextureSource,
    conversion: Conversion,
    folder: &Path,
    files: &Files,
    store: &Store<ImageKey, Image>,
) -> (Option<Arc<Image>>, Vec<Diagnostic>) {
    let mut diagnostics = Vec::new();
    let outcome = match source {
        TextureSource::Embedded(bytes) => {
            let key = ImageKey::Embedded(
                foldhash::fast::FixedState::default().hash_one(bytes),
                conversion,
            );
            store.get(key, files, &mut diagnostics, |_| decode(bytes, conversion))
        }
        TextureSource::File(name) => match files.find(name, folder) {
            Ok(Found { path, remark }) => {
                diagnostics.extend(remark);
                let key = ImageKey::File(real_path(&path), conversion);
                store.get(key, files, &mut diagnostics, |build| {
                    build.depend_on(&path);
                    decode(&files.read(&path, FILE_BYTES)?, conversion)
                        .map_err(|error| error.in_file(&path))
                })
            }
            Err(lost) => Err(as_warning(lost.explain("texture", name))),
        },
    };

    let image = outcome.map_err(|problem| diagnostics.push(problem)).ok();
    (image, diagnostics)
}

fn as_warning(mut problem: Diagnostic) -> Diagnostic {
    problem.severity = Severity::Warning;
    problem.message += "; drawing without it";
    problem
}

fn decode(bytes: &[u8], conversion: Conversion) -> Result<Image, Diagnostic> {
    // TGA alone has no signature.
    let format = image::guess_format(bytes)
        .ok()
        .filter(ImageFormat::reading_enabled);
    let reader = || {
        let mut reader =
            ImageReader::with_format(Cursor::new(bytes), format.unwrap_or(ImageFormat::Tga));
        reader.no_limits();
        reader
    };
    let unreadable = |cause: image::ImageError| {
        let cause = if format.is_some() {
            cause.to_string()
        } else {
            "its format is not known".into()
        };
        as_warning(
            Diagnostic::error(format!("cannot read the image: {cause}"))
                .hint("save it as PNG or JPEG"),
        )
    };
    let (width, height) = reader().into_dimensions().map_err(unreadable)?;
    let area = u64::from(width) * u64::from(height);
    if area > TEXTURE_PIXELS || area == 0 {
        let message =
            format!("the image is {width} by {height}; the limit is 1 to {TEXTURE_PIXELS} pixels");
        return Err(Diagnostic::error(message).hint("scale it to 16384 by 16384 at most"));
    }
    check_memory(PEAK_BYTES_PER_PIXEL * area as usize, "the image")?;
    let mut decoder = reader().into_decoder().map_err(unreadable)?;
    let mut orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let is_common = matches!(format, Some(ImageFormat::Png | ImageFormat::Jpeg));
    let is_as_encoded =
        is_common && orientation == Orientation::NoTransforms && conversion != Conversion::Bumps;
    if conversion == Conversion::AsStored {
        orientation = Orientation::NoTransforms;
    }

    let mut decoded = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
    decoded.apply_orientation(orientation);

    let may_have_alpha = decoded.color().has_alpha();
    let mut pixels = match decoded {
        // The general conversion is colour-managed, and takes as long as decoding.
        DynamicImage::ImageRgb8(opaque) => opaque.convert(),
        DynamicImage::ImageRgb32F(mut light) => {
            for texel in light.pixels_mut() {
                let clipped = glam::Vec3::from(texel.0).min(glam::Vec3::ONE);
                texel.0 = srgb::from_linear(clipped).into();
            }
            light.convert()
        }
        other => other.into_rgba8(),
    };
    // Some programs write an alpha channel of zeros and mean nothing by it.
    if may_have_alpha
        && format != Some(ImageFormat::Png)
        && pixels.pixels().all(|texel| texel[3] == 0)
    {
        for texel in pixels.pixels_mut() {
            texel[3] = u8::MAX;
        }
    }
    if conversion == Conversion::Bumps {
        pixels = bumps::to_normal_map(pixels);
    }
    let has_alpha = may_have_alpha && pixels.pixels().any(|texel| texel[3] < u8::MAX);
    let encoded = is_as_encoded.then(|| bytes.into());
    Ok(Image::new(
        mipmaps::box_filtered(pixels),
        has_alpha,
        encoded,
    ))
}

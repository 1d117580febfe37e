//! The images that show comparisons: one side by side, or many on a contact sheet.

use ab_glyph::{Font, ScaleFont, point};
use image::{Pixel, Rgba, RgbaImage, imageops};

use super::Comparison;
use crate::assets::font::label_font;

/// The side of each of a tile's three panels, in pixels.
const PANEL: u32 = 256;
const CAPTION_HEIGHT: u32 = 26;
const TYPE_HEIGHT: f32 = 16.0;
const GAP: u32 = 6;
const BACKGROUND: Rgba<u8> = Rgba([40, 42, 50, 255]);
const PASSED: Rgba<u8> = Rgba([140, 230, 140, 255]);
const FAILED: Rgba<u8> = Rgba([255, 130, 120, 255]);

fn panels(comparison: &Comparison) -> [&RgbaImage; 3] {
    let difference = &comparison.difference;
    [
        &difference.viewport.image,
        &comparison.image,
        &difference.marked,
    ]
}

/// The reference, the image and their differences.
pub fn side_by_side(comparison: &Comparison) -> RgbaImage {
    let (width, height) = comparison.image.dimensions();
    let mut sheet = RgbaImage::new(3 * width, height);
    for (index, panel) in (0..).zip(panels(comparison)) {
        imageops::replace(&mut sheet, panel, index * i64::from(width), 0);
    }
    sheet
}

/// The image within [`PANEL`]. A pixel is the brightest of those that it covers, so thin lines stay visible.
fn thumbnail(image: &RgbaImage) -> RgbaImage {
    let longest = image.width().max(image.height()).max(PANEL);
    let mut small = RgbaImage::from_pixel(PANEL, PANEL, Rgba([0, 0, 0, 255]));
    for (x, y, pixel) in image.enumerate_pixels() {
        small[(x * PANEL / longest, y * PANEL / longest)].apply2(pixel, u8::max);
    }
    small
}

fn write(tile: &mut RgbaImage, text: &str, colour: Rgba<u8>) {
    let font = label_font();
    let font = font.as_scaled(TYPE_HEIGHT);
    let mut pen = 0.0;
    for letter in text.chars() {
        let mut glyph = font.scaled_glyph(letter);
        glyph.position = point(pen, TYPE_HEIGHT);
        pen += font.h_advance(glyph.id);
        let Some(outline) = font.outline_glyph(glyph) else {
            continue;
        };
        let low = outline.px_bounds().min;
        outline.draw(|x, y, coverage| {
            let [x, y] = [low.x + x as f32, low.y + y as f32].map(|place| place as u32);
            if let Some(pixel) = tile.get_pixel_mut_checked(x, y) {
                // The root thickens the light typeface.
                let alpha = (255.0 * coverage.sqrt()) as u8;
                pixel.blend(&Rgba([colour[0], colour[1], colour[2], alpha]));
            }
        });
    }
}

/// A tile for each scene: its verdict above small copies of its three panels.
#[derive(Default)]
pub struct ContactSheet {
    tiles: Vec<RgbaImage>,
}

impl ContactSheet {
    const TILE: [u32; 2] = [3 * PANEL, CAPTION_HEIGHT + PANEL];

    /// Whether an image of this size could be a contact sheet.
    pub fn could_have_size((width, height): (u32, u32)) -> bool {
        let [tile_width, tile_height] = Self::TILE.map(|side| side + GAP);
        width % tile_width == GAP && height % tile_height == GAP
    }

    /// A scene that could not be compared has only its caption.
    pub fn add(&mut self, caption: &str, passes: bool, comparison: Option<&Comparison>) {
        let [width, height] = Self::TILE;
        let mut tile = RgbaImage::from_pixel(width, height, BACKGROUND);
        write(&mut tile, caption, if passes { PASSED } else { FAILED });
        for (index, panel) in (0..).zip(comparison.into_iter().flat_map(panels)) {
            let left = index * i64::from(PANEL);
            imageops::replace(&mut tile, &thumbnail(panel), left, CAPTION_HEIGHT.into());
        }
        self.tiles.push(tile);
    }

    /// The tiles in rows, on a sheet that is roughly square.
    pub fn finish(self) -> RgbaImage {
        let [width, height] = Self::TILE.map(|side| side + GAP);
        let count = self.tiles.len() as u32;
        let columns = (count * height / width).isqrt().max(1);
        let rows = count.div_ceil(columns);
        let mut sheet =
            RgbaImage::from_pixel(columns * width + GAP, rows * height + GAP, BACKGROUND);
        for (index, tile) in (0..).zip(&self.tiles) {
            let left = GAP + index % columns * width;
            let top = GAP + index / columns * height;
            imageops::replace(&mut sheet, tile, left.into(), top.into());
        }
        sheet
    }
}

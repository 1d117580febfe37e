//! A reference image, and the search for the viewport in it.
//!
//! A screenshot may have a title bar and borders, and may be cut short. The search tries only offsets that
//! the screenshot itself allows: were it free, it would also hide a camera that looks a little aside.

use std::ops::Range;
use std::path::Path;

use image::{Rgba, RgbaImage};
use orrery_geometry::input::{Diagnostic, read_file};
use orrery_geometry::limits::FILE_BYTES;

/// The most that a window's decorations and shadow may add to the width, and to the height.
const DECORATIONS: [i64; 2] = [128, 160];
/// The same for a plain border and title bar, which are assumed even where they cannot be seen.
const PLAIN_DECORATIONS: [i64; 2] = [20, 80];
/// A screenshot may lack one in this many of the viewport's rows or columns.
const LOST_ONE_IN: i64 = 16;
/// Along an axis with no visible edge, the viewport is within this many pixels of its usual place.
const UNSEEN_SLACK: u64 = 2;
/// Colours are alike if no channel differs by more than this.
const ALIKE: u8 = 12;
/// This many of the image's pixels are enough to choose among the offsets.
const SAMPLES: usize = 2000;

pub struct Reference {
    image: RgbaImage,
    /// Where the viewport's top left corner may be, likeliest first.
    offsets: Vec<[i64; 2]>,
}

/// The part of a reference that shows the scene.
pub struct Viewport {
    /// It has the size of the scene's image, and is black where the reference is cut off.
    pub image: RgbaImage,
    /// The columns and the rows that the reference has.
    pub covered: [Range<u32>; 2],
}

impl Viewport {
    /// How many of the scene's columns, and of its rows, the reference lacks.
    pub fn missing_lines(&self) -> [usize; 2] {
        let size = [self.image.width(), self.image.height()];
        [0, 1].map(|axis| size[axis] as usize - self.covered[axis].len())
    }
}

/// What a screenshot shows where one side of the viewport would be.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    /// A visible edge between the scene and a decoration.
    Edge,
    /// The screenshot ends here.
    Boundary,
    /// A line of one colour: a margin, or an empty part of the scene.
    Blank,
    /// It lies outside the screenshot.
    Lost,
    /// The scene goes on, so this is no side.
    Scene,
}

fn contrast(one: Rgba<u8>, other: Rgba<u8>) -> u8 {
    let channel = |index: usize| one[index].abs_diff(other[index]);
    channel(0).max(channel(1)).max(channel(2))
}

/// The side between the lines `inside` and `outside`, which are columns for axis 0 and rows for axis 1.
fn side(image: &RgbaImage, axis: usize, inside: i64, outside: i64) -> Side {
    let extent = [image.width(), image.height()];
    let lines = 0..i64::from(extent[axis]);
    if !lines.contains(&inside) {
        return Side::Lost;
    }
    if !lines.contains(&outside) {
        return Side::Boundary;
    }

    // The ends of a line cross the other two sides' decorations.
    let length = extent[1 - axis];
    let middle = length / 6..length - length / 6;
    let at = |line: i64, along: u32| match axis {
        0 => image[(line as u32, along)],
        _ => image[(along, line as u32)],
    };
    let steps = |&along: &u32| contrast(at(inside, along), at(outside, along)) > ALIKE;
    let is_plain = |along| contrast(at(outside, along), at(outside, middle.start)) <= ALIKE;
    if 2 * middle.clone().filter(steps).count() > middle.len() {
        Side::Edge
    } else if middle.clone().all(is_plain) {
        Side::Blank
    } else {
        Side::Scene
    }
}

/// The offsets along one axis at which a viewport of `length` may start, the `usual` one first.
fn starts(image: &RgbaImage, axis: usize, length: u32, usual: i64) -> Vec<i64> {
    let length = i64::from(length);
    let spare = i64::from([image.width(), image.height()][axis]) - length;
    let most_lost = length / LOST_ONE_IN;
    if !(-most_lost..=DECORATIONS[axis]).contains(&spare) {
        return Vec::new();
    }

    let is_framed = |&start: &i64| {
        let end = start + length;
        let sides = [
            side(image, axis, start, start - 1),
            side(image, axis, end - 1, end),
        ];
        let is_cut_off_and_padded = sides.contains(&Side::Lost) && sides.contains(&Side::Blank);
        // Without an edge to hold it, the viewport would follow a scene that is out of place.
        let is_anchored = sides.contains(&Side::Edge) || start.abs_diff(usual) <= UNSEEN_SLACK;
        is_anchored && !sides.contains(&Side::Scene) && !is_cut_off_and_padded
    };
    let mut starts: Vec<i64> = (-most_lost..=spare + most_lost).filter(is_framed).collect();
    if (0..=PLAIN_DECORATIONS[axis]).contains(&spare) && !starts.contains(&usual) {
        starts.push(usual);
    }
    starts.sort_by_key(|start| start.abs_diff(usual));
    starts
}

/// Pixels on both sides of the image's edges, which are all that can tell one offset from another.
fn edge_samples(image: &RgbaImage) -> Vec<(u32, u32)> {
    let mut pairs = Vec::new();
    for y in 1..image.height() {
        for x in 1..image.width() {
            for neighbour in [(x - 1, y), (x, y - 1)] {
                if contrast(image[(x, y)], image[neighbour]) > ALIKE {
                    pairs.push([(x, y), neighbour]);
                }
            }
        }
    }
    let stride = 1 + 2 * pairs.len() / SAMPLES;
    pairs.into_iter().step_by(stride).flatten().collect()
}

impl Reference {
    /// Reads a reference for images of `size`.
    pub fn read(path: &Path, [width, height]: [u32; 2]) -> Result<Self, Diagnostic> {
        let unreadable =
            |cause| Diagnostic::error(format!("cannot read the reference: {cause}")).in_file(path);
        let image = image::load_from_memory(&read_file(path, FILE_BYTES)?)
            .map_err(unreadable)?
            .into_rgba8();

        // Usually the borders are equal, and the rest of the height is a title bar.
        let border = (i64::from(image.width()) - i64::from(width)) / 2;
        let top = (i64::from(image.height()) - i64::from(height) - border.max(0)).max(0);
        let lefts = starts(&image, 0, width, border);
        let tops = starts(&image, 1, height, top);
        let row = |&top: &i64| lefts.iter().map(move |&left| [left, top]);
        let offsets: Vec<[i64; 2]> = tops.iter().flat_map(row).collect();
        if offsets.is_empty() {
            let message = format!(
                "the reference is {}x{}, but the image is {width}x{height}",
                image.width(),
                image.height()
            );
            return Err(Diagnostic::error(message)
                .in_file(path)
                .hint("match it with --size; a window's border and title bar are allowed for"));
        }
        Ok(Self { image, offsets })
    }

    /// The viewport at the offset that best matches `image`.
    pub fn viewport(&self, image: &RgbaImage) -> Viewport {
        let [left, top] = self.best_offset(image);
        let covered = |offset: i64, extent: u32, length: u32| {
            let clamped = |line: i64| (line - offset).clamp(0, length.into()) as u32;
            clamped(0)..clamped(extent.into())
        };
        let columns = covered(left, self.image.width(), image.width());
        let rows = covered(top, self.image.height(), image.height());

        // Row by row, since the search for a moment does this for every frame.
        let mut cropped = RgbaImage::new(image.width(), image.height());
        let start =
            |image: &RgbaImage, x: i64, y: i64| 4 * (y * i64::from(image.width()) + x) as usize;
        let x = i64::from(columns.start);
        let bytes = 4 * columns.len();
        for y in rows.clone().map(i64::from) {
            let from = &self.image.as_raw()[start(&self.image, left + x, top + y)..][..bytes];
            cropped.as_mut()[start(image, x, y)..][..bytes].copy_from_slice(from);
        }
        Viewport {
            image: cropped,
            covered: [columns, rows],
        }
    }

    fn best_offset(&self, image: &RgbaImage) -> [i64; 2] {
        if let [only] = self.offsets[..] {
            return only;
        }
        let samples = edge_samples(image);
        let distance = |&[left, top]: &[i64; 2]| -> u32 {
            let at = |&(x, y): &(u32, u32)| {
                let column = u32::try_from(left + i64::from(x)).ok()?;
                let row = u32::try_from(top + i64::from(y)).ok()?;
                let theirs = self.image.get_pixel_checked(column, row)?;
                Some(contrast(image[(x, y)], *theirs))
            };
            let contrasts = samples
                .iter()
                .map(|sample| at(sample).unwrap_or(u8::MAX / 2));
            contrasts.map(u32::from).sum()
        };
        let best = self.offsets.iter().copied().min_by_key(distance);
        best.unwrap_or_default()
    }
}

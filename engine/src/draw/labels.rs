//! Labels for groups: set in type once, and placed each frame so that none overlaps another.

use std::sync::atomic::{AtomicU64, Ordering};

use ab_glyph::{Font, FontRef, ScaleFont, point};
use foldhash::HashMap;
use glam::{DVec2, Vec2};

use super::{Frame, Visible};

/// Height of the type, in points.
const SIZE: f32 = 15.0;
const ATLAS_SIDE: usize = 2048;
const MOST_SHOWN: usize = 200;
const MOST_CHARACTERS: usize = 48;

static VERSIONS: AtomicU64 = AtomicU64::new(1);

/// Rectangles in pixels from the top left: in the picture, and in the atlas.
#[derive(Clone, Copy, Debug)]
pub struct Label {
    pub corner: [f32; 2],
    pub extent: [f32; 2],
    pub source: [f32; 2],
}

/// The pictures of the texts shown so far, side by side in rows.
#[derive(Default)]
pub struct Lettering {
    /// Coverage, [`Lettering::WIDTH`] to a row.
    pub atlas: Vec<u8>,
    /// Differs between any two atlases that differ.
    pub version: u64,
    entries: HashMap<String, Label>,
    cursor: [usize; 2],
    height: f32,
}

impl Lettering {
    pub const WIDTH: usize = ATLAS_SIDE;

    pub(super) fn place(&mut self, frame: &Frame, meshes: &[Visible], labels: &mut Vec<Label>) {
        let Frame { world, pose, view, style, .. } = *frame;
        labels.clear();
        let named = world.scene.names.iter().take_while(|_| world.scene.settings.labels);
        let mut wanted = world
            .scene
            .labels
            .iter()
            .chain(named)
            .filter(|(group, text)| !text.is_empty() && !style.hides(*group))
            .peekable();
        if !style.guides.labels || wanted.peek().is_none() {
            return;
        }
        let height = (SIZE * style.scale).round().min(256.0);
        if self.height != height || self.atlas.len() > ATLAS_SIDE * ATLAS_SIDE / 2 {
            *self = Self { height, ..Self::default() };
        }
        for (group, text) in wanted.take(10 * MOST_SHOWN) {
            let at = pose.frame(*group).translation;
            let on_screen = |pixel: &DVec2| pixel.min_element() > 0.0 && pixel.cmplt(frame.pixels()).all();
            let Some(pixel) = view.project(at, frame.pixels()).filter(on_screen) else { continue };
            let Some(clearance) = clearance((at - view.eye).as_vec3a(), meshes) else { continue };
            let Some(set) = self.set(text) else { break };
            let extent = Vec2::from(set.extent);
            let corner = (pixel.as_vec2() + Vec2::new(-extent.x / 2.0, -clearance - 1.25 * height)).round();
            let overlaps = |other: &Label| {
                corner.cmplt(Vec2::from(other.corner) + Vec2::from(other.extent)).all()
                    && Vec2::from(other.corner).cmplt(corner + extent).all()
            };
            // A label would be cut by the edge, or is not needed on something that fills the view.
            let fits = corner.min_element() >= 0.0
                && corner.x + extent.x <= frame.size[0] as f32
                && clearance < 0.15 * frame.size[1] as f32;
            if fits && !labels.iter().any(overlaps) && labels.len() < MOST_SHOWN {
                labels.push(Label { corner: corner.to_array(), ..set });
            }
        }
    }

    /// The text's place in the atlas, where it is drawn if new; `None` once the atlas is full.
    fn set(&mut self, text: &str) -> Option<Label> {
        if let Some(&known) = self.entries.get(text) {
            return Some(known);
        }
        let font = FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).ok()?;
        let (font, rows) = (font.as_scaled(self.height), self.height as usize + 2);
        let glyphs = || text.chars().take(MOST_CHARACTERS).map(|letter| font.scaled_glyph(letter));
        let advance = |glyph: &ab_glyph::Glyph| font.h_advance(glyph.id) + 0.04 * self.height;
        let width = (glyphs().map(|glyph| advance(&glyph)).sum::<f32>() as usize + 6).min(ATLAS_SIDE);
        let [left, top] =
            if self.cursor[0] + width > ATLAS_SIDE { [0, self.cursor[1] + rows] } else { self.cursor };
        if top + rows > ATLAS_SIDE {
            return None;
        }
        self.atlas.resize((top + rows) * ATLAS_SIDE, 0);
        let mut pen = 3.0;
        for mut glyph in glyphs() {
            glyph.position = point(pen, font.ascent().round());
            pen += advance(&glyph);
            let Some(outline) = font.outline_glyph(glyph) else { continue };
            let low = outline.px_bounds().min;
            outline.draw(|x, y, coverage| {
                let (x, y) = ((low.x + x as f32) as usize, (low.y + y as f32) as usize);
                if x < width && y < rows {
                    let texel = &mut self.atlas[(top + y) * ATLAS_SIDE + left + x];
                    *texel = texel.saturating_add((coverage.powf(0.75) * 255.0) as u8);
                }
            });
        }
        (self.cursor, self.version) = ([left + width, top], VERSIONS.fetch_add(1, Ordering::Relaxed));
        let label = Label {
            corner: [0.0; 2],
            extent: [width as f32, rows as f32],
            source: [left as f32, top as f32],
        };
        self.entries.insert(text.into(), label);
        Some(label)
    }
}

/// The radius in pixels of the body at `at`; `None` if a nearer body hides it.
fn clearance(at: glam::Vec3A, meshes: &[Visible]) -> Option<f32> {
    let (distance, sight) = (at.length(), at.normalize_or_zero());
    meshes.iter().filter(|visible| visible.pixels > 3.0).take(2000).try_fold(
        3f32,
        |widest, Visible { placed, pixels, .. }| {
            let along = placed.centre.dot(sight);
            if placed.centre.distance(at) < 0.3 * placed.radius {
                return Some(if placed.radius < distance { widest.max(*pixels) } else { widest });
            }
            let hides = along > placed.radius
                && along < distance
                && (placed.centre - sight * along).length() < 0.9 * placed.radius;
            (!hides).then_some(widest)
        },
    )
}

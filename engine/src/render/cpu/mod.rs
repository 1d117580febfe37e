//! A painter for points, lines and small triangles, used only when OpenGL itself runs in software.
//!
//! Such a driver sets up each primitive on one thread, at the price of a hundred pixels. For classic shading we
//! do the same work many times faster: all cores sort the primitives into bands of rows, and then each paints
//! whole bands. OpenGL starts from the result, and draws everything else over it.

mod band;
mod fill;
mod lighting;
mod lines;
mod points;
mod texturing;
mod triangles;

use band::{Band, ROWS, Screen};
use glam::{U8Vec4, Vec3};
use lighting::Lamps;
use rayon::prelude::*;

use crate::render::effects::TrailVertex;
use crate::render::visibility::{Points, Visible};
use crate::render::{DrawList, Frame};

/// The driver spends as much on one point as on this many triangles.
const TRIANGLES_PER_POINT: usize = 5;
/// Handing over a picture costs about one triangle for this many of its pixels: alone, and with its depths.
const PIXELS_PER_TRIANGLE: usize = 200;
const PIXELS_PER_TRIANGLE_WITH_DEPTHS: usize = 50;
/// Triangles to a parallel task.
const PIECE: usize = 8192;
/// Triangles that are sorted before they are painted, which bounds the memory; more are left to the driver.
const MOST_TRIANGLES: usize = 8_000_000;

/// Kept from frame to frame, so that its memory is reused.
#[derive(Default)]
pub struct Painter {
    discs: Vec<points::Discs>,
    pieces: Vec<triangles::Piece>,
    guides: lines::Lines,
    trails: Vec<lines::Lines>,
    /// Bottom row first.
    pub colours: Vec<[u8; 4]>,
    pub depths: Vec<f32>,
}

fn fine_meshes(list: &DrawList) -> impl Iterator<Item = &[Visible]> {
    list.meshes
        .chunk_by(Visible::matches)
        .filter(|run| run[0].is_fine)
}

/// The fine meshes in stretches of like ones, each about one task's worth of triangles.
fn share_out<'a>(frame: &Frame, list: &'a DrawList) -> Vec<&'a [Visible]> {
    let mut pieces = Vec::new();
    for run in fine_meshes(list) {
        let meshes_per_piece = PIECE.div_ceil(triangles_in(frame, &run[0]).max(1));
        pieces.extend(run.chunks(meshes_per_piece));
    }
    pieces
}

fn triangles_in(frame: &Frame, visible: &Visible) -> usize {
    let (_, indices) = frame.mesh(visible);
    indices.len() / 3
}

impl Painter {
    /// Whether it should paint the list's points and fine meshes.
    pub fn suits(frame: &Frame, list: &DrawList) -> bool {
        if !frame.may_be_painted() {
            return false;
        }
        let has_glass = frame
            .scene
            .batches
            .iter()
            .any(|batch| batch.state.is_translucent);
        if has_glass && !list.points().iter().all(Points::are_opaque) {
            return false;
        }

        let triangles: usize = fine_meshes(list)
            .map(|run| run.len() * triangles_in(frame, &run[0]))
            .sum();
        let work = triangles + TRIANGLES_PER_POINT * list.impostor_count();
        let [width, height] = frame.size.map(|side| side as usize);
        let pixels_per_triangle = if Self::paints_all(frame, list) {
            PIXELS_PER_TRIANGLE
        } else {
            PIXELS_PER_TRIANGLE_WITH_DEPTHS
        };
        work * pixels_per_triangle > width * height && triangles <= MOST_TRIANGLES
    }

    /// Whether it draws guides and trails too. Faint ones must come after every mesh.
    pub fn paints_lines(frame: &Frame, list: &DrawList) -> bool {
        frame.style.line_width <= 1.0 && list.meshes.iter().all(|visible| visible.is_fine)
    }

    /// Whether nothing is left for OpenGL to draw.
    pub fn paints_all(frame: &Frame, list: &DrawList) -> bool {
        let guides = &list.guides;
        let has_markers = [&guides.overlaid, &guides.markers, &guides.points]
            .iter()
            .any(|marks| !marks.is_empty());
        let has_sprites =
            !(list.particles.is_empty() && list.streaks.is_empty() && list.labels.shown.is_empty());
        Self::paints_lines(frame, list) && !has_markers && !has_sprites
    }

    /// Fills `colours`; and `depths` too, given the way from a nearness to what the depth buffer holds.
    ///
    /// Nearness is one over the depth or, without perspective, the distance before the far plane.
    /// Returns the number of triangles that covered a pixel's centre or might have.
    pub fn paint(
        &mut self,
        frame: &Frame,
        list: &DrawList,
        background: [u8; 4],
        to_depths: Option<impl Fn(&[f32], &mut [f32]) + Sync>,
    ) -> usize {
        let screen = Screen::new(frame);
        let lamps = Lamps::new(frame);

        let pieces = share_out(frame, list);
        if self.pieces.len() < pieces.len() {
            self.pieces.resize_with(pieces.len(), Default::default);
        }
        self.discs
            .resize_with(list.points().len(), Default::default);
        rayon::join(
            || {
                (&mut self.pieces, &pieces)
                    .into_par_iter()
                    .for_each(|(piece, members)| piece.sort(frame, &screen, &lamps, members))
            },
            || {
                self.discs
                    .par_iter_mut()
                    .zip(list.points())
                    .for_each(|(discs, points)| discs.sort(&screen, points))
            },
        );

        self.sort_lines(frame, list, &screen);

        let width = screen.size.x as usize;
        self.colours
            .resize(width * screen.size.y as usize, background);
        self.depths.resize(self.colours.len(), 1.0);
        let bands = self
            .colours
            .par_chunks_mut(ROWS * width)
            .zip(self.depths.par_chunks_mut(ROWS * width));
        bands
            .enumerate()
            .for_each_init(Vec::new, |nearness, (index, (colours, depths))| {
                let mut band = Band::cleared(index, width, colours, nearness, background);
                for (piece, members) in self.pieces.iter().zip(&pieces) {
                    piece.paint(&mut band, &screen, frame.batch(&members[0]));
                }
                points::paint(
                    &mut band,
                    &self.discs,
                    list.points(),
                    frame,
                    &screen,
                    &lamps,
                );
                for lines in std::iter::once(&self.guides).chain(&self.trails) {
                    lines.paint(&mut band);
                }
                if let Some(to_depths) = &to_depths {
                    to_depths(band.nearness, depths);
                }
            });
        self.pieces[..pieces.len()]
            .iter()
            .map(triangles::Piece::count)
            .sum()
    }

    fn sort_lines(&mut self, frame: &Frame, list: &DrawList, screen: &Screen) {
        let is_wanted = Self::paints_lines(frame, list);
        let guides = list.guides.lines.as_chunks().0.iter().filter(|_| is_wanted);
        self.guides.sort(
            screen,
            guides.map(|[from, to]| {
                (
                    [from.position, to.position],
                    Vec3::from(from.colour).extend(1.0),
                )
            }),
        );

        let trails: Vec<&[TrailVertex]> = list.trails.vertices().filter(|_| is_wanted).collect();
        self.trails.resize_with(trails.len(), Default::default);
        self.trails
            .par_iter_mut()
            .zip(trails)
            .for_each(|(lines, ends)| {
                let ink = |end: &TrailVertex| U8Vec4::from(end.colour).as_vec4() / 255.0;
                lines.sort(
                    screen,
                    ends.as_chunks()
                        .0
                        .iter()
                        .map(|[from, to]| ([from.position, to.position], ink(from))),
                );
            });
    }
}

//! The CPU rasteriser: a tiled (sort-middle) rasteriser for points, lines and small triangles. It is
//! used only when OpenGL itself runs in software.
//!
//! Such a driver sets up each primitive on one thread, which costs as much as a hundred pixels. Here
//! all cores bin the primitives into bands of rows, and then each core fills whole bands. OpenGL draws
//! the remainder over the result.
//!
//! The depth buffer holds `inv_w`, which is 1 / w and so linear in screen space. A greater value is
//! nearer. In an orthographic view it holds the distance in front of the far plane.

mod band;
mod fill;
mod lighting;
mod lines;
mod points;
mod selection;
mod texturing;
mod triangles;

use band::{Band, ROWS, Screen};
use glam::{U8Vec4, Vec3};
use lighting::Lights;
use rayon::prelude::*;
use selection::Selection;

use crate::render::effects::TrailVertex;
use crate::render::visibility::Visible;
use crate::render::{DrawList, Frame};

/// Triangles to a parallel task.
const PIECE: usize = 8192;

/// It is kept from frame to frame, so that its memory is reused.
#[derive(Default)]
pub struct CpuRasteriser {
    discs: Vec<points::Discs>,
    pieces: Vec<triangles::Piece>,
    guides: lines::Lines,
    trails: Vec<lines::Lines>,
    colours: Vec<[u8; 4]>,
    depths: Vec<f32>,
}

/// What the rasteriser has drawn, bottom row first.
pub struct Raster<'a> {
    pub colours: &'a [[u8; 4]],
    /// `None` if nothing remains to be drawn.
    pub depths: Option<&'a [f32]>,
    /// The triangles that survived back-face and small-primitive culling.
    pub triangles: usize,
    /// What OpenGL must still draw over it.
    pub remainder: DrawList,
}

/// Splits the meshes into pieces of about one task's worth of triangles.
fn split<'a>(frame: &Frame, selection: &'a Selection) -> Vec<&'a [&'a Visible]> {
    let mut pieces = Vec::new();
    for run in selection.runs() {
        let meshes_per_piece = PIECE.div_ceil(frame.triangle_count(run[0]).max(1));
        pieces.extend(run.chunks(meshes_per_piece));
    }
    pieces
}

impl CpuRasteriser {
    /// Draws what it can of `list`, or returns `None` if it declines the whole frame.
    ///
    /// `to_depths` converts values of `inv_w` to those of OpenGL's depth buffer.
    pub fn draw(
        &mut self,
        frame: &Frame,
        list: &DrawList,
        to_depths: impl Fn(&[f32], &mut [f32]) + Sync,
    ) -> Option<Raster<'_>> {
        let selection = Selection::of(frame, list)?;
        let background = (frame.background() * 255.0).round().as_u8vec4().into();
        let screen = Screen::new(frame);
        let lights = Lights::new(frame);

        let pieces = split(frame, &selection);
        if self.pieces.len() < pieces.len() {
            self.pieces.resize_with(pieces.len(), Default::default);
        }
        self.discs.resize_with(list.points.len(), Default::default);
        rayon::join(
            || {
                (&mut self.pieces, &pieces)
                    .into_par_iter()
                    .for_each(|(piece, members)| piece.bin(frame, &screen, &lights, members))
            },
            || {
                self.discs
                    .par_iter_mut()
                    .zip(&list.points)
                    .for_each(|(discs, points)| discs.bin(&screen, points))
            },
        );

        self.bin_lines(list, &screen, selection.has_lines);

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
            .for_each_init(Vec::new, |inv_w, (index, (colours, depths))| {
                let mut band = Band::cleared(index, width, colours, inv_w, background);
                for (piece, members) in self.pieces.iter().zip(&pieces) {
                    piece.draw(&mut band, &screen, frame.batch(members[0]));
                }
                points::draw(
                    &mut band,
                    &self.discs,
                    &list.points,
                    frame,
                    &screen,
                    &lights,
                );
                for lines in std::iter::once(&self.guides).chain(&self.trails) {
                    lines.draw(&mut band);
                }
                if !selection.is_everything {
                    to_depths(band.inv_w, depths);
                }
            });

        let used_pieces = &self.pieces[..pieces.len()];
        Some(Raster {
            colours: &self.colours,
            depths: (!selection.is_everything).then_some(&self.depths),
            triangles: used_pieces.iter().map(triangles::Piece::count).sum(),
            remainder: selection.remainder(list),
        })
    }

    fn bin_lines(&mut self, list: &DrawList, screen: &Screen, is_wanted: bool) {
        let guides = list.guides.lines.as_chunks().0.iter().filter(|_| is_wanted);
        self.guides.bin(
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
                let colour = |end: &TrailVertex| U8Vec4::from(end.colour).as_vec4() / 255.0;
                lines.bin(
                    screen,
                    ends.as_chunks()
                        .0
                        .iter()
                        .map(|[from, to]| ([from.position, to.position], colour(from))),
                );
            });
    }
}

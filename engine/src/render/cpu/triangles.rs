//! Meshes of small triangles, as `classic.glsl` draws them. None of them crosses the near or the far plane.

use glam::{IVec2, Vec2, Vec3A, Vec4};

use super::band::{Band, Bins, Screen, rounded};
use super::fill::{PIXEL, Triangle, pixels_round, twice_area};
use super::lighting::Lamps;
use super::texturing::Sampler;
use crate::render::Frame;
use crate::render::prepare::Batch;
use crate::render::visibility::Visible;
use crate::scene::Map;

/// Some like meshes, lit and placed on screen.
#[derive(Default)]
pub(super) struct Piece {
    places: Vec<IVec2>,
    /// The colour, and then the nearness.
    shades: Vec<Vec4>,
    /// Of one mesh; empty without a picture.
    uvs: Vec<Vec2>,
    /// Counter-clockwise.
    triangles: Bins<[u32; 3]>,
    count: usize,
}

#[inline]
fn at_corners<T: Copy>(values: &[T], [a, b, c]: [u32; 3]) -> [T; 3] {
    [values[a as usize], values[b as usize], values[c as usize]]
}

impl Piece {
    pub fn count(&self) -> usize {
        self.count
    }

    /// Drops the triangles that face away or have no pixel's centre in their box, and sorts the rest into bands.
    pub fn sort(&mut self, frame: &Frame, screen: &Screen, lamps: &Lamps, members: &[&Visible]) {
        let (vertices, indices) = frame.mesh(members[0]);
        self.places.clear();
        self.shades.clear();
        self.uvs.clear();
        self.triangles.empty(screen);
        self.count = 0;
        if frame.batch(members[0]).map(Map::Colour).is_some() {
            self.uvs.extend(vertices.iter().map(|vertex| vertex.uv));
        }

        for visible in members {
            let first_vertex = self.places.len() as u32;
            self.add_vertices(frame, screen, lamps, visible);
            for &[a, b, c] in indices.as_chunks::<3>().0 {
                let (b, c) = if visible.mirrored { (c, b) } else { (b, c) };
                let triangle = [a + first_vertex, b + first_vertex, c + first_vertex];
                let corners = at_corners(&self.places, triangle);
                let (first, last) = pixels_round(corners, screen);
                if (twice_area(corners) > 0) & (first.x <= last.x) & (first.y <= last.y) {
                    self.triangles.add(first.y, last.y, triangle);
                    self.count += 1;
                }
            }
        }
    }

    fn add_vertices(&mut self, frame: &Frame, screen: &Screen, lamps: &Lamps, visible: &Visible) {
        let placed = &visible.placed;
        let gain = frame
            .batch(visible)
            .shape
            .lod(visible.level)
            .map_or(1.0, |lod| lod.gain);
        let mut material = frame.material(visible.item);
        material.diffuse *= gain;
        let turn = placed.cofactors() * (placed.handedness() / (placed.stretch * placed.stretch));

        for vertex in frame.mesh(visible).0 {
            let point = placed.point(vertex.position);
            let normal = (turn * Vec3A::from(vertex.normal)).normalize_or_zero();
            let (place, nearness) = screen.project(screen.to_view * point);
            self.places.push(IVec2::new(
                rounded(place.x * PIXEL as f32),
                rounded(place.y * PIXEL as f32),
            ));
            self.shades.push(
                lamps
                    .shade(lamps.rays(point), normal, &material)
                    .extend(nearness),
            );
        }
    }

    pub fn paint(&self, band: &mut Band, screen: &Screen, batch: &Batch) {
        let picture = batch.map(Map::Colour);
        for &triangle in self.triangles.of(band) {
            let corners = at_corners(&self.places, triangle);
            let shape = Triangle::new(band, screen, corners, at_corners(&self.shades, triangle));
            let Some(picture) = picture else {
                shape.fill(band);
                continue;
            };

            let uvs = triangle.map(|index| self.uvs[index as usize % self.uvs.len()]);
            let places = corners.map(|corner| corner.as_vec2() / PIXEL as f32);
            let mut sampler = None;
            shape.fill_by_pixels(band, |shares| {
                let sampler = sampler
                    .get_or_insert_with(|| Sampler::new(picture, batch.state.wrap, places, uvs));
                sampler.colour(uvs[0] * shares.x + uvs[1] * shares.y + uvs[2] * shares.z)
            });
        }
    }
}

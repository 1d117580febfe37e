//! Vertex processing and binning for meshes, as in `classic.glsl`. No mesh here needs clipping in
//! depth.

use glam::{IVec2, Vec2, Vec3A, Vec4};

use super::band::{Band, Bins, Screen, rounded};
use super::fill::{PIXEL, Triangle, bounding_pixels, twice_area};
use super::lighting::Lights;
use super::texturing::Sampler;
use crate::render::Frame;
use crate::render::prepare::Batch;
use crate::render::visibility::Visible;
use crate::scene::Map;

/// One task's instances of a mesh, lit and projected.
#[derive(Default)]
pub(super) struct Piece {
    positions: Vec<IVec2>,
    /// The colour, with `inv_w` in `w`.
    shades: Vec<Vec4>,
    /// Those of one instance. It is empty if there is no texture.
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

    /// Culls back faces and triangles whose box holds no pixel centre, and bins the rest into bands.
    pub fn bin(&mut self, frame: &Frame, screen: &Screen, lights: &Lights, members: &[&Visible]) {
        let (vertices, indices) = frame.mesh(members[0]);
        self.positions.clear();
        self.shades.clear();
        self.uvs.clear();
        self.triangles.empty(screen);
        self.count = 0;
        if frame.batch(members[0]).map(Map::Colour).is_some() {
            self.uvs.extend(vertices.iter().map(|vertex| vertex.uv));
        }

        for visible in members {
            let first_vertex = self.positions.len() as u32;
            self.add_vertices(frame, screen, lights, visible);
            for &[a, b, c] in indices.as_chunks::<3>().0 {
                let (b, c) = if visible.mirrored { (c, b) } else { (b, c) };
                let triangle = [a + first_vertex, b + first_vertex, c + first_vertex];
                let corners = at_corners(&self.positions, triangle);
                let (first, last) = bounding_pixels(corners, screen);
                if (twice_area(corners) > 0) & (first.x <= last.x) & (first.y <= last.y) {
                    self.triangles.add(first.y, last.y, triangle);
                    self.count += 1;
                }
            }
        }
    }

    fn add_vertices(&mut self, frame: &Frame, screen: &Screen, lights: &Lights, visible: &Visible) {
        let placed = &visible.placed;
        let gain = frame
            .batch(visible)
            .shape
            .lod(visible.level)
            .map_or(1.0, |lod| lod.gain);
        let mut material = frame.material(visible.item);
        material.diffuse *= gain;
        let normal_matrix =
            placed.cofactors() * (placed.handedness() / (placed.stretch * placed.stretch));

        for vertex in frame.mesh(visible).0 {
            let point = placed.point(vertex.position);
            let normal = (normal_matrix * Vec3A::from(vertex.normal)).normalize_or_zero();
            let (position, inv_w) = screen.project(screen.to_view * point);
            self.positions.push(IVec2::new(
                rounded(position.x * PIXEL as f32),
                rounded(position.y * PIXEL as f32),
            ));
            self.shades.push(
                lights
                    .shade(lights.rays(point), normal, &material)
                    .extend(inv_w),
            );
        }
    }

    pub fn draw(&self, band: &mut Band, screen: &Screen, batch: &Batch) {
        let texture = batch.map(Map::Colour);
        for &triangle in self.triangles.of(band) {
            let corners = at_corners(&self.positions, triangle);
            let shape = Triangle::new(band, screen, corners, at_corners(&self.shades, triangle));
            let Some(texture) = texture else {
                shape.fill(band);
                continue;
            };

            let uvs = triangle.map(|index| self.uvs[index as usize % self.uvs.len()]);
            let positions = corners.map(|corner| corner.as_vec2() / PIXEL as f32);
            let mut sampler = None;
            shape.fill_by_pixels(band, |barycentric| {
                let sampler = sampler.get_or_insert_with(|| {
                    Sampler::new(texture, batch.sampler(Map::Colour).wrap, positions, uvs)
                });
                sampler.colour(
                    uvs[0] * barycentric.x + uvs[1] * barycentric.y + uvs[2] * barycentric.z,
                )
            });
        }
    }
}

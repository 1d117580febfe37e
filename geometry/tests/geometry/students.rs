//! `.3d` files as a student's generator writes them: nested loops that print one vertex at a time.
//! Nothing here knows which layouts the reader tries.

use std::f32::consts::{PI, TAU};

use glam::Vec3;
use orrery_geometry::formats;
use proptest::prelude::*;

use crate::samples::{CUBE, corners, torus, try_read};

#[derive(Clone, Copy, Debug)]
enum Shape {
    Sphere,
    Dome,
    /// A sphere whose loops stop short of both poles.
    Barrel,
    Cone,
    Tube,
    Torus,
    Plane,
}

#[derive(Clone, Copy, Debug)]
enum Header {
    None,
    Vertices,
    Triangles,
}

#[derive(Clone, Debug)]
struct Generator {
    shape: Shape,
    radius: f32,
    slices: usize,
    stacks: usize,
    loops_over_slices_first: bool,
    skips_degenerate_triangles: bool,
    header: Header,
    after_vertex: &'static str,
}

impl Generator {
    fn point(&self, slice: usize, stack: usize) -> Vec3 {
        let u = slice as f32 / self.slices as f32;
        let v = stack as f32 / self.stacks as f32;
        let revolve = |distance: f32, y: f32| {
            Vec3::new(distance * (TAU * u).sin(), y, distance * (TAU * u).cos())
        };
        let on_sphere = |polar_angle: f32| revolve(polar_angle.sin(), polar_angle.cos());
        let point = match self.shape {
            Shape::Sphere => on_sphere(PI * v),
            Shape::Dome => on_sphere(PI * v / 2.0),
            Shape::Barrel => on_sphere(PI * (0.1 + 0.8 * v)),
            Shape::Cone => revolve(v, 1.0 - v),
            Shape::Tube => revolve(1.0, 1.0 - 2.0 * v),
            Shape::Torus => revolve(1.0 + 0.3 * (TAU * v).cos(), -0.3 * (TAU * v).sin()),
            Shape::Plane => Vec3::new(u - 0.5, 0.0, v - 0.5),
        };
        self.radius * point
    }

    /// The corners of each cell, counter-clockwise.
    fn quads(&self) -> Vec<[Vec3; 4]> {
        let mut cells = Vec::new();
        for stack in 0..self.stacks {
            cells.extend((0..self.slices).map(|slice| (slice, stack)));
        }
        if self.loops_over_slices_first {
            cells.sort_unstable();
        }
        let quad = |(i, j)| [(i, j), (i, j + 1), (i + 1, j + 1), (i + 1, j)];
        cells
            .into_iter()
            .map(|cell| quad(cell).map(|(i, j)| self.point(i, j)))
            .collect()
    }

    fn triangles(&self) -> Vec<Vec3> {
        let mut vertices = Vec::new();
        for [a, b, c, d] in self.quads() {
            for [a, b, c] in [[a, b, c], [a, c, d]] {
                let shortest = a.distance(b).min(b.distance(c)).min(c.distance(a));
                if shortest > 1e-5 || !self.skips_degenerate_triangles {
                    vertices.extend([a, b, c]);
                }
            }
        }
        vertices
    }

    /// For `GL_TRIANGLE_STRIP`.
    fn strips(&self) -> Vec<Vec3> {
        let mut vertices = Vec::new();
        if self.loops_over_slices_first {
            for i in 0..self.slices {
                vertices.extend(
                    (0..=self.stacks).flat_map(|j| [self.point(i + 1, j), self.point(i, j)]),
                );
            }
        } else {
            for j in 0..self.stacks {
                vertices.extend(
                    (0..=self.slices).flat_map(|i| [self.point(i, j), self.point(i, j + 1)]),
                );
            }
        }
        vertices
    }

    /// For `GL_TRIANGLE_FAN`: a cone's side and its base.
    fn fans(&self) -> Vec<Vec3> {
        let cone = Self {
            shape: Shape::Cone,
            ..*self
        };
        let rim = || (0..=self.slices).map(|slice| cone.point(slice, self.stacks));
        let mut vertices = vec![cone.point(0, 0)];
        vertices.extend(rim());
        vertices.push(Vec3::ZERO);
        vertices.extend(rim().rev());
        vertices
    }

    fn print(&self, vertices: &[Vec3]) -> String {
        let mut text = match self.header {
            Header::None => String::new(),
            Header::Vertices => format!("{}\n", vertices.len()),
            Header::Triangles => format!("{}\n", vertices.len() / 3),
        };
        for [x, y, z] in vertices.iter().map(Vec3::to_array) {
            text += &format!("{x:.6} {y:.6} {z:.6}{}", self.after_vertex);
        }
        text
    }

    fn assert_is_read_whole(&self) {
        let vertices = self.triangles();
        let (model, warnings) = try_read("a.3d", self.print(&vertices)).unwrap();
        let read = corners(&model.mesh);
        assert_eq!(read.len(), vertices.len(), "{self:?}");
        for (read, written) in read.iter().zip(vertices) {
            assert!(read.position.abs_diff_eq(written, 1e-5), "{self:?}");
        }
        assert!(warnings.is_empty(), "{self:?}: {warnings:?}");
    }
}

prop_compose! {
    fn generators()(
        shape in proptest::sample::select(&[
            Shape::Sphere, Shape::Dome, Shape::Barrel, Shape::Cone, Shape::Tube, Shape::Torus, Shape::Plane,
        ][..]),
        radius in proptest::sample::select(&[1.0, 1.0, 0.5, 3.0][..]),
        slices in prop_oneof![3..13usize, 13..65usize],
        stacks in prop_oneof![3..13usize, 13..42usize],
        loops_over_slices_first: bool,
        skips_degenerate_triangles: bool,
        header in proptest::sample::select(&[Header::None, Header::Vertices, Header::Triangles][..]),
        after_vertex in proptest::sample::select(&["\n", " "][..]),
    ) -> Generator {
        Generator {
            shape, radius, slices, stacks, loops_over_slices_first, skips_degenerate_triangles, header, after_vertex,
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn bare_positions_are_read_whole(generator in generators()) {
        generator.assert_is_read_whole();
    }

    /// Any of its points passes for a normal, so this is the hardest shape.
    #[test]
    fn a_unit_sphere_of_bare_positions_is_read_whole(generator in generators()) {
        Generator { shape: Shape::Sphere, radius: 1.0, ..generator }.assert_is_read_whole();
    }

    #[test]
    fn strips_and_fans_never_lose_faces_in_silence(generator in generators()) {
        // A handful of loose triangles is no cause for a warning.
        let generator = Generator { slices: generator.slices + 12, ..generator };
        for vertices in [generator.strips(), generator.fans()] {
            if let Ok((model, warnings)) = try_read("a.3d", generator.print(&vertices)) {
                prop_assert!(!warnings.is_empty(), "{} vertices read as {}", vertices.len(), model.layout);
            }
        }
    }
}

#[test]
fn a_strip_that_is_refused_is_told_of_strips() {
    for header in [Header::None, Header::Vertices] {
        for after_vertex in ["\n", " "] {
            let generator = Generator {
                shape: Shape::Torus,
                radius: 2.0,
                slices: 10,
                stacks: 10,
                loops_over_slices_first: false,
                skips_degenerate_triangles: false,
                header,
                after_vertex,
            };
            let error = try_read("a.3d", generator.print(&generator.strips())).unwrap_err();
            assert!(error.to_string().contains("not strips"), "{error}");
        }
    }
}

#[test]
fn a_strip_with_labels_or_in_a_big_file_is_warned_of_too() {
    let strip: Vec<String> = (0..120_000)
        .map(|index| format!("{}.5 {} 0\n", index / 2, 100 * (index % 2)))
        .collect();
    let normals = "0 0 1\n".repeat(strip.len());
    let uvs = "0 0\n".repeat(strip.len());
    let blocks = format!("{}\n{}\n{normals}\n{uvs}", strip.len(), strip.concat());
    let tagged = strip[..60]
        .iter()
        .map(|row| format!("p {row}n 0 0 1\n"))
        .collect();

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.3d");
    for text in [blocks, tagged] {
        std::fs::write(&path, text).unwrap();
        let mut warnings = Vec::new();
        formats::open(&path, None, &mut warnings).unwrap();
        assert!(warnings[0].message.contains("mostly holes"), "{warnings:?}");
    }
}

#[test]
fn triangles_in_no_order_are_not_taken_for_holes() {
    let vertices = corners(&torus(100, 50));
    let triangles: Vec<_> = vertices.chunks(3).collect();
    let mut text = format!("{}\n", vertices.len());
    for index in 0..triangles.len() {
        // The stride is a prime, so each triangle comes once.
        for vertex in triangles[index * 1021 % triangles.len()] {
            let [x, y, z] = vertex.position.to_array();
            text += &format!("{x} {y} {z}\n");
        }
    }
    let (model, warnings) = try_read("a.3d", text).unwrap();
    assert_eq!(model.mesh.triangle_count(), triangles.len());
    assert!(warnings.is_empty(), "{warnings:?}");
}

#[test]
fn rows_of_four_indices_are_quads_if_those_close_the_surface() {
    let text = CUBE.replace("v ", "").replace("f ", "");
    let (model, warnings) = try_read("a.3d", format!("8 6\n{text}")).unwrap();
    assert!((model.mesh.volume() - 8.0).abs() < 1e-5);
    assert!(warnings.is_empty(), "{warnings:?}");
}

#[test]
fn a_two_sided_band_of_radius_1_has_no_face_normals() {
    let band = Generator {
        shape: Shape::Tube,
        radius: 1.0,
        slices: 64,
        stacks: 1,
        loops_over_slices_first: true,
        skips_degenerate_triangles: false,
        header: Header::None,
        after_vertex: "\n",
    };
    let vertices: Vec<Vec3> = band
        .quads()
        .into_iter()
        .flat_map(|[a, b, c, d]| [a, b, c, a, c, d, b, a, d, b, d, c])
        .map(|point| point * Vec3::new(1.0, 0.01, 1.0))
        .collect();
    let (model, _) = try_read("a.3d", band.print(&vertices)).unwrap();
    assert_eq!(model.mesh.triangle_count(), 4 * band.slices);
}

//! Why a picture is empty or dark, said at the line to change and with a value that would work.
//!
//! Advice is only ever a note. Each check stops at the first sign that all is well, so a good scene
//! pays almost nothing.

mod lighting;
mod sight;
mod units;

use glam::{DAffine3, DVec3, Vec3};
use orrery_geometry::input::Diagnostic;

use super::Scene;
use super::framing::Ball;
use crate::assets::Shape;
use crate::assets::rays::Side;
use crate::format::source_map::{Origin, SourceMap};
use crate::scene::view::View;

/// Of a model's triangles, to tell which way it faces.
const SAMPLED_TRIANGLES: usize = 2000;

/// One of the scene's items at one time, as its first camera sees it.
struct Seen<'a> {
    item: usize,
    shape: &'a Shape,
    matrix: DAffine3,
    ball: Ball,
    view: View,
    time: f64,
    origin: Option<Origin>,
}

/// A triangle in the world.
struct Facet {
    centre: DVec3,
    normal: DVec3,
}

impl Scene {
    pub(super) fn advise(&self) -> Vec<Diagnostic> {
        let mut advice = units::advise(&self.graph, &self.source_map);
        match sight::visible_items(self) {
            Ok(visible) => advice.extend(lighting::advise(self, &visible)),
            Err(why_not) => advice.insert(0, why_not),
        }
        advice
    }
}

impl<'a> Seen<'a> {
    fn new(scene: &'a Scene, index: usize, view: View, time: f64) -> Self {
        let item = scene.items[index];
        let shape = &scene.batches[item.batch as usize].shape;
        let matrix = scene.graph.world_matrix(item.group, time);
        Self {
            item: index,
            shape,
            matrix,
            ball: Ball::around(shape, &matrix),
            view,
            time,
            origin: scene.source_map.models.get(item.model as usize),
        }
    }

    fn facets(&self) -> impl Iterator<Item = Facet> {
        let triangles = self.shape.indices.as_chunks::<3>().0;
        let handedness = self.matrix.matrix3.determinant().signum();
        let sampled = triangles
            .iter()
            .step_by(triangles.len().div_ceil(SAMPLED_TRIANGLES) | 1);
        sampled.map(move |triangle| {
            let [a, b, c] = triangle.map(|index| {
                self.matrix
                    .transform_point3(self.shape.vertices[index as usize].position.as_dvec3())
            });
            Facet {
                centre: (a + b + c) / 3.0,
                normal: (b - a).cross(c - a).normalize_or_zero() * handedness,
            }
        })
    }

    /// `point` in the model's own coordinates.
    fn local(&self, point: DVec3) -> Vec3 {
        self.matrix.inverse().transform_point3(point).as_vec3()
    }

    /// Whether `point` is inside it, behind its faces.
    fn encloses(&self, point: DVec3) -> bool {
        self.shape.side_around(self.local(point)) == Some(Side::Back)
    }

    fn surrounds_eye(&self) -> bool {
        self.shape.side_around(self.local(self.view.eye)).is_some()
    }

    fn is_mirrored_sky(&self) -> bool {
        let is_mirrored = self.matrix.matrix3.determinant() < 0.0;
        is_mirrored && self.shape.is_sky_when_mirrored(self.local(self.view.eye))
    }
}

impl Facet {
    fn faces(&self, point: DVec3) -> bool {
        self.normal.dot(point - self.centre) > 0.0
    }
}

fn note_at(
    source_map: &SourceMap,
    origin: Option<Origin>,
    message: impl Into<String>,
    hint: impl Into<String>,
) -> Diagnostic {
    let note = Diagnostic::note(message.into()).hint(hint.into());
    match (origin, source_map.files.first()) {
        (Some(origin), _) => note.at(source_map.place(origin)),
        (None, Some(source)) => note.in_file(source.path()),
        (None, None) => note,
    }
}

/// To two significant digits, as a person would write it.
fn rounded(value: f64) -> f64 {
    // Adding zero turns -0 into 0.
    format!("{value:.1e}").parse().unwrap_or(value) + 0.0
}

/// `x="1" y="2" z="3"`, with `prefix` before each name.
fn as_attributes(prefix: &str, point: DVec3) -> String {
    let [x, y, z] = point
        .to_array()
        .map(|value| (value * 1000.0).round() / 1000.0 + 0.0);
    format!("{prefix}x=\"{x}\" {prefix}y=\"{y}\" {prefix}z=\"{z}\"")
}

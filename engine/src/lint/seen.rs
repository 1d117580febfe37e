//! A model as the first camera sees it, and helpers that all the checks use.

use glam::{DAffine3, DVec3, Vec3};
use orrery_geometry::input::Diagnostic;

use crate::assets::Shape;
use crate::assets::rays::Side;
use crate::format::source_map::{Origin, SourceMap};
use crate::render::prepare::{BoundingSphere, PreparedScene};
use crate::scene::view::View;

/// About this many of a model's triangles are sampled to tell which way it faces.
const SAMPLED_TRIANGLES: usize = 2000;

/// One of the scene's items at one time, as its first camera sees it.
pub struct Seen<'a> {
    pub item: usize,
    pub shape: &'a Shape,
    pub matrix: DAffine3,
    pub sphere: BoundingSphere,
    pub view: View,
    pub time: f64,
    pub origin: Option<Origin>,
}

/// A triangle in world space.
pub struct Face {
    pub centre: DVec3,
    pub normal: DVec3,
}

impl<'a> Seen<'a> {
    pub fn new(
        scene: &'a PreparedScene,
        source_map: &SourceMap,
        index: usize,
        view: View,
        time: f64,
    ) -> Self {
        let item = scene.items[index];
        let shape = &scene.batches[item.batch as usize].shape;
        let matrix_of = |group| scene.graph.world_matrix(group, time);
        let (matrix, sphere) = match scene.deformed_by(&item, time, matrix_of) {
            Some(deformed) => (deformed.typical_matrix(), deformed.bounding_sphere()),
            None => {
                let matrix = matrix_of(item.group);
                (matrix, BoundingSphere::around(shape, &matrix))
            }
        };
        Self {
            item: index,
            shape,
            matrix,
            sphere,
            view,
            time,
            origin: source_map.models.get(item.model as usize),
        }
    }

    pub fn faces(&self) -> impl Iterator<Item = Face> {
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
            Face {
                centre: (a + b + c) / 3.0,
                normal: (b - a).cross(c - a).normalize_or_zero() * handedness,
            }
        })
    }

    /// Transforms `point` to model space.
    pub fn local(&self, point: DVec3) -> Vec3 {
        self.matrix.inverse().transform_point3(point).as_vec3()
    }

    /// Whether `point` is inside it, behind its faces.
    pub fn encloses(&self, point: DVec3) -> bool {
        self.shape.side_around(self.local(point)) == Some(Side::Back)
    }

    pub fn surrounds_eye(&self) -> bool {
        self.shape.side_around(self.local(self.view.eye)).is_some()
    }

    pub fn is_mirrored_sky(&self) -> bool {
        let is_mirrored = self.matrix.matrix3.determinant() < 0.0;
        is_mirrored && self.shape.is_sky_when_mirrored(self.local(self.view.eye))
    }
}

impl Face {
    pub fn is_facing(&self, point: DVec3) -> bool {
        self.normal.dot(point - self.centre) > 0.0
    }
}

pub fn note_at(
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
pub fn rounded(value: f64) -> f64 {
    // Adding zero turns -0 into 0.
    format!("{value:.1e}").parse().unwrap_or(value) + 0.0
}

/// `x="1" y="2" z="3"`, with `prefix` before each name.
pub fn as_attributes(prefix: &str, point: DVec3) -> String {
    let [x, y, z] = point
        .to_array()
        .map(|value| (value * 1000.0).round() / 1000.0 + 0.0);
    format!("{prefix}x=\"{x}\" {prefix}y=\"{y}\" {prefix}z=\"{z}\"")
}

//! One primitive in world space: morphed, skinned, and assembled into triangles or lines.

use std::rc::Rc;

use foldhash::HashMap;
use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, Vec2, Vec3, Vec4};
use gltf::json::Index;
use gltf::json::accessor::Accessor;
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked::Valid;

use super::accessor::{Entries, normalise};
use super::document::Document;
use super::material::{Mapping, Mappings};
use super::value::whole;
use super::{compression, damaged};
use crate::formats::Point;
use crate::input::Diagnostic;
use crate::mesh::{Faces, Mesh, Vertex};

/// The transform, skin and morph weights that a node gives its mesh.
pub(super) struct Instance<'a> {
    pub matrix: DMat4,
    /// For each joint, from the mesh to the world; empty with no skin.
    pub joints: &'a [DMat4],
    pub morph_weights: &'a [f32],
}

pub(super) enum Shape {
    Surface(Mesh),
    Lines(Vec<Vec<Vec3>>),
    Points(Vec<Point>),
}

/// Reads each accessor once, however many primitives share it.
pub(super) struct Reader<'a> {
    document: &'a Document<'a>,
    read: HashMap<usize, Rc<Entries>>,
}

/// A primitive's attributes, from wherever it keeps them.
struct Attributes<'a> {
    primitive: &'a Primitive,
    packed: Option<(draco_core::Mesh, &'a serde_json::Value)>,
}

pub(super) fn accessor_of(primitive: &Primitive, semantic: Semantic) -> Option<Index<Accessor>> {
    primitive.attributes.get(&Valid(semantic)).copied()
}

impl<'a> Reader<'a> {
    pub fn new(document: &'a Document) -> Self {
        Self {
            document,
            read: HashMap::default(),
        }
    }

    fn entries(&mut self, index: Index<Accessor>) -> Result<Rc<Entries>, Diagnostic> {
        if let Some(known) = self.read.get(&index.value()) {
            return Ok(known.clone());
        }
        let entries = Rc::new(self.document.entries(index)?);
        self.read.insert(index.value(), entries.clone());
        Ok(entries)
    }

    /// The number of its corners, as it declares it.
    pub fn corner_count(&self, primitive: &Primitive) -> Result<u64, Diagnostic> {
        match primitive
            .indices
            .or(accessor_of(primitive, Semantic::Positions))
        {
            Some(index) => Ok(self.document.get("accessor", index)?.count.0),
            None => Ok(0),
        }
    }

    fn open<'p>(
        &self,
        primitive: &'p Primitive,
        positions: Index<Accessor>,
    ) -> Result<Attributes<'p>, Diagnostic> {
        let draco = primitive
            .extensions
            .as_ref()
            .and_then(|extensions| extensions.others.get("KHR_draco_mesh_compression"));
        let Some(draco) = draco else {
            return Ok(Attributes {
                primitive,
                packed: None,
            });
        };

        let view =
            whole(&draco["bufferView"]).ok_or_else(|| damaged("its Draco data is missing"))?;
        let points = self.document.get("accessor", positions)?.count.0;
        let mesh = compression::unpack_draco(
            self.document.view(Index::new(view as u32))?,
            points,
            self.corner_count(primitive)?,
        )?;
        Ok(Attributes {
            primitive,
            packed: Some((mesh, &draco["attributes"])),
        })
    }

    /// An attribute's elements; empty if the primitive lacks it.
    fn attribute(
        &mut self,
        attributes: &Attributes,
        semantic: Semantic,
    ) -> Result<Rc<Entries>, Diagnostic> {
        let name = semantic.to_string();
        let Some(index) = accessor_of(attributes.primitive, semantic) else {
            return Ok(Rc::default());
        };
        let Some((mesh, id)) = attributes
            .packed
            .as_ref()
            .and_then(|(mesh, ids)| Some((mesh, whole(&ids[&name])?)))
        else {
            return self.entries(index);
        };

        let attribute = mesh
            .attribute_by_unique_id(id as u32)
            .ok_or_else(|| damaged(format!("its Draco data lacks {name}")))?;
        let width = usize::from(attribute.num_components());
        let mut numbers: Vec<f64> = attribute
            .read_f32s(mesh.num_points(), width)
            .into_iter()
            .map(f64::from)
            .collect();
        if attribute.data_type() != draco_core::DataType::Float32 {
            normalise(self.document.get("accessor", index)?, &mut numbers);
        }
        Ok(Rc::new(Entries { numbers, width }))
    }

    fn order(
        &mut self,
        attributes: &Attributes,
        vertex_count: usize,
    ) -> Result<Vec<u32>, Diagnostic> {
        let order: Vec<u32> = match (&attributes.packed, attributes.primitive.indices) {
            (Some((mesh, _)), _) => mesh.faces().iter().flatten().map(|point| point.0).collect(),
            (None, Some(indices)) => self
                .document
                .entries(indices)?
                .numbers
                .iter()
                .map(|&index| index as u32)
                .collect(),
            (None, None) => (0..vertex_count as u32).collect(),
        };
        match order.iter().find(|&&index| index as usize >= vertex_count) {
            Some(index) => Err(damaged(format!(
                "index {index} is out of range: there are {vertex_count} vertices"
            ))),
            None => Ok(order),
        }
    }

    pub fn read(
        &mut self,
        primitive: &Primitive,
        instance: &Instance,
        mappings: Mappings,
    ) -> Result<Shape, Diagnostic> {
        let Valid(mode) = primitive.mode else {
            return Err(damaged("a primitive has an unknown mode"));
        };
        let Some(position_accessor) = accessor_of(primitive, Semantic::Positions) else {
            return Ok(Shape::Points(Vec::new()));
        };
        let attributes = self.open(primitive, position_accessor)?;
        let positions = self.attribute(&attributes, Semantic::Positions)?;
        let mut order = self.order(&attributes, positions.len())?;

        // Primitives may share one large table, and each takes only its own vertices from it.
        let mut used = order.clone();
        used.sort_unstable();
        used.dedup();
        if used.len() < positions.len() {
            for index in &mut order {
                *index = used.partition_point(|other| other < index) as u32;
            }
        }

        let vertices = self.vertices(&attributes, &positions, &used, instance, mappings.first)?;
        let colours = self.colours(&attributes, &used)?;
        let point = |&index: &u32| vertices[index as usize].position;
        let is_mirrored = instance
            .joints
            .first()
            .unwrap_or(&instance.matrix)
            .determinant()
            < 0.0;
        let corners = match mode {
            Mode::Points => {
                let coloured = |index: &u32| Point {
                    position: point(index),
                    colour: colours
                        .get(*index as usize)
                        .map_or(Vec3::ONE, |colour| colour.truncate()),
                };
                return Ok(Shape::Points(order.iter().map(coloured).collect()));
            }
            Mode::Lines => {
                return Ok(Shape::Lines(
                    order
                        .chunks_exact(2)
                        .map(|ends| ends.iter().map(point).collect())
                        .collect(),
                ));
            }
            Mode::LineStrip => return Ok(Shape::Lines(vec![order.iter().map(point).collect()])),
            Mode::LineLoop => {
                return Ok(Shape::Lines(vec![
                    order.iter().chain(order.first()).map(point).collect(),
                ]));
            }
            _ if attributes.packed.is_some() => triangles(Mode::Triangles, &order, is_mirrored),
            _ => triangles(mode, &order, is_mirrored),
        };

        let mut mesh = Mesh::new(vertices, corners, Faces::TRIANGLES);
        mesh.colours = colours;
        if let Some(second) = mappings.second {
            let uvs = self.attribute(&attributes, Semantic::TexCoords(second.set))?;
            mesh.second_uvs = used
                .iter()
                .map(|&index| mapped_uv(&uvs, index as usize, second))
                .collect();
        }
        Ok(Shape::Surface(mesh))
    }

    /// The sRGB vertex colours; empty if the primitive has none.
    fn colours(&mut self, attributes: &Attributes, used: &[u32]) -> Result<Vec<Vec4>, Diagnostic> {
        let colours = self.attribute(attributes, Semantic::Colors(0))?;
        if colours.len() == 0 {
            return Ok(Vec::new());
        }

        let to_srgb = |&index: &u32| {
            let linear = DVec4::from(colours.get(index as usize, [1.0; 4])).as_vec4();
            crate::srgb::from_linear(linear.truncate()).extend(linear.w)
        };
        Ok(used.iter().map(to_srgb).collect())
    }

    fn vertices(
        &mut self,
        attributes: &Attributes,
        positions: &Entries,
        used: &[u32],
        instance: &Instance,
        mapping: Mapping,
    ) -> Result<Vec<Vertex>, Diagnostic> {
        let normals = self.attribute(attributes, Semantic::Normals)?;
        let uvs = self.attribute(attributes, Semantic::TexCoords(mapping.set))?;
        let mut influences = Vec::new();
        for set in (0..).take_while(|&set| {
            !instance.joints.is_empty()
                && accessor_of(attributes.primitive, Semantic::Joints(set)).is_some()
        }) {
            influences.push((
                self.attribute(attributes, Semantic::Joints(set))?,
                self.attribute(attributes, Semantic::Weights(set))?,
            ));
        }
        let mut morphs = Vec::new();
        for (target, &weight) in attributes
            .primitive
            .targets
            .iter()
            .flatten()
            .zip(instance.morph_weights)
            .filter(|(_, weight)| **weight != 0.0)
        {
            let mut offsets = |index: Option<Index<Accessor>>| {
                index.map_or(Ok(Rc::default()), |index| self.entries(index))
            };
            morphs.push((
                f64::from(weight),
                offsets(target.positions)?,
                offsets(target.normals)?,
            ));
        }

        let normal_matrix_of = |matrix: DMat4| DMat3::from_mat4(matrix).inverse().transpose();
        let node_normal_matrix = normal_matrix_of(instance.matrix);
        let vertex = |&index: &u32| {
            let index = index as usize;
            let vector = |entries: &Entries| DVec3::from(entries.get(index, [0.0; 3]));
            let mut position = vector(positions);
            let mut normal = vector(&normals);
            for (weight, position_offsets, normal_offsets) in &morphs {
                position += weight * vector(position_offsets);
                normal += weight * vector(normal_offsets);
            }

            let (matrix, normal_matrix) = match blend_joints(&influences, index, instance.joints) {
                Some(blended) => (blended, normal_matrix_of(blended)),
                None => (instance.matrix, node_normal_matrix),
            };

            Vertex::new(
                matrix.transform_point3(position).as_vec3(),
                (normal_matrix * normal).normalize_or_zero().as_vec3(),
                mapped_uv(&uvs, index, mapping),
            )
        };
        Ok(used.iter().map(vertex).collect())
    }
}

/// A vertex's texture coordinates, transformed, and with v flipped to run upwards.
fn mapped_uv(uvs: &Entries, vertex: usize, mapping: Mapping) -> Vec2 {
    let uv = mapping
        .transform
        .transform_point2(uvs.get(vertex, [0.0, 1.0]).into());
    DVec2::new(uv.x, 1.0 - uv.y).as_vec2()
}

/// Linear blend skinning: Σ wᵢ Mᵢ / Σ wᵢ. Returns `None` for a vertex that no joint moves.
fn blend_joints(
    influences: &[(Rc<Entries>, Rc<Entries>)],
    vertex: usize,
    joints: &[DMat4],
) -> Option<DMat4> {
    let mut sum = DMat4::ZERO;
    let mut total = 0.0;
    for (numbers, weights) in influences {
        for (joint, weight) in numbers
            .get(vertex, [0.0; 4])
            .into_iter()
            .zip(weights.get(vertex, [0.0; 4]))
        {
            if let Some(&matrix) = joints.get(joint as usize) {
                sum += matrix * weight;
                total += weight;
            }
        }
    }
    (total > 0.0).then(|| sum / total)
}

fn triangles(mode: Mode, order: &[u32], is_mirrored: bool) -> Vec<u32> {
    let step = if mode == Mode::Triangles { 3 } else { 1 };
    let threes = order.array_windows().enumerate().step_by(step);
    let corners = threes.flat_map(|(number, &[a, b, c])| {
        let a = if mode == Mode::TriangleFan {
            order[0]
        } else {
            a
        };
        let is_odd = mode == Mode::TriangleStrip && number % 2 == 1;
        if is_mirrored == is_odd {
            [a, b, c]
        } else {
            [a, c, b]
        }
    });
    corners.collect()
}

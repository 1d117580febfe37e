//! One primitive's vertices, assembled into triangles, lines or points.

use std::rc::Rc;

use foldhash::HashMap;
use glam::{DAffine3, DVec2, DVec3, DVec4, Vec2, Vec3, Vec4};
use gltf::json::Index;
use gltf::json::accessor::Accessor;
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked::Valid;

use super::accessor::{Entries, normalise};
use super::document::Document;
use super::material::{Mapping, Mappings};
use super::value::whole;
use super::{compression, damaged};
use crate::formats::{Model, Point};
use crate::input::Diagnostic;
use crate::mesh::{Faces, Mesh, Vertex};
use crate::rig::Deformation;

/// A primitive in its own space.
#[derive(Default)]
pub(super) struct Unplaced {
    /// It has the vertices of lines and points too, but then no faces.
    mesh: Mesh,
    lines: Vec<Vec<u32>>,
    points: Vec<u32>,
    pub deformation: Deformation,
}

/// Reads each accessor once, however many primitives share it.
pub(super) struct Reader<'a> {
    pub document: &'a Document<'a>,
    /// Whether a clip may be played, so that skins and morph targets must be whole.
    pub is_animated: bool,
    pub warnings: Vec<Diagnostic>,
    /// The vertices in all the morph targets that have been read for playing.
    pub morph_offsets: u64,
    read: HashMap<usize, Rc<Entries>>,
}

/// A primitive's attributes, from wherever it keeps them.
pub(super) struct Attributes<'a> {
    pub primitive: &'a Primitive,
    packed: Option<(draco_core::Mesh, &'a serde_json::Value)>,
}

impl Unplaced {
    pub fn is_empty(&self) -> bool {
        self.mesh.corners.is_empty() && self.lines.is_empty() && self.points.is_empty()
    }

    /// glTF takes a skinned mesh's winding from its node, which has no part in placing it. Here the
    /// joints decide. So if only the node is mirrored, the faces are reversed.
    pub fn follow_node_winding(&mut self, node: usize, matrices: &[DAffine3]) {
        let is_mirrored = |matrix: &DAffine3| matrix.matrix3.determinant() < 0.0;
        let palette = self.deformation.palette(node, |node| matrices[node]);
        if is_mirrored(&matrices[node]) && !is_mirrored(&palette[0]) {
            reverse_winding(&mut self.mesh);
        }
    }

    /// With neither its skin nor its morph targets applied.
    pub fn in_own_space(&self) -> Model {
        self.deformed(&Deformation::default(), &[DAffine3::IDENTITY], &[])
    }

    /// The arguments are those of [`Deformation::apply`].
    pub fn placed(&self, palette: &[DAffine3], weights: &[f32]) -> Model {
        self.deformed(&self.deformation, palette, weights)
    }

    fn deformed(&self, deformation: &Deformation, palette: &[DAffine3], weights: &[f32]) -> Model {
        let mut mesh = self.mesh.clone();
        for (index, vertex) in mesh.vertices.iter_mut().enumerate() {
            *vertex = deformation.apply(index, *vertex, palette, weights);
        }
        if palette[0].matrix3.determinant() < 0.0 {
            reverse_winding(&mut mesh);
        }

        let polyline = |line: &Vec<u32>| line.iter().map(|&index| mesh.position(index)).collect();
        let is_finite = |line: &Vec<Vec3>| line.iter().all(|point| point.is_finite());
        let point = |&index: &u32| {
            let colour = mesh.colours.get(index as usize).unwrap_or(&Vec4::ONE);
            Point {
                position: mesh.position(index),
                colour: colour.truncate(),
            }
        };
        let mut model = Model {
            lines: self.lines.iter().map(polyline).filter(is_finite).collect(),
            points: self.points.iter().map(point).collect(),
            ..Model::default()
        };
        if !mesh.corners.is_empty() {
            model.mesh = mesh;
        }
        model
    }
}

fn reverse_winding(mesh: &mut Mesh) {
    for triangle in mesh.corners.as_chunks_mut::<3>().0 {
        triangle.swap(1, 2);
    }
}

pub(super) fn accessor_of(primitive: &Primitive, semantic: Semantic) -> Option<Index<Accessor>> {
    primitive.attributes.get(&Valid(semantic)).copied()
}

impl<'a> Reader<'a> {
    pub fn new(document: &'a Document, is_animated: bool) -> Self {
        Self {
            document,
            is_animated,
            warnings: Vec::new(),
            morph_offsets: 0,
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

    /// Empty if there is no accessor.
    pub fn optional_entries(
        &mut self,
        index: Option<Index<Accessor>>,
    ) -> Result<Rc<Entries>, Diagnostic> {
        index.map_or(Ok(Rc::default()), |index| self.entries(index))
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
    pub fn attribute(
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

    /// `node` gives it its skin and its morph weights.
    pub fn read(
        &mut self,
        primitive: &Primitive,
        mappings: Mappings,
        node: usize,
    ) -> Result<Unplaced, Diagnostic> {
        let Valid(mode) = primitive.mode else {
            return Err(damaged("a primitive has an unknown mode"));
        };
        let Some(position_accessor) = accessor_of(primitive, Semantic::Positions) else {
            return Ok(Unplaced::default());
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

        let vertices = self.vertices(&attributes, &positions, &used, mappings.first)?;
        let mut unplaced = Unplaced {
            mesh: Mesh::new(vertices, Vec::new(), Faces::TRIANGLES),
            deformation: self.deformation(&attributes, &used, node)?,
            ..Unplaced::default()
        };
        unplaced.mesh.colours = self.colours(&attributes, &used)?;
        if let Some(second) = mappings.second {
            let uvs = self.attribute(&attributes, Semantic::TexCoords(second.set))?;
            let uv = |&index: &u32| mapped_uv(&uvs, index as usize, second);
            unplaced.mesh.second_uvs = used.iter().map(uv).collect();
        }

        match mode {
            Mode::Points => unplaced.points = order,
            Mode::Lines => unplaced.lines = order.chunks_exact(2).map(Vec::from).collect(),
            Mode::LineStrip => unplaced.lines.push(order),
            Mode::LineLoop => {
                order.extend(order.first().copied());
                unplaced.lines.push(order);
            }
            _ if attributes.packed.is_some() => {
                unplaced.mesh.corners = triangles(Mode::Triangles, &order)
            }
            _ => unplaced.mesh.corners = triangles(mode, &order),
        }
        unplaced.lines.retain(|line| line.len() > 1);
        Ok(unplaced)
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
        mapping: Mapping,
    ) -> Result<Vec<Vertex>, Diagnostic> {
        let normals = self.attribute(attributes, Semantic::Normals)?;
        let uvs = self.attribute(attributes, Semantic::TexCoords(mapping.set))?;
        let vertex = |&index: &u32| {
            let index = index as usize;
            let vector = |entries: &Entries| DVec3::from(entries.get(index, [0.0; 3])).as_vec3();
            Vertex::new(
                vector(positions),
                vector(&normals),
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

fn triangles(mode: Mode, order: &[u32]) -> Vec<u32> {
    let step = if mode == Mode::Triangles { 3 } else { 1 };
    let threes = order.array_windows().enumerate().step_by(step);
    let corners = threes.flat_map(|(number, &[a, b, c])| {
        let a = if mode == Mode::TriangleFan {
            order[0]
        } else {
            a
        };
        let is_odd = mode == Mode::TriangleStrip && number % 2 == 1;
        if is_odd { [a, c, b] } else { [a, b, c] }
    });
    corners.collect()
}

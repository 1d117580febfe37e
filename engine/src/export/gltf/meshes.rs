//! Models as glTF meshes. A shape's data is written once, however many materials it comes in.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use glam::{Vec3, Vec4};
use gltf::json::mesh::{Mode, Primitive};
use gltf::json::{self, Accessor, Index};
use orrery_geometry::formats::{Attributes, GlbBuilder, Wanted};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::{Faces, Mesh};

use super::animation::Animation;
use super::materials::{Materials, shown_map};
use crate::assets::{MeshAsset, Shape};
use crate::export::job::Job;
use crate::render::prepare::PreparedScene;
use crate::report::Error;
use crate::scene::{Map, Placement};

pub(super) struct PlacedModel<'a> {
    pub placement: &'a Placement,
    asset: &'a Arc<MeshAsset>,
    /// One for each part.
    items: Range<usize>,
}

pub(super) fn placed_models(scene: &PreparedScene) -> impl Iterator<Item = PlacedModel<'_>> {
    let mut end = 0;
    scene.graph.models.iter().filter_map(move |placement| {
        let asset = scene.assets.meshes[placement.mesh.index()].as_ref()?;
        let start = end;
        end += asset.parts.len();
        Some(PlacedModel {
            placement,
            asset,
            items: start..end,
        })
    })
}

#[derive(Clone)]
struct Geometry {
    attributes: Attributes,
    indices: Index<Accessor>,
}

/// An asset, and the material of each of its parts.
type MeshKey = (*const MeshAsset, Vec<Index<json::Material>>);

pub(super) struct Meshes<'a> {
    job: &'a Job<'a>,
    materials: Materials,
    /// The vertex attributes that any of a shape's batches needs.
    wanted: HashMap<*const Shape, Wanted>,
    geometries: HashMap<*const Shape, Geometry>,
    known: HashMap<MeshKey, Index<json::Mesh>>,
}

impl<'a> Meshes<'a> {
    pub fn new(job: &'a Job) -> Self {
        let scene = job.scene;
        let mut wanted = HashMap::default();
        for (number, batch) in (0..).zip(&scene.batches) {
            let has = |map: Map| shown_map(scene, number, map).is_some();
            let so_far = wanted.entry(Arc::as_ptr(&batch.shape)).or_insert(Wanted {
                uvs: false,
                tangents: false,
            });
            so_far.uvs |= Map::ALL.into_iter().any(has);
            so_far.tangents |= has(Map::Normal);
        }
        Self {
            job,
            materials: Materials::default(),
            wanted,
            geometries: HashMap::default(),
            known: HashMap::default(),
        }
    }

    /// `None` if it has nothing to draw.
    pub fn of_model(
        &mut self,
        file: &mut GlbBuilder,
        animation: &mut Animation,
        model: &PlacedModel,
    ) -> Result<Option<Index<json::Mesh>>, Error> {
        let materials = model
            .items
            .clone()
            .map(|item| self.materials.of_item(file, animation, self.job, item));
        let key = (
            Arc::as_ptr(model.asset),
            materials.collect::<Result<Vec<_>, _>>()?,
        );
        if let Some(&known) = self.known.get(&key) {
            return Ok(Some(known));
        }

        let mut primitives = Vec::new();
        for (part, &material) in model.asset.parts.iter().zip(&key.1) {
            let geometry = self.geometry(file, &part.shape);
            primitives.push(Primitive {
                indices: Some(geometry.indices),
                ..GlbBuilder::primitive(geometry.attributes, Mode::Triangles, material)
            });
        }
        for line in &model.asset.lines {
            primitives.push(self.line(file, line, Vec3::ONE)?);
        }
        let points = &model.asset.points;
        if !points.is_empty() {
            let colours: Vec<Vec4> = points
                .iter()
                .map(|point| point.colour.extend(1.0))
                .collect();
            let attributes = file.points(points.iter().map(|point| point.position), &colours);
            let material = self.materials.unlit(file, Vec3::ONE)?;
            primitives.push(GlbBuilder::primitive(attributes, Mode::Points, material));
        }
        if primitives.is_empty() {
            return Ok(None);
        }

        let name = self.job.scene.graph.meshes[model.placement.mesh.index()]
            .text
            .clone();
        let mesh = file.mesh(Some(name), primitives);
        self.known.insert(key, mesh);
        Ok(Some(mesh))
    }

    pub fn of_line(
        &mut self,
        file: &mut GlbBuilder,
        points: &[Vec3],
        colour: Vec3,
    ) -> Result<Index<json::Mesh>, Diagnostic> {
        let line = self.line(file, points, colour)?;
        Ok(file.mesh(Some("path".into()), vec![line]))
    }

    fn line(
        &mut self,
        file: &mut GlbBuilder,
        points: &[Vec3],
        colour: Vec3,
    ) -> Result<Primitive, Diagnostic> {
        let attributes = file.points(points.iter().copied(), &[]);
        let material = self.materials.unlit(file, colour)?;
        Ok(GlbBuilder::primitive(attributes, Mode::LineStrip, material))
    }

    fn geometry(&mut self, file: &mut GlbBuilder, shape: &Arc<Shape>) -> Geometry {
        let address = Arc::as_ptr(shape);
        let write = || {
            let mesh = front_of(shape);
            Geometry {
                attributes: file.vertices(&mesh, self.wanted[&address]),
                indices: file.indices(&mesh.corners),
            }
        };
        self.geometries.entry(address).or_insert_with(write).clone()
    }
}

/// The mesh without the back faces of a two-sided shape, since glTF's `doubleSided` restores them.
fn front_of(shape: &Shape) -> Mesh {
    let sides = if shape.is_two_sided { 2 } else { 1 };
    let vertices = shape.vertices[..shape.vertices.len() / sides].to_vec();
    let corners = shape.indices[..shape.indices.len() / sides].to_vec();
    let extras = &shape.extras[..shape.extras.len() / sides];

    let mut mesh = Mesh::new(vertices, corners, Faces::TRIANGLES);
    mesh.second_uvs = extras.iter().map(|extra| extra.second_uv).collect();
    if shape.has_colours {
        mesh.colours = extras.iter().map(|extra| extra.colour).collect();
    }
    mesh
}

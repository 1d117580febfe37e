//! Models as glTF meshes. A shape's data is written once, however many materials it comes in.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use glam::{Vec3, Vec4};
use gltf::json::mesh::{Mode, MorphTarget, Primitive};
use gltf::json::{self, Accessor, Index};
use orrery_geometry::formats::{Attributes, GlbBuilder, Wanted};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::{Faces, Mesh};

use super::animation::Animation;
use super::materials::{Materials, shown_map};
use crate::assets::{Deformable, Drawing, Shape};
use crate::export::job::Job;
use crate::render::prepare::{Item, PreparedScene};
use crate::report::Error;
use crate::scene::{GroupId, Map, Placement};

/// What one node of the file shows: the parts of a model that lie in one group, or one deformed part.
pub(super) struct Contents<'a> {
    pub group: GroupId,
    placement: &'a Placement,
    pub items: Range<usize>,
    drawing: Option<&'a Drawing>,
}

pub(super) fn contents(scene: &PreparedScene) -> Vec<Contents<'_>> {
    let are_together = |a: &Item, b: &Item| {
        a.group == b.group && scene.deformable(a).is_none() && scene.deformable(b).is_none()
    };
    let mut all: Vec<Contents> = Vec::new();
    let mut next = 0;
    for placement in &scene.graph.models {
        let Some(asset) = &scene.assets.meshes[placement.mesh.index()] else {
            continue;
        };
        let first_run = all.len();
        for run in scene.items[next..next + asset.parts.len()].chunk_by(are_together) {
            all.push(Contents {
                group: run[0].group,
                placement,
                items: next..next + run.len(),
                drawing: None,
            });
            next += run.len();
        }

        for (node, drawing) in &asset.drawings {
            let group = scene.graph.group_of_node(placement, *node);
            match all.get_mut(first_run) {
                Some(merged) if node.is_none() && merged.group == group => {
                    merged.drawing = Some(drawing)
                }
                _ => all.push(Contents {
                    group,
                    placement,
                    items: 0..0,
                    drawing: Some(drawing),
                }),
            }
        }
    }
    all
}

#[derive(Clone)]
struct Geometry {
    attributes: Attributes,
    indices: Index<Accessor>,
    targets: Vec<MorphTarget>,
    inverse_binds: Option<Index<Accessor>>,
}

/// The shape and the material of each part, and the lines and points.
type MeshKey = (
    Vec<(*const Shape, Index<json::Material>)>,
    Option<*const Drawing>,
);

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
    pub fn of_contents(
        &mut self,
        file: &mut GlbBuilder,
        animation: &mut Animation,
        contents: &Contents,
    ) -> Result<Option<Index<json::Mesh>>, Error> {
        let scene = self.job.scene;
        let shape_of = |item: usize| &scene.batches[scene.items[item].batch as usize].shape;
        let mut parts = Vec::new();
        for item in contents.items.clone() {
            let material = self.materials.of_item(file, animation, self.job, item)?;
            parts.push((Arc::as_ptr(shape_of(item)), material));
        }
        let key = (parts, contents.drawing.map(std::ptr::from_ref));
        if let Some(&known) = self.known.get(&key) {
            return Ok(Some(known));
        }

        let mut primitives = Vec::new();
        for (item, &(_, material)) in contents.items.clone().zip(&key.0) {
            let geometry = self.geometry(file, shape_of(item));
            primitives.push(Primitive {
                indices: Some(geometry.indices),
                targets: Some(geometry.targets).filter(|targets| !targets.is_empty()),
                ..GlbBuilder::primitive(geometry.attributes, Mode::Triangles, material)
            });
        }
        for line in contents.drawing.iter().flat_map(|drawing| &drawing.lines) {
            primitives.push(self.line(file, line, Vec3::ONE)?);
        }
        let points = contents.drawing.map_or(&[][..], |drawing| &drawing.points);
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

        let name = scene.graph.meshes[contents.placement.mesh.index()]
            .text
            .clone();
        let mesh = file.mesh(Some(name), primitives);
        self.known.insert(key, mesh);
        Ok(Some(mesh))
    }

    /// `None` if the item has no skin.
    pub fn inverse_binds(&mut self, file: &mut GlbBuilder, item: &Item) -> Option<Index<Accessor>> {
        let shape = &self.job.scene.batches[item.batch as usize].shape;
        shape.deformable.as_ref()?;
        self.geometry(file, shape).inverse_binds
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
            let mut geometry = Geometry {
                attributes: file.vertices(&mesh, self.wanted[&address]),
                indices: file.indices(&mesh.corners),
                targets: Vec::new(),
                inverse_binds: None,
            };
            if let Some(Deformable { deformation, .. }) = shape.deformable.as_deref() {
                let count = mesh.vertices.len();
                file.influences(deformation, count, &mut geometry.attributes);
                geometry.targets = file.morph_targets(deformation, count);
                geometry.inverse_binds = file.inverse_bind_matrices(deformation);
            }
            geometry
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

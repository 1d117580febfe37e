//! A model in memory: its parts, which are drawn as meshes, and its lines and points.

use std::sync::Arc;

use glam::Vec3;
use orrery_geometry::formats::{self, ClipSummary, Geometry, Hierarchy, Material, Model, Point};
use orrery_geometry::rig::Rig;

use super::Shape;
use super::cage::Cage;
use super::triangles::TriangleMesh;
use crate::scene::Map;

/// A shape with one material. Parts may share both.
pub struct Part {
    pub shape: Arc<Shape>,
    pub material: Arc<Material>,
    /// Among the nodes of the asset's rig; `None` if it lies in the model's own space.
    pub node: Option<usize>,
}

pub struct Drawing {
    pub lines: Vec<Vec<Vec3>>,
    pub points: Vec<Point>,
}

pub struct MeshAsset {
    /// Those that lie on no node come first.
    pub parts: Vec<Part>,
    /// Each with its node, as a part has.
    pub drawings: Vec<(Option<usize>, Arc<Drawing>)>,
    /// The animations of its file, whether or not they have been read.
    pub clips: Vec<ClipSummary>,
    pub rig: Option<Rig>,
    /// glTF requires its images to be shown as stored, ignoring their EXIF orientation.
    pub is_gltf: bool,
    pub cage: Option<Cage>,
    /// A shape that parts share counts once.
    pub(super) distinct_triangles: usize,
}

/// The material's textures, in the order of [`Map::ALL`].
pub(super) fn textures(material: &Material) -> [Option<&formats::TextureSource>; Map::COUNT] {
    Map::ALL.map(|map| match map {
        Map::Colour => material.texture.as_ref(),
        Map::Normal => material.normal_map.as_ref().or(material.bump_map.as_ref()),
        Map::Emissive => material.emissive_map.as_ref(),
        Map::Finish => material.finish_map.as_ref(),
        Map::Occlusion => material.occlusion_map.as_ref(),
        Map::Specular => material.gloss_map.as_ref(),
        Map::Night => None,
    })
}

fn has_textures(material: &Material) -> bool {
    textures(material).iter().any(Option::is_some)
}

fn with_sides(mesh: TriangleMesh, is_two_sided: bool) -> TriangleMesh {
    if is_two_sided { mesh.two_sided() } else { mesh }
}

/// Takes the model's lines and points, if it has any.
fn take_drawing(model: &mut Model) -> Option<Arc<Drawing>> {
    let lines = std::mem::take(&mut model.lines);
    let points = std::mem::take(&mut model.points);
    (!lines.is_empty() || !points.is_empty()).then(|| Arc::new(Drawing { lines, points }))
}

impl MeshAsset {
    /// `is_two_sided` overrides the materials, and `is_textured` says that the scene adds a texture.
    pub(super) fn new(mut model: Model, is_two_sided: Option<bool>, is_textured: bool) -> Self {
        let mut asset = Self {
            parts: Vec::new(),
            drawings: Vec::from_iter(take_drawing(&mut model).map(|drawing| (None, drawing))),
            clips: std::mem::take(&mut model.clips),
            rig: None,
            is_gltf: matches!(model.layout, "glb" | "gltf"),
            cage: None,
            distinct_triangles: 0,
        };
        let hierarchy = model.hierarchy.take();
        asset.add_parts(model, is_two_sided, is_textured);
        if let Some(hierarchy) = hierarchy {
            asset.add_pieces(*hierarchy, is_two_sided, is_textured);
        }
        asset
    }

    /// Of all its parts.
    pub fn triangles(&self) -> usize {
        let parts = self.parts.iter();
        parts.map(|part| part.shape.triangle_count()).sum()
    }

    fn add_parts(&mut self, model: Model, is_two_sided: Option<bool>, is_textured: bool) {
        let mut parts = model.parts_or_whole();
        parts.retain(|part| !part.faces.is_empty());

        let needs_uvs = |part: &formats::Part| is_textured || has_textures(&part.material);
        let meshes = match &parts[..] {
            [whole] => vec![TriangleMesh::whole(model.mesh, needs_uvs(whole))],
            _ => parts
                .iter()
                .map(|part| TriangleMesh::part(&model.mesh, part.faces.clone(), needs_uvs(part)))
                .collect(),
        };

        for (part, mesh) in parts.into_iter().zip(meshes) {
            self.distinct_triangles += mesh.triangle_count();
            let mesh = with_sides(mesh, is_two_sided.unwrap_or(part.material.is_two_sided));
            self.parts.push(Part {
                shape: Arc::new(Shape::new(mesh)),
                material: part.material.into(),
                node: None,
            });
        }
    }

    fn add_pieces(&mut self, hierarchy: Hierarchy, is_two_sided: Option<bool>, is_textured: bool) {
        let Hierarchy {
            rig,
            mut geometries,
            pieces,
        } = hierarchy;
        let drawings = geometries
            .iter_mut()
            .map(|geometry| take_drawing(&mut geometry.model));
        let drawings: Vec<_> = drawings.collect();
        let mut needs_uvs = vec![is_textured; geometries.len()];
        for piece in &pieces {
            needs_uvs[piece.geometry] |= has_textures(&piece.material);
        }
        // The primitives of one mesh lie on one node, and simplifying must not part them.
        let mut adjoins = vec![false; geometries.len()];
        for [first, second] in pieces.array_windows() {
            if first.node == second.node {
                adjoins[first.geometry] = true;
                adjoins[second.geometry] = true;
            }
        }

        // For each geometry: its shape with one side, and with two.
        let mut shapes: Vec<[Option<Arc<Shape>>; 2]> = vec![[None, None]; geometries.len()];
        for piece in pieces {
            let node = Some(piece.node);
            if let Some(drawing) = &drawings[piece.geometry] {
                self.drawings.push((node, drawing.clone()));
                continue;
            }
            let is_two_sided = is_two_sided.unwrap_or(piece.material.is_two_sided);
            let shape =
                shapes[piece.geometry][usize::from(is_two_sided)].get_or_insert_with(|| {
                    let Geometry { model, deformation } = geometries[piece.geometry].clone();
                    let mut mesh = TriangleMesh::whole(model.mesh, needs_uvs[piece.geometry]);
                    mesh.adjoins = adjoins[piece.geometry];
                    self.distinct_triangles += mesh.triangle_count();
                    Arc::new(Shape::deformed(with_sides(mesh, is_two_sided), deformation))
                });
            self.parts.push(Part {
                shape: shape.clone(),
                material: piece.material,
                node,
            });
        }
        self.rig = Some(rig);
    }
}

//! A file's default scene as a model.
//!
//! What moves, or is placed many times, stays on its nodes. The rest is merged into one mesh, which
//! takes fewer draw calls.

use std::path::Path;
use std::sync::Arc;

use foldhash::HashMap;
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked;

use super::clips;
use super::document::Document;
use super::hierarchy::HierarchyBuilder;
use super::material::{Mappings, Materials};
use super::nodes::Tree;
use super::primitive::{Reader, Unplaced, accessor_of};
use crate::formats::{ClipSummary, Keep, Material, Model, Part, Sharing};
use crate::input::Diagnostic;
use crate::limits;
use crate::rig::{Clip, Property, Transform};

/// Each placed primitive counts as at least this many triangles against the limit.
const PRIMITIVE_COST: f64 = 10.0;
/// The most triangles in the copies of one primitive, with eager sharing and with reluctant sharing.
const FEW_COPIED_TRIANGLES: f64 = 10_000.0;
const MANY_COPIED_TRIANGLES: f64 = 2_000_000.0;
/// A primitive of fewer triangles costs less to draw as a copy than to pose and cull as an instance.
const TINY_PRIMITIVE: f64 = 64.0;

/// Vertex data, however many meshes and nodes use it.
struct Source<'a> {
    primitive: &'a Primitive,
    mappings: Mappings,
    /// The first node that uses it. If it is deformed, no other node does.
    node: usize,
    triangles: f64,
    placements: f64,
}

/// A primitive on a node, with all that node's instances.
struct Use {
    node: usize,
    source: usize,
    material: Arc<Material>,
    /// `None` if the node does not use instancing.
    instances: Option<u64>,
}

/// What decides a primitive's vertices, apart from its texture mappings.
#[derive(PartialEq, Eq, Hash)]
enum SourceKey {
    Accessors {
        attributes: Vec<(String, usize)>,
        indices: Option<usize>,
        mode: Option<u32>,
    },
    /// Compressed data belongs to one primitive, and deformed data to one node too.
    Own {
        primitive: *const Primitive,
        node: Option<usize>,
    },
}

/// What the scene shows, before any of its data is unpacked.
#[derive(Default)]
struct Inventory<'a> {
    sources: Vec<Source<'a>>,
    uses: Vec<Use>,
}

pub(in crate::formats) fn read(
    path: &Path,
    bytes: &[u8],
    keep: Keep,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Model, Diagnostic> {
    let document = Document::open(path, bytes)?;
    let tree = Tree::of(&document)?;
    let is_binary = bytes.starts_with(b"glTF");
    let mut model = Model {
        layout: if is_binary { "glb" } else { "gltf" },
        clips: clips::summaries(&document),
        ..Model::default()
    };
    let is_animated = keep.animated && !model.clips.is_empty();
    let clips = if is_animated {
        clips::read(&document)?
    } else {
        warnings.extend(ClipSummary::resting_note(&model.clips));
        Vec::new()
    };

    let mut reader = Reader::new(&document, is_animated);
    let mut materials = Materials::new(&document);
    let inventory = Inventory::of(&document, &tree, &reader, &mut materials)?;
    let moves = moving_nodes(&tree, &clips);
    let is_kept = |used: &Use| {
        let source = &inventory.sources[used.source];
        if !is_deformed(&document, used.node, source.primitive) {
            return moves[used.node] || source.is_shared(keep.sharing);
        }
        if is_animated && !is_surface(source.primitive) {
            document.leave_out("the skins and morph targets of lines and points");
            return moves[used.node] && document.root.nodes[used.node].skin.is_none();
        }
        is_animated
    };
    inventory.check_size(is_kept)?;

    let mut sources = Vec::new();
    for source in &inventory.sources {
        let mut unplaced = reader.read(source.primitive, source.mappings, source.node)?;
        unplaced.follow_node_winding(source.node, &tree.matrices);
        sources.push(unplaced);
    }
    let mut hierarchy = HierarchyBuilder::new(&document, &tree, &clips);
    for used in &inventory.uses {
        let source = &sources[used.source];
        let instances = used
            .instances
            .map(|count| document.instances(used.node, count));
        let instances = instances.transpose()?;
        if is_kept(used) {
            hierarchy.add(used.source, source, used.node, instances, &used.material)?;
        } else {
            merge(&mut model, source, used, instances, &tree);
        }
    }
    model.hierarchy = hierarchy.finish(clips, warnings)?.map(Box::new);

    warnings.extend(reader.warnings);
    warnings.extend(materials.warnings);
    warnings.extend(document.note());
    model.dependencies = document.dependencies.take();
    Ok(model)
}

/// Adds a copy of `source` to the model for each of the instances, as it lies at rest.
fn merge(
    model: &mut Model,
    source: &Unplaced,
    used: &Use,
    instances: Option<Vec<Transform>>,
    tree: &Tree,
) {
    let palette = source
        .deformation
        .palette(used.node, |node| tree.matrices[node]);
    let weights = source.deformation.rest_weights();
    let copies: Vec<Vec<_>> = match instances {
        Some(instances) if source.deformation.joints.is_empty() => {
            let matrices = instances
                .iter()
                .map(|instance| palette[0] * instance.matrix());
            matrices.map(|matrix| vec![matrix]).collect()
        }
        _ => vec![palette],
    };

    let first = model.mesh.face_count();
    for palette in copies {
        let copy = source.placed(&palette, &weights);
        model.mesh.append(copy.mesh);
        model.lines.extend(copy.lines);
        model.points.extend(copy.points);
    }
    let faces = first..model.mesh.face_count();
    match model.parts.last_mut() {
        _ if faces.is_empty() => {}
        Some(last) if last.material == *used.material => last.faces.end = faces.end,
        _ => model.parts.push(Part {
            faces,
            material: Material::clone(&used.material),
        }),
    }
}

/// For each node, whether some clip moves it or an ancestor.
fn moving_nodes(tree: &Tree, clips: &[Result<Clip, Diagnostic>]) -> Vec<bool> {
    let mut moves = vec![false; tree.parents.len()];
    for channel in clips.iter().flatten().flat_map(|clip| &clip.channels) {
        moves[channel.node] |= channel.property != Property::Weights;
    }
    for &node in &tree.order {
        moves[node] |= tree.parents[node].is_some_and(|parent| moves[parent]);
    }
    moves
}

fn is_deformed(document: &Document, node: usize, primitive: &Primitive) -> bool {
    let has_skin = document.root.nodes[node].skin.is_some()
        && accessor_of(primitive, Semantic::Joints(0)).is_some();
    has_skin || primitive.targets.iter().flatten().next().is_some()
}

fn mode_of(primitive: &Primitive) -> Option<Mode> {
    match primitive.mode {
        Checked::Valid(mode) => Some(mode),
        Checked::Invalid => None,
    }
}

fn is_surface(primitive: &Primitive) -> bool {
    let surfaces = [Mode::Triangles, Mode::TriangleStrip, Mode::TriangleFan];
    mode_of(primitive).is_some_and(|mode| surfaces.contains(&mode))
}

fn triangle_count(reader: &Reader, primitive: &Primitive) -> Result<f64, Diagnostic> {
    let corners = reader.corner_count(primitive)? as f64;
    Ok(match mode_of(primitive) {
        Some(Mode::TriangleStrip | Mode::TriangleFan) => corners - 2.0,
        _ => corners / 3.0,
    })
}

impl Source<'_> {
    fn is_shared(&self, sharing: Sharing) -> bool {
        let most = match sharing {
            Sharing::Never => f64::INFINITY,
            Sharing::Eager if self.triangles >= TINY_PRIMITIVE => FEW_COPIED_TRIANGLES,
            Sharing::Eager | Sharing::Reluctant => MANY_COPIED_TRIANGLES,
        };
        (self.placements - 1.0) * self.triangles > most
    }
}

impl SourceKey {
    fn of(document: &Document, node: usize, primitive: &Primitive) -> Self {
        let is_deformed = is_deformed(document, node, primitive);
        if is_deformed || primitive.extensions.is_some() {
            return Self::Own {
                primitive,
                node: is_deformed.then_some(node),
            };
        }
        let attributes = primitive.attributes.iter();
        let named = attributes.map(|(semantic, accessor)| (semantic.to_string(), accessor.value()));
        Self::Accessors {
            attributes: named.collect(),
            indices: primitive.indices.map(|accessor| accessor.value()),
            mode: mode_of(primitive).map(Mode::as_gl_enum),
        }
    }
}

impl<'a> Inventory<'a> {
    fn of(
        document: &'a Document,
        tree: &Tree,
        reader: &Reader,
        materials: &mut Materials,
    ) -> Result<Self, Diagnostic> {
        let mut inventory = Self::default();
        let mut sources_by_key: HashMap<SourceKey, Vec<usize>> = HashMap::default();
        let mut known_materials = HashMap::default();
        let mut placements = 0u64;

        for &node in &tree.shown {
            let Some(mesh) = document.root.nodes[node].mesh else {
                continue;
            };
            let instances = document.instance_count(node)?;
            for primitive in &document.get("mesh", mesh)?.primitives {
                placements = placements.saturating_add(instances.unwrap_or(1).max(1));
                limits::check_count(
                    placements,
                    limits::PRIMITIVES,
                    "placed primitives in one model",
                )?;

                let number = primitive.material.map(|index| index.value());
                let (material, mappings) = known_materials.entry(number).or_insert_with(|| {
                    let (material, mappings) = materials.get(number);
                    (Arc::new(material), mappings)
                });
                let source = Source {
                    primitive,
                    mappings: *mappings,
                    node,
                    triangles: triangle_count(reader, primitive)?,
                    placements: 0.0,
                };
                let key = SourceKey::of(document, node, primitive);
                let source = inventory.find_or_add(source, sources_by_key.entry(key).or_default());
                inventory.sources[source].placements += instances.unwrap_or(1) as f64;
                inventory.uses.push(Use {
                    node,
                    source,
                    material: material.clone(),
                    instances,
                });
            }
        }
        Ok(inventory)
    }

    /// `alike` lists the sources that differ from this one only in their mappings, if at all.
    fn find_or_add(&mut self, source: Source<'a>, alike: &mut Vec<usize>) -> usize {
        let is_same = |&&known: &&usize| {
            let Mappings { first, second } = self.sources[known].mappings;
            (first, second) == (source.mappings.first, source.mappings.second)
        };
        if let Some(&known) = alike.iter().find(is_same) {
            return known;
        }
        alike.push(self.sources.len());
        self.sources.push(source);
        self.sources.len() - 1
    }

    /// Counts each copy that will be made, and each kept source once.
    fn check_size(&self, is_kept: impl Fn(&Use) -> bool) -> Result<(), Diagnostic> {
        let mut is_counted = vec![false; self.sources.len()];
        let mut triangles = 0.0;
        for used in &self.uses {
            let copies = if is_kept(used) {
                u64::from(!std::mem::replace(&mut is_counted[used.source], true))
            } else {
                used.instances.unwrap_or(1).max(1)
            };
            triangles += copies as f64 * self.sources[used.source].triangles.max(PRIMITIVE_COST);
        }
        limits::check_triangles(triangles)
    }
}

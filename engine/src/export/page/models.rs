//! What a page draws: batches of models, lines, labels and the sky.

use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use foldhash::{HashMap, HashSet};
use glam::Vec3;
use orrery_geometry::formats::{Filter, OnSecondUvs, Sampler, Wrap};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Vertex;
use serde_json::{Value, json};

use super::appearance::{self, corona_numbers};
use super::deformation;
use super::motion::runs;
use super::packing::packed;
use crate::assets::{Extra, Image, Shape};
use crate::export::job::{Job, MaterialSource, encoded};
use crate::render::effects::{AXIS_LENGTH, stars, trail_colour, trail_opacity};
use crate::render::gl::WebShaders;
use crate::render::prepare::{Batch, ItemMaterial, PreparedScene};
use crate::render::{DrawList, Frame, Quality, RenderOptions};
use crate::report::Error;
use crate::scene::pose::Pose;
use crate::scene::view::View;
use crate::scene::{GroupId, Shading};

/// A batch of more triangles than this, over all its models, brings levels of detail.
const HEAVY_BATCH: usize = 100_000;
/// Each level on a page has at most this fraction of the triangles of the level before.
const LEVEL_FRACTION: f64 = 0.3;
/// Modern shading fades a trail behind its rider; on a page it has about the mean opacity.
const MODERN_TRAIL_OPACITY: f32 = 0.3;
/// Every label is an element that the browser must place in each frame.
const MOST_LABELS: usize = 200;

/// A list of values that several batches may use, without repeats.
struct Table<Key> {
    numbers: HashMap<Key, usize>,
    entries: Vec<Value>,
}

impl<Key: Eq + std::hash::Hash> Table<Key> {
    fn new() -> Self {
        Self {
            numbers: HashMap::default(),
            entries: Vec::new(),
        }
    }

    fn number(&mut self, key: Key, entry: impl FnOnce() -> Value) -> usize {
        *self.numbers.entry(key).or_insert_with(|| {
            self.entries.push(entry());
            self.entries.len() - 1
        })
    }
}

struct Tables<'a> {
    job: &'a Job<'a>,
    scene: &'a PreparedScene,
    web: WebShaders<'a>,
    shaders: Table<String>,
    meshes: Table<(*const Shape, u8)>,
    images: Table<*const Image>,
    material_tracks: Table<MaterialSource>,
}

pub(super) fn describe(job: &Job) -> Result<Value, Error> {
    let scene = job.scene;
    let mut tables = Tables {
        job,
        scene,
        web: WebShaders::new(scene),
        shaders: Table::new(),
        meshes: Table::new(),
        images: Table::new(),
        material_tracks: Table::new(),
    };

    let skies = mirrored_skies(job);
    let batch_of = |&item: &usize| (scene.items[item].batch, skies.contains(&item));
    let mut items: Vec<usize> = (0..scene.items.len()).collect();
    items.sort_by_key(batch_of);

    let mut batches = Vec::new();
    for members in items.chunk_by(|a, b| batch_of(a) == batch_of(b)) {
        let mut batch = tables.batch(members)?;
        if skies.contains(&members[0]) {
            batch["isSky"] = true.into();
        }
        batches.push(batch);
    }
    let [width, height] = scene.size().map(f64::from);

    Ok(json!({
        "aspect": width / height,
        "settings": appearance::settings(job)?,
        "wireframe": !scene.is_shaded(),
        "sky": tables.sky()?,
        "lineShader": tables.shader(tables.web.line_shader()),
        "coronaShaders": (tables.web.corona().map(|text| tables.shader(text))),
        "materialAttributes": ItemMaterial::ATTRIBUTES,
        "batches": batches,
        "materialTracks": tables.material_tracks.entries,
        "lights": appearance::lights(job, &tables.web)?,
        "drawings": drawings(job),
        "labels": labels(job),
        "shaders": tables.shaders.entries,
        "meshes": tables.meshes.entries,
        "images": tables.images.entries,
    }))
}

/// The mirrored items that the first camera sees from inside. Unlike others, they keep their winding.
fn mirrored_skies(job: &Job) -> HashSet<usize> {
    let scene = job.scene;
    let mut style = RenderOptions::default()
        .simplify(false)
        .guides(false)
        .window_style(scene, Quality::Low);
    style.cull = false;
    style.draft = true;
    let pose = Pose::new(&scene.graph, job.baker.span.start);
    let view = View::of(
        &scene.graph,
        &scene.graph.cameras[job.camera],
        job.baker.span.start,
    );

    let mut list = DrawList::default();
    list.build(&Frame {
        scene,
        pose: &pose,
        view,
        size: scene.size(),
        style: &style,
    });
    let meshes = list.meshes.iter();
    let skies = meshes.filter(|visible| visible.placed.is_mirrored() && !visible.mirrored);
    skies.map(|visible| visible.item as usize).collect()
}

impl Tables<'_> {
    fn shader(&mut self, text: String) -> usize {
        self.shaders.number(text.clone(), || text.into())
    }

    fn image(&mut self, image: &Arc<Image>) -> Result<usize, Diagnostic> {
        if let Some(&known) = self.images.numbers.get(&Arc::as_ptr(image)) {
            return Ok(known);
        }
        let bytes = encoded(image)?;
        Ok(self
            .images
            .number(Arc::as_ptr(image), || BASE64_STANDARD.encode(bytes).into()))
    }

    /// The number of the item's track; `None` if its material is constant.
    fn material_track(&mut self, item: usize) -> Result<Option<usize>, Error> {
        let times = appearance::material_times(self.job, item);
        if times.is_empty() {
            return Ok(None);
        }
        let source = self.job.source_of(item);
        if let Some(&known) = self.material_tracks.numbers.get(&source) {
            return Ok(Some(known));
        }
        let track = appearance::material(self.job, item, &times)?;
        Ok(Some(self.material_tracks.number(source, || track)))
    }

    /// The `members` are items of one batch.
    fn batch(&mut self, members: &[usize]) -> Result<Value, Error> {
        let Self { job, scene, .. } = *self;
        let batch = &scene.batches[scene.items[members[0]].batch as usize];
        let mut maps = Vec::new();
        for (map, sampler) in self.web.maps(batch).collect::<Vec<_>>() {
            let Some(image) = batch.map(map) else {
                continue;
            };
            let mut described = sampling(batch.sampler(map));
            described["sampler"] = sampler.into();
            described["image"] = self.image(image)?.into();
            described["srgb"] = (map.is_colour() && scene.shading() == Shading::Modern).into();
            maps.push(described);
        }

        let groups: Vec<u32> = members
            .iter()
            .map(|&item| scene.items[item].group.0)
            .collect();
        let materials = members.iter().flat_map(|&item| {
            job.scene
                .own_material_at(item, job.baker.span.start)
                .attributes()
        });
        let mut described = json!({
            "shader": self.shader(self.web.surface(batch)),
            "uniforms": uniforms(batch),
            "maps": maps,
            "levels": self.levels(&batch.shape, members.len()),
            "centre": batch.shape.centre().to_array(),
            "radius": batch.shape.radius,
            "translucent": batch.state.is_translucent,
            "groups": groups,
            "materials": packed(materials.flatten()),
        });
        let tracks = members.iter().map(|&item| self.material_track(item));
        let tracks: Vec<Option<usize>> = tracks.collect::<Result<_, _>>()?;
        if tracks.iter().any(Option::is_some) {
            described["tracks"] = json!(tracks);
            described["canBeOpaque"] = (!batch.state.is_blended).into();
        }
        let coronas = members
            .iter()
            .map(|&item| corona_numbers(job, item, job.baker.span.start));
        if coronas.clone().any(|corona| corona.is_some()) {
            described["coronas"] = json!(coronas.collect::<Vec<_>>());
        }
        if batch.state.has_atmosphere && scene.shading() == Shading::Modern {
            described["atmosphereShader"] = self.shader(self.web.atmosphere()).into();
        }
        if let Some(deformable) = &batch.shape.deformable {
            described["deformation"] =
                deformation::describe(job, &batch.shape, deformable, members)?;
        }
        Ok(described)
    }

    /// Finest first, each with its error in the model's units.
    fn levels(&mut self, shape: &Arc<Shape>, models: usize) -> Vec<Value> {
        let address = Arc::as_ptr(shape);
        let full = self.meshes.number((address, 0), || {
            mesh(&shape.vertices, &shape.extras, &shape.indices)
        });
        let mut levels = vec![json!({ "mesh": full, "error": 0 })];
        if models * shape.triangles().len() <= HEAVY_BATCH || !self.scene.is_shaded() {
            return levels;
        }

        shape.build_lods();
        let mut last_length = shape.indices.len();
        for (number, lod) in (1..).zip(shape.lods().iter().flat_map(|chain| &chain.levels)) {
            if lod.indices.len() as f64 <= LEVEL_FRACTION * last_length as f64 {
                let coarser = self.meshes.number((address, number), || {
                    mesh(&lod.vertices, &lod.extras, &lod.indices)
                });
                levels.push(json!({ "mesh": coarser, "error": lod.error }));
                last_length = lod.indices.len();
            }
        }
        levels
    }

    fn sky(&mut self) -> Result<Value, Error> {
        let settings = &self.scene.graph.settings;
        let Some(sky) = settings.sky else {
            return Ok(Value::Null);
        };
        let image = match self.scene.sky_texture() {
            Some(image) => Some(self.image(image)?),
            None => None,
        };
        Ok(json!({
            "image": image,
            "appearance": appearance::sky(self.job)?,
            "stars": packed(stars(sky.stars).flat_map(|star| star.direction.as_vec3().to_array())),
            "starColours": packed(stars(sky.stars).flat_map(|star| star.glow().to_array())),
        }))
    }
}

/// A map's wrap modes and filters, by their names in the player.
fn sampling(sampler: Sampler) -> Value {
    let wrap = sampler.wrap.map(|wrap| match wrap {
        Wrap::Repeat => "repeat",
        Wrap::Clamp => "clamp",
        Wrap::Mirror => "mirror",
    });
    if sampler.is_smooth() {
        return json!({ "wrap": wrap });
    }
    let name = |filter: Filter| match filter {
        Filter::Nearest => "nearest",
        Filter::Linear => "linear",
    };
    let filters = json!({
        "magnification": name(sampler.magnification),
        "minification": name(sampler.minification),
        "mipmaps": sampler.mipmaps.map_or("none", name),
    });
    json!({ "wrap": wrap, "filters": filters })
}

fn mesh(vertices: &[Vertex], extras: &[Extra], indices: &[u32]) -> Value {
    let indices: Vec<u8> = indices
        .iter()
        .flat_map(|index| index.to_le_bytes())
        .collect();
    let mut attributes = json!({
        "position": packed(vertices.iter().flat_map(|vertex| vertex.position.to_array())),
        "normal": packed(vertices.iter().flat_map(|vertex| vertex.normal.to_array())),
        "uv": packed(vertices.iter().flat_map(|vertex| vertex.uv.to_array())),
    });
    if !extras.is_empty() {
        attributes["vertex_colour"] =
            packed(extras.iter().flat_map(|extra| extra.colour.to_array())).into();
        attributes["second_uv"] =
            packed(extras.iter().flat_map(|extra| extra.second_uv.to_array())).into();
    }
    json!({ "count": vertices.len(), "attributes": attributes, "indices": BASE64_STANDARD.encode(indices) })
}

/// By their names in the shaders.
fn uniforms(batch: &Batch) -> Value {
    let OnSecondUvs {
        emissive,
        normal,
        finish,
        occlusion,
        ..
    } = batch.state.on_second_uvs;
    let mut uniforms = json!({
        "gain": 1,
        "on_second_uvs": ([emissive, normal, finish, occlusion].map(u8::from)),
    });
    if batch.state.has_atmosphere {
        uniforms["shape_centre"] = json!(batch.shape.centre().to_array());
        uniforms["half_size"] = json!((batch.shape.bounds.size() / 2.0).to_array());
    }
    uniforms
}

/// Points and their colours, in a group's space; `kind` is `line` or `points`.
fn drawing(
    kind: &str,
    group: GroupId,
    points: impl Iterator<Item = (Vec3, Vec3)> + Clone,
) -> Value {
    json!({
        "kind": kind,
        "group": group.0,
        "opacity": 1,
        "positions": packed(points.clone().flat_map(|(position, _)| position.to_array())),
        "colours": packed(points.flat_map(|(_, colour)| colour.to_array())),
    })
}

fn drawings(job: &Job) -> Vec<Value> {
    let scene = job.scene;
    let graph = &scene.graph;
    let mut drawings = Vec::new();
    if job.guides && graph.settings.axes {
        for axis in Vec3::AXES {
            // In short pieces, since some browsers drop a line that starts behind the eye.
            let length = AXIS_LENGTH as i32;
            let points = (-length..=length).map(|along| (axis * along as f32, axis));
            drawings.push(drawing("line", GroupId::ROOT, points));
        }
    }

    for (group, own) in scene.drawings() {
        for line in &own.lines {
            drawings.push(drawing(
                "line",
                group,
                line.iter().map(|&point| (point, Vec3::ONE)),
            ));
        }
        if !own.points.is_empty() {
            drawings.push(drawing(
                "points",
                group,
                own.points
                    .iter()
                    .map(|point| (point.position, point.colour)),
            ));
        }
    }

    let opacity = trail_opacity(graph)
        * if scene.shading() == Shading::Modern {
            MODERN_TRAIL_OPACITY
        } else {
            1.0
        };
    for (trail, points) in job.trails() {
        let colour = trail_colour(scene.shading(), trail) * opacity;
        let coloured = points.iter().map(|&point| (point, colour));
        let first_step = graph.groups[trail.group.index()].steps.start;
        let steps_before = &graph.steps[first_step as usize..trail.step as usize];

        let mut line = drawing("line", trail.group, coloured);
        line["steps"] = runs(steps_before).count().into();
        line["opacity"] = opacity.into();
        line["fades"] = (scene.shading() == Shading::Modern).into();
        drawings.push(line);
    }
    drawings
}

fn labels(job: &Job) -> Vec<Value> {
    let graph = &job.scene.graph;
    let names = if graph.settings.labels {
        &graph.names[..]
    } else {
        &[]
    };
    let shown = graph
        .labels
        .iter()
        .chain(names)
        .filter(|(_, text)| job.guides && !text.is_empty());
    shown
        .take(MOST_LABELS)
        .map(|(group, text)| json!({ "group": group.0, "text": text }))
        .collect()
}

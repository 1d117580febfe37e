//! A scene round a single model, patch or SWP file.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec3};
use orrery_generator::Recipe;
use orrery_generator::swp::{CameraPath, Control, Sample, Swp};
use orrery_geometry::curve::{Basis, Orientations};
use orrery_geometry::input::{Diagnostic, Place, Source};
use orrery_geometry::limits::FILE_BYTES;

use crate::assets::Site;
use crate::assets::files::Files;
use crate::format::source_map::SourceMap;
use crate::scene::motion::{self, ControlPoints, Orientation, Pace, Repeat, Step, Timing, Upright};
use crate::scene::{
    Camera, CameraKind, Graph, GroupId, Light, LightKind, Material, MeshId, MeshRequest,
    MeshSource, Placement, Role, Shading,
};

const PATCH_LEVEL: u32 = 16;
/// The direction and strength of a key light, a rim light and a light from below.
const STUDIO_LIGHTS: [(DVec3, f32); 3] = [
    (DVec3::new(-0.45, 0.7, 0.7), 0.85),
    (DVec3::new(0.9, 0.1, -0.3), 0.25),
    (DVec3::new(-0.3, -0.6, -0.7), 0.3),
];
/// How far the handles of a camera's orientations reach in the course's viewer.
const HANDLE_REACH: f64 = 0.2;
/// A camera path runs close to walls.
const FLIGHT_NEAR: f64 = 0.05;
/// One loop of a camera path in the course's viewer.
const FLIGHT: Timing = Timing {
    period: 20.0,
    phase: 0.0,
    repeat: Repeat::Again,
};

/// An SWP file's curves, as something to draw and to edit.
pub struct Sketch {
    pub source: Arc<Source>,
    pub curves: Vec<Vec<Sample>>,
    pub controls: Vec<Vec<Control>>,
    /// `None` for a curve that is no spline.
    pub bases: Vec<Option<Basis>>,
    /// Whether the file has a camera path.
    pub has_flight: bool,
}

fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

pub(super) fn suits(path: &Path) -> bool {
    ["3d", "obj", "glb", "gltf", "stl", "ply", "patch", "swp"].contains(&extension(path).as_str())
}

pub(super) fn graph(
    path: &Path,
    files: &Files,
) -> Result<(Graph, SourceMap, Option<Sketch>), Diagnostic> {
    // A file named on the command line is never searched for; reading it tells why it is missing.
    if !files.stamp(path).exists() {
        files.read(path, 0)?;
    }

    let mut graph = Graph::empty();
    let mut source_map = SourceMap::default();
    let sites = &mut source_map.assets.meshes;
    for (direction, strength) in STUDIO_LIGHTS {
        graph.lights.push(Light {
            direction: direction.normalize(),
            diffuse: Vec3::splat(strength),
            ..Light::white(LightKind::Directional, GroupId::ROOT)
        });
    }

    // glTF's materials are made for it.
    if ["glb", "gltf"].contains(&extension(path).as_str()) {
        graph.settings.shading = Shading::Modern;
    }

    let name = Path::new(path.file_name().unwrap_or_default());
    let mut sketch = None;
    let source = match extension(path).as_str() {
        "patch" => MeshSource::Recipe(Recipe::patch(name, PATCH_LEVEL)?),
        "swp" => {
            sketch = Some(read_sketch(&mut graph, sites, path, files)?);
            MeshSource::Recipe(Recipe::swp(name, None, None)?)
        }
        _ => MeshSource::File(name.into(), None),
    };

    let mut place = Place::default();
    place.file = path.to_owned();
    add_model(&mut graph, sites, source, &name.to_string_lossy(), place);
    Ok((graph, source_map, sketch))
}

/// Also adds the file's camera path to `graph`, if it has one.
fn read_sketch(
    graph: &mut Graph,
    sites: &mut Vec<Site>,
    path: &Path,
    files: &Files,
) -> Result<Sketch, Diagnostic> {
    let source = Arc::new(Source::decode(path, files.read(path, FILE_BYTES)?));
    let swp = Swp::read(&source)?;
    if let Some(flight) = swp.camera() {
        add_flight(graph, sites, flight, &source)?;
    }

    Ok(Sketch {
        curves: swp
            .curves()
            .map(|track| track.samples(None))
            .collect::<Result<_, _>>()?,
        controls: swp
            .curves()
            .map(|track| track.controls().to_vec())
            .collect(),
        bases: swp
            .curves()
            .map(|track| track.declaration().map(|(basis, _)| basis))
            .collect(),
        has_flight: swp.camera().is_some(),
        source,
    })
}

fn add_model(
    graph: &mut Graph,
    sites: &mut Vec<Site>,
    source: MeshSource,
    text: &str,
    place: Place,
) {
    let mesh = MeshId(graph.meshes.len() as u32);
    let material = graph.add_material(Material::default());
    let site = Site {
        place,
        trace: Vec::new(),
    };
    graph.meshes.push(MeshRequest {
        source,
        subdivisions: None,
        finishing: Default::default(),
        text: text.into(),
        folder: site.folder(),
    });
    sites.push(site);
    graph.models.push(Placement {
        group: GroupId::ROOT,
        mesh,
        material,
    });
}

fn add_flight(
    graph: &mut Graph,
    sites: &mut Vec<Site>,
    flight: &CameraPath,
    text: &Source,
) -> Result<(), Diagnostic> {
    let cubics = flight.path.cubics();
    let points = cubics
        .iter()
        .flat_map(|cubic| cubic.0.into_iter().take(3))
        .chain([cubics[cubics.len() - 1].0[3]])
        .collect();
    let keys = Orientations::new(&flight.keys, true, HANDLE_REACH);
    let path = motion::Path {
        points: ControlPoints::Fixed(points),
        basis: Basis::Bezier,
        closed: false,
        timing: FLIGHT,
        pace: Pace::Uniform,
        gravity: motion::EARTH_GRAVITY,
        align: keys.is_none(),
        upright: Upright::Transport,
        has_track: false,
        cache: Default::default(),
    };
    let group = graph.add_group(GroupId::ROOT, Role::Implicit);
    graph.names.push((group, "camPath".into()));
    graph.add_step(Step::moving(Arc::new(path.prepare()?)));
    let mut camera = Camera {
        name: Some("camPath".into()),
        ..Camera::new(CameraKind::Ride, group)
    };
    camera.lens.near = FLIGHT_NEAR;
    if let Some(keys) = keys {
        graph.add_step(Step::moving(Arc::new(Orientation {
            spline: keys,
            timing: FLIGHT,
            inverse: true,
        })));
        camera.look_at = -DVec3::Z;
    }
    graph.cameras.extend([
        camera,
        Camera {
            name: Some("overview".into()),
            ..Camera::new(CameraKind::Orbit, GroupId::ROOT)
        },
    ]);
    let mesh = text.text()[flight.mesh.clone()].replace('\\', "/");
    add_model(
        graph,
        sites,
        MeshSource::File(mesh.as_str().into(), None),
        &mesh,
        text.place(flight.mesh.clone()),
    );
    Ok(())
}

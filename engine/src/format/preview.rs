//! A scene round a single model, patch or SWP file.

use std::path::Path;
use std::sync::Arc;

use glam::DVec3;
use orrery_generator::Recipe;
use orrery_generator::swp::{CameraPath, Swp};
use orrery_geometry::curve::Basis;
use orrery_geometry::input::{Place, Source};
use orrery_geometry::limits::FILE_BYTES;

use crate::assets::files::Files;
use crate::assets::{Site, Sketch};
use crate::format::source_map::SourceMap;
use crate::report::Error;
use crate::scene::motion::{self, ControlPoints, Orientation, PathSettings, Step, Timing};
use crate::scene::{
    Assembler, Camera, CameraKind, Colour, Graph, GroupId, Light, LightKind, Material, MeshRequest,
    MeshSource, Playback, Role, Settings, Shading,
};

const PATCH_LEVEL: u32 = 16;
/// The direction and strength of a key light, a rim light and a light from below.
const STUDIO_LIGHTS: [(DVec3, f64); 3] = [
    (DVec3::new(-0.45, 0.7, 0.7), 0.85),
    (DVec3::new(0.9, 0.1, -0.3), 0.25),
    (DVec3::new(-0.3, -0.6, -0.7), 0.3),
];
/// A camera path runs close to walls.
const FLIGHT_NEAR: f64 = 0.05;
/// One loop of a camera path in the course's viewer.
const FLIGHT: Timing = Timing::repeating(20.0);

fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

pub fn suits(path: &Path) -> bool {
    ["3d", "obj", "glb", "gltf", "stl", "ply", "patch", "swp"].contains(&extension(path).as_str())
}

/// The scene as it is being put together.
struct Preview {
    scene: Assembler<()>,
    source_map: SourceMap,
}

/// The model plays the `clip` of that name or number, if one is given.
pub fn graph(
    path: &Path,
    clip: Option<&str>,
    files: &Files,
) -> Result<(Graph, SourceMap, Option<Sketch>), Error> {
    // A file named on the command line is never searched for; reading it tells why it is missing.
    if !files.stamp(path).exists() {
        files.read(path, 0)?;
    }

    let mut preview = Preview {
        scene: Assembler::new(Graph::empty()),
        source_map: SourceMap::default(),
    };
    preview.add_studio_lights()?;
    // glTF's materials are made for it.
    if ["glb", "gltf"].contains(&extension(path).as_str()) {
        let modern = Settings {
            shading: Shading::Modern,
            ..Settings::default()
        };
        preview.scene.set_settings(modern.into())?;
    }

    let name = Path::new(path.file_name().unwrap_or_default());
    let mut sketch = None;
    let source = match extension(path).as_str() {
        "patch" => {
            let bytes = files.read(path, FILE_BYTES).ok();
            sketch = bytes.and_then(|bytes| Sketch::of_patches(Source::decode(path, bytes)));
            MeshSource::Recipe(Recipe::patch(name, PATCH_LEVEL)?)
        }
        "swp" => {
            sketch = Some(preview.read_sketch(path, files)?);
            MeshSource::Recipe(Recipe::swp(name, None, None)?)
        }
        _ => MeshSource::File(name.into(), None),
    };

    let mut place = Place::default();
    place.file = path.to_owned();
    preview.add_model(source, &name.to_string_lossy(), place, clip)?;
    Ok((preview.scene.finish(), preview.source_map, sketch))
}

impl Preview {
    fn add_studio_lights(&mut self) -> Result<(), Error> {
        for (direction, strength) in STUDIO_LIGHTS {
            let light = Light {
                direction,
                diffuse: Colour::WHITE.intensity(strength),
                specular: Some(Colour::WHITE),
                ..Light::white(LightKind::Directional, GroupId::ROOT)
            };
            self.scene.add_light(light.into(), &mut Vec::new())?;
        }
        Ok(())
    }

    /// Also adds the file's camera path to the scene, if it has one.
    fn read_sketch(&mut self, path: &Path, files: &Files) -> Result<Sketch, Error> {
        let source = Arc::new(Source::decode(path, files.read(path, FILE_BYTES)?));
        let swp = Swp::read(&source)?;
        if let Some(flight) = swp.camera() {
            self.add_flight(flight, &source)?;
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
            patches: Vec::new(),
            source,
        })
    }

    fn add_model(
        &mut self,
        source: MeshSource,
        text: &str,
        place: Place,
        clip: Option<&str>,
    ) -> Result<(), Error> {
        let site = Site {
            place,
            trace: Vec::new(),
        };
        let mut request = MeshRequest::new(source, text.into(), site.folder());
        request.options.is_animated = clip.is_some();
        let mesh = self.scene.add_mesh(request)?;
        self.source_map.assets.meshes.push(site);
        self.scene
            .add_model(GroupId::ROOT, mesh, &Material::default().into())?;
        match clip {
            Some(clip) => self.scene.add_playback(Playback::of(clip.into())),
            None => Ok(()),
        }
    }

    fn add_flight(&mut self, flight: &CameraPath, text: &Source) -> Result<(), Error> {
        let cubics = flight.path.cubics();
        let points = cubics
            .iter()
            .flat_map(|cubic| cubic.0.into_iter().take(3))
            .chain([cubics[cubics.len() - 1].0[3]])
            .collect();
        let orientation = Orientation::of_swp_camera(&flight.keys, FLIGHT);
        let settings = PathSettings {
            basis: Basis::Bezier,
            closed: false,
            align: orientation.is_none(),
            ..PathSettings::new(FLIGHT.period)
        };
        let path = motion::Path::new(ControlPoints::Fixed(points), settings)?;

        let group = self.scene.add_group(GroupId::ROOT, Role::Implicit)?;
        self.scene.add_name("camPath".into());
        self.scene.add_step(Step::of(path), None)?;
        let mut rider = Camera {
            name: Some("camPath".into()),
            ..Camera::new(CameraKind::Ride, group)
        };
        rider.lens.near = FLIGHT_NEAR;
        if let Some(orientation) = orientation {
            self.scene.add_step(Step::of(orientation), None)?;
            rider.look_at = -DVec3::Z;
        }
        let overview = Camera {
            name: Some("overview".into()),
            ..Camera::new(CameraKind::Orbit, GroupId::ROOT)
        };
        for camera in [rider, overview] {
            self.scene.add_camera(camera.into(), None, Vec::new())?;
        }

        let mesh = text.text()[flight.mesh.clone()].replace('\\', "/");
        self.add_model(
            MeshSource::File(mesh.as_str().into(), None),
            &mesh,
            text.place(flight.mesh.clone()),
            None,
        )
    }
}

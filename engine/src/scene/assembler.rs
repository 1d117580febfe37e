//! The checked constructors: the only way in which parts get into a graph.
//!
//! The XML reader and the builder both call these, as pbrt's parser calls its `ParserTarget`. A part
//! that is refused leaves the graph as it was, so a front end can report it and go on.

use std::path::PathBuf;

use foldhash::HashMap;
use orrery_generator::{Recipe, name_hint};
use orrery_geometry::input::{Diagnostic, quote};

use super::animated::Animated;
use super::camera::{Camera, CameraKind, Shot};
use super::caption::Caption;
use super::emitter::Emitter;
use super::graph::{Graph, Group, LaidTrack, Placement, Role, Trail};
use super::ids::{GroupId, MaterialId, MeshId, TextureId};
use super::import::{Import, Playback};
use super::lifetime::Lifetime;
use super::light::Light;
use super::limits;
use super::material::Material;
use super::motion::Step;
use super::property::Property;
use super::request::{MeshOptions, MeshRequest, MeshSource, TextureRequest};
use super::settings::Settings;
use crate::report::{Error, ErrorKind};

const TRACK_SLICES: u32 = 12;
/// Looking for the nearest name is slow in a big scene, and no report shows more errors than this.
const MOST_UNKNOWN_NAMES: usize = 101;

/// Adds parts to a graph. `Site` is whatever tells the front end where a name was written.
pub struct Assembler<Site> {
    graph: Graph,
    /// A name may be used before the thing that has it is added.
    references: Vec<(Name<Site>, Option<Use>)>,
    /// The names of cameras that were refused. A shot that uses one needs no message of its own.
    refused_cameras: Vec<String>,
    /// The trails whose tracks are still to be laid, and what each is made of.
    tracks: Vec<(usize, Animated<Material>)>,
    path_points: usize,
}

/// A group or a camera, as another part refers to it.
pub struct Name<Site> {
    pub text: String,
    pub site: Site,
}

/// What a name is for, by indices into the graph.
#[derive(Clone, Copy)]
enum Use {
    Target { camera: usize },
    Wind { emitter: usize },
    Shot { tour: usize, shot: usize },
}

/// How the curve of a path or an orbit shows.
#[derive(Clone, Debug)]
pub struct TrailStyle {
    pub shown: bool,
    /// Of the track. The line has its diffuse colour.
    pub material: Animated<Material>,
}

impl<Site> Assembler<Site> {
    pub fn new(graph: Graph) -> Self {
        Self {
            graph,
            references: Vec::new(),
            refused_cameras: Vec::new(),
            tracks: Vec::new(),
            path_points: 0,
        }
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Call [`Self::lay_tracks`] and [`Self::resolve_names`] first.
    pub fn finish(mut self) -> Graph {
        self.graph.revision = Default::default();
        self.graph
    }

    pub fn set_settings(&mut self, settings: Animated<Settings>) -> Result<(), Error> {
        settings.check()?;
        self.graph.settings = settings;
        Ok(())
    }

    pub fn add_group(&mut self, parent: GroupId, role: Role) -> Result<GroupId, Error> {
        let groups = &mut self.graph.groups;
        limits::check(groups.len() + 1, limits::GROUPS, "groups")?;
        let end = self.graph.steps.len() as u32;
        groups.push(Group::new(parent, role, end));
        Ok(self.graph.newest_group())
    }

    /// Names the newest group.
    pub fn add_name(&mut self, name: String) {
        self.graph.names.push((self.graph.newest_group(), name));
    }

    /// Labels the newest group.
    pub fn add_label(&mut self, text: String) {
        self.graph.labels.push((self.graph.newest_group(), text));
    }

    /// Has the newest group exist only for a while.
    pub fn add_lifetime(&mut self, lifetime: Lifetime) -> Result<(), Error> {
        if !lifetime.is_eternal() {
            lifetime.check()?;
            self.graph
                .lifetimes
                .push((self.graph.newest_group(), lifetime));
        }
        Ok(())
    }

    pub fn add_caption(&mut self, caption: Animated<Caption>) -> Result<(), Error> {
        caption.check()?;
        limits::check(self.graph.captions.len() + 1, limits::CAPTIONS, "captions")?;
        self.graph.captions.push(caption);
        Ok(())
    }

    /// See [`Graph::caption_shot`].
    pub fn caption_shot(
        &mut self,
        shot: &mut Shot,
        captions: &[Animated<Caption>],
    ) -> Result<(), Error> {
        self.graph.caption_shot(shot, captions)
    }

    /// Counts control points or keys against their limit. Call it before making a motion of them.
    pub fn count_path_points(&mut self, more: usize) -> Result<(), Error> {
        self.path_points = self.path_points.saturating_add(more);
        limits::check(
            self.path_points,
            limits::PATH_POINTS,
            "path points and keys",
        )
    }

    pub fn path_points(&self) -> usize {
        self.path_points
    }

    /// Adds a step to the newest group. With a `trail`, its curve can be drawn and edited.
    pub fn add_step(&mut self, step: Step, trail: Option<&TrailStyle>) -> Result<(), Error> {
        let graph = &mut self.graph;
        limits::check(graph.steps.len() + 1, limits::TRANSFORMS, "transforms")?;
        let group = graph.newest_group();

        if let Some(style) = trail {
            style.material.check()?;
            if step.track().is_some() {
                self.tracks
                    .push((graph.trails.len(), style.material.clone()));
            } else if !style.material.is_constant() {
                let error =
                    Diagnostic::error("the colour of a path's line cannot change with time")
                        .hint("that of a `track` can");
                return Err(Error::invalid(error));
            }
            graph.trails.push(Trail {
                group,
                step: graph.steps.len() as u32,
                shown: style.shown,
                colour: style.material.diffuse,
                track: None,
            });
        }
        graph.steps.push(step);
        graph.groups[group.index()].steps.end = graph.steps.len() as u32;
        Ok(())
    }

    pub fn add_mesh(&mut self, request: MeshRequest) -> Result<MeshId, Error> {
        let meshes = &mut self.graph.meshes;
        MeshOptions::FIT.check(&request.options.fit())?;
        limits::check(meshes.len() + 1, limits::DISTINCT_ASSETS, "distinct models")?;
        meshes.push(request);
        Ok(MeshId(meshes.len() as u32 - 1))
    }

    pub fn add_texture(&mut self, request: TextureRequest) -> Result<TextureId, Error> {
        let textures = &mut self.graph.textures;
        limits::check(
            textures.len() + 1,
            limits::DISTINCT_ASSETS,
            "distinct textures",
        )?;
        textures.push(request);
        Ok(TextureId(textures.len() as u32 - 1))
    }

    pub fn add_model(
        &mut self,
        group: GroupId,
        mesh: MeshId,
        material: &Animated<Material>,
    ) -> Result<(), Error> {
        let graph = &mut self.graph;
        limits::check(
            graph.models.len() + 1,
            limits::PLACED_MODELS,
            "placed models",
        )?;
        // A material that the graph already has was checked when it was added.
        let hint = material.hash_hint();
        let material = match graph.materials.find(material, hint) {
            Some(number) => number,
            None => {
                material.check()?;
                graph.animates_materials |= !material.is_constant();
                graph.materials.add(material.clone(), hint)
            }
        };
        let material = MaterialId(material);
        graph.meshes[mesh.index()].is_textured |= graph.materials[material.index()]
            .maps
            .iter()
            .any(Option::is_some);
        graph.meshes[mesh.index()].placements += 1;
        graph.models.push(Placement {
            group,
            mesh,
            material,
            import: None,
        });
        Ok(())
    }

    /// Has the newest model play a clip. Its mesh must have been asked for with `is_animated`.
    pub fn add_playback(&mut self, playback: Playback) -> Result<(), Error> {
        playback.check()?;
        let import = self.graph.add_import(Import {
            playback: Some(playback),
            ..Import::default()
        });
        if let Some(model) = self.graph.models.last_mut() {
            model.import = Some(import);
        }
        Ok(())
    }

    pub fn add_light(
        &mut self,
        light: Animated<Light>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Error> {
        let light = light.checked(warnings)?;
        limits::check(self.graph.lights.len() + 1, limits::LIGHTS, "lights")?;
        self.graph.lights.push(light);
        Ok(())
    }

    /// `shots` names the camera of each of the camera's shots.
    pub fn add_camera(
        &mut self,
        camera: Animated<Camera>,
        target: Option<Name<Site>>,
        shots: Vec<Name<Site>>,
    ) -> Result<(), Error> {
        let index = self.graph.cameras.len();
        let name = camera.name.clone();
        let references = self.references.len() + shots.len() + usize::from(target.is_some());
        limits::check(references, limits::REFERENCES, "targets and shots")?;

        let camera = match self.check_camera(camera) {
            Ok(camera) => camera,
            Err(error) => {
                self.refused_cameras.extend(name);
                self.references.extend(target.map(|name| (name, None)));
                return Err(error);
            }
        };
        self.graph.cameras.push(camera);
        self.references
            .extend(target.map(|name| (name, Some(Use::Target { camera: index }))));
        for (shot, name) in shots.into_iter().enumerate() {
            self.references
                .push((name, Some(Use::Shot { tour: index, shot })));
        }
        Ok(())
    }

    fn check_camera(&self, camera: Animated<Camera>) -> Result<Animated<Camera>, Error> {
        let cameras = &self.graph.cameras;
        limits::check(
            cameras.len() + self.refused_cameras.len() + 1,
            limits::CAMERAS,
            "cameras",
        )?;
        let camera = camera.checked()?;
        if camera.name.is_some() && cameras.iter().any(|other| other.name == camera.name) {
            let error = Diagnostic::error("another camera has this name");
            return Err(Error::invalid(error.hint("rename one of them")));
        }
        Ok(camera)
    }

    /// `wind_source` names the group that the wind blows from.
    pub fn add_emitter(
        &mut self,
        emitter: Animated<Emitter>,
        wind_source: Option<Name<Site>>,
    ) -> Result<(), Error> {
        emitter.check_curves()?;
        Property::check_all(Emitter::POPULATION, *emitter)?;
        Property::check_all(Emitter::FLOW, *emitter)?;
        emitter.colour.check()?;
        let emitters = &mut self.graph.emitters;
        limits::check(emitters.len() + 1, limits::EMITTERS, "emitters")?;
        let earlier: usize = emitters.iter().map(|emitter| emitter.pieces()).sum();
        limits::check(
            earlier.saturating_add(emitter.pieces()),
            limits::PARTICLES,
            "particles",
        )?;

        let wind = Use::Wind {
            emitter: emitters.len(),
        };
        self.references
            .extend(wind_source.map(|name| (name, Some(wind))));
        emitters.push(emitter);
        Ok(())
    }

    /// Adds the groups and models of every track. It comes last so that the groups of the author
    /// stay together. An error comes with the index of the path's step.
    pub fn lay_tracks(&mut self) -> Result<(), (u32, Error)> {
        for (trail, material) in std::mem::take(&mut self.tracks) {
            let step = self.graph.trails[trail].step;
            self.lay_track(trail, &material)
                .map_err(|error| (step, error))?;
        }
        Ok(())
    }

    /// The track lies in the space of its path's points, so it repeats the steps before the path.
    fn lay_track(&mut self, trail: usize, material: &Animated<Material>) -> Result<(), Error> {
        let Trail { group, step, .. } = self.graph.trails[trail];
        let rider = self.graph.groups[group.index()].clone();
        let base = self.add_group(rider.parent, Role::Track)?;
        self.add_lifetime(self.graph.lifetime_of(group))?;
        for earlier in rider.steps.start..step {
            self.add_step(self.graph.steps[earlier as usize].clone(), None)?;
        }

        let mesh = self.unit_cylinder()?;
        for piece in self.graph.steps[step as usize]
            .track()
            .into_iter()
            .flatten()
        {
            let group = self.add_group(base, Role::Track)?;
            self.add_step(piece, None)?;
            self.add_model(group, mesh, material)?;
        }
        let material = MaterialId(
            self.graph
                .materials
                .add(material.clone(), material.hash_hint()),
        );
        self.graph.trails[trail].track = Some(LaidTrack {
            group: base,
            material,
        });
        Ok(())
    }

    fn unit_cylinder(&mut self) -> Result<MeshId, Error> {
        let recipe = Recipe::cylinder(1.0, 1.0, TRACK_SLICES, 1)?;
        let text = recipe.to_string();
        let request = MeshRequest::new(MeshSource::Recipe(recipe), text, PathBuf::new());
        match self
            .graph
            .meshes
            .iter()
            .rposition(|known| *known == request)
        {
            Some(index) => Ok(MeshId(index as u32)),
            None => self.add_mesh(request),
        }
    }

    /// Points each camera, shot and emitter at what it names, and returns the names that nothing has.
    pub fn resolve_names(&mut self) -> Vec<(Site, Error)> {
        if self.references.is_empty() {
            return Vec::new();
        }
        let Graph {
            names,
            cameras,
            emitters,
            ..
        } = &mut self.graph;
        // Backwards, so that the first group of a name is the one that stays.
        let named_groups = names.iter().rev();
        let groups: HashMap<String, usize> = named_groups
            .map(|(group, name)| (name.clone(), group.index()))
            .collect();
        let stops: HashMap<String, usize> = cameras
            .iter()
            .enumerate()
            .filter(|(_, camera)| camera.kind != CameraKind::Tour)
            .filter_map(|(index, camera)| Some((camera.name.clone()?, index)))
            .collect();

        let mut unknown = Vec::new();
        for (name, usage) in self.references.drain(..) {
            let is_shot = matches!(usage, Some(Use::Shot { .. }));
            let (known, what) = if is_shot {
                (&stops, "camera, other than a tour,")
            } else {
                (&groups, "group")
            };
            let Some(&index) = known.get(&name.text) else {
                let is_explained = is_shot && self.refused_cameras.contains(&name.text);
                if !is_explained && unknown.len() < MOST_UNKNOWN_NAMES {
                    let error = unknown_name(what, &name.text, known.keys().map(String::as_str));
                    unknown.push((name.site, error));
                }
                // The shot would otherwise lead to the first camera, which may be the tour itself.
                if let Some(Use::Shot { tour, .. }) = usage {
                    cameras[tour].kind = CameraKind::Orbit;
                }
                continue;
            };

            match usage {
                Some(Use::Target { camera }) => cameras[camera].target = GroupId(index as u32),
                Some(Use::Wind { emitter }) => emitters[emitter].source = GroupId(index as u32),
                Some(Use::Shot { tour, shot }) => cameras[tour].shots[shot].camera = index,
                None => {}
            }
        }
        unknown
    }
}

/// `what` is the kind of thing that should have had the name.
pub fn unknown_name<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let hint = name_hint(name, known).unwrap_or_else(|| format!("give one name=\"{name}\""));
    let error = Diagnostic::error(format!("no {what} is named {}", quote(name)));
    Error::new(ErrorKind::NotFound, error.hint(hint))
}

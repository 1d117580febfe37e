//! Hands a description to the checked constructors, and reports every mistake in it.

use std::path::PathBuf;

use foldhash::HashMap;
use orrery_geometry::input::{Diagnostic, quote};

use super::camera::Camera;
use super::group::{self, Entry, Group, Header};
use super::model::Model;
use super::motion::Built;
use super::particles::Particles;
use super::scene::SceneBuilder;
use crate::report::{Error, ErrorKind, Report};
use crate::scene::motion::{Step, Timing};
use crate::scene::{
    self, Animated, Assembler, Graph, GroupId, MeshId, MeshRequest, Name, Role, TextureId,
    TextureRequest,
};

/// The description outlives it, for `'a`.
pub struct Assembly<'a> {
    scene: Assembler<()>,
    report: &'a mut Report,
    /// Innermost last.
    open: Vec<Open<'a>>,
    /// By the request, and whether the model has textures.
    meshes: HashMap<(&'a MeshRequest, bool), MeshId>,
    textures: HashMap<&'a TextureRequest, TextureId>,
    /// How many meshes and textures the graph had to begin with.
    old_meshes: usize,
    old_textures: usize,
    is_past_limit: bool,
}

/// A group whose contents are being added.
#[derive(Clone)]
struct Open<'a> {
    group: GroupId,
    /// Its name, or that of its nearest ancestor that has one.
    name: Option<&'a str>,
    /// The terms that its models inherit.
    material: Option<Box<Animated<scene::Material>>>,
}

fn name(text: &str) -> Name<()> {
    Name {
        text: text.into(),
        site: (),
    }
}

impl<'a> Assembly<'a> {
    /// The graph of a whole scene. It is incomplete if the report then has errors.
    pub fn of_scene(builder: &'a SceneBuilder, report: &'a mut Report) -> Graph {
        let mut assembly = Self::new(Graph::empty(), GroupId::ROOT, report);
        assembly.attempt(|assembly, _| assembly.settings(builder));
        for light in &builder.lights {
            assembly.light(light.0.clone());
        }
        assembly.contents(&builder.root.contents);
        assembly.finish()
    }

    /// `graph`, with `group` added to `parent`. It is incomplete if the report then has errors.
    pub fn with_group(
        graph: Graph,
        parent: GroupId,
        group: &'a Group,
        report: &'a mut Report,
    ) -> Graph {
        let mut assembly = Self::new(graph, parent, report);
        assembly.begin(&group.header);
        assembly.contents(&group.contents);
        assembly.finish()
    }

    fn new(graph: Graph, parent: GroupId, report: &'a mut Report) -> Self {
        Self {
            old_meshes: graph.meshes.len(),
            old_textures: graph.textures.len(),
            scene: Assembler::new(graph),
            report,
            open: vec![Open {
                group: parent,
                name: None,
                material: None,
            }],
            meshes: HashMap::default(),
            textures: HashMap::default(),
            is_past_limit: false,
        }
    }

    fn finish(mut self) -> Graph {
        self.attempt(|assembly, _| assembly.scene.lay_tracks().map_err(|(_, error)| error));
        for ((), error) in self.scene.resolve_names() {
            self.attempt(|_, _| Err(error));
        }
        self.scene.finish()
    }

    fn innermost(&self) -> &Open<'a> {
        &self.open[self.open.len() - 1]
    }

    /// Adds one part, and reports its warnings and its error with the name of the group that holds it.
    fn attempt(&mut self, add: impl FnOnce(&mut Self, &mut Vec<Diagnostic>) -> Result<(), Error>) {
        if self.is_past_limit {
            return;
        }
        let mut entries = Vec::new();
        if let Err(error) = add(self, &mut entries) {
            self.is_past_limit = error.kind() == ErrorKind::LimitExceeded;
            self.report.set_next_error_kind(error.kind());
            entries.extend(error.into_diagnostics());
        }
        for mut entry in entries {
            if let Some(name) = self.innermost().name {
                entry.message = format!("in the group {}: {}", quote(name), entry.message);
            }
            self.report.add(entry);
        }
    }

    fn settings(&mut self, builder: &SceneBuilder) -> Result<(), Error> {
        let mut settings = builder.settings.clone();
        if let (Some(sky), Some(name)) = (&mut settings.sky, &builder.sky_texture) {
            let request = TextureRequest {
                name: name.clone(),
                flip: None,
                folder: PathBuf::new(),
            };
            sky.texture = Some(self.scene.add_texture(request)?);
        }
        self.scene.set_settings(settings)
    }

    fn contents(&mut self, entries: &'a [Entry]) {
        for entry in entries {
            if self.is_past_limit {
                return;
            }
            match entry {
                Entry::Begin(header) => self.begin(header),
                Entry::End => _ = self.open.pop(),
                Entry::Model(model) => self.attempt(|assembly, _| assembly.model(model)),
                Entry::Light(light) => self.light(light.0.clone()),
                Entry::Camera(camera) => {
                    self.attempt(|assembly, warnings| assembly.camera(camera, warnings))
                }
                Entry::Caption(caption) => {
                    let mut caption = caption.0.clone();
                    caption.group = self.innermost().group;
                    self.attempt(|assembly, _| assembly.scene.add_caption(caption));
                }
                Entry::Particles(particles) => {
                    self.attempt(|assembly, _| assembly.particles(particles))
                }
            }
        }
    }

    fn begin(&mut self, header: &'a Header) {
        self.attempt(|assembly, _| {
            let mut open = assembly.innermost().clone();
            open.group = assembly.scene.add_group(open.group, Role::Authored)?;
            open.name = header.name.as_deref().or(open.name);
            if let Some(terms) = &header.material {
                open.material.get_or_insert_default().set_terms(terms);
            }
            assembly.open.push(open);

            if let Some(name) = &header.name {
                assembly.scene.add_name(name.clone());
            }
            if let Some(label) = &header.label {
                assembly.scene.add_label(label.clone());
            }
            assembly.scene.add_lifetime(header.lifetime)
        });
        for step in &header.steps {
            self.attempt(|assembly, warnings| assembly.step(step, warnings));
        }
    }

    fn step(&mut self, step: &group::Step, warnings: &mut Vec<Diagnostic>) -> Result<(), Error> {
        match step {
            group::Step::Path(path) => self.scene.count_path_points(path.point_count())?,
            group::Step::Orientation(keys) => self.scene.count_path_points(keys.key_count())?,
            _ => {}
        }
        match build_step(step, warnings)? {
            Some((step, trail)) => self.scene.add_step(step, trail.as_ref()),
            None => Ok(()),
        }
    }

    fn model(&mut self, model: &'a Model) -> Result<(), Error> {
        let mesh = self.mesh(&model.mesh, !model.textures.is_empty())?;
        let mut material = (*model.material).clone();
        if let Some(inherited) = &self.innermost().material {
            material.set_terms(inherited);
            material.set_terms(&model.material);
        }
        for (map, request) in &model.textures {
            material.maps[*map as usize] = Some(self.texture(request)?);
        }
        self.scene
            .add_model(self.innermost().group, mesh, &material)?;
        match model.playback.as_deref() {
            Some(playback) => self.scene.add_playback(playback.clone()),
            None => Ok(()),
        }
    }

    fn mesh(&mut self, request: &'a MeshRequest, is_textured: bool) -> Result<MeshId, Error> {
        if let Some(&known) = self.meshes.get(&(request, is_textured)) {
            return Ok(known);
        }
        // A mesh that was loaded for plain models may have lost its texture coordinates.
        let serves = |old: &MeshRequest| old == request && (old.is_textured || !is_textured);
        let mesh = match self.scene.graph().meshes[..self.old_meshes]
            .iter()
            .position(serves)
        {
            Some(index) => MeshId(index as u32),
            None => self.scene.add_mesh(request.clone())?,
        };
        self.meshes.insert((request, is_textured), mesh);
        Ok(mesh)
    }

    fn texture(&mut self, request: &'a TextureRequest) -> Result<TextureId, Error> {
        if let Some(&known) = self.textures.get(request) {
            return Ok(known);
        }
        let old = &self.scene.graph().textures[..self.old_textures];
        let texture = match old.iter().position(|old| old == request) {
            Some(index) => TextureId(index as u32),
            None => self.scene.add_texture(request.clone())?,
        };
        self.textures.insert(request, texture);
        Ok(texture)
    }

    fn light(&mut self, mut light: Animated<scene::Light>) {
        light.group = self.innermost().group;
        self.attempt(|assembly, warnings| assembly.scene.add_light(light, warnings));
    }

    fn camera(&mut self, described: &Camera, warnings: &mut Vec<Diagnostic>) -> Result<(), Error> {
        warnings.extend(described.warning.clone());
        let group = self.innermost().group;
        let mut camera =
            described.captioned(|shot, captions| self.scene.caption_shot(shot, captions))?;
        (camera.group, camera.target) = (group, group);
        let target = described.target.as_deref().map(name);
        let stops = described.stops.iter().map(|stop| name(stop)).collect();
        self.scene.add_camera(camera, target, stops)
    }

    fn particles(&mut self, particles: &Particles) -> Result<(), Error> {
        let number = self.scene.graph().emitters.len() as u64;
        let mut emitter = particles.emitter.clone();
        emitter.group = self.innermost().group;
        emitter.seed = particles.seed.unwrap_or(number);
        self.scene
            .add_emitter(emitter, particles.wind_source.as_deref().map(name))
    }
}

/// `None` for a rotation that does nothing.
fn build_step(step: &group::Step, warnings: &mut Vec<Diagnostic>) -> Result<Option<Built>, Error> {
    let plain = match *step {
        group::Step::Translation(offset) => Some(Step::translation(offset)?),
        group::Step::Scale(factors) => Some(Step::scale(factors)?),
        group::Step::Rotation {
            period: Some(0.0), ..
        } => {
            warnings.push(Diagnostic::warning(
                "a `time` of 0 is no period, so this does not move",
            ));
            None
        }
        group::Step::Rotation {
            axis,
            degrees,
            period,
        } => Step::rotation(axis, degrees, period.map(Timing::repeating), warnings)?,
        group::Step::Spin(ref spin) => Step::rotation(spin.axis, 0.0, Some(spin.timing), warnings)?,
        group::Step::Animated(ref step) => Step::animated((**step).clone(), warnings)?,
        group::Step::MisplacedCurve => {
            let error = Diagnostic::error("`animate` must follow `translate`, `rotate` or `scale`");
            return Err(Error::invalid(error));
        }
        group::Step::Path(ref path) => return path.build().map(Some),
        group::Step::Orbit(ref orbit) => return orbit.build().map(Some),
        group::Step::Orientation(ref orientation) => return orientation.build().map(Some),
    };
    Ok(plain.map(|step| (step, None)))
}

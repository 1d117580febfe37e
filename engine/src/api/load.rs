//! The stages of one load, from a request to a scene.

use std::path::PathBuf;
use std::sync::OnceLock;

use orrery_geometry::formats::ClipSummary;
use orrery_geometry::input::{Diagnostic, FileStamp, Severity};

use super::request::Request;
use super::scene::Scene;
use crate::assets::files::Files;
use crate::assets::{self, Assets, Sketch};
use crate::format::source_map::SourceMap;
use crate::format::{preview, reader};
use crate::lint;
use crate::render::prepare::PreparedScene;
use crate::report::{Error, ErrorKind, Report};
use crate::scene::Graph;
use crate::scene::builder::{Assembly, SceneBuilder};

pub struct Loaded {
    /// `None` if the scene could not be read at all. With errors in the report it is incomplete.
    pub scene: Option<Scene>,
    pub report: Report,
    /// The files whose change would change the result.
    pub consulted: Vec<(PathBuf, FileStamp)>,
}

impl Request {
    pub fn load(&self) -> Loaded {
        let loaded = self.with_files(|files, report| self.load_from(files, report));
        let has_clips = |scene: &Scene| {
            let mut assets = scene.prepared.assets.meshes.iter().flatten();
            scene.prepared.is_preview && assets.any(|asset| !asset.clips.is_empty())
        };
        let may_choose = self.options.plays_first_clip && self.options.animation.is_none();
        if may_choose && loaded.scene.as_ref().is_some_and(has_clips) {
            return self.play_first_clip(loaded);
        }
        loaded
    }

    /// Nobody asked for that clip, so if it cannot be played, the model stays `at_rest`, with a warning.
    fn play_first_clip(&self, mut at_rest: Loaded) -> Loaded {
        let assets = at_rest
            .scene
            .iter()
            .flat_map(|scene| &scene.prepared.assets.meshes);
        let first = assets.flatten().find(|asset| !asset.clips.is_empty());
        let mut request = self.clone();
        request.options.animation = Some(first.map_or(String::new(), |asset| {
            ClipSummary::reference(&asset.clips, 0)
        }));

        let playing = request.load();
        if !playing.report.has_errors() {
            return playing;
        }
        let errors = playing
            .report
            .to_vec()
            .into_iter()
            .filter(Diagnostic::is_error);
        at_rest.report.extend(errors.map(as_warning));
        at_rest
    }

    /// Takes the scene from `builder` in place of a file.
    pub fn build(&self, builder: &SceneBuilder) -> Loaded {
        self.with_files(|files, report| {
            let graph = Assembly::of_scene(builder, report);
            for (name, _) in &self.options.parameters {
                report.add(Diagnostic::warning(format!(
                    "-D sets `{name}`, which the scene does not declare"
                )));
            }
            let scene = self.complete(graph, SourceMap::default(), None, files, report);
            Some(Scene {
                is_from_code: true,
                ..scene
            })
        })
    }

    fn with_files(&self, make: impl FnOnce(&Files, &mut Report) -> Option<Scene>) -> Loaded {
        let files = self.files();
        let mut report = Report::default();
        let scene = make(&files, &mut report);
        Loaded {
            scene,
            report,
            consulted: files.into_consulted(),
        }
    }

    fn load_from(&self, files: &Files, report: &mut Report) -> Option<Scene> {
        if !files.stamp(&self.path).exists() {
            report.set_next_error_kind(ErrorKind::Io);
        }
        let clip = self
            .options
            .animation
            .as_deref()
            .filter(|clip| !clip.is_empty());
        if !preview::suits(&self.path) {
            if clip.is_some() {
                let warning =
                    Diagnostic::warning("--animation is for a model file that is opened by itself");
                report.add(warning.hint("in a scene, give the `model` an `animation` attribute"));
            }
            let (graph, source_map) =
                reader::read(&self.path, files, &self.options.parameters, report)?;
            return Some(self.complete(graph, source_map, None, files, report));
        }

        match preview::graph(&self.path, clip, files) {
            Ok((graph, source_map, sketch)) => {
                Some(self.complete(graph, source_map, sketch, files, report))
            }
            Err(error) => {
                report.extend(error.into_diagnostics());
                None
            }
        }
    }

    fn complete(
        &self,
        mut graph: Graph,
        source_map: SourceMap,
        sketch: Option<Sketch>,
        files: &Files,
        report: &mut Report,
    ) -> Scene {
        // Whoever overrides the shading has chosen it, and the notes' advice to edit the scene would not help.
        if self.options.shading.is_none() {
            report.extend(lint::modern_features(&graph, &source_map));
        }
        graph.settings.shading = self.options.shading.unwrap_or(graph.settings.shading);
        let written_size = graph.settings.size;
        graph.settings.size = self.options.size.unwrap_or(graph.settings.size);
        for request in &mut graph.meshes {
            if let Some(source) = self.meshes.get(&request.text) {
                request.source = source.clone();
            }
        }

        // An SWP file's camera path plays even without the mesh that it flies through.
        let has_flight = sketch.as_ref().is_some_and(|sketch| sketch.has_flight);
        let mut options = self.asset_options();
        options.keep_going |= has_flight;
        let is_well_formed = !report.has_errors();
        report.set_next_error_kind(ErrorKind::Asset);
        let assets = assets::load(
            &graph.meshes,
            &graph.textures,
            &source_map.assets,
            files,
            &self.cache,
            options,
            report,
        );
        attach_rigs(&mut graph, &assets, &source_map, options.keep_going, report);
        report.extend(assets.flip_notes(&graph, &source_map.assets));
        report.extend(lint::missing_letters(&graph, &source_map));

        let mut prepared = PreparedScene::new(graph, assets);
        prepared.written_size = written_size;
        prepared.sketch = sketch;
        prepared.is_preview = preview::suits(&self.path);
        prepared.frame_cameras();
        report.extend(lint::unmapped_textures(&prepared, &source_map));

        // What is missing from the image is explained already if a model could not be had.
        let mut advice = Vec::new();
        if !report.has_errors() && prepared.assets.meshes.iter().all(Option::is_some) {
            advice = lint::advise(&prepared, &source_map);
            report.extend(advice.iter().cloned());
        }
        Scene {
            prepared,
            source_map,
            request: self.clone(),
            advice,
            is_well_formed,
            diagnostics: Vec::new(),
            nodes: OnceLock::new(),
            is_from_code: false,
            last_set_camera: None,
        }
    }
}

fn as_warning(mut entry: Diagnostic) -> Diagnostic {
    entry.severity = entry.severity.min(Severity::Warning);
    entry
}

fn attach_rigs(
    graph: &mut Graph,
    assets: &Assets,
    source_map: &SourceMap,
    keep_going: bool,
    report: &mut Report,
) {
    let problems =
        match assets::attach_rigs(graph, 0, |mesh| assets.meshes[mesh.index()].as_deref()) {
            Ok(problems) => problems,
            Err(error) => {
                // Preparing so many would take minutes, and the scene is refused anyway.
                graph.models.clear();
                report.set_next_error_kind(error.kind());
                return report.extend(error.into_diagnostics());
            }
        };
    for (model, problem) in problems {
        let problem = match source_map.models.get(model) {
            Some(origin) => problem.at(source_map.place(origin)),
            None => source_map
                .assets
                .at_mesh(graph.models[model].mesh.index(), problem),
        };
        report.add(if keep_going {
            as_warning(problem)
        } else {
            problem
        });
    }
}

impl Loaded {
    /// The scene, unless any message is an error.
    pub fn into_result(self) -> Result<Scene, Error> {
        match self.scene {
            Some(scene) if !self.report.has_errors() => Ok(Scene {
                diagnostics: self.report.to_vec(),
                ..scene
            }),
            _ => Err(Error::of(&self.report)),
        }
    }
}

//! From a scene's request to a mesh: read from a file, built from a recipe, or rebuilt because the file is lost.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::HashMap;
use glam::Vec3;
use orrery_generator::{Inputs, Recipe};
use orrery_geometry::formats::{self, Layout, Material, Model};
use orrery_geometry::input::{Diagnostic, quote};

use orrery_geometry::subdivision::Scheme;
use rayon::prelude::*;

use super::cache::Build;
use super::{Cache, Shape};
use crate::assets::files::{BUILT_IN, Files, Lost, Stamp};
use crate::scene::limits::DISTINCT_TRIANGLES;
use crate::scene::{Graph, MeshRequest, MeshSource};

pub struct Part {
    pub shape: Arc<Shape>,
    pub material: Material,
}

pub struct MeshAsset {
    pub parts: Vec<Part>,
    pub lines: Vec<Vec<Vec3>>,
}

impl MeshAsset {
    pub fn triangles(&self) -> usize {
        self.parts
            .iter()
            .map(|part| part.shape.indices.len() / 3)
            .sum()
    }
}

pub(super) struct Outcome {
    pub asset: Option<Arc<MeshAsset>>,
    pub diagnostics: Vec<Diagnostic>,
    /// The level that the scene gives it, if it has one to change.
    pub level: Option<u32>,
}

/// A request with its files found. Requests with equal plans share one mesh.
#[derive(Debug)]
struct Plan {
    recipe: Option<Recipe>,
    /// The model, or the recipe's input.
    file: Option<PathBuf>,
    layout: Option<Layout>,
    subdivisions: u32,
}

/// Gives a recipe the one file that was found for it.
struct Found<'a>(&'a Files, Option<&'a Path>);

impl Inputs for Found<'_> {
    fn read(&self, name: &Path, limit: u64) -> Result<(PathBuf, Vec<u8>), Diagnostic> {
        let path = self.1.unwrap_or(name);
        Ok((path.to_owned(), self.0.read(path, limit)?))
    }
}

pub(super) fn load_all(
    graph: &Graph,
    textured: &[bool],
    files: &Files,
    cache: &Cache,
    refinement: i32,
) -> Vec<Outcome> {
    let mut outcomes = Vec::new();
    let mut jobs = HashMap::<String, (Plan, bool, Vec<usize>)>::default();
    for (index, request) in graph.meshes.iter().enumerate() {
        let mut outcome = Outcome {
            asset: None,
            diagnostics: Vec::new(),
            level: None,
        };
        match plan(graph, request, files, &mut outcome.diagnostics) {
            Ok(mut plan) => {
                plan.subdivisions = request.subdivisions.unwrap_or(0);
                let level = request
                    .subdivisions
                    .map(|_| &mut plan.subdivisions)
                    .or(plan.recipe.as_mut().and_then(Recipe::level_mut));
                outcome.level = level
                    .map(|level| std::mem::replace(level, level.saturating_add_signed(refinement)));
                let file = plan
                    .file
                    .as_ref()
                    .map(|file| file.canonicalize().unwrap_or_else(|_| file.clone()));
                let key = format!("{:?}", (&plan.recipe, file, plan.layout, plan.subdivisions));
                let job = jobs.entry(key).or_insert((plan, false, Vec::new()));
                job.1 |= textured[index];
                job.2.push(index);
            }
            Err(error) => outcome.diagnostics.push(error),
        }
        outcomes.push(outcome);
    }
    let total = AtomicU64::new(0);
    let done = jobs.into_iter().collect::<Vec<_>>().into_par_iter().map(|(key, (plan, textured, users))| {
        let mut diagnostics = Vec::new();
        let over = |count: u64| {
            (count > DISTINCT_TRIANGLES).then(|| {
                format!("the scene's distinct models pass the limit of {DISTINCT_TRIANGLES} triangles")
            })
        };
        let asset = match over(total.load(Ordering::Relaxed)) {
            Some(message) => Err(Diagnostic::error(message)),
            None => cache.meshes.get(format!("{key}{textured}"), files, &mut diagnostics, |build| {
                make(&plan, textured, files, build)
            }),
        };
        total.fetch_add(asset.as_ref().map_or(0, |asset| asset.triangles() as u64), Ordering::Relaxed);
        (asset.map_err(|error| diagnostics.push(error)).ok(), diagnostics, users)
    });
    for (asset, diagnostics, users) in done.collect::<Vec<_>>() {
        outcomes[users[0]].diagnostics.extend(diagnostics);
        for user in users {
            outcomes[user].asset = asset.clone();
        }
    }
    outcomes
}

fn plan(
    graph: &Graph,
    request: &MeshRequest,
    files: &Files,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Plan, Diagnostic> {
    let folder = request.site.folder();
    let recipe = match &request.source {
        MeshSource::Recipe(recipe) => recipe.clone(),
        MeshSource::File(name, layout) => match files.find(name, &folder) {
            Ok((path, note)) => {
                diagnostics.extend(note);
                return Ok(Plan {
                    recipe: None,
                    file: Some(path),
                    layout: *layout,
                    subdivisions: 0,
                });
            }
            Err(lost) => recover(graph, name, &lost, diagnostics)?,
        },
    };
    let file = recipe.input().map(|written| {
        let name = PathBuf::from(written.to_string_lossy().replace('\\', "/"));
        let (path, note) = files.find(&name, &folder).or_else(|lost| {
            built_in(files, &name).ok_or_else(|| lost.explain("recipe's file", &name))
        })?;
        diagnostics.extend(note);
        Ok::<_, Diagnostic>(path)
    });
    Ok(Plan {
        file: file.transpose()?,
        recipe: Some(recipe),
        layout: None,
        subdivisions: 0,
    })
}

/// Every student is handed the same teapot, so our copy can stand in for a lost one.
fn built_in(files: &Files, name: &Path) -> Option<(PathBuf, Option<Diagnostic>)> {
    let path = Path::new(BUILT_IN).join("models/teapot.patch");
    let same = name.file_name()?.eq_ignore_ascii_case("teapot.patch")
        && files.stamp(&path) != Stamp::Missing;
    same.then(|| {
        (
            path,
            Some(Diagnostic::note(
                "teapot.patch is not found; took the built-in one",
            )),
        )
    })
}

/// The recipe for a lost model: from a generator command in a comment, or else from its name.
fn recover(
    graph: &Graph,
    name: &Path,
    lost: &Lost,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Recipe, Diagnostic> {
    let mut error = lost.explain("model", name);
    let file = name.file_name().unwrap_or_default().to_string_lossy();
    if matches!(lost, Lost::Ambiguous(_)) {
        return Err(error);
    }
    let mut found = None;
    for (command, place) in graph
        .commands
        .get(&file.to_lowercase())
        .into_iter()
        .flatten()
        .take(8)
    {
        match Recipe::from_command(command) {
            Some((_, Ok(recipe))) => {
                found = found.or(Some((
                    recipe,
                    format!("the comment on line {}", place.line),
                )))
            }
            Some((_, Err(why))) => {
                error = error.also(
                    format!("this comment cannot build it: {}", why.message),
                    place.clone(),
                )
            }
            None => {}
        }
    }
    let by_name = || Some((Recipe::from_file_name(&file)?, "its name".into()));
    let (recipe, basis) = found.or_else(by_name).ok_or(error)?;
    let meaning = recipe.disputed_meaning().map_or(String::new(), |meaning| {
        format!(", reading the numbers as {meaning}")
    });
    diagnostics.push(Diagnostic::warning(format!(
        "{} is missing; built it in memory from {basis}{meaning}",
        quote(&file)
    )));
    Ok(recipe)
}

fn make(
    plan: &Plan,
    textured: bool,
    files: &Files,
    build: &mut Build,
) -> Result<MeshAsset, Diagnostic> {
    let file = plan.file.as_deref();
    if let Some(path) = file {
        build.depends_on(path);
    }
    let mut model: Model = match (&plan.recipe, file.unwrap_or(Path::new(""))) {
        (Some(recipe), _) => recipe.build(&Found(files, file), &mut build.diagnostics)?,
        (None, path) => formats::open(path, plan.layout, &mut build.diagnostics)?,
    };
    for library in model.libraries.iter() {
        build.depends_on(library);
    }
    model.subdivide(Scheme::suiting(&model.mesh), plan.subdivisions)?;
    let parts: Vec<formats::Part> = model
        .parts_or_whole()
        .into_iter()
        .filter(|part| !part.faces.is_empty())
        .collect();
    let textured = |part: &formats::Part| textured || part.material.texture.is_some();
    let shapes = match &parts[..] {
        [whole] => vec![Shape::whole(model.mesh, textured(whole))],
        _ => parts
            .iter()
            .map(|part| Shape::part(&model.mesh, part.faces.clone(), textured(part)))
            .collect(),
    };
    let parts = parts.into_iter().zip(shapes).map(|(part, shape)| Part {
        shape: Arc::new(shape),
        material: part.material,
    });
    Ok(MeshAsset {
        parts: parts.collect(),
        lines: model.lines,
    })
}

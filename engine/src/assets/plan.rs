//! Deciding where a scene's mesh comes from: a file, a recipe, or a recipe recovered for a lost file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use orrery_generator::Recipe;
use orrery_geometry::formats::Layout;
use orrery_geometry::input::{Diagnostic, quote};
use orrery_geometry::mesh::Mesh;
use orrery_geometry::output::real_path;

use super::files::{BUILT_IN, Files, Found, Lost, TEAPOT};
use super::provenance::Provenance;
use crate::scene::{MeshRequest, MeshSource};

/// At most this many generator commands in comments are tried for one missing file.
const MAX_COMMANDS: usize = 8;

/// A request with its files found.
pub(super) enum Plan {
    File {
        path: PathBuf,
        layout: Option<Layout>,
    },
    Recipe {
        recipe: Recipe,
        /// Where each of its inputs was found.
        inputs: Vec<PathBuf>,
    },
    /// A mesh that a program supplied. Its `id` is unique.
    Memory { mesh: Arc<Mesh>, id: u64 },
}

/// Plans with equal identities give the same mesh.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    File {
        path: PathBuf,
        layout: Option<Layout>,
    },
    Recipe {
        text: String,
        inputs: Vec<PathBuf>,
    },
    Memory(u64),
}

impl Plan {
    pub fn new(
        provenance: &Provenance,
        request: &MeshRequest,
        files: &Files,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let folder = &request.folder;
        let recipe = match &request.source {
            MeshSource::Memory { mesh, id } => {
                return Ok(Self::Memory {
                    mesh: mesh.clone(),
                    id: *id,
                });
            }
            MeshSource::Recipe(recipe) => recipe.clone(),
            MeshSource::File(name, layout) => match files.find(name, folder) {
                Ok(Found { path, remark }) => {
                    diagnostics.extend(remark);
                    return Ok(Self::File {
                        path,
                        layout: *layout,
                    });
                }
                Err(lost) if files.forbids_stand_ins => return Err(lost.explain("model", name)),
                Err(lost) => recover(provenance, name, &lost, diagnostics)?,
            },
        };

        let mut inputs = Vec::new();
        for written in recipe.inputs() {
            let found = find_input(written, folder, files)?;
            diagnostics.extend(found.remark);
            inputs.push(found.path);
        }
        Ok(Self::Recipe { recipe, inputs })
    }

    pub fn identity(&self) -> Identity {
        match self {
            Self::File { path, layout } => Identity::File {
                path: real_path(path),
                layout: *layout,
            },
            Self::Recipe { recipe, inputs } => Identity::Recipe {
                text: recipe.to_string(),
                inputs: inputs.iter().map(|path| real_path(path)).collect(),
            },
            Self::Memory { id, .. } => Identity::Memory(*id),
        }
    }

    /// The file that holds the control mesh, if there is one.
    pub fn cage(&self, is_subdivided: bool) -> Option<&Path> {
        match self {
            Self::File { path, .. } if is_subdivided => Some(path),
            Self::Recipe { recipe, inputs } => Some(found_at(recipe, inputs, recipe.cage()?)),
            _ => None,
        }
    }

    /// The level of an asteroid or of a subdivision recipe.
    pub fn level_mut(&mut self) -> Option<&mut u32> {
        match self {
            Self::Recipe { recipe, .. } => recipe.level_mut(),
            _ => None,
        }
    }

    /// Returns `None` if the count is not known until the mesh is built.
    pub fn triangle_count(&self) -> Option<f64> {
        match self {
            Self::File { .. } | Self::Memory { .. } => None,
            Self::Recipe { recipe, .. } => recipe.triangle_count(),
        }
    }
}

/// Where `name` was found, if it is one of the recipe's inputs; else `name` itself.
pub(super) fn found_at<'a>(recipe: &Recipe, found: &'a [PathBuf], name: &'a Path) -> &'a Path {
    let index = recipe.inputs().iter().position(|input| *input == name);
    index.map_or(name, |index| &found[index])
}

fn find_input(written: &Path, folder: &Path, files: &Files) -> Result<Found, Diagnostic> {
    let name = PathBuf::from(written.to_string_lossy().replace('\\', "/"));
    if folder.join(&name).is_dir() {
        return Ok(Found {
            path: folder.join(&name),
            remark: None,
        });
    }
    let is_teapot = name
        .file_name()
        .is_some_and(|name| name.eq_ignore_ascii_case("teapot.patch"));
    match files.find(&name, folder) {
        Ok(found) => Ok(found),
        Err(_) if is_teapot => Ok(Found {
            path: Path::new(BUILT_IN).join(TEAPOT),
            remark: Some(Diagnostic::note(
                "teapot.patch is not found; took the built-in one",
            )),
        }),
        Err(lost) => Err(lost.explain("recipe's file", &name)),
    }
}

/// The recipe for a lost model: from a generator command in a comment, or else from its name.
fn recover(
    provenance: &Provenance,
    name: &Path,
    lost: &Lost,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Recipe, Diagnostic> {
    let mut error = lost.explain("model", name);

    let file = name.file_name().unwrap_or_default().to_string_lossy();
    let mut rebuilt = |recipe: Recipe, basis: &str| {
        let mut message = format!(
            "{} is missing; built it in memory from {basis}",
            quote(&file)
        );
        if let Some(meaning) = recipe.disputed_meaning() {
            message += &format!(", reading the numbers as {meaning}");
        }
        diagnostics.push(Diagnostic::warning(message));
        recipe
    };

    let commands = provenance
        .commands
        .get(&file.to_lowercase())
        .into_iter()
        .flatten();
    for command in commands.take(MAX_COMMANDS) {
        match Recipe::from_command(&command.text) {
            Some((_, Ok(recipe))) => {
                return Ok(rebuilt(
                    recipe,
                    &format!("the comment on line {}", command.place.line),
                ));
            }
            Some((_, Err(why))) => {
                let role = format!("this comment cannot build it: {}", why.message);
                error = error.also(role, command.place.clone());
            }
            None => {}
        }
    }

    if let Some(recipe) = Recipe::from_file_name(&file) {
        return Ok(rebuilt(recipe, "its name"));
    }

    let Some(recipe) = Recipe::stand_in(&file) else {
        return Err(error);
    };
    let message = format!(
        "{} is missing; `{recipe}` stands in for it, and may be the wrong size",
        quote(&file)
    );
    let mut warning = Diagnostic::warning(message);
    warning.hint = error.hint;
    warning.related = error.related;
    diagnostics.push(warning);
    Ok(recipe)
}

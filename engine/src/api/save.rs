//! Writing a scene out as XML.

use std::hash::BuildHasher;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use orrery_generator::Recipe;
use orrery_geometry::formats::{Format, Model};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Mesh;
use orrery_geometry::output::{cannot_write, write_whole};

use super::request::Request;
use super::scene::Scene;
use crate::assets::files::IN_MEMORY;
use crate::format::upgrade::Relocation;
use crate::format::writer::{self, FileNames};
use crate::report::{Error, ErrorKind};
use crate::scene::{MeshRequest, MeshSource};

fn io(error: Diagnostic) -> Error {
    Error::new(ErrorKind::Io, error)
}

impl Scene {
    /// The scene as it now is, as text that [`Scene::from_xml`] reads back.
    ///
    /// Parameters, includes and repeats have been carried out, and what is hidden is left out. A
    /// camera that was placed automatically will be placed again. It fails if a mesh is only in
    /// memory: use [`Scene::save`] then. Both fail if a value follows a closure, if two numbers of one
    /// element have keys at different times, or if the order of a file would change the first
    /// camera, or which group a name means.
    pub fn to_xml(&self) -> Result<String, Error> {
        self.xml(Path::new(IN_MEMORY), |_, _| {
            let error = Diagnostic::error("a mesh that is only in memory has no name to write");
            Err(Error::invalid(
                error.hint("`Scene::save` writes it beside the scene"),
            ))
        })
    }

    /// Writes the text of [`Scene::to_xml`] to a file, with the names of other files as seen from there.
    ///
    /// Each mesh that is only in memory goes beside it as `NAME.HASH.obj`, where the hash is of its contents.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let text = self.xml(path, |_, mesh| save_mesh(mesh, path))?;
        write_whole(path, |file| file.write_all(text.as_bytes())).map_err(io)
    }

    /// What the window loads to show this scene. Its editor works on text, so a scene from code gets some.
    pub(crate) fn request_for_editing(&self) -> Result<Request, Error> {
        if !self.is_from_code {
            return Ok(self.request.clone());
        }
        let mut meshes = HashMap::default();
        let text = self.xml(Path::new(IN_MEMORY), |request, _| {
            meshes.insert(request.text.clone(), request.source.clone());
            Ok(request.text.clone())
        })?;
        let mut options = self.request.options.clone();
        options.parameters.clear();
        Ok(Request {
            meshes,
            cache: self.request.cache.clone(),
            ..Request::of_text(text.as_bytes(), &options)
        })
    }

    /// For a file at `path`. `name_mesh` gives the name of each mesh that is in memory.
    fn xml(
        &self,
        path: &Path,
        mut name_mesh: impl FnMut(&MeshRequest, &Arc<Mesh>) -> Result<String, Error>,
    ) -> Result<String, Error> {
        let shown = self.for_export();
        let graph = shown.graph();
        let mut namer = Namer {
            output: path,
            relocations: HashMap::default(),
        };

        let mut names = FileNames {
            meshes: Vec::new(),
            textures: Vec::new(),
        };
        let used: HashSet<usize> = graph
            .models
            .iter()
            .map(|model| model.mesh.index())
            .collect();
        for (index, request) in graph.meshes.iter().enumerate() {
            let name = match &request.source {
                _ if !used.contains(&index) => String::new(),
                MeshSource::Memory { mesh, .. } => name_mesh(request, mesh)?,
                MeshSource::Recipe(recipe) => namer.recipe(&request.folder, recipe),
                MeshSource::File(name, _) => namer.file(&request.folder, name),
            };
            names.meshes.push(name);
        }
        for request in &graph.textures {
            names
                .textures
                .push(namer.file(&request.folder, &request.name));
        }
        writer::write(graph, &names, &self.source_map.assets)
    }
}

/// Spells the names of files as seen from beside `output`. The name of a lost file stays as it is.
struct Namer<'a> {
    output: &'a Path,
    /// By the folder that the names start from.
    relocations: HashMap<&'a Path, Option<Relocation>>,
}

impl<'a> Namer<'a> {
    fn relocation(&mut self, folder: &'a Path) -> Option<&mut Relocation> {
        let from_there = || Relocation::new(&folder.join(IN_MEMORY), self.output);
        self.relocations
            .entry(folder)
            .or_insert_with(from_there)
            .as_mut()
    }

    fn file(&mut self, folder: &'a Path, name: &Path) -> String {
        let name = name.to_string_lossy();
        let relocated = self
            .relocation(folder)
            .and_then(|relocation| relocation.new_name(&name));
        relocated.unwrap_or_else(|| name.into_owned())
    }

    fn recipe(&mut self, folder: &'a Path, recipe: &Recipe) -> String {
        let text = recipe.to_string();
        let relocated = self
            .relocation(folder)
            .and_then(|relocation| relocation.with_new_inputs(&text, recipe));
        relocated.unwrap_or(text)
    }
}

/// Returns the file's name. As that depends on the contents, no other file is ever replaced.
fn save_mesh(mesh: &Mesh, scene: &Path) -> Result<String, Error> {
    let model = Model::checked(mesh.clone(), &mut Vec::new()).map_err(Error::invalid)?;
    let mut bytes = Vec::new();
    Format::Obj
        .encode(&model, &mut bytes)
        .map_err(|cause| io(cannot_write(scene, &cause)))?;

    let hash = foldhash::quality::FixedState::default().hash_one(&bytes);
    let stem = scene.file_stem().unwrap_or_default().to_string_lossy();
    let name = format!("{stem}.{hash:016x}.obj");
    write_whole(&scene.with_file_name(&name), |file| file.write_all(&bytes)).map_err(io)?;
    Ok(name)
}

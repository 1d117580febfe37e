//! Turns adding, copying, moving and removing groups into edits of the scene's text.

use std::path::Path;

use orrery_geometry::output::real_path;

use super::document::{Document, Outcome, element};
use crate::api::Scene;
use crate::format::edit::{self, Addition, Refusal, StepPlace};
use crate::format::source_map::Origin;
use crate::format::xml::{NodeId, Tree};
use crate::scene::{Graph, GroupId, LightKind};
use crate::viewer::stage::{Selection, Stage};

/// The size of a new orbit or path is about this fraction of the distance to the focus.
const FRACTION_OF_VIEW: f64 = 0.3;

/// It exists only while the scene on stage is that of the document's text, so its origins are valid.
pub struct Builder<'a> {
    document: &'a mut Document,
    stage: &'a Stage,
    scene: &'a Scene,
    is_inspector_open: bool,
}

/// `name`, or the same with the first number after it that no group has.
fn unused_group_name(graph: &Graph, name: &str) -> String {
    let stem = match name.rsplit_once(' ') {
        Some((stem, number)) if number.parse::<u32>().is_ok() => stem,
        _ => name,
    };
    let taken: foldhash::HashSet<&str> =
        graph.names.iter().map(|(_, name)| name.as_str()).collect();
    let mut names =
        std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{stem} {number}")));
    names
        .find(|name| !taken.contains(name.as_str()))
        .unwrap_or_default()
}

fn name_for(addition: &Addition) -> &str {
    match addition {
        Addition::Shape(recipe) if recipe.contains("teapot") => "teapot",
        Addition::Shape(recipe) => recipe.split(' ').next().unwrap_or(recipe),
        Addition::File(file) => Path::new(file)
            .file_stem()
            .and_then(|stem| stem.to_str())
            .unwrap_or(file),
        Addition::Light(LightKind::Spot) => "spot",
        Addition::Light(_) => "light",
        _ => "group",
    }
}

pub fn is_model(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["3d", "obj", "glb", "gltf", "stl", "ply"]
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}

/// Rounds to one significant digit.
fn round_size(length: f64) -> f64 {
    let unit = 10f64.powf(length.log10().floor());
    let rounded = (length / unit).round() * unit;
    if rounded.is_normal() { rounded } else { 1.0 }
}

impl<'a> Builder<'a> {
    pub fn new(
        document: &'a mut Document,
        stage: &'a Stage,
        is_inspector_open: bool,
    ) -> Result<Self, Refusal> {
        document.check_is_editable()?;
        let scene = stage.scene();
        if scene.source_map.files.is_empty() {
            return Err(
                "this is a model by itself; `engine new` makes a scene to put it in".into(),
            );
        }
        Ok(Self {
            document,
            stage,
            scene,
            is_inspector_open,
        })
    }

    /// The origin of the group, or of its nearest ancestor that the author wrote.
    fn origin(&self, group: GroupId) -> Option<Origin> {
        let mut ancestry = self.scene.graph().ancestry(group);
        ancestry.find_map(|group| self.scene.source_map.group(group))
    }

    fn selected(&self) -> Result<(Selection, Origin), Refusal> {
        let selection = self.stage.selection().filter(|_| self.is_inspector_open);
        let found =
            selection.and_then(|selection| Some((selection, self.origin(selection.group)?)));
        found.ok_or("open the inspector and select a group first".into())
    }

    /// A length that suits the view, in the coordinates of `group`.
    fn suited_size(&self, group: GroupId) -> f64 {
        let scale = self.stage.matrix(group).x_axis.length();
        round_size(FRACTION_OF_VIEW * (self.stage.rig.view().distance / scale))
    }

    /// A step is added to the selected group. Anything else becomes a new group: inside the
    /// selection if `is_inside`, and otherwise in the world.
    pub fn add(self, addition: &Addition, is_inside: bool) -> Outcome {
        if addition.is_step() {
            return self.add_step(addition);
        }
        let selection = self.stage.selection().filter(|_| is_inside);
        let parent = selection.map_or(GroupId::ROOT, |selection| selection.group);
        let origin = self.origin(parent);

        let name = unused_group_name(self.scene.graph(), name_for(addition));
        let group = addition.record(&name, self.suited_size(parent));
        let source = &self.scene.source_map.files[file_index(origin)];
        self.document.edit_group(source, |tree| {
            edit::add_group(tree, optional_element(tree, origin)?, &group)
        })
    }

    fn add_step(self, addition: &Addition) -> Outcome {
        let (selection, origin) = self.selected()?;
        let parent = self.scene.graph().groups[selection.group.index()].parent;
        let step = addition.record("", self.suited_size(parent));
        let place = if *addition == Addition::Spin {
            StepPlace::BeforeScales
        } else {
            StepPlace::First
        };
        self.document
            .edit_element(self.scene, origin, None, |tree, group| {
                edit::add_step(tree, group, place, &step)
            })
    }

    /// Adds a model file, named relative to the scene if it lies in the scene's folder.
    pub fn add_file(self, path: &Path) -> Outcome {
        let scene = real_path(self.document.path());
        let model = real_path(path);
        let relative = scene
            .parent()
            .and_then(|folder| model.strip_prefix(folder).ok());
        let name = relative.unwrap_or(&model).to_string_lossy();
        self.add(&Addition::File(name.replace('\\', "/")), false)
    }

    pub fn duplicate_selection(self) -> Outcome {
        let (selection, origin) = self.selected()?;
        let graph = self.scene.graph();
        let name = unused_group_name(graph, graph.name_of(selection.group).unwrap_or_default());
        let source = self.scene.source_map.file(origin);
        self.document.edit_group(source, |tree| {
            edit::duplicate(tree, element(tree, origin)?, &name)
        })
    }

    pub fn delete_selection(self) -> Outcome {
        let (selection, origin) = self.selected()?;
        let model = selection
            .model
            .and_then(|model| self.scene.source_map.models.get(model));
        self.document
            .edit_element(self.scene, origin, None, |tree, group| match model {
                // A model that is written without a group is deleted by itself.
                Some(model) if tree.is_added(group) && model.file == origin.file => {
                    edit::delete(tree, element(tree, model)?)
                }
                _ => edit::delete(tree, group),
            })
    }

    pub fn reparent(self, group: GroupId, parent: GroupId) -> Outcome {
        let Some(origin) = self.origin(group) else {
            return Ok(());
        };
        let destination = self.origin(parent);
        if file_index(destination) != origin.file as usize {
            return Err("a group cannot move to another file".into());
        }
        let source = self.scene.source_map.file(origin);
        self.document.edit_group(source, |tree| {
            let parent = optional_element(tree, destination)?;
            edit::reparent(tree, element(tree, origin)?, parent)
        })
    }

    /// Writes the view into the scene's camera, or into a new one if that follows a group or a tour.
    pub fn keep_view(self, time: f64) -> Outcome {
        let rig = &self.stage.rig;
        let camera = &self.scene.graph().cameras[rig.home()];
        let origins = self.scene.source_map.camera(rig.home());
        let origin = origins.camera.filter(|_| camera.is_independent());

        let source = &self.scene.source_map.files[file_index(origin)];
        let plan = |tree: &Tree| {
            let node = optional_element(tree, origin)?;
            edit::keep_view(tree, node, camera, &rig.view(), time)
        };
        self.document.edit(|editor| editor.edit(source, None, plan))
    }
}

/// No origin stands for the world, which is in the first file.
fn file_index(origin: Option<Origin>) -> usize {
    origin.map_or(0, |origin| origin.file as usize)
}

fn optional_element(tree: &Tree, origin: Option<Origin>) -> Result<Option<NodeId>, Refusal> {
    origin.map(|origin| element(tree, origin)).transpose()
}

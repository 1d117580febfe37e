//! From what the user adds, copies, moves and removes to edits of the scene's text.

use std::path::Path;
use std::sync::Arc;

use orrery_geometry::output::real_path;

use crate::api::Scene;
use crate::format::edit::{self, Addition, Edited, GestureId, Refusal, Splice, StepPlace};
use crate::format::grammar::Tag;
use crate::format::source_map::Origin;
use crate::format::xml::{NodeId, Tree};
use crate::scene::{CameraKind, Graph, GroupId, LightKind};
use crate::viewer::session::Session;

const STALE: &str = "the scene is still loading";
/// A new orbit or path is about this fraction of the distance looked at.
const FRACTION_OF_VIEW: f64 = 0.3;

/// The element that `origin` stands for, if the tree still has it there.
pub fn element(tree: &Tree, origin: Origin) -> Result<NodeId, Refusal> {
    let node = tree.find(origin.element, Tag::is_element);
    node.filter(|&node| tree.offset(node) == origin.offset as usize)
        .ok_or(STALE.into())
}

/// The nearest group, from this one outwards, that the author wrote.
pub fn written_origin(scene: &Scene, group: GroupId) -> Option<Origin> {
    scene
        .graph()
        .ancestry(group)
        .find_map(|group| scene.source_map.group(group))
}

/// `name`, or the same with the first number after it that no group has.
fn unused_name(graph: &Graph, name: &str) -> String {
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

/// To one figure.
fn round_size(length: f64) -> f64 {
    let unit = 10f64.powf(length.log10().floor());
    let rounded = (length / unit).round() * unit;
    if rounded.is_normal() { rounded } else { 1.0 }
}

impl Session {
    /// The scene on stage, if it is that of the text, so that its positions in the text hold.
    fn editable_scene(&mut self) -> Option<Arc<Scene>> {
        let scene = self.stage.as_ref()?.scene.clone();
        let refusal = if self.report.has_errors() {
            "mend the error in the file first"
        } else if scene.source_map.files.is_empty() {
            "this is a model by itself; `engine new` makes a scene to put it in"
        } else if self.is_loading() {
            STALE
        } else {
            return Some(scene);
        };
        self.tell(refusal);
        None
    }

    /// The same, with the selected group and its element.
    fn editable_selection(&mut self) -> Option<(Arc<Scene>, GroupId, Origin)> {
        let scene = self.editable_scene()?;
        let selection = self
            .stage
            .as_ref()?
            .selection
            .filter(|_| self.panels.inspector);
        let found = selection.and_then(|selection| {
            Some((selection.group, written_origin(&scene, selection.group)?))
        });
        if found.is_none() {
            self.tell("open the inspector and select a group first");
        }
        found.map(|(group, origin)| (scene, group, origin))
    }

    /// Edits the element at `origin`, which is of the scene on stage.
    pub fn edit_element(
        &mut self,
        origin: Origin,
        gesture: Option<GestureId>,
        plan: impl FnOnce(&Tree, NodeId) -> Result<Vec<Splice>, Refusal>,
    ) {
        let Some(stage) = &self.stage else { return };
        let source = &stage.scene.source_map.files[origin.file as usize];
        let outcome = self
            .editor
            .edit(source, gesture, |tree| plan(tree, element(tree, origin)?));
        self.after_edit(outcome);
    }

    pub fn after_edit(&mut self, outcome: Edited) {
        match outcome {
            Ok(Some(_)) => self.reload(),
            Ok(None) => {}
            Err(refusal) => self.tell(refusal),
        }
    }

    /// Edits a file so that its first splice holds a group, which is then selected.
    fn place_group(
        &mut self,
        scene: &Scene,
        file: u32,
        plan: impl FnOnce(&Tree) -> Result<Vec<Splice>, Refusal>,
    ) {
        let source = &scene.source_map.files[file as usize];
        let outcome = self.editor.edit(source, None, plan);
        if let Ok(Some(range)) = &outcome {
            self.newest = Some((source.path().into(), range.clone()));
        }
        self.after_edit(outcome);
    }

    pub fn select_newest(&mut self) {
        let (Some((path, range)), Some(stage)) = (self.newest.take(), &mut self.stage) else {
            return;
        };
        let source_map = &stage.scene.source_map;
        let is_new = |origin: Origin| {
            source_map.file(origin).path() == path && range.contains(&(origin.offset as usize))
        };
        let mut groups = 0..stage.scene.graph().groups.len();
        if let Some(index) = groups.find(|&index| source_map.groups.get(index).is_some_and(is_new))
        {
            stage.select(GroupId(index as u32));
            self.handles.chosen = None;
        }
    }

    /// A length that suits the view, in the space of `group`.
    fn suited_size(&self, group: GroupId) -> f64 {
        let of_stage = self
            .stage
            .as_ref()
            .map(|stage| stage.rig.view.distance / stage.matrix(group).x_axis.length());
        round_size(FRACTION_OF_VIEW * of_stage.unwrap_or(1.0))
    }

    /// A step goes to the selected group. Anything else is a new group: inside the selection if
    /// `is_inside`, and otherwise in the world.
    pub fn add(&mut self, addition: &Addition, is_inside: bool) {
        if addition.is_step() {
            return self.add_step(addition);
        }
        let Some(scene) = self.editable_scene() else {
            return;
        };
        let selection = self.stage.as_ref().and_then(|stage| stage.selection);
        let parent = selection
            .filter(|_| is_inside)
            .map_or(GroupId::ROOT, |selection| selection.group);
        let origin = written_origin(&scene, parent);

        let group = addition.snippet(
            &unused_name(scene.graph(), name_for(addition)),
            self.suited_size(parent),
        );
        self.place_group(&scene, origin.map_or(0, |origin| origin.file), |tree| {
            let parent = origin.map(|origin| element(tree, origin)).transpose()?;
            edit::add_group(tree, parent, &group)
        });
    }

    fn add_step(&mut self, addition: &Addition) {
        let Some((scene, group, origin)) = self.editable_selection() else {
            return;
        };
        let step = addition.snippet(
            "",
            self.suited_size(scene.graph().groups[group.index()].parent),
        );
        let place = if *addition == Addition::Spin {
            StepPlace::BeforeScales
        } else {
            StepPlace::First
        };
        self.edit_element(origin, None, |tree, group| {
            edit::add_step(tree, group, place, &step)
        });
    }

    /// With the inspector open, a model joins the scene. Any other file is opened in its place.
    pub fn take_dropped(&mut self, path: &Path) {
        let has_scene = self
            .stage
            .as_ref()
            .is_some_and(|stage| !stage.scene.source_map.files.is_empty());
        if !(self.panels.inspector && has_scene && is_model(path)) {
            return self.leave_for(Some(path.into()));
        }

        let scene = real_path(&self.request.path);
        let model = real_path(path);
        let name = scene
            .parent()
            .and_then(|folder| model.strip_prefix(folder).ok())
            .unwrap_or(&model);
        self.add(
            &Addition::File(name.to_string_lossy().replace('\\', "/")),
            false,
        );
    }

    pub fn duplicate_selection(&mut self) {
        let Some((scene, group, origin)) = self.editable_selection() else {
            return;
        };
        let name = unused_name(
            scene.graph(),
            scene.graph().name_of(group).unwrap_or_default(),
        );
        self.place_group(&scene, origin.file, |tree| {
            edit::duplicate(tree, element(tree, origin)?, &name)
        });
    }

    pub fn delete_selection(&mut self) {
        let Some((scene, _, origin)) = self.editable_selection() else {
            return;
        };
        let model = self
            .stage
            .as_mut()
            .and_then(|stage| stage.selection.take()?.model);
        let model = model.and_then(|model| scene.source_map.models.get(model));

        self.edit_element(origin, None, |tree, group| match model {
            // A model that is written with no group goes by itself.
            Some(model) if tree.is_added(group) && model.file == origin.file => {
                edit::delete(tree, element(tree, model)?)
            }
            _ => edit::delete(tree, group),
        });
    }

    pub fn reparent(&mut self, group: GroupId, parent: GroupId) {
        let Some(scene) = self.editable_scene() else {
            return;
        };
        let Some(origin) = written_origin(&scene, group) else {
            return;
        };
        let destination = written_origin(&scene, parent);
        if destination.map_or(0, |parent| parent.file) != origin.file {
            return self.tell("a group cannot move to another file");
        }

        self.place_group(&scene, origin.file, |tree| {
            let parent = destination
                .map(|origin| element(tree, origin))
                .transpose()?;
            edit::reparent(tree, element(tree, origin)?, parent)
        });
    }

    /// Writes the view into the scene's camera if that stands still, and otherwise into a new one.
    pub fn keep_view(&mut self) {
        let Some(scene) = self.editable_scene() else {
            return;
        };
        let Some(stage) = &self.stage else { return };
        let camera = &scene.graph().cameras[stage.rig.home];
        let stands_still = matches!(camera.kind, CameraKind::Orbit | CameraKind::Free)
            && camera.group == GroupId::ROOT
            && camera.target == GroupId::ROOT;
        let origin = scene
            .source_map
            .camera(stage.rig.home)
            .camera
            .filter(|_| stands_still);

        let source = &scene.source_map.files[origin.map_or(0, |origin| origin.file as usize)];
        let outcome = self.editor.edit(source, None, |tree| {
            let camera = origin.map(|origin| element(tree, origin)).transpose()?;
            edit::keep_view(tree, camera, &stage.rig.view)
        });
        if outcome.is_ok() {
            self.tell("the scene now opens with this view; save to keep it");
        }
        self.after_edit(outcome);
    }
}

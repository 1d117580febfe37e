//! The selection's elements whose numbers may change with time, and the editing of their keys.

use super::document::{Document, Outcome, element};
use crate::api::Scene;
use crate::format::edit::{self, Curves, ElementAtTime, GestureId, KeyEdit};
use crate::format::grammar::Tag;
use crate::format::source_map::Origin;
use crate::format::xml::{NodeId, Tree};
use crate::scene::{Graph, GroupId};
use crate::viewer::stage::Stage;
use crate::viewer::stage::clock::Clock;

/// The most things of one kind that are listed, since a generated group may have thousands.
const MOST_OF_A_KIND: usize = 40;
/// Listing parts parses the text. A longer one would stall the window, so it waits for a selection.
const MOST_BYTES_UNASKED: usize = 2 << 20;
/// The terms of a model's colour for which the inspector has a row even if they are not written.
const USUAL_TERMS: [Tag; 6] = [
    Tag::Diffuse,
    Tag::Ambient,
    Tag::Specular,
    Tag::Emissive,
    Tag::Shininess,
    Tag::Opacity,
];

/// What an element's numbers are read into, with its index in the graph's list of those.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Owner {
    Step(usize),
    Light(usize),
    Emitter(usize),
    Caption(usize),
    Camera(usize),
    Model(usize),
    Settings,
}

/// One element. A light is one part, and each term of its colour is another with the same owner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Part {
    pub owner: Owner,
    pub tag: Tag,
    pub origin: Origin,
}

/// The indices of the first few `items` that are wanted.
pub(super) fn indices<T>(
    items: &[T],
    is_wanted: impl Fn(&T) -> bool,
) -> impl Iterator<Item = usize> {
    let wanted = (0..items.len()).filter(move |&index| is_wanted(&items[index]));
    wanted.take(MOST_OF_A_KIND)
}

/// The selected group, or the root if there is none.
pub(super) fn subject(stage: &Stage) -> GroupId {
    stage
        .selection()
        .map_or(GroupId::ROOT, |selection| selection.group)
}

/// All that the selection holds itself, but its models. The world has the camera that is in use.
pub(super) fn owners(stage: &Stage) -> Vec<Owner> {
    let graph = stage.graph();
    let group = subject(stage);
    let steps = graph.groups[group.index()].steps.clone();
    let steps = steps.take(MOST_OF_A_KIND);
    let mut owners: Vec<Owner> = steps.map(|index| Owner::Step(index as usize)).collect();
    owners.extend(indices(&graph.lights, |light| light.group == group).map(Owner::Light));
    owners.extend(indices(&graph.emitters, |emitter| emitter.group == group).map(Owner::Emitter));
    owners.extend(indices(&graph.captions, |caption| caption.group == group).map(Owner::Caption));
    if group == GroupId::ROOT {
        owners.extend([Owner::Camera(stage.rig.home()), Owner::Settings]);
    } else {
        owners.extend(indices(&graph.cameras, |camera| camera.group == group).map(Owner::Camera));
    }
    owners
}

/// The parts of the selection, or of the world if there is none.
pub fn parts_of(document: &mut Document, stage: &Stage) -> Vec<Part> {
    let scene = stage.scene();
    let size: usize = scene
        .source_map
        .files
        .iter()
        .map(|file| file.text().len())
        .sum();
    if stage.selection().is_none() && size > MOST_BYTES_UNASKED {
        return Vec::new();
    }
    let mut parts = Vec::new();
    for owner in owners(stage) {
        parts.extend(owner.parts(document, scene).unwrap_or_default());
    }
    if let Some(model) = stage.selection().and_then(|selection| selection.model) {
        parts.extend(model_parts(document, scene, model));
    }
    parts
}

/// The model's own elements, but for its constant [`USUAL_TERMS`]; and the animated terms that it inherits.
fn model_parts(document: &mut Document, scene: &Scene, index: usize) -> Vec<Part> {
    let graph = scene.graph();
    let owner = Owner::Model(index);
    let is_animated = |tag: Tag| !owner.curves(graph, tag).is_constant();
    let mut parts = owner.parts(document, scene).unwrap_or_default();
    parts.retain(|part| is_animated(part.tag) || !USUAL_TERMS.contains(&part.tag));

    for &tag in Tag::Color.children() {
        if !is_animated(tag) || parts.iter().any(|part| part.tag == tag) {
            continue;
        }
        let inherited = graph.ancestry(graph.models[index].group).find_map(|group| {
            let origin = scene.source_map.group(group)?;
            let tree = document.tree(scene.source_map.file(origin))?;
            let node = edit::own_term(tree, element(tree, origin).ok()?, tag)?;
            Some(Part::new(owner, tree, origin.file, node))
        });
        parts.extend(inherited);
    }
    parts
}

impl Owner {
    pub fn curves(self, graph: &Graph, tag: Tag) -> Curves {
        let curves = match self {
            Self::Step(index) => graph.steps.get(index).map(Curves::of_step),
            Self::Light(index) => graph.lights.get(index).map(|own| Curves::of(own, tag)),
            Self::Emitter(index) => graph.emitters.get(index).map(|own| Curves::of(own, tag)),
            Self::Caption(index) => graph.captions.get(index).map(|own| Curves::of(own, tag)),
            Self::Camera(index) => graph.cameras.get(index).map(|own| Curves::of(own, tag)),
            Self::Model(index) => {
                let model = graph.models.get(index);
                model.map(|model| Curves::of(&graph.materials[model.material.index()], tag))
            }
            Self::Settings => Some(Curves::of(&graph.settings, tag)),
        };
        curves.unwrap_or_default()
    }

    fn origin(self, scene: &Scene) -> Option<Origin> {
        let source_map = &scene.source_map;
        match self {
            Self::Step(index) => source_map.steps.get(index),
            Self::Light(index) => source_map.lights.get(index),
            Self::Emitter(index) => source_map.emitters.get(index),
            Self::Caption(index) => source_map.captions.get(index),
            Self::Camera(index) => source_map.camera(index).camera,
            Self::Model(index) => source_map.models.get(index),
            Self::Settings => source_map.render,
        }
    }

    /// Its own element, and those inside it that can be animated.
    fn parts(self, document: &mut Document, scene: &Scene) -> Option<Vec<Part>> {
        let origin = self.origin(scene)?;
        let tree = document.tree(scene.source_map.file(origin))?;
        let node = tree.find(origin.element, Tag::is_element)?;
        let part = |node| Part::new(self, tree, origin.file, node);
        if matches!(self, Self::Step(_)) {
            return Some(vec![part(node)]);
        }

        let colours = tree
            .children(node)
            .filter(|&child| tree.tag(child) == Tag::Color);
        let terms = colours.flat_map(|colour| tree.children(colour));
        let nodes = std::iter::once(node)
            .chain(tree.children(node))
            .chain(terms);
        let animatable = nodes.filter(|&node| !tree.tag(node).animated_keys().is_empty());
        Some(animatable.map(part).collect())
    }
}

impl Part {
    fn new(owner: Owner, tree: &Tree, file: u32, node: NodeId) -> Self {
        Self {
            owner,
            tag: tree.tag(node),
            origin: Origin {
                file,
                element: node.0,
                offset: tree.offset(node) as u32,
            },
        }
    }
}

/// Edits the element at `origin`, whose numbers follow `curves`.
///
/// If that sets a key, the clock is paused on it, so that the view shows what was written.
pub fn edit_keys(
    document: &mut Document,
    scene: &Scene,
    clock: &mut Clock,
    (origin, curves): (Origin, &Curves),
    edit: &KeyEdit,
    gesture: Option<GestureId>,
) -> Outcome {
    document.edit_element(scene, origin, gesture, |tree, node| {
        let element = ElementAtTime {
            tree,
            node,
            curves,
            time: clock.time,
        };
        let splices = element.splices(edit)?;
        if let Some(time) = element.time_of_key_set_by(edit) {
            clock.pause_at(time);
        }
        Ok(splices)
    })
}

//! The selected group: where it is written, its transforms, its mesh and its colours.

use egui::{DragValue, Grid, RichText, Ui};

use crate::format::edit::{Editor, Refusal, read_only_reason, set_colour, set_numbers};
use crate::format::grammar::{Key, Kind, Tag};
use crate::scene::{CameraKind, Graph, Map, Origin};
use crate::viewer::actions::Action;
use crate::viewer::session::Session;
use crate::viewer::stage::Stage;

const MOST_STEPS: usize = 40;
const LONGEST_FORMULA: usize = 18;

/// `None` while nothing was changed.
type Edited = Option<Result<(), Refusal>>;

pub(super) fn show(ui: &mut Ui, session: &mut Session) {
    if session.handles.chosen.is_some() {
        point(ui, session);
    }
    let Some((stage, selection)) = session
        .stage
        .as_mut()
        .and_then(|stage| stage.selection.map(|selection| (stage, selection)))
    else {
        ui.weak("Click a model, a group or a control point.");
        return;
    };
    let graph = &stage.scene.graph;
    let group = &stage.scene.graph.groups[selection.group.index()];
    ui.horizontal_wrapped(|ui| {
        ui.label(RichText::new(selection.describe(graph)).color(super::ACCENT));
        if let Some(place) = selection
            .model
            .and_then(|model| graph.models[model].origin)
            .or(group.origin)
            .map(|origin| graph.place(origin))
        {
            ui.weak(format!(
                "{}:{}",
                place.file.file_name().unwrap_or_default().display(),
                place.line
            ))
            .on_hover_text(place.file.display().to_string());
        }
    });
    let mut hidden = stage.is_hidden(selection.group);
    let mut action = None;
    ui.horizontal(|ui| {
        for (label, kind) in [
            ("Follow", CameraKind::Orbit),
            ("Chase", CameraKind::Chase),
            ("Ride", CameraKind::Ride),
        ] {
            if ui.button(label).clicked() {
                action = Some(Action::Watch(kind));
            }
        }
        if ui.checkbox(&mut hidden, "Hide").changed() {
            stage.set_hidden(selection.group, hidden);
        }
    });
    let mut edited = None;
    ui.add_enabled_ui(!session.report.has_errors(), |ui| {
        let graph = &stage.scene.graph;
        for origin in graph.groups[selection.group.index()]
            .steps
            .clone()
            .take(MOST_STEPS)
            .filter_map(|step| graph.step_origins[step as usize])
        {
            edited = edited
                .take()
                .or(step(ui, graph, origin, &mut session.editor));
        }
        edited = edited.take().or(selection
            .model
            .and_then(|index| model(ui, stage, index, &mut session.editor)));
    });
    if !ui.input(|input| input.pointer.any_down())
        && !ui.ctx().wants_keyboard_input()
        && session.handles.drag.is_none()
    {
        session.editor.end_gesture();
    }
    if let Some(outcome) = edited {
        session.after_edit(outcome);
    }
    if let Some(action) = action {
        session.perform(action);
    }
}

fn point(ui: &mut Ui, session: &mut Session) {
    ui.horizontal(|ui| {
        ui.label("Drag");
        for (axis, label) in [
            (None, "in plane"),
            (Some(0), "X"),
            (Some(1), "Y"),
            (Some(2), "Z"),
        ] {
            ui.selectable_value(&mut session.handles.axis, axis, label);
        }
    });
    ui.horizontal(|ui| {
        for (label, action) in [
            ("Add a point after", Action::AddPoint),
            ("Delete point", Action::DeletePoint),
        ] {
            if ui.button(label).clicked() {
                session.perform(action);
            }
        }
    });
}

/// The element's numbers, as the file has them now.
fn step(ui: &mut Ui, graph: &Graph, origin: Origin, editor: &mut Editor) -> Edited {
    let source = &graph.sources[origin.file as usize];
    let tree = editor.tree(source).ok()?;
    let node = tree.find(origin.element, |tag| {
        Tag::Transform.children().contains(&tag)
    })?;
    let tag = tree.tag(node);
    let mut splices = None;
    let absent = if tag == Tag::Scale { 1.0 } else { 0.0 };
    let is_plain = tree.first_child(node).is_none();
    let shown = |key: &&Key| {
        key.kind() == Kind::Number
            && (tree.attribute(node, **key).is_some() || is_plain && Key::XYZ.contains(key))
    };
    ui.label(RichText::new(tag.name()).monospace().strong());
    ui.horizontal_wrapped(|ui| {
        for &key in tag.keys().iter().filter(shown) {
            let text = tree
                .attribute(node, key)
                .map(|attribute| tree.value(attribute));
            if let Some(reason) = read_only_reason(tree, node, key) {
                let brief: String = text
                    .unwrap_or_default()
                    .chars()
                    .take(LONGEST_FORMULA)
                    .collect();
                ui.add_enabled(false, egui::Button::new(format!("{} {brief}", key.name())))
                    .on_disabled_hover_text(reason);
                continue;
            }
            let mut value = text.and_then(|text| text.parse().ok()).unwrap_or(absent);
            let speed = if matches!(
                key,
                Key::Angle | Key::Inclination | Key::Node | Key::Periapsis | Key::Anomaly
            ) {
                0.5
            } else {
                0.01
            };
            if ui
                .add(
                    DragValue::new(&mut value)
                        .speed(speed)
                        .prefix(format!("{} ", key.name()))
                        .update_while_editing(false),
                )
                .changed()
            {
                splices = Some(set_numbers(tree, node, &[(key, value)], absent));
            }
        }
    });
    Some(splices?.map(|splices| editor.splice(source, splices)))
}

fn model(ui: &mut Ui, stage: &Stage, index: usize, editor: &mut Editor) -> Edited {
    let graph = &stage.scene.graph;
    let placed = stage.scene.graph.models[index];
    let material = &graph.materials[placed.material.index()];
    let asset = stage.scene.assets.meshes[placed.mesh.index()].as_ref()?;
    let vertices: usize = asset
        .parts
        .iter()
        .map(|part| part.shape.vertices.len())
        .sum();
    ui.label(RichText::new("model").monospace().strong());
    ui.label(&graph.meshes[placed.mesh.index()].text);
    let levels = asset
        .parts
        .first()
        .and_then(|part| part.shape.lods())
        .map_or(0, |lods| lods.levels.len());
    ui.weak(format!(
        "{} triangles, {vertices} vertices, {levels} coarser levels",
        asset.triangles()
    ));
    for (map, texture) in Map::ALL
        .iter()
        .zip(material.maps)
        .filter_map(|(map, texture)| Some((map, texture?)))
    {
        ui.weak(format!(
            "{map:?} map: {}",
            graph.textures[texture.index()]
                .name
                .file_name()
                .unwrap_or_default()
                .display()
        ));
    }
    let origin = placed.origin?;
    let colours = material.colours;
    let mut changed = None;
    let terms = [
        (Tag::Diffuse, colours.diffuse, 200),
        (Tag::Ambient, colours.ambient, 50),
        (Tag::Specular, colours.specular, 0),
        (Tag::Emissive, colours.emissive, 0),
    ];
    Grid::new("colours").show(ui, |ui| {
        for (index, (term, colour, default)) in terms.into_iter().enumerate() {
            let mut rgb = colour.map_or([default; 3], |colour| {
                (colour / colour.max_element().max(1.0) * 255.0)
                    .round()
                    .as_u8vec3()
                    .to_array()
            });
            if ui.color_edit_button_srgb(&mut rgb).changed() {
                changed = Some((term, rgb));
            }
            ui.label(term.name());
            if index % 2 == 1 {
                ui.end_row();
            }
        }
    });
    ui.weak(format!(
        "shininess {}, opacity {}",
        colours.shininess.unwrap_or(0.0),
        colours.opacity.unwrap_or(1.0)
    ));
    let (term, rgb) = changed?;
    let source = &graph.sources[origin.file as usize];
    let tree = editor.tree(source).ok()?;
    let node = tree.find(origin.element, |tag| tag == Tag::Model)?;
    Some(set_colour(tree, node, term, rgb).map(|splices| editor.splice(source, splices)))
}

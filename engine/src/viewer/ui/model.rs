//! The selected model: where its mesh comes from, and its colours.

use egui::{Align, Layout, Ui};
use glam::Vec3;

use super::clips;
use super::fields::{FieldState, Fields, row, rows};
use super::keyframes::add_button;
use crate::api::Scene;
use crate::format::edit::{self, Curves, ElementAtTime, GestureId};
use crate::format::grammar::{Key, Tag};
use crate::format::source_map::Origin;
use crate::scene::{Animated, Map, Material, MeshSource};
use crate::viewer::session::Session;

pub(super) fn show(
    ui: &mut Ui,
    session: &mut Session,
    memory: &mut FieldState,
    scene: &Scene,
    index: usize,
    origin: Option<Origin>,
) {
    let graph = scene.graph();
    let placed = graph.models[index];
    let request = &graph.meshes[placed.mesh.index()];
    let material = &graph.materials[placed.material.index()];

    rows(ui, "model", |ui| {
        if let Some(origin) = origin {
            let mut fields = Fields::new(session, memory, origin, placed.group);
            let key = if matches!(request.source, MeshSource::Recipe(_)) {
                Key::Generate
            } else {
                Key::File
            };
            row(ui, key.name(), |ui| _ = fields.text(ui, key, ""));
        }
        if let Some(asset) = &scene.prepared.assets.meshes[placed.mesh.index()] {
            row(ui, "triangles", |ui| {
                _ = ui.weak(asset.triangles().to_string())
            });
        }
        clips::choose(ui, session, memory, scene, index, origin);
        for (map, texture) in Map::ALL.iter().zip(material.maps) {
            let Some(texture) = texture else { continue };
            let name = graph.textures[texture.index()]
                .name
                .file_name()
                .unwrap_or_default();
            row(ui, &format!("{map:?} map").to_lowercase(), |ui| {
                _ = ui.weak(name.to_string_lossy())
            });
        }
        if let Some(origin) = origin {
            colours(ui, session, memory, origin, material);
            let mut fields = Fields::new(session, memory, origin, placed.group);
            row(ui, "subdivide", |ui| {
                fields.stepper(ui, Key::Subdivide, request.options.levels().unwrap_or(0))
            });
            row(ui, "scheme", |ui| {
                fields.choice(ui, Key::Scheme, "as suits the faces")
            });
        }
    });
}

/// The button that gives a constant term its first key, with the `values` that are shown.
fn first_key(
    ui: &mut Ui,
    session: &mut Session,
    model: Origin,
    term: Tag,
    curves: &Curves,
    values: &[(Key, f64)],
) {
    let layout = Layout::right_to_left(Align::Center);
    if !ui.with_layout(layout, |ui| add_button(ui, None)).inner {
        return;
    }
    let time = edit::rounded_time(session.clock.time);
    session.clock.pause_at(time);
    session.edit_element(model, None, |tree, node| {
        let model = ElementAtTime {
            tree,
            node,
            curves,
            time,
        };
        edit::add_key_to_term(model, term, values)
    });
}

/// Rows for the constant terms. An animated one is shown with its keys, like any other element.
fn colours(
    ui: &mut Ui,
    session: &mut Session,
    memory: &mut FieldState,
    origin: Origin,
    colours: &Animated<Material>,
) {
    // Each term, its colour, and the course's default for its channels.
    let terms = [
        (Tag::Diffuse, colours.diffuse, 200),
        (Tag::Ambient, colours.ambient, 50),
        (Tag::Specular, colours.specular, 0),
        (Tag::Emissive, colours.emissive, 0),
    ];
    for (term, colour, default) in terms {
        let curves = Curves::of(colours, term);
        if !curves.is_constant() {
            continue;
        }
        let without_intensity = |colour: Vec3| colour / colour.max_element().max(1.0);
        let mut channels = colour.map_or([default; 3], |colour| {
            (without_intensity(colour.rgb()) * 255.0)
                .round()
                .as_u8vec3()
                .to_array()
        });

        row(ui, term.name(), |ui| {
            let button = ui.color_edit_button_srgb(&mut channels);
            if button.changed() {
                let gesture = GestureId(button.id.value());
                session.edit_element(origin, Some(gesture), |tree, node| {
                    edit::set_colour(tree, node, term, channels)
                });
            }
            ui.weak(channels.map(|channel| channel.to_string()).join("  "));
            let values: Vec<_> = Key::RGB.into_iter().zip(channels.map(f64::from)).collect();
            first_key(ui, session, origin, term, &curves, &values);
        });
    }

    // Each term, its value, and its maximum.
    let numbers = [
        (Tag::Shininess, colours.shininess.unwrap_or(0.0), 128.0),
        (Tag::Opacity, colours.opacity.unwrap_or(1.0), 1.0),
    ];
    for (term, written, greatest) in numbers {
        let curves = Curves::of(colours, term);
        if !curves.is_constant() {
            continue;
        }
        row(ui, term.name(), |ui| {
            if let Some((value, gesture)) = memory.number(ui, written.into(), greatest / 200.0) {
                session.edit_element(origin, gesture, |tree, node| {
                    edit::set_term(tree, node, term, value.clamp(0.0, greatest))
                });
            }
            first_key(
                ui,
                session,
                origin,
                term,
                &curves,
                &[(Key::Value, written.into())],
            );
        });
    }
}

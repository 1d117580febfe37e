//! Splices that write a view into the scene.

use glam::DVec3;

use super::file_style::{End, FileStyle};
use super::snippet::Snippet;
use super::splices::{Refusal, Splice};
use super::structure::check_is_written;
use super::values::set_numbers;
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{NodeId, Tree};
use crate::scene::Lens;
use crate::scene::view::View;

/// Places are rounded to about this share of the distance looked at.
const PRECISION: f64 = 1e-4;

/// The attributes of one of a camera's children.
struct Setting {
    tag: Tag,
    values: Vec<(Key, f64)>,
    /// Whether it means the same if the element is left out.
    is_default: bool,
}

impl Setting {
    fn snippet(&self) -> Snippet {
        self.values
            .iter()
            .fold(Snippet::new(self.tag), |snippet, &(key, value)| {
                snippet.with_number(key, value)
            })
    }
}

fn settings(view: &View) -> [Setting; 4] {
    let vector = |tag: Tag, vector: DVec3, scale: f64, default: Option<DVec3>| {
        let unit = 10f64.powf((PRECISION * scale).log10().floor());
        let rounded = (vector / unit).round() * unit;
        Setting {
            tag,
            values: Key::XYZ.into_iter().zip(rounded.to_array()).collect(),
            is_default: default == Some(rounded),
        }
    };

    let Lens {
        fov,
        near,
        far,
        orthographic,
    } = view.lens;
    let shape = orthographic.map_or((Key::Fov, fov), |height| (Key::Orthographic, height));
    [
        vector(Tag::Position, view.eye, view.distance, None),
        vector(Tag::LookAt, view.focus(), view.distance, None),
        vector(Tag::Up, view.up, 1.0, Some(DVec3::Y)),
        // With no projection, the planes keep out of the models' way by themselves.
        Setting {
            tag: Tag::Projection,
            values: vec![shape, (Key::Near, near), (Key::Far, far)],
            is_default: shape == (Key::Fov, Lens::default().fov),
        },
    ]
}

/// Writes `view` into `camera`, or into a new camera that comes first.
pub fn keep_view(tree: &Tree, camera: Option<NodeId>, view: &View) -> Result<Vec<Splice>, Refusal> {
    let style = FileStyle::of(tree);
    let mut splices = Vec::new();
    let mut missing = Snippet::new(Tag::Camera);
    for setting in settings(view) {
        match camera.and_then(|camera| tree.child(camera, setting.tag)) {
            Some(node) => splices.extend(set_numbers(tree, node, &setting.values, 0.0)?),
            None if setting.is_default => {}
            None => missing = missing.holding(setting.snippet()),
        }
    }

    let Some(camera) = camera else {
        return Ok(vec![
            style.within_world(End::First, |indent| style.write(&missing, indent)),
        ]);
    };
    if !missing.children.is_empty() {
        check_is_written(tree, camera)?;
        splices.push(style.within(camera, End::Last, |indent| {
            let children: Vec<String> = missing
                .children
                .iter()
                .map(|child| style.write(child, indent))
                .collect();
            children.join(&indent.map_or(String::new(), |indent| {
                format!("{}{indent}", style.line_end)
            }))
        }));
    }
    Ok(splices)
}

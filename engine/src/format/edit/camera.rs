//! Splices that write a view into the scene.

use glam::DVec3;

use super::additions::with_numbers;
use super::curves::Curves;
use super::file_style::{End, FileStyle};
use super::keyframes::{ElementAtTime, KeyEdit};
use super::splices::{Refusal, Splice};
use super::structure::check_is_written;
use crate::format::grammar::{Key, Tag};
use crate::format::writer::Markup;
use crate::format::xml::{NodeId, Tree};
use crate::scene::view::View;
use crate::scene::{Animated, Camera, Lens, Record};

// Positions are rounded to about these fractions of the distance to the focus.
const KEPT_PRECISION: f64 = 1e-4;
const COPIED_PRECISION: f64 = 1e-6;

/// The attributes of one of a camera's children.
struct Setting {
    tag: Tag,
    values: Vec<(Key, f64)>,
    /// A value that is this near to another differs only by rounding.
    tolerance: f64,
    /// Whether the values are the defaults, so that the element may be left out.
    is_default: bool,
}

impl Setting {
    fn record(&self) -> Record {
        with_numbers(Record::new(self.tag.name()), self.values.iter().copied())
    }

    /// Leaves out the animated numbers that the view has not changed, so that those get no new key.
    fn changes(&self, curves: &Curves, time: f64) -> KeyEdit {
        let is_changed = |&(key, value): &(Key, f64)| {
            let animated = curves.value(key, time).filter(|_| curves.animates(key));
            animated.is_none_or(|old| (old - value).abs() > self.tolerance)
        };
        KeyEdit::SetValues(self.values.iter().copied().filter(is_changed).collect())
    }
}

fn settings(view: &View, precision: f64) -> [Setting; 4] {
    let vector = |tag: Tag, vector: DVec3, scale: f64, default: Option<DVec3>| {
        let unit = 10f64.powf((precision * scale).log10().floor());
        let rounded = (vector / unit).round() * unit;
        Setting {
            tag,
            values: Key::XYZ.into_iter().zip(rounded.to_array()).collect(),
            tolerance: unit,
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
        // A camera with no `projection` gets clipping planes that suit the scene.
        Setting {
            tag: Tag::Projection,
            values: vec![shape, (Key::Near, near), (Key::Far, far)],
            tolerance: COPIED_PRECISION,
            is_default: shape == (Key::Fov, Lens::default().fov),
        },
    ]
}

/// The view as a complete `camera` element, for the clipboard.
pub fn camera_xml(view: &View) -> String {
    let settings = settings(view, COPIED_PRECISION);
    let mut markup = Markup::new();
    markup.element(&Record::new("camera").holding(settings.iter().map(Setting::record)));
    // The first line is the XML declaration, which must not be pasted into a scene.
    markup.finish().split_inclusive('\n').skip(1).collect()
}

/// Writes `view` into `camera`, or into a new camera that comes first.
///
/// `loaded` is what was read from `camera`. Where that has keys, the view becomes its key at `time`.
pub fn keep_view(
    tree: &Tree,
    camera: Option<NodeId>,
    loaded: &Animated<Camera>,
    view: &View,
    time: f64,
) -> Result<Vec<Splice>, Refusal> {
    let style = FileStyle::of(tree);
    let mut splices = Vec::new();
    let mut missing = Record::new("camera");
    for setting in settings(view, KEPT_PRECISION) {
        match camera.and_then(|camera| tree.child(camera, setting.tag)) {
            Some(node) => {
                let curves = &Curves::of(loaded, setting.tag);
                let element = ElementAtTime {
                    tree,
                    node,
                    curves,
                    time,
                };
                splices.extend(element.splices(&setting.changes(curves, time))?);
            }
            None if setting.is_default => {}
            None => missing.children.push(setting.record()),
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
            style.write_all(&missing.children, indent)
        }));
    }
    Ok(splices)
}

//! What the editor can add to a scene, as elements that are not yet spelt out.

use glam::DVec3;

use super::splices::number_text;
use crate::format::grammar::Key;
use crate::scene::{Choice, LightKind, Record};

// The periods of new motions, in seconds.
const SPIN_PERIOD: f64 = 6.0;
const PATH_PERIOD: f64 = 12.0;
/// The points of a new path of size 1. They are uneven, so that it does not look like an orbit.
const PATH_POINTS: [[f64; 3]; 4] = [
    [1.5, 0.0, 0.0],
    [0.0, 0.25, -0.75],
    [-1.0, 0.0, 0.0],
    [0.0, -0.25, 0.75],
];
/// The position of a new light for a size of 1: above the subject and to its side.
const LIGHT_POSITION: DVec3 = DVec3::new(1.0, 2.0, 2.0);

/// Adds attributes whose numbers are spelt as an author would spell them.
pub fn with_numbers(record: Record, values: impl IntoIterator<Item = (Key, f64)>) -> Record {
    values.into_iter().fold(record, |record, (key, value)| {
        record.with(key.name(), number_text(value))
    })
}

pub(super) fn with_vector(record: Record, keys: [Key; 3], vector: DVec3) -> Record {
    with_numbers(record, keys.into_iter().zip(vector.to_array()))
}

/// The `child` inside a new element called `parent`.
pub(super) fn wrapped(parent: &'static str, child: Record) -> Record {
    Record::new(parent).holding([child])
}

#[derive(Clone, Debug, PartialEq)]
pub enum Addition {
    Group,
    /// A generated shape, with its recipe.
    Shape(&'static str),
    /// A model file, with the name that is to be written in the scene.
    File(String),
    Light(LightKind),
    Spin,
    Orbit,
    Path,
}

impl Addition {
    /// Whether it is a step for a group that exists, rather than a new group.
    pub fn is_step(&self) -> bool {
        matches!(self, Self::Spin | Self::Orbit | Self::Path)
    }

    /// `name` is for a new group, and `size` is a length that suits the view.
    pub fn record(&self, name: &str, size: f64) -> Record {
        let group = Record::new("group").with("name", name);
        let model = Record::new("model");
        match self {
            Self::Group => group,
            Self::Shape(recipe) => {
                group.holding([wrapped("models", model.with("generate", recipe))])
            }
            // A downloaded model may have any unit of length, so it is scaled to fit.
            Self::File(file) => {
                group.holding([wrapped("models", model.with("file", file).with("fit", 2))])
            }
            Self::Light(kind) => light_in(group, *kind, size),
            Self::Spin => with_vector(
                Record::new("rotate").with("time", SPIN_PERIOD),
                Key::XYZ,
                DVec3::Y,
            ),
            Self::Orbit => Record::new("orbit")
                .with("a", number_text(size))
                .with("e", 0)
                .with("time", PATH_PERIOD),
            Self::Path => {
                let point = |position| {
                    with_vector(Record::new("point"), Key::XYZ, DVec3::from(position) * size)
                };
                Record::new("translate")
                    .with("time", PATH_PERIOD)
                    .with("align", true)
                    .holding(PATH_POINTS.map(point))
            }
        }
    }
}

/// A light gets a group of its own, by which the user moves and rotates it.
fn light_in(group: Record, kind: LightKind, size: f64) -> Record {
    let light = Record::new("light").with("type", kind.name());
    let light = match kind {
        LightKind::Point => light,
        LightKind::Directional => with_vector(light, Key::DIRECTION, LIGHT_POSITION),
        LightKind::Spot => with_vector(light, Key::DIRECTION, -LIGHT_POSITION).with("cutoff", 30),
    };
    let lights = wrapped("lights", light.with("intensity", 1));
    if kind == LightKind::Directional {
        return group.holding([lights]);
    }
    let translate = with_vector(Record::new("translate"), Key::XYZ, LIGHT_POSITION * size);
    group.holding([wrapped("transform", translate), lights])
}

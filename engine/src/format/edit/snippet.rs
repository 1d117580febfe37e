//! What the editor can add to a scene, as elements that are not yet spelt out.

use glam::DVec3;

use super::splices::number_text;
use crate::format::grammar::{Key, Tag};
use crate::scene::LightKind;

// Seconds to a lap, for new motions.
const SPIN_PERIOD: f64 = 6.0;
const PATH_PERIOD: f64 = 12.0;
/// A new path's points, in its sizes. It is uneven, so that it reads as a path and not as an orbit.
const PATH_POINTS: [[f64; 3]; 4] = [
    [1.5, 0.0, 0.0],
    [0.0, 0.25, -0.75],
    [-1.0, 0.0, 0.0],
    [0.0, -0.25, 0.75],
];
/// Where a new light stands, in sizes: above the subject and to its side.
const LIGHT_POSITION: DVec3 = DVec3::new(1.0, 2.0, 2.0);

#[derive(Clone)]
pub struct Snippet {
    pub(super) tag: Tag,
    pub(super) attributes: Vec<(Key, String)>,
    pub(super) children: Vec<Snippet>,
}

impl Snippet {
    pub fn new(tag: Tag) -> Self {
        Self {
            tag,
            attributes: Vec::new(),
            children: Vec::new(),
        }
    }

    pub fn with(mut self, key: Key, text: impl Into<String>) -> Self {
        self.attributes.push((key, text.into()));
        self
    }

    pub fn with_number(self, key: Key, value: f64) -> Self {
        self.with(key, number_text(value))
    }

    pub fn with_vector(self, keys: [Key; 3], vector: DVec3) -> Self {
        keys.into_iter()
            .zip(vector.to_array())
            .fold(self, |snippet, (key, value)| {
                snippet.with_number(key, value)
            })
    }

    pub fn holding(mut self, child: Snippet) -> Self {
        self.children.push(child);
        self
    }

    pub fn inside(self, tag: Tag) -> Self {
        Self::new(tag).holding(self)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Addition {
    Group,
    /// With its recipe.
    Shape(&'static str),
    /// With its name as the scene is to have it.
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
    pub fn snippet(&self, name: &str, size: f64) -> Snippet {
        let group = Snippet::new(Tag::Group).with(Key::Name, name);
        let model = Snippet::new(Tag::Model);
        match self {
            Self::Group => group,
            Self::Shape(recipe) => {
                group.holding(model.with(Key::Generate, *recipe).inside(Tag::Models))
            }
            // Downloads come in any unit.
            Self::File(file) => group.holding(
                model
                    .with(Key::File, file)
                    .with_number(Key::Fit, 2.0)
                    .inside(Tag::Models),
            ),
            Self::Light(kind) => light_in(group, *kind, size),
            Self::Spin => Snippet::new(Tag::Rotate)
                .with_number(Key::Time, SPIN_PERIOD)
                .with_vector(Key::XYZ, DVec3::Y),
            Self::Orbit => Snippet::new(Tag::Orbit)
                .with_number(Key::A, size)
                .with_number(Key::E, 0.0)
                .with_number(Key::Time, PATH_PERIOD),
            Self::Path => {
                let path = Snippet::new(Tag::Translate)
                    .with_number(Key::Time, PATH_PERIOD)
                    .with(Key::Align, "true");
                let point = |place: [f64; 3]| {
                    Snippet::new(Tag::Point).with_vector(Key::XYZ, DVec3::from(place) * size)
                };
                PATH_POINTS
                    .map(point)
                    .into_iter()
                    .fold(path, Snippet::holding)
            }
        }
    }
}

/// A light gets a group of its own, by which it is moved and turned.
fn light_in(group: Snippet, kind: LightKind, size: f64) -> Snippet {
    let light = Snippet::new(Tag::Light);
    let light = match kind {
        LightKind::Point => light.with(Key::Type, "point"),
        LightKind::Directional => light
            .with(Key::Type, "directional")
            .with_vector(Key::DIRECTION, LIGHT_POSITION),
        LightKind::Spot => light
            .with(Key::Type, "spot")
            .with_vector(Key::DIRECTION, -LIGHT_POSITION)
            .with_number(Key::Cutoff, 30.0),
    };
    let lights = light.with_number(Key::Intensity, 1.0).inside(Tag::Lights);
    if kind == LightKind::Directional {
        return group.holding(lights);
    }
    let place = Snippet::new(Tag::Translate).with_vector(Key::XYZ, LIGHT_POSITION * size);
    group.holding(place.inside(Tag::Transform)).holding(lights)
}

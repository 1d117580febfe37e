//! Groups and their steps.

use glam::DVec3;

use super::element::{Element, Fragment};
use super::{Camera, Light, Model, Orbit, Path};
use crate::format::grammar::{Key, Tag};

/// Places its models, lights, cameras and inner groups by its steps.
///
/// Steps multiply in the order in which they are added, so the last acts first on a model. They
/// hold for the whole group, whether they are added before or after its contents.
#[derive(Clone, Debug)]
#[must_use]
pub struct Group {
    element: Element,
    steps: Fragment,
    contents: Fragment,
}

impl Default for Group {
    fn default() -> Self {
        Self::new()
    }
}

impl Group {
    /// An empty group with no name.
    pub fn new() -> Self {
        Self {
            element: Element::new(Tag::Group),
            steps: Fragment::default(),
            contents: Fragment::default(),
        }
    }

    /// An empty group that a pose or a camera can find by its name. Of namesakes, the first is found.
    pub fn named(name: &str) -> Self {
        Self {
            element: Element::new(Tag::Group).with(Key::Name, name),
            ..Self::new()
        }
    }

    /// Text to show beside the group's origin.
    pub fn label(mut self, text: &str) -> Self {
        self.element = self.element.with(Key::Label, text);
        self
    }

    /// Moves by `offset`.
    pub fn translate(self, offset: impl Into<DVec3>) -> Self {
        self.step(Element::new(Tag::Translate).with_vector(Key::XYZ, offset.into()))
    }

    /// Turns by `degrees` about `axis`, counter-clockwise as seen from its tip.
    ///
    /// The axis may have any length; one of zero is skipped with a warning.
    pub fn rotate(self, degrees: f64, axis: impl Into<DVec3>) -> Self {
        self.step(
            Element::new(Tag::Rotate)
                .with(Key::Angle, degrees)
                .with_vector(Key::XYZ, axis.into()),
        )
    }

    /// Turns about `axis` once in every `seconds`; backwards if that is negative.
    ///
    /// With a period or an axis of zero it stands still, with a warning.
    pub fn spin(self, seconds: f64, axis: impl Into<DVec3>) -> Self {
        self.step(
            Element::new(Tag::Rotate)
                .with(Key::Time, seconds)
                .with_vector(Key::XYZ, axis.into()),
        )
    }

    /// Stretches along each axis. A negative factor mirrors, and zero flattens.
    pub fn scale(self, factors: impl Into<DVec3>) -> Self {
        self.step(Element::new(Tag::Scale).with_vector(Key::XYZ, factors.into()))
    }

    /// Moves along a curve.
    pub fn follow(self, path: Path) -> Self {
        self.step(path.finish())
    }

    /// Moves along a Kepler ellipse.
    pub fn orbit(self, orbit: Orbit) -> Self {
        self.step(orbit.finish())
    }

    /// Adds a model.
    pub fn model(mut self, model: Model) -> Self {
        self.contents.append(model.finish().wrapped_in(Tag::Models));
        self
    }

    /// Adds a light that moves with the group.
    pub fn light(mut self, light: Light) -> Self {
        self.contents.append(light.finish().wrapped_in(Tag::Lights));
        self
    }

    /// Adds a camera that moves with the group.
    pub fn camera(mut self, camera: Camera) -> Self {
        self.contents.append(camera.finish());
        self
    }

    /// Adds an inner group. Groups may nest almost 10,000 deep.
    pub fn group(mut self, group: Group) -> Self {
        self.contents.append(group.finish());
        self
    }

    fn step(mut self, step: Element) -> Self {
        self.steps.append(step.finish());
        self
    }

    pub(super) fn finish(mut self) -> Fragment {
        self.element.children = self.steps.wrapped_in(Tag::Transform);
        self.element.children.append(self.contents);
        self.element.finish()
    }
}

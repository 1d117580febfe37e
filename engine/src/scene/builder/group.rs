//! Groups and their steps.

use glam::DVec3;

use super::camera::Camera;
use super::caption::Caption;
use super::light::Light;
use super::material::Material;
use super::model::Model;
use super::motion::{Orbit, Orientation, Path, Spin};
use super::particles::Particles;
use crate::scene;
use crate::scene::motion::{AnimatedStep, AxisAngle};
use crate::scene::{Animated, AnimationCurve, Lifetime};

/// Places its models, lights, cameras and inner groups by its steps.
///
/// Steps multiply in the order in which they are added, so the last acts first on a model. They
/// hold for the whole group, whether they are added before or after its contents.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Group {
    pub(super) header: Header,
    /// Flat, so that nothing recurses however deeply groups nest.
    pub(super) contents: Vec<Entry>,
}

/// What a group is, apart from what it holds.
#[derive(Clone, Debug, Default)]
pub(super) struct Header {
    pub name: Option<String>,
    pub label: Option<String>,
    pub lifetime: Lifetime,
    pub steps: Vec<Step>,
    pub material: Option<Box<Animated<scene::Material>>>,
}

#[derive(Clone, Debug)]
pub(super) enum Entry {
    /// The entries up to the matching `End` are the contents of an inner group.
    Begin(Header),
    End,
    Model(Model),
    Light(Box<Light>),
    Camera(Box<Camera>),
    Particles(Box<Particles>),
    Caption(Box<Caption>),
}

/// A step that has not been checked yet.
#[derive(Clone, Debug)]
pub(super) enum Step {
    Translation(DVec3),
    Rotation {
        axis: DVec3,
        degrees: f64,
        period: Option<f64>,
    },
    Scale(DVec3),
    Spin(Box<Spin>),
    Path(Box<Path>),
    Orbit(Box<Orbit>),
    Orientation(Box<Orientation>),
    Animated(Box<AnimatedStep>),
    /// `animate` was called with no step to animate.
    MisplacedCurve,
}

impl Group {
    /// An empty group with no name.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty group that a pose or a camera can find by its name. Of namesakes, the first is found.
    pub fn named(name: &str) -> Self {
        let mut group = Self::new();
        group.header.name = Some(name.into());
        group
    }

    /// Text to show beside the group's origin.
    pub fn label(mut self, text: &str) -> Self {
        self.header.label = Some(text.into());
        self
    }

    /// The time before which the group, with all that it holds, does not exist.
    pub fn from(mut self, seconds: f64) -> Self {
        self.header.lifetime.from = Some(seconds);
        self
    }

    /// The time from which the group no longer exists, which is later than `from`.
    pub fn to(mut self, seconds: f64) -> Self {
        self.header.lifetime.to = Some(seconds);
        self
    }

    /// Moves by `offset`.
    pub fn translate(self, offset: impl Into<DVec3>) -> Self {
        self.step(Step::Translation(offset.into()))
    }

    /// Turns by `degrees` about `axis`, counter-clockwise as seen from its tip.
    ///
    /// The axis may have any length; one of zero is skipped with a warning.
    pub fn rotate(self, degrees: f64, axis: impl Into<DVec3>) -> Self {
        self.step(Step::Rotation {
            axis: axis.into(),
            degrees,
            period: None,
        })
    }

    /// Turns about `axis` once in every `seconds`; backwards if that is negative.
    ///
    /// With a period or an axis of zero it stands still, with a warning.
    pub fn spin(self, seconds: f64, axis: impl Into<DVec3>) -> Self {
        self.step(Step::Rotation {
            axis: axis.into(),
            degrees: 0.0,
            period: Some(seconds),
        })
    }

    /// Like [`Group::spin`], for a spin that begins late, eases or stops.
    pub fn turn(self, spin: Spin) -> Self {
        self.step(Step::Spin(Box::new(spin)))
    }

    /// Stretches along each axis. A negative factor mirrors, and zero flattens.
    pub fn scale(self, factors: impl Into<DVec3>) -> Self {
        self.step(Step::Scale(factors.into()))
    }

    /// Moves along a curve.
    pub fn follow(self, path: Path) -> Self {
        self.step(Step::Path(Box::new(path)))
    }

    /// Moves along a Kepler ellipse.
    pub fn orbit(self, orbit: Orbit) -> Self {
        self.step(Step::Orbit(Box::new(orbit)))
    }

    /// Turns smoothly through some keys.
    pub fn orient(self, orientation: Orientation) -> Self {
        self.step(Step::Orientation(Box::new(orientation)))
    }

    /// Has one number of the step that was added last follow a curve: `x`, `y` or `z`, or a
    /// rotation's `angle`. That step must come from `translate`, `rotate` or `scale`.
    pub fn animate(mut self, property: &str, curve: AnimationCurve) -> Self {
        let mut step = match self.header.steps.pop() {
            Some(Step::Translation(offset)) => AnimatedStep::Translation(offset.into()),
            Some(Step::Scale(factors)) => AnimatedStep::Scale(factors.into()),
            Some(Step::Rotation {
                axis,
                degrees,
                period: None,
            }) => AnimatedStep::Rotation(AxisAngle { axis, degrees }.into()),
            Some(Step::Animated(step)) => *step,
            _ => return self.step(Step::MisplacedCurve),
        };
        match &mut step {
            AnimatedStep::Translation(vector) | AnimatedStep::Scale(vector) => {
                vector.animate(property, curve)
            }
            AnimatedStep::Rotation(rotation) => rotation.animate(property, curve),
        }
        self.step(Step::Animated(Box::new(step)))
    }

    /// Gives its terms to every model inside, at any depth, that does not set them itself.
    pub fn material(mut self, material: Material) -> Self {
        self.header
            .material
            .get_or_insert_default()
            .set_terms(&material.0);
        self
    }

    /// Adds a model.
    pub fn model(mut self, model: Model) -> Self {
        self.contents.push(Entry::Model(model));
        self
    }

    /// Adds a light that moves with the group.
    pub fn light(mut self, light: Light) -> Self {
        self.contents.push(Entry::Light(Box::new(light)));
        self
    }

    /// Adds a camera that moves with the group.
    pub fn camera(mut self, camera: Camera) -> Self {
        self.contents.push(Entry::Camera(Box::new(camera)));
        self
    }

    /// Adds particles that stream from the group's origin.
    pub fn particles(mut self, particles: Particles) -> Self {
        self.contents.push(Entry::Particles(Box::new(particles)));
        self
    }

    /// Adds a caption that shows only while the group exists.
    pub fn caption(mut self, caption: Caption) -> Self {
        self.contents.push(Entry::Caption(Box::new(caption)));
        self
    }

    /// Adds an inner group.
    pub fn group(mut self, group: Group) -> Self {
        self.contents.push(Entry::Begin(group.header));
        self.contents.extend(group.contents);
        self.contents.push(Entry::End);
        self
    }

    fn step(mut self, step: Step) -> Self {
        self.header.steps.push(step);
        self
    }
}

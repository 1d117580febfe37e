//! Cameras.

use glam::DVec3;

use super::element::{Element, Fragment};
use crate::format::grammar::{Key, Tag};

/// A point of view. Unless set, +Y is up, and it sees 60 degrees from 1 to 1000 units away.
///
/// A `target` is the name of a group; it is an error if none has it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Camera {
    element: Element,
    projection: Element,
}

fn vector(tag: Tag, vector: impl Into<DVec3>) -> Element {
    Element::new(tag).with_vector(Key::XYZ, vector.into())
}

impl Camera {
    fn of_kind(kind: &str, position: impl Into<DVec3>) -> Self {
        Self {
            element: Element::new(Tag::Camera)
                .with(Key::Kind, kind)
                .holding(vector(Tag::Position, position)),
            projection: Element::new(Tag::Projection),
        }
    }

    /// Looks from `position` at `look_at`, which must be another point.
    pub fn new(position: impl Into<DVec3>, look_at: impl Into<DVec3>) -> Self {
        let mut camera = Self::of_kind("orbit", position);
        camera.element = camera.element.holding(vector(Tag::LookAt, look_at));
        camera
    }

    /// Looks at `target` from `offset` along the world's axes, which may not be zero.
    pub fn follow(target: &str, offset: impl Into<DVec3>) -> Self {
        Self::of_kind("orbit", offset).with(Key::Target, target)
    }

    /// Looks at `target` from `offset` along the target's own axes, swinging after its turns.
    pub fn chase(target: &str, offset: impl Into<DVec3>) -> Self {
        Self::of_kind("chase", offset).with(Key::Target, target)
    }

    /// Sits at `offset` along the axes of `target`, and looks along its +X.
    pub fn ride(target: &str, offset: impl Into<DVec3>) -> Self {
        Self::of_kind("ride", offset).with(Key::Target, target)
    }

    /// Stays at `position` and turns to keep `target` in view.
    pub fn track(target: &str, position: impl Into<DVec3>) -> Self {
        Self::of_kind("track", position).with(Key::Target, target)
    }

    /// The name by which to ask for it. No other camera may have the same.
    pub fn name(self, name: &str) -> Self {
        self.with(Key::Name, name)
    }

    /// Which way is up in the picture. Zero means +Y, and along the line of sight any roll may result.
    pub fn up(mut self, up: impl Into<DVec3>) -> Self {
        self.element = self.element.holding(vector(Tag::Up, up));
        self
    }

    /// The vertical field of view, above 0 and below 180 degrees.
    pub fn fov(mut self, degrees: f64) -> Self {
        self.projection = self.projection.with(Key::Fov, degrees);
        self
    }

    /// Drops perspective, and shows this many units (above 0) from the picture's top to its bottom.
    pub fn orthographic(mut self, height: f64) -> Self {
        self.projection = self.projection.with(Key::Orthographic, height);
        self
    }

    /// The distances between which things show. `near` is above 0 and `far` above `near`.
    pub fn clip(mut self, near: f64, far: f64) -> Self {
        self.projection = self.projection.with(Key::Near, near).with(Key::Far, far);
        self
    }

    fn with(mut self, key: Key, value: &str) -> Self {
        self.element = self.element.with(key, value);
        self
    }

    pub(super) fn finish(self) -> Fragment {
        self.element.holding(self.projection).finish()
    }
}

//! Where a scene's groups and cameras are at one time.

use glam::{DAffine3, DMat4};

use super::scene::Scene;
use crate::report::Error;
use crate::scene::pose::Pose;
use crate::scene::view::View;

/// A scene at one time. Matrices take a group's own coordinates to the world's.
pub struct PosedScene<'a> {
    scene: &'a Scene,
    pub(crate) pose: Pose,
}

impl Scene {
    /// Works out where every group is after `time` seconds, which may be negative.
    ///
    /// With a time that is not finite, where a moving group is has no meaning.
    pub fn pose(&self, time: f64) -> PosedScene<'_> {
        let pose = Pose::new(self.graph(), time);
        pose.warn_of_undefined(self.graph());
        PosedScene { scene: self, pose }
    }
}

impl<'a> PosedScene<'a> {
    /// In seconds.
    pub fn time(&self) -> f64 {
        self.pose.time()
    }

    /// Goes to another time. This is quicker than posing afresh, and gives the same result.
    pub fn set_time(&mut self, time: f64) {
        self.pose.set_time(self.scene.graph(), time);
        self.pose.warn_of_undefined(self.scene.graph());
    }

    /// The world matrix of the first group called `name`; `None` if there is none.
    pub fn matrix(&self, name: &str) -> Option<DMat4> {
        let group = self.scene.graph().group_named(name)?;
        Some(self.pose.matrix(self.scene.graph(), group).into())
    }

    /// Whether there is a group called `name`, and the first of them exists at this time.
    ///
    /// A group is absent outside its `from` and `to`, and while one of its formulas has no value.
    pub fn exists(&self, name: &str) -> bool {
        let group = self.scene.graph().group_named(name);
        group.is_some_and(|group| !self.pose.is_absent(group))
    }

    /// The names of the named groups that do not exist at this time, parents before children.
    pub fn absent_groups(&self) -> impl Iterator<Item = &'a str> {
        let names = self.scene.graph().names.iter();
        names
            .filter(|(group, _)| self.pose.is_absent(*group))
            .map(|(_, name)| name.as_str())
    }

    /// The name and world matrix of every named group, parents before children.
    pub fn groups(&self) -> impl Iterator<Item = (&'a str, DMat4)> {
        let names = self.scene.graph().names.iter();
        names.map(|(group, name)| {
            (
                name.as_str(),
                self.pose.matrix(self.scene.graph(), *group).into(),
            )
        })
    }

    /// The world matrix of the camera called `name`, or of the first camera. It has no scale, and
    /// the camera looks along its -Z with +Y up. Fails if no camera has the name.
    pub fn camera(&self, name: Option<&str>) -> Result<DMat4, Error> {
        let graph = self.scene.graph();
        let camera = &graph.cameras[self.scene.camera_named(name)?];
        let view = View::of(graph, camera, self.time());
        Ok(DAffine3::from_rotation_translation(view.rotation, view.eye).into())
    }
}

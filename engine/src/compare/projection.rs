//! Where the points of a scene fall in its image.

use glam::{DVec2, DVec3};

use crate::api::Scene;
use crate::render::effects::AXIS_LENGTH;
use crate::render::{Mode, RenderOptions};
use crate::report::Error;
use crate::scene::view::View;

/// In pixels: half a line's width, and the pixel by which two images may be shifted.
const AXIS_REACH: f64 = 1.5;

pub struct Projection {
    pub view: View,
    pub size: DVec2,
    pub is_wireframe: bool,
    pub shows_axes: bool,
}

impl Projection {
    pub fn of(scene: &Scene, time: f64, options: &RenderOptions) -> Result<Self, Error> {
        let camera = &scene.graph().cameras[scene.camera_named(options.camera.as_deref())?];
        let style = options.image_style(&scene.prepared, scene.size());
        Ok(Self {
            view: View::of(scene.graph(), camera, time),
            size: scene.size().map(f64::from).into(),
            is_wireframe: style.mode == Mode::Line,
            shows_axes: style.guides.axes,
        })
    }

    /// How far `point` is ahead of the eye.
    pub fn depth(&self, point: DVec3) -> f64 {
        self.view.forward().dot(point - self.view.eye)
    }

    /// The pixel that shows `point`; `None` if it is clipped.
    pub fn pixel(&self, point: DVec3) -> Option<[u32; 2]> {
        let depth = self.depth(point);
        let place = self.view.project(point, self.size)?;
        let is_inside = (self.view.lens.near..=self.view.lens.far).contains(&depth)
            && place.cmpge(DVec2::ZERO).all()
            && place.cmplt(self.size).all();
        is_inside.then(|| place.as_uvec2().into())
    }

    /// Whether the triangle shows its front, from which its corners run counter-clockwise.
    pub fn is_front_facing(&self, [a, b, c]: [DVec3; 3]) -> bool {
        let view_direction = if self.view.has_perspective() {
            a - self.view.eye
        } else {
            self.view.forward()
        };
        (b - a).cross(c - a).dot(view_direction) < 0.0
    }

    /// Whether the axis with this index is drawn through the pixel, or next to it.
    pub fn is_on_axis(&self, axis: usize, x: u32, y: u32) -> bool {
        let centre = DVec2::new(x.into(), y.into()) + 0.5;
        let (start, ray) = self.view.ray(centre, self.size);
        let direction = DVec3::AXES[axis];

        // The point of the axis that is nearest to the ray.
        let across = ray.cross(direction).cross(ray);
        let along = start.dot(across) / direction.dot(across);
        let nearest = direction * along.clamp(-AXIS_LENGTH, AXIS_LENGTH);
        let place = self.view.project(nearest, self.size);
        self.shows_axes && place.is_some_and(|place| place.distance(centre) <= AXIS_REACH)
    }
}

//! Lines and markers that are not models: axes, normals, frames, bounds, lights and control points.

use glam::{DAffine3, DQuat, DVec3, Vec3};
use orrery_geometry::curve::Curve;

use super::{Frame, Visible, trails};
use crate::scene::LightKind;
use crate::scene::motion::Step;

const AXIS_LENGTH: f64 = 100.0;
/// Vertices past which no more normals or boxes are added.
const BUDGET: usize = 600_000;
const SELECTED: Vec3 = Vec3::new(1.0, 0.62, 0.1);
const CONTROL: Vec3 = Vec3::new(1.0, 0.85, 0.2);

#[derive(Clone, Copy)]
pub struct GuideVertex {
    pub position: [f32; 3],
    pub colour: [f32; 3],
}

struct Pen<'a> {
    frame: &'a Frame<'a>,
    lines: &'a mut Vec<GuideVertex>,
    markers: &'a mut Vec<GuideVertex>,
}

#[derive(Default)]
pub struct GuideList {
    /// Pairs of ends, which models hide.
    pub lines: Vec<GuideVertex>,
    /// Pairs of ends that show through everything, as markers do.
    pub overlaid: Vec<GuideVertex>,
    pub markers: Vec<GuideVertex>,
}

pub(super) fn gather<'a>(frame: &'a Frame<'a>, meshes: &[Visible], list: &'a mut GuideList) {
    let GuideList {
        lines,
        overlaid,
        markers,
    } = list;
    [&mut *lines, overlaid, markers]
        .into_iter()
        .for_each(Vec::clear);
    Pen {
        frame,
        lines: overlaid,
        markers,
    }
    .sketch();
    let mut pen = Pen {
        frame,
        lines,
        markers,
    };
    let guides = frame.style.guides;
    for axis in DVec3::AXES.into_iter().filter(|_| guides.axes) {
        pen.line(-axis * AXIS_LENGTH, axis * AXIS_LENGTH, axis.as_vec3());
    }
    for (group, points) in frame
        .scene
        .lines()
        .filter(|(group, _)| !frame.style.hides(*group))
    {
        pen.polyline(
            points
                .iter()
                .map(|point| frame.pose.matrix(group).transform_point3(point.as_dvec3())),
            Vec3::ONE,
        );
    }
    if guides.focus {
        pen.marker(frame.view.focus(), Vec3::new(1.0, 0.3, 1.0));
    }
    if guides.lights {
        pen.lights();
    }
    pen.paths();

    if guides.normals || guides.bounds || frame.style.selected.is_some() {
        for visible in meshes.iter() {
            pen.model(visible);
        }
    }
}

impl Pen<'_> {
    fn vertex(&self, at: DVec3, colour: Vec3) -> GuideVertex {
        GuideVertex {
            position: (at - self.frame.view.eye).as_vec3().to_array(),
            colour: colour.to_array(),
        }
    }

    fn line(&mut self, from: DVec3, to: DVec3, colour: Vec3) {
        self.lines
            .extend([self.vertex(from, colour), self.vertex(to, colour)]);
    }

    fn polyline(&mut self, points: impl Iterator<Item = DVec3>, colour: Vec3) {
        points.reduce(|from, to| {
            self.line(from, to, colour);
            to
        });
    }

    fn marker(&mut self, at: DVec3, colour: Vec3) {
        self.markers.push(self.vertex(at, colour));
    }

    /// The length that looks `points` long at `at`.
    fn length_at(&self, at: DVec3, points: f64) -> f64 {
        let Frame { view, style, .. } = self.frame;
        points
            * f64::from(style.scale)
            * view.pixel_size(at.distance(view.eye), self.frame.pixels().y)
    }

    /// N red, B green, T blue.
    fn curve_frame(&mut self, place: &DAffine3, at: DVec3, frame: DQuat) {
        let at = place.transform_point3(at);
        for (axis, colour) in [
            (DVec3::Y, Vec3::X),
            (DVec3::Z, Vec3::Y),
            (DVec3::X, Vec3::Z),
        ] {
            self.line(
                at,
                at + (place.matrix3 * (frame * axis)).normalize_or_zero()
                    * self.length_at(at, 18.0),
                colour,
            );
        }
    }

    fn paths(&mut self) {
        let Frame {
            scene, pose, style, ..
        } = *self.frame;
        for trail in scene
            .graph
            .trails
            .iter()
            .filter(|trail| !style.hides(trail.group))
        {
            let morphing = style.guides.paths && trail.shown && trails::morphs(&scene.graph, trail);
            if !(morphing || style.guides.normals) || self.lines.len() > BUDGET {
                continue;
            }
            let place = pose.matrix_before(&scene.graph, trail);
            let colour = trails::colour(self.frame, trail);
            let mut last = None;
            if morphing {
                trails::outline(&scene.graph, trail, pose.time(), |point, _| {
                    let point = place.transform_point3(point);
                    if let Some(from) = last.replace(point) {
                        self.line(from, point, colour);
                    }
                });
            }
            if let (true, Step::Path(path)) = (
                style.guides.normals,
                &scene.graph.steps[trail.step as usize],
            ) {
                path.with_course(pose.time(), |course| {
                    let laps = path.timing.at(pose.time()).0;
                    for u in (0..8 * course.spline.pieces()).map(|step| step as f64 / 8.0) {
                        self.curve_frame(
                            &place,
                            course.spline.point(u),
                            path.frame(course, u, laps),
                        );
                    }
                });
            }
        }
    }

    fn sketch(&mut self) {
        let (Some(sketch), guides) = (&self.frame.scene.sketch, self.frame.style.guides) else {
            return;
        };
        for (samples, controls) in sketch
            .curves
            .iter()
            .zip(&sketch.controls)
            .filter(|_| guides.paths)
        {
            self.polyline(samples.iter().map(|sample| sample.position), Vec3::ONE);
            self.polyline(
                controls.iter().map(|control| control.position),
                CONTROL * 0.5,
            );
            for control in controls.iter() {
                self.marker(control.position, CONTROL);
            }
        }
        for sample in
            sketch
                .curves
                .iter()
                .flatten()
                .take(if guides.normals { BUDGET / 6 } else { 0 })
        {
            self.curve_frame(&DAffine3::IDENTITY, sample.position, sample.frame);
        }
    }

    fn lights(&mut self) {
        for light in &self.frame.scene.graph.lights {
            let place = self.frame.pose.matrix(light.group);
            let mut at = place.transform_point3(light.position);
            let direction = (place.matrix3 * light.direction).normalize_or_zero();
            if light.kind == LightKind::Directional {
                at = self.frame.view.focus()
                    + direction * self.length_at(self.frame.view.focus(), 160.0);
            }
            let along = if light.kind == LightKind::Directional {
                -direction
            } else {
                direction
            };
            if light.kind != LightKind::Point {
                self.line(at, at + along * self.length_at(at, 60.0), light.diffuse);
            }
            self.marker(at, light.diffuse);
        }
    }

    fn model(&mut self, visible: &Visible) {
        let Frame {
            scene, style, view, ..
        } = *self.frame;
        let shape = &scene.batches[visible.batch as usize].shape;
        let placed = &visible.placed;
        let in_world = |local: Vec3| view.eye + placed.point(local).as_dvec3();
        let selected = style.selected == Some(scene.items[visible.item as usize].group);
        if selected || style.guides.bounds && self.lines.len() < BUDGET {
            let corner = |bits: usize| {
                in_world(Vec3::select(
                    glam::BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0),
                    shape.bounds.max,
                    shape.bounds.min,
                ))
            };
            for (bits, axis) in (0..8)
                .flat_map(|bits| [1, 2, 4].map(|axis| (bits, axis)))
                .filter(|(bits, axis)| bits & axis == 0)
            {
                self.line(
                    corner(bits),
                    corner(bits | axis),
                    if selected {
                        SELECTED
                    } else {
                        Vec3::new(0.2, 0.7, 0.5)
                    },
                );
            }
        }
        if style.guides.normals && self.lines.len() < BUDGET {
            let turn = placed.cofactors() * if placed.is_mirrored() { -1.0 } else { 1.0 };
            // More normals than pixels would only paint the model over.
            let stride = (shape.vertices.len() as f32
                / (visible.pixels * visible.pixels / 8.0).clamp(1.0, 20_000.0))
                as usize
                + 1;
            for vertex in shape.vertices.iter().step_by(stride) {
                let at = in_world(vertex.position);
                let normal = (turn * vertex.normal).normalize_or_zero().as_dvec3();
                self.line(
                    at,
                    at + normal * self.length_at(at, 12.0).min(0.3 * f64::from(placed.radius)),
                    Vec3::new(0.2, 0.9, 1.0),
                );
            }
        }
    }
}

//! Lines and markers that are not models: axes, normals, faults, frames, bounds, lights and control points.

use glam::{BVec3, DAffine3, DQuat, DVec3, Vec3};
use orrery_geometry::check::FindingKind;
use orrery_geometry::mesh::{Bounds, Vertex};

use crate::assets::Shape;
use crate::render::Frame;
use crate::render::visibility::{Placed, Visible};
use crate::scene::{LightKind, Trail};

/// As in the course's images.
pub const AXIS_LENGTH: f64 = 100.0;
/// Vertices past which no more normals, frames or boxes are added.
const BUDGET: usize = 600_000;
const VERTICES_IN_A_NET: usize = 48;
const FRAMES_IN_A_PIECE: usize = 8;
/// Denser normals would hide the model.
const SQUARE_PIXELS_PER_NORMAL: f32 = 8.0;
const MOST_NORMALS: f32 = 20_000.0;
/// In radii of the model.
const LONGEST_NORMAL: f64 = 0.3;
/// In lengths of the normal, which is enough to clear a surface that is seen at a slant.
const INWARD_LIFT: f64 = 3.0;
/// A faulty triangle is filled with lines this many pixels apart, or farther if the budget is short.
const HATCH_PIXELS: f64 = 2.0;

// Lengths on screen, in points.
/// How far the colour of a faulty triangle is drawn before it.
const FAULT_LIFT: f64 = 3.0;
const NORMAL_LENGTH: f64 = 12.0;
const FRAME_AXIS_LENGTH: f64 = 18.0;
const BEAM_LENGTH: f64 = 60.0;
const DIRECTIONAL_LIGHT_DISTANCE: f64 = 160.0;

const SELECTED: Vec3 = Vec3::new(1.0, 0.62, 0.1);
const CONTROL: Vec3 = Vec3::new(1.0, 0.85, 0.2);
const FOCUS: Vec3 = Vec3::new(1.0, 0.3, 1.0);
const BOUNDS: Vec3 = Vec3::new(0.2, 0.7, 0.5);
const NORMAL: Vec3 = Vec3::new(0.2, 0.9, 1.0);
const INWARD_NORMAL: Vec3 = Vec3::new(1.0, 0.2, 0.2);
const WINDING_FAULT: Vec3 = Vec3::new(1.0, 0.1, 0.1);
const NORMAL_FAULT: Vec3 = Vec3::new(1.0, 0.8, 0.0);
const TEXTURE_FAULT: Vec3 = Vec3::new(1.0, 0.2, 1.0);

#[derive(Clone, Copy)]
pub struct GuideVertex {
    pub position: [f32; 3],
    pub colour: [f32; 3],
}

#[derive(Clone, Default)]
pub struct GuideList {
    /// Pairs of ends, which models hide.
    pub lines: Vec<GuideVertex>,
    /// Pairs of ends that show through everything, as markers do.
    pub overlaid: Vec<GuideVertex>,
    pub markers: Vec<GuideVertex>,
    /// The loose points of models, which other models hide.
    pub points: Vec<GuideVertex>,
}

struct Pen<'a> {
    frame: &'a Frame<'a>,
    lines: &'a mut Vec<GuideVertex>,
    markers: &'a mut Vec<GuideVertex>,
}

/// A visible item's mesh, as it is posed now.
struct ShownMesh<'a> {
    visible: Visible,
    shape: &'a Shape,
    /// In the space that `visible` places.
    vertices: &'a [Vertex],
}

pub fn gather<'a>(frame: &'a Frame<'a>, meshes: &[Visible], list: &'a mut GuideList) {
    let GuideList {
        lines,
        overlaid,
        markers,
        points,
    } = list;
    lines.clear();
    overlaid.clear();
    markers.clear();
    points.clear();
    Pen {
        frame,
        lines: overlaid,
        markers,
    }
    .sketch();

    let guides = frame.style.guides;
    let mut pen = Pen {
        frame,
        lines,
        markers,
    };
    if guides.axes {
        for axis in DVec3::AXES {
            pen.line(-axis * AXIS_LENGTH, axis * AXIS_LENGTH, axis.as_vec3());
        }
    }
    pen.drawings(points);
    if guides.focus {
        pen.marker(frame.view.focus(), FOCUS);
    }
    if guides.lights {
        pen.lights();
    }
    if guides.normals {
        for trail in &frame.scene.graph.trails {
            pen.trail(trail);
        }
    }

    if guides.normals || guides.faults || guides.bounds || frame.style.selected.is_some() {
        for visible in meshes {
            pen.model(visible);
        }
    }
}

impl Pen<'_> {
    fn vertex(&self, at: DVec3, colour: Vec3) -> GuideVertex {
        GuideVertex {
            position: (at - self.frame.view.eye).as_vec3().into(),
            colour: colour.into(),
        }
    }

    fn line(&mut self, from: DVec3, to: DVec3, colour: Vec3) {
        self.lines
            .extend([self.vertex(from, colour), self.vertex(to, colour)]);
    }

    /// A line that looks the same, but is `lift` nearer to the eye, so that what is that near does not hide it.
    fn lifted_line(&mut self, ends: [DVec3; 2], lift: f64, colour: Vec3) {
        let eye = self.frame.view.eye;
        let [from, to] = ends.map(|end| end.move_towards(eye, lift.min(end.distance(eye) / 2.0)));
        self.line(from, to, colour);
    }

    fn polyline(&mut self, mut points: impl Iterator<Item = DVec3>, colour: Vec3) {
        let Some(mut from) = points.next() else {
            return;
        };
        for to in points {
            self.line(from, to, colour);
            from = to;
        }
    }

    fn marker(&mut self, at: DVec3, colour: Vec3) {
        self.markers.push(self.vertex(at, colour));
    }

    fn has_room(&self) -> bool {
        self.lines.len() < BUDGET
    }

    /// The length that looks `points` long at `at`.
    fn length_at(&self, at: DVec3, points: f64) -> f64 {
        let pixels = points * f64::from(self.frame.style.scale);
        pixels * self.frame.pixel_size(at.distance(self.frame.view.eye))
    }

    /// The normal in red, the binormal in green and the tangent in blue.
    fn curve_frame(&mut self, matrix: &DAffine3, at: DVec3, frame: DQuat) {
        let at = matrix.transform_point3(at);
        let length = self.length_at(at, FRAME_AXIS_LENGTH);
        for (axis, colour) in [
            (DVec3::Y, Vec3::X),
            (DVec3::Z, Vec3::Y),
            (DVec3::X, Vec3::Z),
        ] {
            let direction = (matrix.matrix3 * (frame * axis)).normalize_or_zero();
            self.line(at, at + direction * length, colour);
        }
    }

    fn drawings(&mut self, points: &mut Vec<GuideVertex>) {
        let frame = self.frame;
        for (group, asset) in frame.scene.drawings() {
            if frame.hides(group) {
                continue;
            }
            let placed = |point: &Vec3| frame.matrix(group).transform_point3(point.as_dvec3());

            for line in &asset.lines {
                self.polyline(line.iter().map(placed), Vec3::ONE);
            }
            for point in &asset.points {
                points.push(self.vertex(placed(&point.position), point.colour));
            }
        }
    }

    /// The frames along a path.
    fn trail(&mut self, trail: &Trail) {
        let Frame { scene, pose, .. } = *self.frame;
        if self.frame.hides(trail.group) || !self.has_room() {
            return;
        }
        scene.graph.trajectory(trail, pose.time(), |curve| {
            let Some(frame_at) = curve.frame else { return };
            let matrix = pose.matrix_before(&scene.graph, trail);
            let count = FRAMES_IN_A_PIECE * curve.pieces;
            for index in 0..count {
                let fraction = index as f64 / count as f64;
                self.curve_frame(&matrix, (curve.point)(fraction), frame_at(fraction));
            }
        });
    }

    fn sketch(&mut self) {
        let Some(sketch) = &self.frame.scene.sketch else {
            return;
        };
        let guides = self.frame.style.guides;

        if guides.paths {
            for (samples, controls) in sketch.curves.iter().zip(&sketch.controls) {
                self.polyline(samples.iter().map(|sample| sample.position), Vec3::ONE);
                self.polyline(
                    controls.iter().map(|control| control.position),
                    CONTROL / 2.0,
                );
                for control in controls {
                    self.marker(control.position, CONTROL);
                }
            }
        }
        if guides.control_net {
            for rows in sketch.patches.iter().take(BUDGET / VERTICES_IN_A_NET) {
                for (index, row) in rows.iter().enumerate() {
                    self.polyline(row.0.into_iter(), CONTROL / 2.0);
                    self.polyline(rows.iter().map(|row| row.0[index]), CONTROL / 2.0);
                    row.0
                        .into_iter()
                        .for_each(|point| self.marker(point, CONTROL));
                }
            }
        }
        if guides.normals {
            const VERTICES_IN_A_FRAME: usize = 6;
            for sample in sketch
                .curves
                .iter()
                .flatten()
                .take(BUDGET / VERTICES_IN_A_FRAME)
            {
                self.curve_frame(&DAffine3::IDENTITY, sample.position, sample.frame);
            }
        }
    }

    fn lights(&mut self) {
        let focus = self.frame.view.focus();
        for light in self.frame.lights() {
            let matrix = self.frame.matrix(light.group);
            let mut at = matrix.transform_point3(light.position);
            let mut beam = (matrix.matrix3 * light.direction).normalize_or_zero();
            if light.kind == LightKind::Directional {
                at = focus + beam * self.length_at(focus, DIRECTIONAL_LIGHT_DISTANCE);
                beam = -beam;
            }

            if light.kind != LightKind::Point {
                self.line(
                    at,
                    at + beam * self.length_at(at, BEAM_LENGTH),
                    light.diffuse.rgb(),
                );
            }
            self.marker(at, light.diffuse.rgb());
        }
    }

    fn model(&mut self, visible: &Visible) {
        let frame = self.frame;
        let guides = frame.style.guides;
        let item = &frame.scene.items[visible.item as usize];
        let is_selected = frame.is_selected(item);
        let has_box = is_selected || guides.bounds && self.has_room();
        let has_normals = guides.normals && self.has_room();
        if !has_box && !has_normals && !guides.faults {
            return;
        }

        let shape = &frame.batch(visible).shape;
        let mut mesh = ShownMesh {
            visible: *visible,
            shape,
            vertices: &shape.vertices,
        };
        let posed;
        if let Some(deformed) = frame.scene.deformed(item, frame.pose) {
            // In the space of the model's group, so that its box does not turn with any one joint.
            let owner = frame.matrix(frame.scene.owner_of(item));
            posed = deformed.vertices(&owner.inverse());
            mesh.vertices = &posed;
            mesh.visible.placed = Placed {
                radius: visible.placed.radius,
                ..Placed::new(&owner, shape, frame.view.eye)
            };
        }

        if has_box {
            self.bounding_box(&mesh, if is_selected { SELECTED } else { BOUNDS });
        }
        if has_normals {
            self.normals(&mesh);
        }
        if guides.faults {
            self.faults(&mesh);
        }
    }

    fn in_world(&self, mesh: &ShownMesh, local: Vec3) -> DVec3 {
        self.frame.view.eye + mesh.visible.placed.point(local).as_dvec3()
    }

    fn bounding_box(&mut self, mesh: &ShownMesh, colour: Vec3) {
        let bounds = match mesh.shape.deformable {
            Some(_) => Bounds::around(mesh.vertices.iter().map(|vertex| vertex.position)),
            None => mesh.shape.bounds,
        };
        // Each bit of a corner's number says whether it is high on one axis.
        let corners: [DVec3; 8] = std::array::from_fn(|bits| {
            let is_high = BVec3::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0);
            self.in_world(mesh, Vec3::select(is_high, bounds.max, bounds.min))
        });
        for low in 0..corners.len() {
            for axis in [1, 2, 4].into_iter().filter(|axis| low & axis == 0) {
                self.line(corners[low], corners[low | axis], colour);
            }
        }
    }

    fn normals(&mut self, mesh: &ShownMesh) {
        let Visible { placed, pixels, .. } = &mesh.visible;
        let ShownMesh {
            shape, vertices, ..
        } = *mesh;
        let normal_matrix = placed.cofactors() * placed.handedness();
        let wanted = (pixels * pixels / SQUARE_PIXELS_PER_NORMAL).clamp(1.0, MOST_NORMALS);
        let stride = (vertices.len() as f32 / wanted) as usize + 1;
        let ends = |pen: &Self, vertex: &Vertex| {
            let at = pen.in_world(mesh, vertex.position);
            let normal = (normal_matrix * vertex.normal)
                .normalize_or_zero()
                .as_dvec3();
            let length = pen
                .length_at(at, NORMAL_LENGTH)
                .min(LONGEST_NORMAL * f64::from(placed.radius));
            [at, at + normal * length]
        };

        for vertex in vertices.iter().step_by(stride) {
            let [from, to] = ends(self, vertex);
            self.line(from, to, NORMAL);
        }

        // A normal that points into its own triangle would be hidden by it.
        for triangle in shape.indices.as_chunks::<3>().0.iter().step_by(stride) {
            let corners = triangle.map(|index| &vertices[index as usize]);
            let [a, b, c] = corners.map(|corner| corner.position);
            let front = (b - a).cross(c - a);
            for corner in corners.into_iter().filter(|it| it.normal.dot(front) < 0.0) {
                let [from, to] = ends(self, corner);
                self.lifted_line([from, to], INWARD_LIFT * from.distance(to), INWARD_NORMAL);
            }
        }
    }

    fn faults(&mut self, mesh: &ShownMesh) {
        let ShownMesh {
            shape, vertices, ..
        } = *mesh;
        let triangles = shape.indices.as_chunks::<3>().0;
        // The first finding's colour stays, where a triangle has several.
        for (order, finding) in shape.findings().iter().rev().enumerate() {
            let colour = match finding.kind {
                FindingKind::Winding => WINDING_FAULT,
                FindingKind::UvSeam => TEXTURE_FAULT,
                _ => NORMAL_FAULT,
            };
            let room = BUDGET.saturating_sub(self.lines.len()) / 2;
            let stride = finding.triangles.len() / room.max(1) + 1;
            let most_lines = (room / finding.triangles.len().max(1)).max(1);
            for &triangle in finding.triangles.iter().step_by(stride).take(room) {
                let corners = triangles[triangle as usize]
                    .map(|index| self.in_world(mesh, vertices[index as usize].position));
                let lift = self.length_at(corners[0], FAULT_LIFT + order as f64);
                self.hatch(corners, most_lines, lift, colour);
            }
        }
    }

    /// Fills a triangle with lines along its edge from `b` to `c`. Lines show from behind too, where a face is culled.
    fn hatch(&mut self, [a, b, c]: [DVec3; 3], most_lines: usize, lift: f64, colour: Vec3) {
        let spacing = HATCH_PIXELS * self.frame.pixel_size(a.distance(self.frame.view.eye));
        let height = (b - a).reject_from(c - b).length();
        let count = ((height / spacing).ceil() as usize).clamp(1, most_lines);
        for step in 1..=count {
            let fraction = step as f64 / count as f64;
            self.lifted_line([a.lerp(b, fraction), a.lerp(c, fraction)], lift, colour);
        }
    }
}

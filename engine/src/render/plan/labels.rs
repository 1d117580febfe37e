//! Labels for groups, placed each frame so that none overlaps another.

use glam::{DVec2, DVec3, Vec2, Vec3A};

use super::{Frame, Label, LabelAtlas, Visible};

/// Height of the type, in points.
const SIZE: f32 = 15.0;
const MOST_SHOWN: usize = 200;
const MOST_BODIES: usize = 2000;
/// Pixels between a label and the place that it names.
const LEAST_CLEARANCE: f32 = 3.0;

/// A model large enough on screen for labels to heed it.
struct Body {
    centre: Vec3A,
    radius: f32,
    pixel: Vec2,
    /// In pixels.
    half_height: f32,
    hides: bool,
}

#[derive(Default)]
pub struct Labels {
    pub shown: Vec<Label>,
    pub lettering: LabelAtlas,
    bodies: Vec<Body>,
}

impl Labels {
    pub(super) fn place(&mut self, frame: &Frame, meshes: &[Visible]) {
        let Frame {
            scene,
            pose,
            view,
            style,
            ..
        } = *frame;
        self.shown.clear();
        let named = scene
            .graph
            .names
            .iter()
            .take_while(|_| scene.graph.settings.labels);
        let mut wanted = scene
            .graph
            .labels
            .iter()
            .chain(named)
            .filter(|(group, text)| !text.is_empty() && !style.hides(*group))
            .peekable();
        if !style.guides.labels || wanted.peek().is_none() {
            return;
        }
        let height = (SIZE * style.scale).round().min(256.0);
        self.lettering.prepare(height);
        self.note_bodies(frame, meshes);
        for (group, text) in wanted.take(10 * MOST_SHOWN) {
            if self.shown.len() == MOST_SHOWN {
                break;
            }
            let at = pose.matrix(*group).translation;
            let on_screen =
                |pixel: &DVec2| pixel.min_element() > 0.0 && pixel.cmplt(frame.pixels()).all();
            let Some(pixel) = view.project(at, frame.pixels()).filter(on_screen) else {
                continue;
            };
            let Some(clearance) = self.clearance((at - view.eye).as_vec3a()) else {
                continue;
            };
            let Some(set) = self.lettering.set(text) else {
                break;
            };
            let extent = Vec2::from(set.extent);
            let size = frame.pixels().as_vec2();
            let is_free = |corner: &Vec2| {
                let overlaps = |other: &Label| {
                    corner
                        .cmplt(Vec2::from(other.corner) + Vec2::from(other.extent))
                        .all()
                        && Vec2::from(other.corner).cmplt(corner + extent).all()
                };
                corner.min_element() >= 0.0
                    && (corner + extent).cmple(size).all()
                    && !self.shown.iter().any(overlaps)
            };
            // Above its body, unless there is less in the way below.
            let corner = [-clearance - 1.25 * height, clearance + 0.15 * height]
                .map(|down| (pixel.as_vec2() + Vec2::new(-extent.x / 2.0, down)).round())
                .into_iter()
                .filter(is_free)
                .min_by_key(|&corner| self.intrusion(corner, extent));
            // Something that fills the view needs no label.
            if let Some(corner) = corner.filter(|_| clearance < 0.15 * size.y) {
                self.shown.push(Label {
                    corner: corner.to_array(),
                    ..set
                });
            }
        }
    }

    fn note_bodies(&mut self, frame: &Frame, meshes: &[Visible]) {
        let up = (frame.view.rotation * DVec3::Y).as_vec3a();
        let large = meshes
            .iter()
            .filter(|visible| visible.pixels > LEAST_CLEARANCE)
            .take(MOST_BODIES);
        self.bodies.clear();
        self.bodies.extend(large.filter_map(
            |Visible {
                 placed,
                 pixels,
                 batch,
                 ..
             }| {
                let batch = &frame.scene.batches[*batch as usize];
                Some(Body {
                    centre: placed.centre,
                    radius: placed.radius,
                    pixel: frame
                        .view
                        .project(frame.view.eye + placed.centre.as_dvec3(), frame.pixels())?
                        .as_vec2(),
                    half_height: pixels * (placed.reach_along(&batch.shape, up) / placed.radius),
                    hides: !batch.translucent,
                })
            },
        ));
    }

    /// Half the height in pixels of the body at `at`; `None` if a nearer body hides it.
    fn clearance(&self, at: Vec3A) -> Option<f32> {
        let distance = at.length();
        let sight = at.normalize_or_zero();
        self.bodies
            .iter()
            .try_fold(LEAST_CLEARANCE, |tallest, body| {
                if body.centre.distance(at) < 0.3 * body.radius {
                    return Some(if body.radius < distance {
                        tallest.max(body.half_height)
                    } else {
                        tallest
                    });
                }
                let along = body.centre.dot(sight);
                let in_the_way = along > body.radius
                    && along < distance
                    && (body.centre - sight * along).length() < 0.9 * body.radius;
                (!(body.hides && in_the_way)).then_some(tallest)
            })
    }

    /// How many pixels deep a label reaches into a body taller than itself.
    fn intrusion(&self, corner: Vec2, extent: Vec2) -> u32 {
        let depth = |body: &Body| {
            body.half_height
                - body
                    .pixel
                    .distance(body.pixel.clamp(corner, corner + extent))
        };
        self.bodies
            .iter()
            .filter(|body| body.half_height > extent.y)
            .map(|body| depth(body) as u32)
            .max()
            .unwrap_or(0)
    }
}

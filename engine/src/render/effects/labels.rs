//! Labels for groups, placed each frame so that none overlaps another.

use glam::{DVec3, Vec2, Vec3A};

use super::label_atlas::{Label, LabelAtlas};
use crate::render::Frame;
use crate::render::visibility::Visible;
use crate::scene::{Graph, GroupId};

/// Height of the type, in points.
const SIZE: f32 = 15.0;
const MOST_SHOWN: usize = 200;
/// Labels tried in one frame, shown or not.
const MOST_TRIED: usize = 2000;
const MOST_BODIES: usize = 2000;
/// In pixels; the atlas has no room for larger type.
const TALLEST: f32 = 256.0;
// From a body's edge to the top of its label, in heights of the type.
const OFFSET_ABOVE: f32 = 1.25;
const OFFSET_BELOW: f32 = 0.15;
/// A body needs no label if its half height is this fraction of the image's height.
const OBVIOUS: f32 = 0.15;
/// A body whose centre is within this many radii of a label's place is the one that it names.
const OWN_BODY: f32 = 0.3;
/// Bounds are loose, so only this much of their radius counts as hiding things.
const SOLID_CORE: f32 = 0.9;
/// Pixels between a label and the place that it names.
const LEAST_CLEARANCE: f32 = 3.0;

/// In heights of the type: how far a group must be from a labelled one round it, to be labelled itself.
const LEAST_SEPARATION: f32 = 6.0;

/// A model that is large enough on screen for labels to avoid it.
#[derive(Clone)]
struct Body {
    centre: Vec3A,
    radius: f32,
    pixel: Vec2,
    /// In pixels.
    half_height: f32,
    hides: bool,
}

#[derive(Clone, Default)]
pub struct Labels {
    pub shown: Vec<Label>,
    pub atlas: LabelAtlas,
    bodies: Vec<Body>,
}

impl Labels {
    pub fn place(&mut self, frame: &Frame, meshes: &[Visible]) {
        let graph = &frame.scene.graph;
        let names = if frame.style.guides.names {
            &graph.names[..]
        } else {
            &[]
        };
        self.shown.clear();
        if !frame.style.guides.labels || graph.labels.is_empty() && names.is_empty() {
            return;
        }

        let height = (SIZE * frame.style.scale).round().min(TALLEST);
        self.atlas.prepare(height);
        self.note_bodies(frame, meshes);

        let wanted = graph
            .labels
            .iter()
            .chain(names.iter().filter(|(group, _)| !has_label(graph, *group)))
            .filter(|(group, text)| !text.is_empty() && !frame.hides(*group));
        for (group, text) in wanted.take(MOST_TRIED) {
            let at = frame.matrix(*group).translation;
            if !is_lost_in_its_parent(frame, *group, height)
                && let Some(label) = self.label(frame, at, text, height)
            {
                self.shown.push(label);
            }
            if self.shown.len() == MOST_SHOWN {
                break;
            }
        }
    }

    /// `None` if the place `at` is out of sight, or there is no room beside it.
    fn label(&mut self, frame: &Frame, at: DVec3, text: &str, height: f32) -> Option<Label> {
        let size = frame.pixels().as_vec2();
        let pixel = frame.view.project(at, frame.pixels())?.as_vec2();
        if pixel.min_element() <= 0.0 || pixel.cmpge(size).any() {
            return None;
        }
        let clearance = self.clearance((at - frame.view.eye).as_vec3a())?;
        if clearance >= OBVIOUS * size.y {
            return None;
        }

        let set = self.atlas.set(text)?;
        let extent = Vec2::from(set.extent);
        let is_free = |&corner: &Vec2| {
            let is_inside = corner.min_element() >= 0.0 && (corner + extent).cmple(size).all();
            is_inside
                && !self
                    .shown
                    .iter()
                    .any(|other| other.overlaps(corner, extent))
        };

        // Above its body, unless there is less in the way below.
        let above = -clearance - OFFSET_ABOVE * height;
        let below = clearance + OFFSET_BELOW * height;
        let corners = [above, below].map(|down| (pixel + Vec2::new(-extent.x / 2.0, down)).round());
        let corner = corners
            .into_iter()
            .filter(is_free)
            .min_by_key(|&corner| self.intrusion(corner, extent))?;
        Some(Label {
            corner: corner.into(),
            ..set
        })
    }

    fn note_bodies(&mut self, frame: &Frame, meshes: &[Visible]) {
        let up = (frame.view.rotation * DVec3::Y).as_vec3a();
        let large = meshes
            .iter()
            .filter(|visible| visible.pixels > LEAST_CLEARANCE)
            .take(MOST_BODIES);
        self.bodies.clear();
        self.bodies.extend(large.filter_map(|visible| {
            let Visible { placed, pixels, .. } = visible;
            let batch = frame.batch(visible);
            let in_world = frame.view.eye + placed.centre.as_dvec3();
            Some(Body {
                centre: placed.centre,
                radius: placed.radius,
                pixel: frame.view.project(in_world, frame.pixels())?.as_vec2(),
                half_height: pixels * (placed.reach_along(&batch.shape, up) / placed.radius),
                hides: !batch.state.is_translucent,
            })
        }));
    }

    /// Half the height in pixels of the body at `at`; `None` if a nearer body hides it.
    fn clearance(&self, at: Vec3A) -> Option<f32> {
        let distance = at.length();
        let sight = at.normalize_or_zero();
        self.bodies
            .iter()
            .try_fold(LEAST_CLEARANCE, |tallest, body| {
                if body.centre.distance(at) < OWN_BODY * body.radius {
                    return Some(if body.radius < distance {
                        tallest.max(body.half_height)
                    } else {
                        tallest
                    });
                }
                let along = body.centre.dot(sight);
                let in_the_way = along > body.radius
                    && along < distance
                    && (body.centre - sight * along).length() < SOLID_CORE * body.radius;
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

fn has_label(graph: &Graph, group: GroupId) -> bool {
    let labels = &graph.labels;
    labels.binary_search_by_key(&group, |label| label.0).is_ok()
}

/// Whether a labelled ancestor is so near on screen that its label stands for both, as a distant
/// planet's does for its moons.
fn is_lost_in_its_parent(frame: &Frame, group: GroupId, type_height: f32) -> bool {
    let graph = &frame.scene.graph;
    let mut ancestors = graph.ancestry(group).skip(1);
    let Some(parent) = ancestors.find(|&ancestor| has_label(graph, ancestor)) else {
        return false;
    };

    let [own, parents] = [group, parent].map(|group| frame.matrix(group).translation);
    own.distance(parents)
        < f64::from(LEAST_SEPARATION * type_height) * frame.pixel_size(own.distance(frame.view.eye))
}

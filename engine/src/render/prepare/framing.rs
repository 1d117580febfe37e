//! A view for a scene that gives none, and clipping distances for a camera that gives none.

use glam::DVec3;

use super::batches::Item;
use super::bodies::{Body, SKY_ROOM};
use super::prepared::PreparedScene;
use super::sphere::BoundingSphere;
use crate::assets::rays::Side;
use crate::scene::Animated;
use crate::scene::pose::Pose;
use crate::scene::view::View;
use crate::scene::{Camera, CameraKind, GroupId, Lens};

/// From above, to show a floor, a system's orbits or the top of a box.
const HIGH_DIRECTION: DVec3 = DVec3::new(0.55, 0.45, 0.9);
/// Nearly level, as one looks at a globe or a statue.
const LOW_DIRECTION: DVec3 = DVec3::new(0.5, 0.2, 0.9);
/// A subject is upright if its height is at least this fraction of its size.
const UPRIGHT: f64 = 0.4;
/// The times at which an animated camera is measured.
const MOST_VIEWS: usize = 24;
/// The near and far planes are this many times nearer and farther than the subject.
const DEPTH_RANGE: f64 = 100.0;

const MOST_SKIES: usize = 3;

/// A main body is this many times as thick as the median body or, in a crowd, as the tenth thickest of
/// the others.
const PROMINENCE: f64 = 1.5;
const RIVALS: usize = 10;
/// The radius of the view, in radii of the main body: the least, the usual limit, and the limit
/// for bringing the nearest third of the others in.
const TIGHTEST_VIEW: f64 = 4.0;
const WIDE_VIEW: f64 = 16.0;
const WIDEST_VIEW: f64 = 50.0;

fn is_settled(camera: &Animated<Camera>) -> bool {
    let has_lens = camera.has_own_lens || camera.lens != Lens::default();
    camera.kind == CameraKind::Tour || (camera.position.is_some() && has_lens)
}

impl PreparedScene {
    pub fn bounding_sphere(&self, item: &Item, pose: &Pose) -> BoundingSphere {
        if let Some(deformed) = self.deformed(item, pose) {
            return deformed.bounding_sphere();
        }
        BoundingSphere::around(
            &self.batches[item.batch as usize].shape,
            &pose.matrix(&self.graph, item.group),
        )
    }

    /// Adds a camera if there is none, places those that have no position, and sees that those with
    /// no projection clip nothing.
    pub fn frame_cameras(&mut self) {
        if self.graph.cameras.is_empty() {
            self.graph
                .cameras
                .push(Camera::new(CameraKind::Orbit, GroupId::ROOT).into());
        }
        if self.graph.cameras.iter().all(is_settled) {
            return;
        }

        let bodies = self.bodies();
        let all =
            BoundingSphere::enclosing(bodies.iter().flat_map(|body| body.spheres.iter().copied()));
        let mut cameras = self.graph.cameras.clone();
        self.widen_lenses(&mut cameras, &bodies, all);
        self.place_cameras(&mut cameras, bodies, all);
        self.graph.cameras = cameras;
    }

    /// Widens the clipping range of the cameras that have a position but no projection.
    fn widen_lenses(&self, cameras: &mut [Animated<Camera>], bodies: &[Body], all: BoundingSphere) {
        let nearest_to = |eye: DVec3| {
            bodies
                .iter()
                .map(|body| body.first().centre.distance(eye) - body.first().radius)
                .filter(|&gap| gap > 0.0)
                .fold(f64::MAX, f64::min)
        };
        for camera in cameras
            .iter_mut()
            .filter(|camera| !is_settled(camera) && camera.position.is_some())
        {
            // One that is animated may come close to anything, or go far away.
            let mut times = vec![0.0];
            if !camera.is_constant() {
                times.extend(self.graph.animation_moments(MOST_VIEWS));
            }
            for time in times {
                let view = View::of(&self.graph, camera, time);
                widen_lens(
                    &mut camera.lens,
                    view.distance,
                    nearest_to(view.eye),
                    all.reach_from(view.eye),
                );
            }
        }
    }

    /// Places the cameras that have no position.
    fn place_cameras(
        &self,
        cameras: &mut [Animated<Camera>],
        mut bodies: Vec<Body>,
        all: BoundingSphere,
    ) {
        // The parts of a lone model are shown whole, however they lie.
        let is_lone = self.graph.models.len() <= 1;
        let sky = if is_lone {
            None
        } else {
            self.take_skies(&mut bodies)
        };
        let whole =
            BoundingSphere::enclosing(bodies.iter().flat_map(|body| body.spheres.iter().copied()));
        let subject = if is_lone {
            whole
        } else {
            around_main_body(&bodies, whole).unwrap_or(whole)
        };
        let is_upright = |body: &Body| !body.is_boxy && body.height >= UPRIGHT * subject.radius;
        // A model file that is opened by itself has no text of its own, and is there to be inspected.
        let is_scene = !self.is_preview;
        let direction = if is_scene && bodies.iter().any(is_upright) {
            LOW_DIRECTION
        } else {
            HIGH_DIRECTION
        };
        for camera in cameras
            .iter_mut()
            .filter(|camera| !is_settled(camera) && camera.position.is_none())
        {
            place(camera, subject, direction, sky, self.graph.settings.size);
            let eye = camera.position.unwrap_or_default();
            let distance = camera.look_at.distance(eye);
            if (camera.lens.near, camera.lens.far) == (Lens::default().near, Lens::default().far) {
                camera.lens.near = distance / DEPTH_RANGE;
                camera.lens.far = (distance * DEPTH_RANGE).max(2.0 * all.reach_from(eye));
            }
        }
    }

    /// Removes the bodies that are skies, and returns the space inside the innermost.
    fn take_skies(&self, bodies: &mut Vec<Body>) -> Option<BoundingSphere> {
        let mut inside = None;
        for _ in 0..MOST_SKIES {
            let thickest = (0..bodies.len())
                .max_by(|&a, &b| bodies[a].thickness.total_cmp(&bodies[b].thickness));
            let Some(index) = thickest.filter(|&index| self.is_sky(&bodies[index], bodies)) else {
                break;
            };
            let sky = bodies.remove(index);
            inside = Some(BoundingSphere {
                centre: sky.first().centre,
                radius: SKY_ROOM * sky.thickness,
            });
        }
        inside
    }

    /// A sky is a shell around the other `bodies` that is meant to be seen from inside.
    fn is_sky(&self, shell: &Body, bodies: &[Body]) -> bool {
        let Some(item) = shell.item.filter(|_| shell.has_room_for(bodies)) else {
            return false;
        };
        let batch = &self.batches[item.batch as usize];
        let Some(side) = batch.shape.side_around(batch.shape.centre()) else {
            return false;
        };

        let matrix = self.graph.world_matrix(item.group, 0.0);
        let is_mirrored = matrix.matrix3.determinant() < 0.0;
        let faces_inward = !batch.shape.is_two_sided && (side == Side::Front || is_mirrored);
        // An opaque shell would hide the scene, whichever way it faces. A glass one does not.
        faces_inward || !batch.state.is_translucent
    }
}

/// Moves the default planes only if they would clip something.
fn widen_lens(lens: &mut Lens, focus_distance: f64, nearest: f64, farthest: f64) {
    if farthest > lens.far {
        lens.far = 2.0 * farthest;
    }
    if nearest.min(focus_distance / 2.0) < lens.near {
        lens.near = (nearest.min(focus_distance) / 4.0)
            .max(focus_distance / DEPTH_RANGE)
            .min(lens.near);
    }
}

/// A closer view, if the main body would be tiny in a view of the `whole`.
fn around_main_body(bodies: &[Body], whole: BoundingSphere) -> Option<BoundingSphere> {
    // A ring or a belt is large but not compact, so it is never the main body. A tie goes to the first.
    let main = bodies
        .iter()
        .rev()
        .filter(|body| body.is_compact())
        .max_by(|a, b| a.thickness.total_cmp(&b.thickness))?;
    let BoundingSphere { centre, .. } = main.first();
    let size = main.breadth;
    if whole.radius <= WIDE_VIEW * size || !main.is_still() {
        return None;
    }

    let others = || bodies.iter().filter(|body| !std::ptr::eq(*body, main));
    let sorted = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        values
    };
    let thicknesses = sorted(others().map(|body| body.thickness).collect());
    let reaches = sorted(others().map(|body| body.reach_from(centre)).collect());
    let usual = thicknesses
        .iter()
        .rev()
        .nth((thicknesses.len() / 2).min(RIVALS))?;
    let stands_out = main.thickness >= PROMINENCE * usual;

    let near_ones = reaches
        .iter()
        .copied()
        .filter(|&reach| reach <= WIDE_VIEW * size)
        .fold(0.0, f64::max);
    let nearest_third = reaches[(reaches.len() - 1) / 3].min(WIDEST_VIEW * size);
    let still_ones = others()
        .filter(|body| body.is_still())
        .map(|body| body.reach_from(centre))
        .fold(0.0, f64::max);
    let radius = near_ones.max(nearest_third).max(TIGHTEST_VIEW * size);
    // Among equals there is no main body, and all that stand still are shown.
    let radius = if stands_out {
        radius
    } else {
        radius.max(still_ones)
    };
    let shows_most =
        stands_out || others().filter(|body| !body.is_still()).count() <= bodies.len() / 2;
    (shows_most && radius < whole.radius).then_some(BoundingSphere { centre, radius })
}

fn place(
    camera: &mut Camera,
    subject: BoundingSphere,
    direction: DVec3,
    sky: Option<BoundingSphere>,
    size: [u32; 2],
) {
    if !camera.has_own_aim
        && camera.look_at == DVec3::ZERO
        && camera.target == GroupId::ROOT
        && camera.group == GroupId::ROOT
    {
        camera.look_at = subject.centre;
    }
    if let Some(sky) = sky
        && sky.centre.distance(camera.look_at) < sky.radius
    {
        camera.room = sky.radius - sky.centre.distance(camera.look_at);
    }
    camera.framed = Some(subject.radius);
    camera.position = Some(camera.look_at + direction * subject.radius);
    camera.fit(size);
}

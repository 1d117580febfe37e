//! A view for a scene that gives none, and clipping distances for a camera that gives none.

use glam::DVec3;

use super::batches::Item;
use super::prepared::PreparedScene;
use super::sphere::{BoundingSphere, stretch};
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
/// A shape is box-like if its radius is at least this fraction of its bounding box's half diagonal.
const BOXY: f32 = 0.85;
/// The times at which a moving scene is measured. They avoid multiples of round periods.
pub const MOMENTS: [f64; 6] = [0.0, 1.13, 3.71, 8.39, 27.7, 173.3];
/// With more models than this, one moment shows as much as several would.
const CROWD: usize = 5000;
/// The near and far planes are this many times nearer and farther than the subject.
const DEPTH_RANGE: f64 = 100.0;

/// A sky's least extent is at least this fraction of its greatest.
const SKY_ROUNDNESS: f64 = 0.5;
/// At least this fraction of the other bodies have their centres in a sky.
const SKY_CONTENTS: f64 = 0.8;
/// A sky is this many times as thick as those bodies. A closer shell is an atmosphere, or clouds.
const SKY_MARGIN: f64 = 2.0;
/// The fraction of a sky's thickness within which the camera stays, clear of its flat faces.
const SKY_ROOM: f64 = 0.8;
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

/// A model over time.
struct Body {
    /// `None` for lines and points.
    item: Option<Item>,
    /// At each moment.
    spheres: Vec<BoundingSphere>,
    /// Half its least extent, and half its greatest.
    thickness: f64,
    breadth: f64,
    /// Half its extent from top to bottom.
    height: f64,
    is_boxy: bool,
}

impl Body {
    fn first(&self) -> BoundingSphere {
        self.spheres[0]
    }

    fn is_compact(&self) -> bool {
        self.thickness >= SKY_ROUNDNESS * self.breadth && self.thickness > 0.0
    }

    /// Whether most of the `bodies`, of which it is one, lie in it.
    ///
    /// A floor or an orbit may reach out of a sky, but some body must stay wholly inside. A planet's
    /// ring does not, though its centre is the planet's.
    fn has_room_for(&self, bodies: &[Body]) -> bool {
        let depth =
            |sphere: &BoundingSphere| self.thickness - sphere.centre.distance(self.first().centre);
        let starts_inside = |body: &&Body| {
            depth(&body.first()) > 0.0 && body.thickness * SKY_MARGIN < self.thickness
        };
        let stays_inside = |body: &Body| {
            body.spheres
                .iter()
                .all(|sphere| depth(sphere) >= body.breadth)
        };

        let mut contents = bodies.iter().filter(starts_inside);
        // Neither it nor a second sky of like size counts among the others.
        let others = bodies.iter().filter(|body| !self.is_like_shell(body));
        let fraction = contents.clone().count() as f64 / others.count().max(1) as f64;
        self.is_compact() && fraction >= SKY_CONTENTS && contents.any(stays_inside)
    }

    fn is_like_shell(&self, other: &Body) -> bool {
        let offset = other.first().centre.distance(self.first().centre);
        other.is_compact()
            && other.thickness * SKY_MARGIN >= self.thickness
            && offset <= (1.0 - SKY_ROOM) * self.thickness
    }

    fn is_still(&self) -> bool {
        self.spheres
            .iter()
            .all(|sphere| sphere.centre.distance(self.first().centre) <= sphere.radius)
    }

    fn reach_from(&self, point: DVec3) -> f64 {
        self.spheres
            .iter()
            .map(|sphere| sphere.reach_from(point))
            .fold(0.0, f64::max)
    }
}

fn is_settled(camera: &Animated<Camera>) -> bool {
    let has_lens = camera.has_own_lens || camera.lens != Lens::default();
    camera.kind == CameraKind::Tour || (camera.position.is_some() && has_lens)
}

impl PreparedScene {
    pub fn bounding_sphere(&self, item: &Item, pose: &Pose) -> BoundingSphere {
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
            let view = View::of(&self.graph, camera, 0.0);
            widen_lens(
                &mut camera.lens,
                view.distance,
                nearest_to(view.eye),
                all.reach_from(view.eye),
            );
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

    /// Each item; and, as bodies with no thickness, each line and the sketch's control points.
    fn bodies(&self) -> Vec<Body> {
        let mut pose = Pose::new(&self.graph, 0.0);
        let mut bodies = Vec::with_capacity(self.items.len());
        for item in &self.items {
            let shape = &self.batches[item.batch as usize].shape;
            let matrix = &pose.matrix(&self.graph, item.group);
            let own_half_size = shape.bounds.size() / 2.0;
            let half_size = own_half_size.as_dvec3() * stretch(matrix);
            bodies.push(Body {
                item: Some(*item),
                spheres: Vec::with_capacity(1),
                thickness: half_size.min_element(),
                breadth: half_size.max_element(),
                height: matrix.matrix3.row(1).abs().dot(own_half_size.as_dvec3()),
                is_boxy: shape.radius > BOXY * own_half_size.length(),
            });
        }

        let moments = if pose.is_animated() && self.items.len() < CROWD {
            &MOMENTS[..]
        } else {
            &MOMENTS[..1]
        };
        let controls = self
            .sketch
            .iter()
            .flat_map(|sketch| sketch.controls.iter().flatten());
        let mut points: Vec<DVec3> = controls.map(|control| control.position).collect();
        for &moment in moments {
            pose.set_time(&self.graph, moment);
            for (body, item) in bodies.iter_mut().zip(&self.items) {
                body.spheres.push(self.bounding_sphere(item, &pose));
            }
            for (group, asset) in self.drawings() {
                let loose = asset.points.iter().map(|point| &point.position);
                let places = asset.lines.iter().flatten().chain(loose);
                points.extend(places.map(|place| {
                    pose.matrix(&self.graph, group)
                        .transform_point3(place.as_dvec3())
                }));
            }
        }

        if !points.is_empty() {
            let spheres = points
                .into_iter()
                .map(|centre| BoundingSphere {
                    centre,
                    radius: 0.0,
                })
                .collect();
            bodies.push(Body {
                item: None,
                spheres,
                thickness: 0.0,
                breadth: 0.0,
                height: 0.0,
                is_boxy: false,
            });
        }
        bodies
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
    if camera.look_at == DVec3::ZERO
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

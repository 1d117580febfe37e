//! A scene's models as framing sees them: their sizes, and where they go.

use glam::{DAffine3, DVec3};
use smallvec::SmallVec;

use super::batches::Item;
use super::prepared::PreparedScene;
use super::sphere::{BoundingSphere, stretch};
use crate::assets::Shape;
use crate::scene::motion::Step;
use crate::scene::pose::Pose;
use crate::scene::{FORMULA_EXCERPT, GroupId, MOMENTS};

/// A shape is box-like if its radius is at least this fraction of its bounding box's half diagonal.
const BOXY: f32 = 0.85;
/// With more models than this, one moment shows as much of their spins and orbits as several would.
const CROWD: usize = 5000;
/// The moments at which keys and formulas are measured, in a small scene and in a crowd.
const MOST_MOMENTS: [usize; 2] = [64, 4];

/// A sky's least extent is at least this fraction of its greatest.
const SKY_ROUNDNESS: f64 = 0.5;
/// At least this fraction of the other bodies have their centres in a sky.
const SKY_CONTENTS: f64 = 0.8;
/// A sky is this many times as thick as those bodies. A closer shell is an atmosphere, or clouds.
const SKY_MARGIN: f64 = 2.0;
/// The fraction of a sky's thickness within which the camera stays, clear of its flat faces.
pub(super) const SKY_ROOM: f64 = 0.8;

/// In a crowd each body has just one, which then needs no allocation.
type Spheres = SmallVec<[BoundingSphere; 1]>;

/// A model over time.
pub(super) struct Body {
    /// `None` for lines and points.
    pub item: Option<Item>,
    /// At each moment at which it exists. There is at least one.
    pub spheres: Spheres,
    /// Half its least extent, and half its greatest, at its largest.
    pub thickness: f64,
    pub breadth: f64,
    /// Half its extent from top to bottom.
    pub height: f64,
    pub is_boxy: bool,
}

impl Body {
    /// It has no size yet.
    fn new(item: Option<Item>, spheres: Spheres) -> Self {
        Self {
            item,
            spheres,
            thickness: 0.0,
            breadth: 0.0,
            height: 0.0,
            is_boxy: false,
        }
    }

    /// Takes the size that `matrix` gives its shape, if that is the largest so far.
    fn measure(&mut self, shape: &Shape, matrix: &DAffine3) {
        let own_half_size = shape.bounds.size() / 2.0;
        let half_size = own_half_size.as_dvec3() * stretch(matrix);
        if half_size.max_element() >= self.breadth {
            self.thickness = half_size.min_element();
            self.breadth = half_size.max_element();
            self.height = matrix.matrix3.row(1).abs().dot(own_half_size.as_dvec3());
            self.is_boxy = shape.radius > BOXY * own_half_size.length();
        }
    }

    pub fn first(&self) -> BoundingSphere {
        self.spheres[0]
    }

    pub fn is_compact(&self) -> bool {
        self.thickness >= SKY_ROUNDNESS * self.breadth && self.thickness > 0.0
    }

    /// Whether most of the `bodies`, of which it is one, lie in it.
    ///
    /// A floor or an orbit may reach out of a sky, but some body must stay wholly inside. A planet's
    /// ring does not, though its centre is the planet's.
    pub fn has_room_for(&self, bodies: &[Body]) -> bool {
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

    pub fn is_still(&self) -> bool {
        self.spheres
            .iter()
            .all(|sphere| sphere.centre.distance(self.first().centre) <= sphere.radius)
    }

    pub fn reach_from(&self, point: DVec3) -> f64 {
        self.spheres
            .iter()
            .map(|sphere| sphere.reach_from(point))
            .fold(0.0, f64::max)
    }
}

impl PreparedScene {
    /// Each item that ever exists; and, as one body with no thickness, all lines and the sketch's control points.
    pub(super) fn bodies(&self) -> Vec<Body> {
        let graph = &self.graph;
        let mut pose = Pose::new(graph, 0.0);
        let is_crowd = self.items.len() >= CROWD;
        let usual = if pose.is_animated() && !is_crowd {
            &MOMENTS[..]
        } else {
            &MOMENTS[..1]
        };
        let of_animation = if pose.is_animated() {
            graph.animation_moments(MOST_MOMENTS[usize::from(is_crowd)])
        } else {
            Vec::new()
        };
        let follows_formula = if of_animation.is_empty() {
            Vec::new()
        } else {
            self.groups_under_formulas()
        };

        let mut bodies: Vec<Body> = self
            .items
            .iter()
            .map(|&item| Body::new(Some(item), Spheres::new()))
            .collect();
        let controls = self
            .sketch
            .iter()
            .flat_map(|sketch| sketch.controls.iter().flatten());
        let mut points: Vec<DVec3> = controls.map(|control| control.position).collect();
        for &moment in usual
            .iter()
            .chain(&of_animation)
            .filter(|&&moment| graph.plays_at(moment))
        {
            pose.set_time(graph, moment);
            // Spins and paths keep a body's size, and a formula such as `t` would take it out of sight.
            let may_resize = moment == 0.0 || !MOMENTS.contains(&moment);
            let is_late = !may_resize && moment > FORMULA_EXCERPT;
            let counts = |group: GroupId| {
                !(pose.is_absent(group)
                    || is_late && follows_formula.get(group.index()) == Some(&true))
            };

            for (body, item) in bodies
                .iter_mut()
                .zip(&self.items)
                .filter(|(_, item)| counts(item.group))
            {
                let shape = &self.batches[item.batch as usize].shape;
                let matrix = pose.matrix(graph, item.group);
                if may_resize || body.spheres.is_empty() {
                    body.measure(shape, &matrix);
                }
                body.spheres.push(match self.deformed(item, &pose) {
                    Some(deformed) => deformed.bounding_sphere(),
                    None => BoundingSphere::around(shape, &matrix),
                });
            }
            for (group, drawing) in self.drawings().filter(|&(group, _)| counts(group)) {
                let matrix = pose.matrix(graph, group);
                let loose = drawing.points.iter().map(|point| &point.position);
                let places = drawing.lines.iter().flatten().chain(loose);
                points.extend(places.map(|place| matrix.transform_point3(place.as_dvec3())));
            }
        }

        self.measure_missed(&mut bodies);
        let spheres = points.into_iter().map(|centre| BoundingSphere {
            centre,
            radius: 0.0,
        });
        bodies.push(Body::new(None, spheres.collect()));
        bodies.retain(|body| !body.spheres.is_empty());
        bodies
    }

    /// Measures each body whose lifetime fell between the moments, in the middle of that.
    fn measure_missed(&self, bodies: &mut [Body]) {
        for (body, item) in bodies
            .iter_mut()
            .zip(&self.items)
            .filter(|(body, _)| body.spheres.is_empty())
        {
            let Some(time) = self.graph.inherited_lifetime(item.group).middle() else {
                continue;
            };
            let shape = &self.batches[item.batch as usize].shape;
            let matrix = self.graph.world_matrix(item.group, time);
            body.measure(shape, &matrix);
            body.spheres.push(BoundingSphere::around(shape, &matrix));
        }
    }

    fn groups_under_formulas(&self) -> Vec<bool> {
        let groups = (0..self.graph.groups.len() as u32).map(GroupId);
        self.graph.subtrees(
            groups.filter(|&group| self.graph.steps_of(group).iter().any(Step::has_formula)),
        )
    }
}

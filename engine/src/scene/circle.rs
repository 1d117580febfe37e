//! Groups whose origin goes round a fixed circle, as most bodies' do, and so can be placed without a matrix.

use std::f32::consts::TAU;

use glam::{DAffine3, DMat3, DVec3, Vec3, Vec3A, Vec4};

use super::graph::Graph;
use super::ids::GroupId;
use super::motion::{Channels, Step};
use super::pose::Pose;
use super::timing::within_half_turn;

/// Of moving groups inside each other.
const LONGEST_CHAIN: usize = 4;
/// Within this many of its own sizes from the world's origin, single precision places a body to a hundredth of its size.
const FARTHEST: f64 = 2e4;

/// The default has a scale of 0, and stands for a motion of any other kind.
#[derive(Clone, Copy, Default)]
pub struct Circle {
    centre: Vec3,
    /// The radius vectors at angles of 0 and of a quarter of a turn.
    radii: [Vec3; 2],
    /// The turns done at time 0.
    start: f32,
    turns_per_second: f64,
    /// How the group scales what it holds, which is the same along every axis.
    pub scale: f32,
}

/// `None` unless the matrix scales all directions alike.
fn uniform_scale(axes: DMat3) -> Option<f64> {
    let products = axes.transpose() * axes;
    let square = products.x_axis.x;
    products
        .abs_diff_eq(DMat3::IDENTITY * square, 1e-6 * square)
        .then(|| square.sqrt())
}

/// Applies the steps up to the first that moves, and returns that one.
fn apply_fixed<'a>(
    matrix: &mut DAffine3,
    steps: &mut impl Iterator<Item = &'a Step>,
) -> Option<&'a Step> {
    for step in steps {
        if step.moves() {
            return Some(step);
        }
        step.apply(matrix, 0.0);
    }
    None
}

/// How a step that leaves the origin alone scales; `None` for any other.
fn scale_in_place(step: &Step) -> Option<f64> {
    if step.channels() == Channels::ROTATION {
        return Some(1.0);
    }
    let value = step
        .constant(Channels::SCALE)
        .or_else(|| step.constant(Channels::TRANSLATION))?;
    let scale = uniform_scale(DMat3::from_diagonal(value.scale))?;
    (value.translation == DVec3::ZERO).then_some(scale)
}

impl Circle {
    /// For a group that is carried round by at most one spin, and otherwise only turns on the spot.
    /// `size` is the radius of what it holds.
    pub fn of(graph: &Graph, pose: &Pose, group: GroupId, size: f32) -> Option<Self> {
        let mut chain = [const { 0..0 }; LONGEST_CHAIN];
        let mut outer = group;
        for steps in chain.iter_mut().rev() {
            if graph.groups[outer.index()].is_driven {
                return None;
            }
            if !pose.is_fixed(outer) {
                *steps = graph.groups[outer.index()].steps.clone();
                outer = graph.groups[outer.index()].parent;
            }
        }
        if !pose.is_fixed(outer) {
            return None;
        }
        let mut steps = chain
            .into_iter()
            .flatten()
            .map(|step| &graph.steps[step as usize]);

        let mut before = pose.matrix(graph, outer);
        let (axis, start, turns_per_second) = match apply_fixed(&mut before, &mut steps) {
            Some(step) => {
                let spin = step.as_spin()?;
                (spin.axis, spin.phase, spin.period.recip())
            }
            None => (DVec3::Y, 0.0, 0.0),
        };
        let mut after = DAffine3::IDENTITY;
        let rest = apply_fixed(&mut after, &mut steps).into_iter().chain(steps);
        let scale = uniform_scale(before.matrix3)?
            * uniform_scale(after.matrix3)?
            * rest.map(scale_in_place).product::<Option<f64>>()?;

        let on_axis = after.translation.project_onto_normalized(axis);
        let centre = before.transform_point3(on_axis);
        let radii = [after.translation - on_axis, axis.cross(after.translation)]
            .map(|radius| before.transform_vector3(radius));
        let is_precise = centre.length() + radii[0].length() < FARTHEST * scale * f64::from(size);
        is_precise.then(|| Self {
            centre: centre.as_vec3(),
            radii: radii.map(|radius| radius.as_vec3()),
            start: within_half_turn(start) as f32,
            turns_per_second,
            scale: scale as f32,
        })
    }

    /// Where each of four circles has its group.
    #[inline]
    pub fn places(circles: [&Self; 4], time: f64) -> [Vec3A; 4] {
        let turns = circles.map(|circle| {
            within_half_turn(time * circle.turns_per_second + f64::from(circle.start)) as f32
        });
        let (sines, cosines) = sin_cos(turns.into());
        std::array::from_fn(|lane| {
            let Self { centre, radii, .. } = *circles[lane];
            Vec3A::from(centre)
                + Vec3A::from(radii[0]) * cosines[lane]
                + Vec3A::from(radii[1]) * sines[lane]
        })
    }
}

/// Of angles within half a turn of 0, from Taylor's series at half of each.
#[inline]
fn sin_cos(turns: Vec4) -> (Vec4, Vec4) {
    let half = turns * (TAU / 2.0);
    let square = half * half;
    let series = |divisors: [f32; 6]| {
        divisors.iter().rfold(Vec4::ONE, |rest, divisor| {
            1.0 - square * divisor.recip() * rest
        })
    };
    let sine = half * series([6.0, 20.0, 42.0, 72.0, 110.0, 156.0]);
    let cosine = series([2.0, 12.0, 30.0, 56.0, 90.0, 132.0]);
    (2.0 * sine * cosine, cosine * cosine - sine * sine)
}

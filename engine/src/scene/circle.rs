//! Groups whose origin goes round a circle, as most bodies' do, and so can be placed without a matrix.
//!
//! Animation curves may move the circle, turn it or scale what rides on it. Each such curve is a
//! [`Modulation`], which is applied to a copy of the circle in each frame.

use std::f32::consts::TAU;

use glam::{DAffine3, DMat3, DVec3, Vec3, Vec3A, Vec4};

use super::animated::Animated;
use super::animation_curve::AnimationCurve;
use super::graph::Graph;
use super::ids::GroupId;
use super::motion::{AnimatedStep, Channels, Step};
use super::pose::Pose;
use super::property::XYZ;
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

/// What one curve's value does to a circle.
#[derive(Clone, Copy)]
pub enum Modulation {
    /// It is an angle in degrees, which is added to the circle's own.
    Angle,
    /// It multiplies the scale.
    Scale,
    /// It is one coordinate of a translation. The centre and the radii are linear in that.
    Offset {
        centre: Vec3,
        radii: [Vec3; 2],
        /// Past this value, single precision is too coarse.
        limit: f32,
    },
}

/// The one rotation that may carry the origin round.
#[derive(Clone, Copy)]
struct Turn {
    axis: DVec3,
    start: f64,
    turns_per_second: f64,
}

/// A group's steps, from the outermost, split at the [`Turn`].
struct Chain<'a> {
    before: DAffine3,
    turn: Option<Turn>,
    after: DAffine3,
    /// Once a step has turned or scaled on the spot, how all from there on scale. None may move the origin.
    scale_in_place: Option<f64>,
    /// Each curve of a translation, the direction in which it moves, and whether it comes after the turn.
    offsets: Vec<(&'a AnimationCurve, DVec3, bool)>,
    modulations: Vec<(&'a AnimationCurve, Modulation)>,
}

/// The curve that all three factors follow, if there is one.
fn uniform_curve(factors: &Animated<DVec3>) -> Option<&AnimationCurve> {
    let (_, first) = factors.curves().next()?;
    let alike = factors.curves().filter(|&(_, curve)| curve == first);
    (alike.count() == XYZ.len()).then_some(first)
}

impl<'a> Chain<'a> {
    /// `None` if no circle can follow the step.
    fn add(&mut self, step: &'a Step) -> Option<()> {
        if let Some(AnimatedStep::Scale(factors)) = step.as_animated() {
            self.modulations
                .push((uniform_curve(factors)?, Modulation::Scale));
            self.scale_in_place.get_or_insert(1.0);
        } else if let Some(scale) = &mut self.scale_in_place {
            *scale *= scale_in_place(step)?;
        } else if !step.moves() {
            step.apply(self.innermost(), 0.0);
        } else if let Some(AnimatedStep::Translation(offset)) = step.as_animated() {
            self.add_translation(offset);
        } else if self.turn.is_some() || self.add_turn(step).is_none() {
            self.scale_in_place = Some(scale_in_place(step)?);
        }
        Some(())
    }

    fn innermost(&mut self) -> &mut DAffine3 {
        if self.turn.is_some() {
            &mut self.after
        } else {
            &mut self.before
        }
    }

    fn add_translation(&mut self, offset: &'a Animated<DVec3>) {
        let axes = self.innermost().matrix3;
        for (axis, coordinate) in XYZ.iter().enumerate() {
            match offset
                .curves()
                .find(|&(name, _)| name == coordinate.rule.name)
            {
                Some((_, curve)) => self
                    .offsets
                    .push((curve, axes.col(axis), self.turn.is_some())),
                None => self.innermost().translation += axes.col(axis) * offset[axis],
            }
        }
    }

    /// `None` unless the step turns about a fixed axis.
    fn add_turn(&mut self, step: &'a Step) -> Option<()> {
        if let Some(spin) = step.as_spin() {
            self.turn = Some(Turn {
                axis: spin.axis,
                start: spin.phase,
                turns_per_second: spin.period.recip(),
            });
            return Some(());
        }
        let AnimatedStep::Rotation(rotation) = step.as_animated()? else {
            return None;
        };
        let axis = rotation.axis.try_normalize()?;
        let [("angle", curve)] = rotation.curves().collect::<Vec<_>>()[..] else {
            return None;
        };
        self.modulations.push((curve, Modulation::Angle));
        self.turn = Some(Turn { axis, ..Turn::NONE });
        Some(())
    }

    /// The centre's offset from the origin of `before`, and the radii, of the circle on which the turn carries `point`.
    fn swept(&self, point: DVec3) -> (DVec3, [DVec3; 2]) {
        let Turn { axis, .. } = self.turn.unwrap_or(Turn::NONE);
        let on_axis = point.project_onto_normalized(axis);
        let radii = [point - on_axis, axis.cross(point)];
        (
            self.before.transform_vector3(on_axis),
            radii.map(|radius| self.before.transform_vector3(radius)),
        )
    }

    /// `size` is the radius of what the group holds.
    fn finish(mut self, size: f32) -> Option<(Circle, Vec<(&'a AnimationCurve, Modulation)>)> {
        let scale = uniform_scale(self.before.matrix3)?
            * uniform_scale(self.after.matrix3)?
            * self.scale_in_place.unwrap_or(1.0);
        let farthest = FARTHEST * scale * f64::from(size);
        for (curve, direction, is_turned) in std::mem::take(&mut self.offsets) {
            let (centre, radii) = if is_turned {
                self.swept(direction)
            } else {
                (direction, [DVec3::ZERO; 2])
            };
            let offset = Modulation::Offset {
                centre: centre.as_vec3(),
                radii: radii.map(|radius| radius.as_vec3()),
                limit: (farthest / (centre.length() + radii[0].length())) as f32,
            };
            self.modulations.push((curve, offset));
        }

        let (offset, radii) = self.swept(self.after.translation);
        let centre = self.before.translation + offset;
        let turn = self.turn.unwrap_or(Turn::NONE);
        let circle = Circle {
            centre: centre.as_vec3(),
            radii: radii.map(|radius| radius.as_vec3()),
            start: within_half_turn(turn.start) as f32,
            turns_per_second: turn.turns_per_second,
            scale: scale as f32,
        };
        (centre.length() + radii[0].length() < farthest).then_some((circle, self.modulations))
    }
}

impl Turn {
    const NONE: Self = Self {
        axis: DVec3::Y,
        start: 0.0,
        turns_per_second: 0.0,
    };
}

impl Circle {
    /// For a group that is carried round by at most one rotation, and otherwise only turns on the
    /// spot. `size` is the radius of what it holds.
    pub fn of<'a>(
        graph: &'a Graph,
        pose: &Pose,
        group: GroupId,
        size: f32,
    ) -> Option<(Self, Vec<(&'a AnimationCurve, Modulation)>)> {
        let mut steps = [const { 0..0 }; LONGEST_CHAIN];
        let mut outer = group;
        for steps in steps.iter_mut().rev() {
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

        let mut chain = Chain {
            before: pose.matrix(graph, outer),
            turn: None,
            after: DAffine3::IDENTITY,
            scale_in_place: None,
            offsets: Vec::new(),
            modulations: Vec::new(),
        };
        for step in steps.into_iter().flatten() {
            chain.add(&graph.steps[step as usize])?;
        }
        chain.finish(size)
    }

    /// A value that it cannot follow gives it a scale of 0.
    #[inline]
    pub fn modulate(&mut self, modulation: &Modulation, value: f64) {
        let single = value as f32;
        match *modulation {
            Modulation::Angle if single.is_finite() => {
                self.start = within_half_turn(value / 360.0) as f32
            }
            Modulation::Scale if single.is_finite() => self.scale *= single.abs(),
            Modulation::Offset {
                centre,
                radii,
                limit,
            } if single.abs() < limit => {
                self.centre += centre * single;
                self.radii[0] += radii[0] * single;
                self.radii[1] += radii[1] * single;
            }
            _ => self.scale = 0.0,
        }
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

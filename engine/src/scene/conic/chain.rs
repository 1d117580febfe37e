//! Reduces the steps between a group and one of its ancestors to a [`Conic`].

use std::cmp::Ordering;

use glam::{DAffine3, DVec3};

use super::{Conic, Modulation, Stretch};
use crate::scene::animated::Animated;
use crate::scene::animation_curve::AnimationCurve;
use crate::scene::graph::Graph;
use crate::scene::ids::GroupId;
use crate::scene::motion::{AnimatedStep, Channels, Ellipse, Step};
use crate::scene::property::XYZ;

/// The most groups between a body and the ancestor in whose space it is solved.
const LONGEST_CHAIN: usize = 6;

/// A rotation about a fixed axis.
#[derive(Clone, Copy)]
struct Turn {
    /// All that comes before it.
    outer: DAffine3,
    axis: DVec3,
    phase: f64,
    frequency: f64,
}

/// The one step that may carry the origin round.
#[derive(Clone, Copy)]
enum Carrier {
    None,
    Turn(Turn),
    /// In the ancestor's space, but without the translations of other steps.
    Orbit(Ellipse),
}

/// The steps so far, from the outermost.
struct Chain<'a> {
    carrier: Carrier,
    /// The product of the constant steps; after a turn, of those that follow it.
    constant: DAffine3,
    /// Once a step has turned or scaled on the spot, how all from there on stretch. None may move the origin.
    on_the_spot: Option<Stretch>,
    modulations: Vec<(&'a AnimationCurve, Modulation)>,
}

impl<'a> Conic<'a> {
    /// The nearest group that is or holds each of `groups`, if that is near enough to them all.
    pub fn common_ancestor(
        graph: &Graph,
        mut groups: impl Iterator<Item = GroupId>,
    ) -> Option<GroupId> {
        let parent = |group: GroupId| graph.groups[group.index()].parent;
        let first = groups.next()?;
        groups.try_fold(first, |mut ancestor, mut group| {
            for _ in 0..=2 * LONGEST_CHAIN {
                // Parents come before their children, so the later of two is not the other's ancestor.
                match ancestor.cmp(&group) {
                    Ordering::Equal => return Some(ancestor),
                    Ordering::Less => group = parent(group),
                    Ordering::Greater => ancestor = parent(ancestor),
                }
            }
            None
        })
    }

    /// The motion of `group` in the space of `ancestor`, which is that group or holds it.
    ///
    /// `None` unless at most one orbit or rotation carries it, and it otherwise only turns on the spot.
    pub fn of(graph: &'a Graph, ancestor: GroupId, group: GroupId) -> Option<Self> {
        let mut steps: [&[Step]; LONGEST_CHAIN] = Default::default();
        let mut outer = group;
        for steps in steps.iter_mut().rev() {
            if outer == ancestor || graph.groups[outer.index()].is_driven {
                break;
            }
            *steps = graph.steps_of(outer);
            outer = graph.groups[outer.index()].parent;
        }
        if outer != ancestor {
            return None;
        }

        let mut chain = Chain {
            carrier: Carrier::None,
            constant: DAffine3::IDENTITY,
            on_the_spot: None,
            modulations: Vec::new(),
        };
        for step in steps.into_iter().flatten() {
            chain.add(step)?;
        }
        let tumbles = steps.into_iter().flatten().any(is_slanted_spin);
        Some(chain.finish(tumbles))
    }
}

fn is_slanted_spin(step: &Step) -> bool {
    step.as_spin()
        .is_some_and(|spin| spin.axis.abs().max_element() < 1.0)
}

/// How a step that leaves the origin alone stretches; `None` for any other.
fn stretch_on_the_spot(step: &Step) -> Option<Stretch> {
    if step.channels() == Channels::ROTATION {
        return Some(Stretch::NONE);
    }
    let value = step
        .constant(Channels::SCALE)
        .or_else(|| step.constant(Channels::TRANSLATION))?;
    (value.translation == DVec3::ZERO).then(|| Stretch::of_scale(value.scale))
}

/// The curve that all three factors follow, if there is one.
fn uniform_curve(factors: &Animated<DVec3>) -> Option<&AnimationCurve> {
    let (_, first) = factors.curves().next()?;
    let alike = factors.curves().filter(|&(_, curve)| curve == first);
    (alike.count() == XYZ.len()).then_some(first)
}

impl Turn {
    /// The circle on which it carries `point`, without the translation of the steps before it.
    fn circle(&self, point: DVec3) -> Ellipse {
        let on_axis = point.project_onto_normalized(self.axis);
        let radii = [point - on_axis, self.axis.cross(point)];
        Ellipse {
            centre: self.outer.transform_vector3(on_axis),
            semi_axes: radii.map(|radius| self.outer.transform_vector3(radius)),
            eccentricity: 0.0,
            phase: self.phase,
            frequency: self.frequency,
        }
    }
}

impl<'a> Chain<'a> {
    /// `None` if no conic can follow the step.
    fn add(&mut self, step: &'a Step) -> Option<()> {
        if let Some(AnimatedStep::Scale(factors)) = step.as_animated() {
            let curve = uniform_curve(factors)?;
            self.modulations.push((curve, Modulation::Scale));
            self.on_the_spot.get_or_insert(Stretch::NONE);
        } else if let Some(stretch) = &mut self.on_the_spot {
            *stretch = stretch.then(stretch_on_the_spot(step)?);
        } else if !step.moves() {
            step.apply(&mut self.constant, 0.0);
        } else if let Some(AnimatedStep::Translation(offset)) = step.as_animated() {
            self.add_translation(offset);
        } else if self.add_carrier(step).is_none() {
            self.on_the_spot = Some(stretch_on_the_spot(step)?);
        }
        Some(())
    }

    fn add_translation(&mut self, offset: &'a Animated<DVec3>) {
        for (axis, coordinate) in XYZ.iter().enumerate() {
            let direction = self.constant.matrix3.col(axis);
            let mut curves = offset.curves();
            match curves.find(|&(name, _)| name == coordinate.rule.name) {
                Some((_, curve)) => self.add_offset(curve, direction),
                None => self.constant.translation += direction * offset[axis],
            }
        }
    }

    fn add_offset(&mut self, curve: &'a AnimationCurve, direction: DVec3) {
        let swept = match self.carrier {
            Carrier::Turn(turn) => turn.circle(direction),
            Carrier::None | Carrier::Orbit(_) => Ellipse {
                centre: direction,
                ..Ellipse::default()
            },
        };
        let offset = Modulation::Offset {
            centre: swept.centre.as_vec3(),
            semi_axes: swept.semi_axes.map(|axis| axis.as_vec3()),
            reach: swept.reach() as f32,
        };
        self.modulations.push((curve, offset));
    }

    /// `None` unless the step is the first that follows an ellipse or turns about a fixed axis.
    fn add_carrier(&mut self, step: &'a Step) -> Option<()> {
        if !matches!(self.carrier, Carrier::None) {
            return None;
        }
        if let Some(ellipse) = step.motion()?.ellipse() {
            let axes = self.constant.matrix3;
            self.carrier = Carrier::Orbit(Ellipse {
                centre: axes * ellipse.centre,
                semi_axes: ellipse.semi_axes.map(|semi_axis| axes * semi_axis),
                ..ellipse
            });
            return Some(());
        }

        let (axis, phase, frequency) = match step.as_spin() {
            Some(spin) => (spin.axis, spin.phase, spin.period.recip()),
            None => (self.add_animated_angle(step)?, 0.0, 0.0),
        };
        self.carrier = Carrier::Turn(Turn {
            outer: std::mem::take(&mut self.constant),
            axis,
            phase,
            frequency,
        });
        Some(())
    }

    /// Returns the axis, if the step is a rotation of which only the angle is animated.
    fn add_animated_angle(&mut self, step: &'a Step) -> Option<DVec3> {
        let AnimatedStep::Rotation(rotation) = step.as_animated()? else {
            return None;
        };
        let axis = rotation.axis.try_normalize()?;
        let [("angle", curve)] = rotation.curves().collect::<Vec<_>>()[..] else {
            return None;
        };
        self.modulations.push((curve, Modulation::Angle));
        Some(axis)
    }

    fn finish(self, tumbles: bool) -> Conic<'a> {
        let (mut ellipse, outer) = match self.carrier {
            Carrier::None => (Ellipse::default(), self.constant),
            Carrier::Orbit(ellipse) => (ellipse, self.constant),
            Carrier::Turn(turn) => (turn.circle(self.constant.translation), turn.outer),
        };
        ellipse.centre += outer.translation;

        let mut stretch = Stretch::of_matrix(outer.matrix3);
        if let Carrier::Turn(_) = self.carrier {
            stretch = stretch.then(Stretch::of_matrix(self.constant.matrix3));
        }
        Conic {
            ellipse,
            stretch: stretch.then(self.on_the_spot.unwrap_or(Stretch::NONE)),
            tumbles,
            modulations: self.modulations,
        }
    }
}

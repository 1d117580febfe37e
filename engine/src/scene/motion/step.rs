//! One factor of a group's transform.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DQuat, DVec3};
use orrery_geometry::input::Diagnostic;

use super::animated_step::AnimatedStep;
use super::decomposition::Svd;
use super::interface::{Channels, Motion};
use super::spin::{Spin, TimedSpin};
use super::trs::Trs;
use crate::report::Error;
use crate::scene::animation_curve::AnimationCurve;
use crate::scene::property::{Domain, Rule, XYZ, check_vector};
use crate::scene::record::{Record, tidied};
use crate::scene::timing::Timing;

#[derive(Clone, Debug)]
pub struct Step(Kind);

/// The kinds that a big scene has millions of are stored inline, with no allocation or dispatch.
#[derive(Clone, Debug)]
enum Kind {
    Translation(DVec3),
    Rotation(DQuat),
    Scale(DVec3),
    Spin(Spin),
    /// A transform that a program has set.
    Matrix(Box<DAffine3>),
    Animated(Arc<AnimatedStep>),
    Other(Arc<dyn Motion>),
}

impl Step {
    pub const ANGLE: Rule = Rule::new("angle", Domain::ANY);

    pub const IDENTITY: Self = Self(Kind::Translation(DVec3::ZERO));

    /// Makes the step this matrix, which must be finite.
    #[inline]
    pub(in crate::scene) fn set_matrix(&mut self, matrix: &DAffine3) {
        match &mut self.0 {
            Kind::Matrix(own) => **own = *matrix,
            other => *other = Kind::Matrix(Box::new(*matrix)),
        }
    }

    /// A translation, rotations and a scale whose product is `matrix`, even if that shears.
    pub(in crate::scene) fn factors(matrix: &DAffine3) -> impl Iterator<Item = Self> + use<> {
        let axes = matrix.matrix3;
        let diagonal = axes.diagonal();
        let (rotation, scale, inner_rotation) = if axes == DMat3::from_diagonal(diagonal) {
            (None, diagonal, None)
        } else {
            let Svd { u, sigma, v } = Svd::of(axes);
            (Some(u), sigma, v.map(DQuat::inverse))
        };
        let kinds = [
            Some(Kind::Translation(matrix.translation)),
            rotation.map(Kind::Rotation),
            (scale != DVec3::ONE).then_some(Kind::Scale(scale)),
            inner_rotation.map(Kind::Rotation),
        ];
        kinds.into_iter().flatten().map(Self)
    }

    /// The constant step that sets these `channels` to their part of `value`; `None` if it does nothing.
    pub(in crate::scene) fn part_of(value: &Trs, channels: Channels) -> Option<Self> {
        let kind = match channels {
            Channels::TRANSLATION if value.translation != DVec3::ZERO => {
                Kind::Translation(value.translation)
            }
            Channels::ROTATION if value.rotation != DQuat::IDENTITY => {
                Kind::Rotation(value.rotation)
            }
            Channels::SCALE if value.scale != DVec3::ONE => Kind::Scale(value.scale),
            _ => return None,
        };
        Some(Self(kind))
    }

    pub fn translation(offset: DVec3) -> Result<Self, Error> {
        check_vector(offset)?;
        Ok(Self(Kind::Translation(offset)))
    }

    pub fn scale(factors: DVec3) -> Result<Self, Error> {
        check_vector(factors)?;
        Ok(Self(Kind::Scale(factors)))
    }

    /// A rotation by `degrees` about `axis`, and by one more turn in every lap of `timing`.
    ///
    /// There is no step if the axis is zero, and a warning if that loses anything.
    pub fn rotation(
        axis: DVec3,
        degrees: f64,
        timing: Option<Timing>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Option<Self>, Error> {
        check_vector(axis)?;
        Self::ANGLE.check(&degrees)?;
        timing.as_ref().map_or(Ok(()), Timing::check)?;

        let Some(axis) = axis.try_normalize() else {
            if degrees != 0.0 || timing.is_some() {
                warnings.push(zero_axis());
            }
            return Ok(None);
        };
        Ok(Some(match timing {
            None => Self(Kind::Rotation(DQuat::from_axis_angle(
                axis,
                degrees.to_radians(),
            ))),
            Some(timing) if timing.is_uniform() => Self(Kind::Spin(Spin {
                axis,
                phase: degrees / 360.0,
                period: timing.period,
            })),
            Some(timing) => Self::of(TimedSpin {
                axis,
                degrees,
                timing,
            }),
        }))
    }

    /// As with [`Self::rotation`], there is no step if an axis is zero.
    pub fn animated(
        step: AnimatedStep,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Option<Self>, Error> {
        step.check()?;
        if step.lacks_axis() {
            warnings.push(zero_axis());
            return Ok(None);
        }
        Ok(Some(Self(Kind::Animated(step.into()))))
    }

    /// The motion's own constructor has checked it.
    pub fn of(motion: impl Motion + 'static) -> Self {
        Self(Kind::Other(Arc::new(motion)))
    }

    /// The steps that lay out a path's visible track; see [`Motion::track`].
    pub fn track(&self) -> Option<impl Iterator<Item = Self> + use<>> {
        let Kind::Other(motion) = &self.0 else {
            return None;
        };
        let pieces = motion.clone().track()?;
        Some(pieces.map(|piece| Self(Kind::Other(piece))))
    }

    /// Multiplies `matrix` on the right by this step.
    #[inline]
    pub fn apply(&self, matrix: &mut DAffine3, time: f64) {
        match &self.0 {
            Kind::Translation(offset) => matrix.translation += matrix.matrix3 * *offset,
            Kind::Rotation(rotation) => matrix.matrix3 *= DMat3::from_quat(*rotation),
            Kind::Scale(factors) => {
                let axes = &mut matrix.matrix3;
                axes.x_axis *= factors.x;
                axes.y_axis *= factors.y;
                axes.z_axis *= factors.z;
            }
            Kind::Spin(spin) => spin.apply(matrix, time),
            Kind::Matrix(own) => *matrix *= **own,
            Kind::Animated(step) => step.apply(matrix, time),
            Kind::Other(motion) => motion.apply(matrix, time),
        }
    }

    /// `None` for a constant step.
    pub fn motion(&self) -> Option<&dyn Motion> {
        match &self.0 {
            Kind::Translation(_) | Kind::Rotation(_) | Kind::Scale(_) | Kind::Matrix(_) => None,
            Kind::Spin(spin) => Some(spin),
            Kind::Animated(step) => Some(&**step),
            Kind::Other(motion) => Some(&**motion),
        }
    }

    pub fn moves(&self) -> bool {
        self.motion().is_some_and(Motion::moves)
    }

    /// Its animation curves, with the name of the number that each animates.
    #[inline]
    pub fn curves(&self) -> impl Iterator<Item = (&'static str, &AnimationCurve)> {
        self.as_animated()
            .into_iter()
            .flat_map(AnimatedStep::curves)
    }

    /// Whether there may be times at which one of its formulas has no value.
    pub fn is_partial(&self) -> bool {
        self.curves().any(|(_, curve)| curve.is_partial())
    }

    pub fn is_defined_at(&self, time: f64) -> bool {
        self.curves()
            .all(|(_, curve)| !curve.is_partial() || curve.at(time).is_some())
    }

    pub fn has_formula(&self) -> bool {
        self.curves().any(|(_, curve)| curve.schedule().is_none())
    }

    /// The parts of a transform that it sets.
    pub fn channels(&self) -> Channels {
        match &self.0 {
            Kind::Translation(_) => Channels::TRANSLATION,
            Kind::Rotation(_) => Channels::ROTATION,
            Kind::Scale(_) => Channels::SCALE,
            Kind::Matrix(_) => Channels::ALL,
            Kind::Spin(spin) => spin.channels(),
            Kind::Animated(step) => step.channels(),
            Kind::Other(motion) => motion.channels(),
        }
    }

    /// The parts of a transform that it changes with time.
    pub fn moving_channels(&self) -> Channels {
        if self.moves() {
            self.channels()
        } else {
            Channels::NONE
        }
    }

    /// It has no shear; [`Graph::factor_matrices`](crate::scene::Graph::factor_matrices) keeps that of a matrix.
    pub fn value(&self, time: f64) -> Trs {
        let mut value = Trs::IDENTITY;
        match self.0 {
            Kind::Translation(offset) => value.translation = offset,
            Kind::Rotation(rotation) => value.rotation = rotation,
            Kind::Scale(factors) => value.scale = factors,
            Kind::Spin(_) | Kind::Matrix(_) | Kind::Animated(_) | Kind::Other(_) => {
                let mut matrix = DAffine3::IDENTITY;
                self.apply(&mut matrix, time);
                value = Trs::of(&matrix);
                // Splitting a matrix leaves rounding errors in a scale of 1, and cannot tell which axis is mirrored.
                let channels = self.channels();
                if !channels.scale {
                    value.scale = DVec3::ONE;
                } else if !channels.rotation {
                    value.rotation = DQuat::IDENTITY;
                    value.scale = matrix.matrix3.diagonal();
                }
            }
        }
        value
    }

    /// The value of a step that sets just these `channels`, and holds no motion.
    pub fn constant(&self, channels: Channels) -> Option<Trs> {
        let is_wanted = self.motion().is_none() && self.channels() == channels;
        is_wanted.then(|| self.value(0.0))
    }

    /// The greatest factor by which it ever lengthens what it carries.
    pub fn max_scale(&self) -> f64 {
        match self.motion() {
            Some(motion) => motion.max_scale(),
            None => self.value(0.0).scale.abs().max_element(),
        }
    }

    /// How far it may take the origin, in the lap that is under way at `time`.
    pub fn reach(&self, time: f64) -> f64 {
        match self.motion() {
            Some(motion) => motion.reach(time),
            None => self.value(time).translation.length(),
        }
    }

    /// The seconds between even samples that miss none of its bends; `None` if it stands still.
    pub fn sample_spacing(&self) -> Option<f64> {
        self.motion()?.sample_spacing()
    }

    /// `None` for a matrix, and for a piece of a track.
    pub fn record(&self) -> Option<Record> {
        match self.0 {
            Kind::Translation(offset) => Some(Record::new("translate").with_vector(offset)),
            Kind::Scale(factors) => {
                Some(Record::new("scale").with_properties(XYZ, factors, DVec3::ONE))
            }
            Kind::Rotation(rotation) => {
                let (axis, angle) = rotation.to_axis_angle();
                let record = Record::new("rotate").with("angle", tidied(angle.to_degrees()));
                Some(record.with_vector(axis.map(tidied)))
            }
            Kind::Spin(_) | Kind::Matrix(_) | Kind::Animated(_) | Kind::Other(_) => {
                self.motion()?.record()
            }
        }
    }

    #[inline]
    pub(in crate::scene) fn as_animated(&self) -> Option<&AnimatedStep> {
        match &self.0 {
            Kind::Animated(step) => Some(step),
            _ => None,
        }
    }

    pub(in crate::scene) fn as_spin(&self) -> Option<&Spin> {
        match &self.0 {
            Kind::Spin(spin) => Some(spin),
            _ => None,
        }
    }
}

fn zero_axis() -> Diagnostic {
    Diagnostic::warning("the axis of this rotation is zero, so it is skipped")
        .hint("give x, y or z, as in y=\"1\"")
}

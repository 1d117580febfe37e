//! A translation, a rotation or a scale whose numbers change with time.

use glam::{DAffine3, DMat3, DVec3};

use super::interface::{Channels, Motion};
use crate::report::Error;
use crate::scene::animated::{Animatable, Animated, SAMPLE_SPACING};
use crate::scene::property::{Domain, Property, XYZ, check_vector};
use crate::scene::record::Record;
use crate::scene::timing::Period;

/// The intervals into which its longest period is cut, to find its greatest value.
const SEARCH_INTERVALS: u32 = 64;

#[derive(Clone, Debug)]
pub enum AnimatedStep {
    Translation(Animated<DVec3>),
    Rotation(Animated<AxisAngle>),
    Scale(Animated<DVec3>),
}

/// Interpolating the angle, rather than a quaternion, lets it pass half a turn.
#[derive(Clone, Copy, Debug)]
pub struct AxisAngle {
    /// While it is zero there is no rotation.
    pub axis: DVec3,
    pub degrees: f64,
}

impl Animatable for DVec3 {
    const ANIMATABLE: &[&[Property<Self>]] = &[XYZ];
}

impl Animatable for AxisAngle {
    const ANIMATABLE: &[&[Property<Self>]] = &[&[
        Property::new("angle", Domain::ANY, |rotation| &mut rotation.degrees),
        Property::new("x", Domain::ANY, |rotation| &mut rotation.axis.x),
        Property::new("y", Domain::ANY, |rotation| &mut rotation.axis.y),
        Property::new("z", Domain::ANY, |rotation| &mut rotation.axis.z),
    ]];
}

impl AnimatedStep {
    pub fn check(&self) -> Result<(), Error> {
        match self {
            Self::Translation(vector) | Self::Scale(vector) => {
                check_vector(**vector)?;
                vector.check_curves()
            }
            Self::Rotation(rotation) => {
                Property::check_all(AxisAngle::ANIMATABLE[0], **rotation)?;
                rotation.check_curves()
            }
        }
    }
}

/// The greatest `measure` of the vector, over its longest period from time 0.
fn greatest(vector: &Animated<DVec3>, measure: fn(DVec3) -> f64) -> f64 {
    let span = vector
        .periods()
        .map(|period| period.seconds)
        .fold(0.0, f64::max);
    let times =
        (0..=SEARCH_INTERVALS).map(|index| span * f64::from(index) / f64::from(SEARCH_INTERVALS));
    times
        .map(|time| measure(vector.at(time)))
        .fold(0.0, f64::max)
}

impl Motion for AnimatedStep {
    fn apply(&self, matrix: &mut DAffine3, time: f64) {
        match self {
            Self::Translation(offset) => matrix.translation += matrix.matrix3 * offset.at(time),
            Self::Scale(factors) => matrix.matrix3 *= DMat3::from_diagonal(factors.at(time)),
            Self::Rotation(rotation) => {
                let AxisAngle { axis, degrees } = rotation.at(time);
                if let Some(axis) = axis.try_normalize() {
                    matrix.matrix3 *= DMat3::from_axis_angle(axis, degrees.to_radians());
                }
            }
        }
    }

    /// Scene files have no words for it.
    fn record(&self) -> Option<Record> {
        None
    }

    fn channels(&self) -> Channels {
        match self {
            Self::Translation(_) => Channels::TRANSLATION,
            Self::Rotation(_) => Channels::ROTATION,
            Self::Scale(_) => Channels::SCALE,
        }
    }

    fn periods(&self, found: &mut dyn FnMut(Period)) {
        match self {
            Self::Translation(vector) | Self::Scale(vector) => vector.periods().for_each(found),
            Self::Rotation(rotation) => rotation.periods().for_each(found),
        }
    }

    fn reach(&self, _: f64) -> f64 {
        match self {
            Self::Translation(offset) => greatest(offset, DVec3::length),
            Self::Rotation(_) | Self::Scale(_) => 0.0,
        }
    }

    fn max_scale(&self) -> f64 {
        match self {
            Self::Scale(factors) => greatest(factors, |factors| factors.abs().max_element()),
            Self::Translation(_) | Self::Rotation(_) => 1.0,
        }
    }

    fn sample_spacing(&self) -> Option<f64> {
        Some(SAMPLE_SPACING)
    }
}

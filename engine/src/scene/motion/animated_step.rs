//! A translation, a rotation or a scale whose numbers change with time.

use glam::{DAffine3, DMat3, DVec3};

use super::interface::{Channels, Motion};
use crate::report::Error;
use crate::scene::animated::{Animatable, Animated, Naming, SAMPLE_SPACING};
use crate::scene::animation_curve::AnimationCurve;
use crate::scene::property::{Domain, Property, XYZ, check_vector};
use crate::scene::record::Record;
use crate::scene::schedule::Schedule;
use crate::scene::timing::{FORMULA_EXCERPT, Period};

/// The intervals into which its longest period is cut, to find its greatest value.
const SEARCH_INTERVALS: u32 = 64;

#[derive(Clone, Debug)]
pub enum AnimatedStep {
    Translation(Animated<DVec3>),
    Rotation(Animated<AxisAngle>),
    Scale(Animated<DVec3>),
}

/// Interpolating the angle, rather than a quaternion, lets it pass half a turn.
#[derive(Clone, Copy, Debug, Default)]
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
    pub(super) fn check(&self) -> Result<(), Error> {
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

    /// With the name of the number that each animates.
    pub fn curves(&self) -> impl Iterator<Item = (&'static str, &AnimationCurve)> {
        let (vector, rotation) = match self {
            Self::Translation(vector) | Self::Scale(vector) => (Some(vector), None),
            Self::Rotation(rotation) => (None, Some(rotation)),
        };
        let of_vector = vector.into_iter().flat_map(Animated::curves);
        of_vector.chain(rotation.into_iter().flat_map(Animated::curves))
    }

    /// Whether it is a rotation whose axis is always zero.
    pub(super) fn lacks_axis(&self) -> bool {
        let Self::Rotation(rotation) = self else {
            return false;
        };
        rotation.axis == DVec3::ZERO && rotation.curves().all(|(name, _)| name == "angle")
    }
}

/// The greatest `measure` of the vector, at its keys and over its longest period.
fn greatest(vector: &Animated<DVec3>, measure: fn(DVec3) -> f64) -> f64 {
    let end = |period: Period| {
        if period.is_of_formula() {
            FORMULA_EXCERPT
        } else {
            period.end()
        }
    };
    let span = vector.periods().map(end).fold(0.0, f64::max);
    let times =
        (0..=SEARCH_INTERVALS).map(|index| span * f64::from(index) / f64::from(SEARCH_INTERVALS));
    times
        .chain(vector.key_times())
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

    fn record(&self) -> Option<Record> {
        Some(match self {
            Self::Translation(offset) => offset.describe(
                Record::new("translate").with_vector(**offset),
                Naming::Plain,
            ),
            Self::Scale(factors) => {
                let record = Record::new("scale").with_properties(XYZ, **factors, DVec3::ONE);
                factors.describe(record, Naming::Plain)
            }
            Self::Rotation(rotation) => {
                let record = Record::new("rotate").with_changed("angle", rotation.degrees, 0.0);
                rotation.describe(record.with_vector(rotation.axis), Naming::Plain)
            }
        })
    }

    fn channels(&self) -> Channels {
        match self {
            Self::Translation(_) => Channels::TRANSLATION,
            Self::Rotation(_) => Channels::ROTATION,
            Self::Scale(_) => Channels::SCALE,
        }
    }

    fn periods(&self, found: &mut dyn FnMut(Period)) {
        self.curves()
            .map(|(_, curve)| curve.period())
            .for_each(found);
    }

    fn key_times(&self, found: &mut dyn FnMut(f64)) {
        let schedules = self.curves().filter_map(|(_, curve)| curve.schedule());
        schedules.flat_map(Schedule::times).for_each(found);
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

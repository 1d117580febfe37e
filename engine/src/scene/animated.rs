//! A value that may change with time.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use orrery_geometry::input::{Diagnostic, quote};

use super::animation_curve::AnimationCurve;
use super::property::Property;
use super::timing::Period;
use crate::report::{Error, ErrorKind};

/// Seconds between the samples with which exports start to follow a curve.
pub const SAMPLE_SPACING: f64 = 1.0 / 30.0;

/// A part of a scene whose numbers can be animated.
pub trait Animatable: Clone + 'static {
    const ANIMATABLE: &[&[Property<Self>]];
}

/// A value, each of whose numbers is constant, keyed or a formula of the time.
///
/// It dereferences to its rest value, which has the constant numbers. Whatever depends on the time
/// must call [`Self::at`]. With no channels it is one pointer larger than the value.
#[derive(Clone, Debug, Default)]
pub struct Animated<T: 'static> {
    rest: T,
    channels: Option<Arc<Vec<Channel<T>>>>,
}

/// One animated number.
#[derive(Clone, Debug)]
struct Channel<T: 'static> {
    name: String,
    /// `None` if the name is a mistake, which [`Animated::check_curves`] reports.
    property: Option<&'static Property<T>>,
    curve: AnimationCurve,
}

impl<T: Animatable> Animated<T> {
    /// Has the number called `name` follow `curve`, in place of any earlier one.
    pub fn animate(&mut self, name: &str, curve: AnimationCurve) {
        let property = properties::<T>().find(|property| property.rule.name == name);
        let channel = Channel {
            name: name.into(),
            property,
            curve,
        };
        // What knows nothing of time then sees the value at time 0.
        channel.apply(&mut self.rest, 0.0);
        self.stop(|known| known == name);
        Arc::make_mut(self.channels.get_or_insert_default()).push(channel);
    }

    /// Makes constant the numbers whose names are `chosen`.
    pub fn stop(&mut self, chosen: impl Fn(&str) -> bool) {
        if let Some(channels) = &mut self.channels {
            Arc::make_mut(channels).retain(|channel| !chosen(&channel.name));
        }
        self.channels.take_if(|channels| channels.is_empty());
    }

    /// Adds the channels of `other`, which animate none of the same numbers.
    pub fn add_channels(&mut self, other: &Self) {
        if !other.is_constant() {
            Arc::make_mut(self.channels.get_or_insert_default())
                .extend_from_slice(other.channels());
        }
    }

    pub fn at(&self, time: f64) -> T {
        let mut value = self.rest.clone();
        for channel in self.channels() {
            channel.apply(&mut value, time);
        }
        value
    }

    pub fn check_curves(&self) -> Result<(), Error> {
        for channel in self.channels() {
            let Some(property) = channel.property else {
                let names: Vec<&str> = properties::<T>().map(|known| known.rule.name).collect();
                let error =
                    Diagnostic::error(format!("{} cannot be animated here", quote(&channel.name)));
                return Err(Error::new(
                    ErrorKind::NotFound,
                    error.hint(format!("these can: {}", names.join(", "))),
                ));
            };
            channel.curve.check(property.rule)?;
        }
        Ok(())
    }

    #[inline]
    pub fn is_constant(&self) -> bool {
        self.channels.is_none()
    }

    pub fn animates(&self, name: &str) -> bool {
        self.channels().iter().any(|channel| channel.name == name)
    }

    pub fn periods(&self) -> impl Iterator<Item = Period> {
        self.channels()
            .iter()
            .filter_map(|channel| channel.curve.period())
    }

    /// The seconds between even samples that follow it; `None` if it is constant.
    pub fn sample_spacing(&self) -> Option<f64> {
        (!self.is_constant()).then_some(SAMPLE_SPACING)
    }

    fn channels(&self) -> &[Channel<T>] {
        self.channels.as_deref().map_or(&[], Vec::as_slice)
    }
}

fn properties<T: Animatable>() -> impl Iterator<Item = &'static Property<T>> {
    T::ANIMATABLE.iter().copied().flatten()
}

impl<T> Channel<T> {
    fn apply(&self, value: &mut T, time: f64) {
        let number = self.curve.at(time);
        if let Some(property) = self.property
            && !number.is_nan()
        {
            (property.field)(value).set(Some(property.rule.domain.nearest(number)));
        }
    }
}

impl<T> From<T> for Animated<T> {
    fn from(rest: T) -> Self {
        Self {
            rest,
            channels: None,
        }
    }
}

impl<T> Deref for Animated<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.rest
    }
}

impl<T> DerefMut for Animated<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.rest
    }
}

/// Formulas cannot be compared, so two animated values are equal only if one is a clone of the other.
impl<T: PartialEq> PartialEq for Animated<T> {
    fn eq(&self, other: &Self) -> bool {
        let address = |animated: &Self| animated.channels.as_ref().map(Arc::as_ptr);
        self.rest == other.rest && address(self) == address(other)
    }
}

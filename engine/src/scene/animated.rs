//! A value that may change with time.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use orrery_geometry::input::{Diagnostic, quote};

use super::animation_curve::{AnimationCurve, Definition};
use super::property::Property;
use super::record::Record;
use super::schedule::Schedule;
use super::timing::Period;
use crate::report::{Error, ErrorKind};

/// Seconds between the samples with which exports start to follow a curve.
pub const SAMPLE_SPACING: f64 = 1.0 / 30.0;

/// A part of a scene whose numbers can be animated.
pub trait Animatable: Clone + 'static {
    const ANIMATABLE: &[&[Property<Self>]];

    fn properties() -> impl Iterator<Item = &'static Property<Self>> {
        Self::ANIMATABLE.iter().copied().flatten()
    }
}

/// Which of a part's properties one element of a scene file holds, and under what names.
#[derive(Clone, Copy, Debug)]
pub enum Naming {
    /// The part's own element has those with plain names: `posx` is `posx` of `light`.
    Plain,
    /// An inner element has those that carry its name: `diffuse.R` is `R` of `diffuse`, and
    /// `opacity` is `value` of `opacity`.
    ByElement,
}

impl Naming {
    /// The attribute of `element` that holds `property`, if it has one.
    pub fn attribute<'a>(self, element: &str, property: &'a str) -> Option<&'a str> {
        match self {
            Self::Plain => (!property.contains('.')).then_some(property),
            Self::ByElement if property == element => Some("value"),
            Self::ByElement => property.strip_prefix(element)?.strip_prefix('.'),
        }
    }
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
    /// Or else a name that is a mistake, which [`Animated::check_curves`] reports.
    property: Result<&'static Property<T>, Box<str>>,
    curve: AnimationCurve,
}

impl<T: Animatable> Animated<T> {
    /// Has the number called `name` follow `curve`, in place of any earlier one.
    pub fn animate(&mut self, name: &str, curve: AnimationCurve) {
        let property = T::properties().find(|property| property.rule.name == name);
        let channel = Channel {
            property: property.ok_or_else(|| name.into()),
            curve,
        };
        // What knows nothing of time then sees the value at time 0.
        channel.set(&mut self.rest, channel.curve.at(0.0));

        self.stop(|known| known == name);
        let channels = Arc::make_mut(self.channels.get_or_insert_default());
        channels.reserve_exact(1);
        channels.push(channel);
    }

    /// Makes constant the numbers whose names are `chosen`.
    #[inline]
    pub fn stop(&mut self, chosen: impl Fn(&str) -> bool) {
        if let Some(channels) = &mut self.channels {
            Arc::make_mut(channels).retain(|channel| !chosen(channel.name()));
            self.channels.take_if(|channels| channels.is_empty());
        }
    }

    /// Adds the channels of `other`, which animate none of the same numbers.
    pub fn add_channels(&mut self, other: &Self) {
        if !other.is_constant() {
            Arc::make_mut(self.channels.get_or_insert_default())
                .extend_from_slice(other.channels());
        }
    }

    /// Takes the curves of those properties that it has in common with a part of another kind.
    pub fn adopt_curves<Other: Animatable>(&mut self, other: &Animated<Other>) {
        for (name, curve) in other.curves() {
            if T::properties().any(|property| property.rule.name == name) {
                self.animate(name, curve.clone());
            }
        }
    }

    /// A number whose curve has no value at `time` keeps its rest value.
    #[inline]
    pub fn at(&self, time: f64) -> T {
        self.at_times(time, time)
    }

    /// Like [`Self::at`], with one time for keys and another for formulas.
    pub(super) fn at_times(&self, of_keys: f64, of_formulas: f64) -> T {
        let mut value = self.rest.clone();
        for channel in self.channels() {
            let time = if channel.curve.schedule().is_some() {
                of_keys
            } else {
                of_formulas
            };
            channel.set(&mut value, channel.curve.at(time));
        }
        value
    }

    pub fn check_curves(&self) -> Result<(), Error> {
        for channel in self.channels() {
            let Ok(property) = channel.property else {
                let names: Vec<&str> = T::properties().map(|known| known.rule.name).collect();
                let error =
                    Diagnostic::error(format!("{} cannot be animated here", quote(channel.name())));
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
        self.curves().any(|(animated, _)| animated == name)
    }

    /// Whether it animates any number whose name starts with `prefix`, such as `"lookAt."`.
    pub fn animates_any(&self, prefix: &str) -> bool {
        self.curves()
            .any(|(animated, _)| animated.starts_with(prefix))
    }

    /// With the name of the number that each animates.
    pub fn curves(&self) -> impl Iterator<Item = (&'static str, &AnimationCurve)> {
        let channels = self.channels().iter();
        channels
            .filter_map(|channel| Some((channel.property.as_ref().ok()?.rule.name, &channel.curve)))
    }

    /// Whether there may be times at which one of its curves has no value.
    pub fn is_partial(&self) -> bool {
        self.curves().any(|(_, curve)| curve.is_partial())
    }

    pub fn is_defined_at(&self, time: f64) -> bool {
        self.curves()
            .all(|(_, curve)| !curve.is_partial() || curve.at(time).is_some())
    }

    pub fn periods(&self) -> impl Iterator<Item = Period> {
        self.curves().map(|(_, curve)| curve.period())
    }

    /// The times of its keys in their first lap. They are in no order, and one may come several times.
    pub fn key_times(&self) -> impl Iterator<Item = f64> {
        self.schedules().flat_map(Schedule::times)
    }

    /// One for each keyed number.
    pub fn schedules(&self) -> impl Iterator<Item = &Schedule> {
        self.curves().filter_map(|(_, curve)| curve.schedule())
    }

    /// Adds to an element's record the formulas and keys of the properties that it holds.
    pub fn describe(&self, mut record: Record, naming: Naming) -> Record {
        let mut keyed = Vec::new();
        for (name, curve) in self.curves() {
            let Some(attribute) = naming.attribute(record.name, name) else {
                continue;
            };
            match curve.definition() {
                Definition::Keys { schedule, values } => keyed.push((attribute, schedule, values)),
                Definition::Formula(formula) => {
                    record = record.with_template(attribute, format!("${{{formula}}}"))
                }
                Definition::Closure(_) => {
                    record.obstacle = Some("a closure; use `AnimationCurve::expression`")
                }
            }
        }

        let Some(&(_, schedule, _)) = keyed.first() else {
            return record;
        };
        if keyed.iter().any(|&(_, other, _)| other != schedule) {
            record.obstacle =
                Some("numbers of one element whose keys differ in their times, eases or loops");
            return record;
        }
        schedule.describe(record, |index, key| {
            let values = keyed
                .iter()
                .map(|&(attribute, _, values)| (attribute, values[index]));
            values.fold(key, |key, (attribute, value)| key.with(attribute, value))
        })
    }

    fn channels(&self) -> &[Channel<T>] {
        self.channels.as_deref().map_or(&[], Vec::as_slice)
    }
}

impl<T> Channel<T> {
    fn name(&self) -> &str {
        match &self.property {
            Ok(property) => property.rule.name,
            Err(mistake) => mistake,
        }
    }

    #[inline]
    fn set(&self, owner: &mut T, number: Option<f64>) {
        if let (Ok(property), Some(number)) = (&self.property, number) {
            (property.field)(owner).set(Some(property.rule.domain.nearest(number)));
        }
    }
}

impl<T: PartialEq> PartialEq for Animated<T> {
    fn eq(&self, other: &Self) -> bool {
        // The models that inherit a group's colour share its channels, however many keys those have.
        let address = |animated: &Self| animated.channels.as_ref().map(Arc::as_ptr);
        self.rest == other.rest
            && (address(self) == address(other) || self.channels == other.channels)
    }
}

impl<T> PartialEq for Channel<T> {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name() && self.curve == other.curve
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

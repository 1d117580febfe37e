//! The numbers that describe a scene's parts: the name of each, and the values that it may have.
//!
//! Each part lists its numbers once, beside its fields. The checked constructors, the reader, the
//! writer and animation all work from those lists.

use glam::DVec3;
use orrery_geometry::input::{Diagnostic, quote};

use crate::report::Error;

/// A set of numbers. All of them are finite in single precision, which is what reaches the GPU.
#[derive(Clone, Copy, Debug)]
pub struct Domain {
    /// Completes the sentence "it must be ...".
    pub description: &'static str,
    min: f64,
    max: f64,
    is_whole: bool,
    excludes_zero: bool,
}

impl Domain {
    pub const ANY: Self = Self::at_least(f64::MIN, "a number");
    pub const NON_NEGATIVE: Self = Self::at_least(0.0, "a number of 0 or more");
    pub const POSITIVE: Self = Self::at_least(0.0, "a number above 0").without_zero();
    pub const FRACTION: Self = Self::between(0.0, 1.0, "a number from 0 to 1");
    pub const PERIOD: Self =
        Self::at_least(f64::MIN, "a number of seconds other than 0").without_zero();
    pub const WHOLE: Self = Self::at_least(0.0, "a whole number of 0 or more").whole();

    /// Both ends belong to it.
    pub const fn between(min: f64, max: f64, description: &'static str) -> Self {
        Self {
            description,
            min,
            max,
            is_whole: false,
            excludes_zero: false,
        }
    }

    pub const fn at_least(min: f64, description: &'static str) -> Self {
        Self::between(min, f64::MAX, description)
    }

    pub const fn whole(self) -> Self {
        Self {
            is_whole: true,
            ..self
        }
    }

    const fn without_zero(self) -> Self {
        Self {
            excludes_zero: true,
            ..self
        }
    }

    /// The number in it that is nearest to one that is not NaN. It must not be of whole numbers.
    pub fn nearest(&self, number: f64) -> f64 {
        let largest = f64::from(f32::MAX);
        let nearest = number.clamp(self.min.max(-largest), self.max.min(largest));
        if self.contains(nearest) {
            nearest
        } else {
            f32::MIN_POSITIVE.into()
        }
    }

    #[inline]
    pub fn contains(&self, number: f64) -> bool {
        let single = number as f32;
        single.is_finite()
            && (self.min..=self.max).contains(&number)
            && !(self.excludes_zero && single == 0.0)
            && !(self.is_whole && number.fract() != 0.0)
    }
}

/// The message for a value that is not as `description` says.
pub fn wrong_value(name: &str, description: &str, found: &str) -> Diagnostic {
    Diagnostic::error(format!(
        "`{name}` must be {description}, found {}",
        quote(found)
    ))
}

/// What a number must be. Its name is the one that the manual and scene files use.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub name: &'static str,
    pub domain: Domain,
}

impl Rule {
    pub const fn new(name: &'static str, domain: Domain) -> Self {
        Self { name, domain }
    }

    /// Passes a number that is not set.
    pub fn check(&self, number: &(impl Number + ?Sized)) -> Result<(), Error> {
        if number.get().is_none_or(|value| self.domain.contains(value)) {
            return Ok(());
        }
        let error = wrong_value(self.name, self.domain.description, &number.text());
        Err(Error::invalid(error))
    }
}

/// A field of `T` that holds a number.
#[derive(Debug)]
pub struct Property<T> {
    pub rule: Rule,
    pub field: fn(&mut T) -> &mut dyn Number,
}

impl<T> Property<T> {
    pub const fn new(
        name: &'static str,
        domain: Domain,
        field: fn(&mut T) -> &mut dyn Number,
    ) -> Self {
        Self {
            rule: Rule::new(name, domain),
            field,
        }
    }

    pub fn check_all(properties: &[Self], mut owner: T) -> Result<(), Error> {
        for property in properties {
            property.rule.check((property.field)(&mut owner))?;
        }
        Ok(())
    }
}

/// A point, a direction or the factors of a scale.
pub const XYZ: &[Property<DVec3>] = &[
    Property::new("x", Domain::ANY, |vector| &mut vector.x),
    Property::new("y", Domain::ANY, |vector| &mut vector.y),
    Property::new("z", Domain::ANY, |vector| &mut vector.z),
];

#[inline]
pub fn check_vector(vector: DVec3) -> Result<(), Error> {
    if vector.as_vec3().is_finite() {
        return Ok(());
    }
    Property::check_all(XYZ, vector)
}

/// Any of the types in which a number is stored.
pub trait Number {
    /// `None` for an optional number that is not set.
    fn get(&self) -> Option<f64>;

    /// With `None`, an optional number is cleared and any other stays as it is.
    fn set(&mut self, value: Option<f64>);

    /// The shortest text that reads back as the same number.
    fn text(&self) -> String;
}

macro_rules! numbers {
    ($($number:ty)*) => {$(
        impl Number for $number {
            fn get(&self) -> Option<f64> {
                Some(*self as f64)
            }

            fn set(&mut self, value: Option<f64>) {
                *self = value.map_or(*self, |value| value as Self);
            }

            fn text(&self) -> String {
                self.to_string()
            }
        }
    )*};
}
numbers!(f32 f64 u32 u64 usize);

impl<T: Number + Default> Number for Option<T> {
    fn get(&self) -> Option<f64> {
        self.as_ref()?.get()
    }

    fn set(&mut self, value: Option<f64>) {
        match value {
            Some(_) => self.get_or_insert_default().set(value),
            None => *self = None,
        }
    }

    fn text(&self) -> String {
        self.as_ref().map(Number::text).unwrap_or_default()
    }
}

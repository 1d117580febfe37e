//! The span of time in which a group or a caption exists.

use orrery_geometry::input::Diagnostic;

use super::property::{Domain, Property};
use super::record::Record;
use super::timing::{Continuation, Period};
use crate::report::Error;

/// It includes `from` and not `to`, so one thing can take over from another with no frame of both.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lifetime {
    pub from: Option<f64>,
    pub to: Option<f64>,
}

impl Lifetime {
    pub const NUMBERS: &[Property<Self>] = &[
        Property::new("from", Domain::ANY, |lifetime| &mut lifetime.from),
        Property::new("to", Domain::ANY, |lifetime| &mut lifetime.to),
    ];

    pub fn contains(&self, time: f64) -> bool {
        self.from.is_none_or(|from| from <= time) && self.to.is_none_or(|to| time < to)
    }

    pub fn is_eternal(&self) -> bool {
        self.from.is_none() && self.to.is_none()
    }

    /// The time that is in both. It may end before it starts.
    pub(crate) fn intersection(self, other: Self) -> Self {
        Self {
            from: self.from.into_iter().chain(other.from).reduce(f64::max),
            to: self.to.into_iter().chain(other.to).reduce(f64::min),
        }
    }

    /// A time within it that is not before 0; `None` if there is none.
    pub fn middle(&self) -> Option<f64> {
        let start = self.from.unwrap_or(0.0).max(0.0);
        let middle = self.to.map_or(start, |to| start.midpoint(to));
        self.contains(middle)
            .then_some(middle)
            .filter(|&middle| middle >= 0.0)
    }

    /// The times at which it starts and ends, of those that it has.
    pub fn changes(&self) -> impl Iterator<Item = f64> + use<> {
        self.from.into_iter().chain(self.to)
    }

    pub(super) fn periods(&self) -> impl Iterator<Item = Period> + use<> {
        self.changes().map(|begin| Period {
            begin,
            ..Period::new(0.0, Continuation::Rest)
        })
    }

    pub fn check(&self) -> Result<(), Error> {
        Property::check_all(Self::NUMBERS, *self)?;
        match (self.from, self.to) {
            (Some(from), Some(to)) if to <= from => {
                let error = Diagnostic::error(format!(
                    "`to` must be later than `from`, found {from} to {to}"
                ));
                Err(Error::invalid(error.hint(
                    "`to` is the time at which it ends, not how long it lasts",
                )))
            }
            _ => Ok(()),
        }
    }

    pub fn describe(&self, record: Record) -> Record {
        record.with_properties(Self::NUMBERS, *self, Self::default())
    }
}

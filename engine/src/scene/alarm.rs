//! The one warning that a formula gives when it turns NaN or infinite.

use std::sync::atomic::{AtomicBool, Ordering};

use orrery_geometry::input::{Diagnostic, Place};

/// All the curves that one attribute makes share an alarm, so a `repeat` warns only once too.
#[derive(Debug)]
pub struct Alarm {
    /// The formula, as the message names it.
    subject: String,
    place: Option<Place>,
    is_raised: AtomicBool,
}

impl Alarm {
    pub fn new(subject: String, place: Option<Place>) -> Self {
        Self {
            subject,
            place,
            is_raised: AtomicBool::new(false),
        }
    }

    /// The warning that the formula comes to `value` at `time`, unless it has been given.
    pub fn raise(&self, value: f64, time: f64) -> Option<Diagnostic> {
        if self.is_raised.load(Ordering::Relaxed) || self.is_raised.swap(true, Ordering::Relaxed) {
            return None;
        }
        let message = format!(
            "{} comes to {value} at {} s; what it animates is hidden while it does",
            self.subject, time as f32
        );
        let mut warning = Diagnostic::warning(message).hint(
            "look for a division by zero, or a root of a negative number. \
             A camera or a render setting keeps a fixed value instead",
        );
        warning.place = self.place.clone().map(Box::new);
        Some(warning)
    }

    #[cold]
    pub fn log(&self, value: f64, time: f64) {
        if let Some(warning) = self.raise(value, time) {
            match warning.place {
                Some(place) => log::warn!(
                    "{}:{}: {}",
                    place.file.display(),
                    place.line,
                    warning.message
                ),
                None => log::warn!("{}", warning.message),
            }
        }
    }
}

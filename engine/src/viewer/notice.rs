//! The short message at the bottom of the view.

use std::time::{Duration, Instant};

use orrery_geometry::input::Diagnostic;

const SHOWN_FOR: Duration = Duration::from_secs(4);

/// Holds the latest message, and the time at which it expires.
#[derive(Default)]
pub struct Notice(Option<(String, Instant)>);

impl Notice {
    pub fn tell(&mut self, text: impl Into<String>) {
        self.0 = Some((text.into(), Instant::now() + SHOWN_FOR));
    }

    /// Shows the error, and also prints it to standard error.
    pub fn report(&mut self, error: &Diagnostic) {
        error.print();
        self.tell(error.to_string());
    }

    pub fn text(&self) -> Option<&str> {
        self.0.as_ref().map(|(text, _)| text.as_str())
    }

    pub fn expiry(&self) -> Option<Instant> {
        self.0.as_ref().map(|&(_, expiry)| expiry)
    }

    pub fn clear_if_expired(&mut self) {
        self.0.take_if(|(_, expiry)| *expiry <= Instant::now());
    }
}

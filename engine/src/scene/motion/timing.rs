//! From the clock to a place in a lap.

/// Past this, double precision has no room for the share of a lap.
pub(super) const MOST_LAPS: f64 = 1e15;

/// What happens at the end of a lap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repeat {
    /// It starts again.
    Again,
    /// It runs back, and then forth again.
    Bounce,
    /// It stays at the end.
    Once,
}

#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// Seconds to a lap; negative runs backwards.
    pub period: f64,
    /// Laps done at time 0.
    pub phase: f64,
    pub repeat: Repeat,
}

impl Timing {
    /// The whole laps done, and the share (0 to 1) of the current one.
    pub fn at(&self, time: f64) -> (f64, f64) {
        let laps = (time / self.period + self.phase).clamp(-MOST_LAPS, MOST_LAPS);
        match self.repeat {
            Repeat::Again => (laps.floor(), laps - laps.floor()),
            Repeat::Bounce => (0.0, 1.0 - (laps.rem_euclid(2.0) - 1.0).abs()),
            Repeat::Once if self.period < 0.0 => (0.0, (1.0 + laps).clamp(0.0, 1.0)),
            Repeat::Once => (0.0, laps.clamp(0.0, 1.0)),
        }
    }
}

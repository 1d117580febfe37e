//! The scene's time in the window.

const SLOWEST: f64 = 1.0 / 64.0;
pub const FASTEST: f64 = 1024.0;
const FRAMES_PER_SECOND: f64 = 60.0;

pub struct Clock {
    pub time: f64,
    /// Scene seconds to a real one; negative runs backwards.
    pub speed: f64,
    pub paused: bool,
}

impl Clock {
    pub fn new(time: f64) -> Self {
        Self {
            time,
            speed: 1.0,
            paused: false,
        }
    }

    pub fn advance(&mut self, seconds: f64) {
        if !self.paused {
            self.time += seconds * self.speed;
        }
    }

    pub fn multiply_speed(&mut self, factor: f64) {
        let speed = self.speed * factor;
        self.speed = speed.abs().clamp(SLOWEST, FASTEST).copysign(speed);
    }

    /// Pauses, and moves by that many frames of a sixtieth of a second.
    pub fn step(&mut self, frames: f64) {
        self.paused = true;
        self.time += frames * self.speed.abs() / FRAMES_PER_SECOND;
    }
}

//! The scene's time in the window.

const SLOWEST: f64 = 1.0 / 64.0;
pub const FASTEST: f64 = 1024.0;
const FRAMES_PER_SECOND: f64 = 60.0;

pub struct Clock {
    pub time: f64,
    /// Scene seconds per real second. A negative speed runs backwards.
    pub speed: f64,
    pub paused: bool,
    /// The seconds that have been played or stepped through since [`Clock::take_elapsed`].
    elapsed: f64,
}

impl Clock {
    pub fn new(time: f64) -> Self {
        Self {
            time,
            speed: 1.0,
            paused: false,
            elapsed: 0.0,
        }
    }

    pub fn advance(&mut self, seconds: f64) {
        if !self.paused {
            self.run(seconds * self.speed);
        }
    }

    pub fn multiply_speed(&mut self, factor: f64) {
        let speed = self.speed * factor;
        self.speed = speed.abs().clamp(SLOWEST, FASTEST).copysign(speed);
    }

    /// Pauses, and moves by that many frames of a sixtieth of a second.
    pub fn step(&mut self, frames: f64) {
        self.paused = true;
        self.run(frames * self.speed.abs() / FRAMES_PER_SECOND);
    }

    /// Goes back to the time 0 and the normal speed. A paused clock stays paused.
    pub fn reset(&mut self) {
        self.time = 0.0;
        self.speed = 1.0;
    }

    /// The seconds since the last call. A jump, as from a reset or the timeline, does not count.
    pub fn take_elapsed(&mut self) -> f64 {
        std::mem::take(&mut self.elapsed)
    }

    fn run(&mut self, seconds: f64) {
        self.time += seconds;
        self.elapsed += seconds;
    }
}

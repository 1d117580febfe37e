//! The scene's time in the window.

const SLOWEST: f64 = 1.0 / 64.0;
pub const FASTEST: f64 = 1024.0;
const FRAMES_PER_SECOND: f64 = 60.0;

pub struct Clock {
    pub time: f64,
    /// Scene seconds per real second. A negative speed runs backwards.
    pub speed: f64,
    pub paused: bool,
    /// The length of a scene that ends. Playing holds there, or at 0 if it runs backwards.
    pub end: Option<f64>,
    /// The seconds that have been played or stepped through since [`Clock::take_elapsed`].
    elapsed: f64,
}

impl Clock {
    pub fn new(time: f64) -> Self {
        Self {
            time,
            speed: 1.0,
            paused: false,
            end: None,
            elapsed: 0.0,
        }
    }

    pub fn advance(&mut self, seconds: f64) {
        if !self.is_playing() {
            return;
        }
        let seconds = seconds * self.speed;
        match self.stop() {
            Some(stop) if seconds.abs() >= (stop - self.time).abs() => {
                self.elapsed += stop - self.time;
                self.time = stop;
            }
            _ => self.run(seconds),
        }
    }

    pub fn is_playing(&self) -> bool {
        !self.paused && !self.has_ended()
    }

    /// Whether there is nothing left to play in the present direction.
    pub fn has_ended(&self) -> bool {
        self.stop()
            .is_some_and(|stop| (self.time - stop) * self.speed.signum() >= 0.0)
    }

    /// A scene that has ended is played again.
    pub fn play_or_pause(&mut self) {
        self.paused = self.is_playing();
        if let Some(end) = self.end.filter(|_| self.has_ended()) {
            self.time = if self.speed.is_sign_negative() {
                end
            } else {
                0.0
            };
        }
    }

    /// Jumps to `time`, and goes on playing only if it was playing.
    pub fn seek(&mut self, time: f64) {
        self.paused = !self.is_playing();
        self.time = time;
    }

    pub fn pause_at(&mut self, time: f64) {
        self.paused = true;
        self.time = time;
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

    /// The time at which playing in the present direction stops.
    fn stop(&self) -> Option<f64> {
        let end = self.end?;
        Some(if self.speed.is_sign_negative() {
            0.0
        } else {
            end
        })
    }

    fn run(&mut self, seconds: f64) {
        self.time += seconds;
        self.elapsed += seconds;
    }
}

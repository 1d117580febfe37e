//! Frame pacing: when the next frame is due, and the measured frame rate.

use std::time::{Duration, Instant};

/// The frame rate is the mean over this long.
const RATE_SPAN: Duration = Duration::from_millis(500);
/// The refresh rate that is assumed if the monitor reports a lower one, or none.
const LEAST_MILLIHERTZ: u32 = 60_000;
/// Just under 1, so that vertical sync sets the pace where the driver honours it.
const FRACTION_OF_PERIOD: f64 = 0.95;

pub struct Pacing {
    /// Frames per second. It is `None` while nothing moves.
    pub rate: Option<f64>,
    /// How long the latest frame took.
    pub frame_time: Duration,
    pub is_occluded: bool,
    /// When the last frame began.
    last_frame: Instant,
    is_moving: bool,
    next_frame: Option<Instant>,
    shortest_period: Duration,
    span_began: Instant,
    frames_in_span: u32,
}

impl Pacing {
    pub fn new() -> Self {
        let now = Instant::now();
        Self {
            rate: None,
            frame_time: Duration::ZERO,
            is_occluded: false,
            last_frame: now,
            is_moving: false,
            next_frame: Some(now),
            shortest_period: Duration::ZERO,
            span_began: now,
            frames_in_span: 0,
        }
    }

    pub fn set_refresh_rate(&mut self, millihertz: Option<u32>) {
        let hertz = f64::from(millihertz.unwrap_or(0).max(LEAST_MILLIHERTZ)) / 1000.0;
        self.shortest_period = Duration::from_secs_f64(FRACTION_OF_PERIOD / hertz);
    }

    /// Time that passed while nothing moved does not count.
    pub fn seconds_since_last_frame(&self, now: Instant) -> f64 {
        if self.is_moving {
            (now - self.last_frame).as_secs_f64()
        } else {
            0.0
        }
    }

    /// Asks for a frame as soon as the monitor could show one.
    pub fn soon(&mut self) {
        self.no_later_than(self.last_frame + self.shortest_period);
    }

    pub fn no_later_than(&mut self, deadline: Instant) {
        self.next_frame = Some(self.next_frame.map_or(deadline, |next| next.min(deadline)));
    }

    pub fn next_frame(&self) -> Option<Instant> {
        if self.is_occluded {
            None
        } else {
            self.next_frame
        }
    }

    pub fn take_due_frame(&mut self) -> bool {
        let is_due = self.next_frame().is_some_and(|due| due <= Instant::now());
        if is_due {
            self.next_frame = None;
        }
        is_due
    }

    /// Records a frame that has just been shown, and schedules the next if anything moves.
    pub fn count_frame(&mut self, began: Instant, is_moving: bool) {
        self.frame_time = began.elapsed();
        if !self.is_moving {
            self.span_began = began;
            self.frames_in_span = 0;
            self.rate = Some(
                self.frame_time
                    .max(self.shortest_period)
                    .as_secs_f64()
                    .recip(),
            );
        }

        self.frames_in_span += 1;
        let span = self.span_began.elapsed();
        if span > RATE_SPAN {
            self.rate = Some(f64::from(self.frames_in_span) / span.as_secs_f64());
            self.span_began = Instant::now();
            self.frames_in_span = 0;
        }

        self.last_frame = began;
        self.is_moving = is_moving;
        self.next_frame = None;
        if is_moving {
            self.soon();
        } else {
            self.rate = None;
        }
    }
}

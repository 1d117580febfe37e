//! Measures how long a frame takes to draw.
//!
//! A timer query does so without making the CPU wait. Where there is none to trust, the frame is
//! timed between two calls of `glFinish`. A software driver's queries do not cover all of its work.

use std::time::{Duration, Instant};

use super::context::{Gl, TimerQuery};
use super::driver::Driver;

pub(super) struct FrameTimer {
    query: Option<TimerQuery>,
    state: State,
}

enum State {
    Idle,
    /// The query began at this time, and its result has not been read.
    Pending(Instant),
    Measured(Duration),
}

impl FrameTimer {
    pub fn new(gl: &Gl, driver: &Driver) -> Self {
        let query = if driver.is_software {
            None
        } else {
            gl.timer_query()
        };
        Self {
            query,
            state: State::Idle,
        }
    }
    /// Whether the last measurement has been taken.
    pub fn is_idle(&self) -> bool {
        matches!(self.state, State::Idle)
    }

    pub fn begin(&mut self, gl: &Gl) {
        if self.query.is_none() {
            gl.context.finish();
        }
        self.state = State::Pending(Instant::now());
        if let Some(query) = &self.query {
            query.begin();
        }
    }

    pub fn end(&mut self, gl: &Gl) {
        if let Some(query) = &self.query {
            query.end();
        } else if let State::Pending(began) = self.state {
            gl.context.finish();
            self.state = State::Measured(began.elapsed());
        }
    }

    pub fn take(&mut self) -> Option<Duration> {
        let measured = match self.state {
            State::Idle => None,
            State::Measured(cost) => Some(cost),
            State::Pending(began) => {
                let cost = self.query.as_ref()?.result()?;
                if is_plausible(cost, began.elapsed()) {
                    Some(cost)
                } else {
                    log::info!("a timer query gave {cost:?}, so frames are timed with glFinish");
                    self.query = None;
                    None
                }
            }
        };
        self.state = State::Idle;
        measured
    }
}

/// Some drivers always answer 0, and some count in the wrong unit.
fn is_plausible(gpu_time: Duration, wall_time: Duration) -> bool {
    !gpu_time.is_zero() && gpu_time <= wall_time
}

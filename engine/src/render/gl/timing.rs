//! Measures how long a frame takes to draw.
//!
//! A timer query does so without making the CPU wait. Where there is none to trust, the frame is
//! timed between two calls of `glFinish`. A software driver's queries do not cover all of its work.

use std::time::{Duration, Instant};

use super::context::{Gl, TimerQuery};
use super::driver::Driver;
use super::{GlRenderer, Outcome};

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
}

/// Some drivers always answer 0, and some count in the wrong unit.
fn is_plausible(gpu_time: Duration, wall_time: Duration) -> bool {
    !gpu_time.is_zero() && gpu_time <= wall_time
}

impl GlRenderer {
    /// Calls `draw`, and times it if that `is_wanted` and the last measurement has been taken.
    pub fn timed_if(
        &mut self,
        is_wanted: bool,
        draw: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        if !is_wanted || !matches!(self.timer.state, State::Idle) {
            return draw(self);
        }
        let Some(query) = self.timer.query.take() else {
            self.finish()?;
            let began = Instant::now();
            draw(self)?;
            self.finish()?;
            self.timer.state = State::Measured(began.elapsed());
            return Ok(());
        };

        self.timer.state = State::Pending(Instant::now());
        query.begin();
        let drawn = draw(self);
        query.end();
        self.timer.query = Some(query);
        drawn
    }

    /// What the last timed frame cost, once that is known. Each measurement is given once.
    pub fn take_frame_time(&mut self) -> Option<Duration> {
        let timer = &mut self.timer;
        let measured = match timer.state {
            State::Idle => None,
            State::Measured(cost) => Some(cost),
            State::Pending(began) => {
                let cost = timer.query.as_ref()?.result()?;
                if is_plausible(cost, began.elapsed()) {
                    Some(cost)
                } else {
                    log::info!("a timer query gave {cost:?}, so frames are timed with glFinish");
                    timer.query = None;
                    None
                }
            }
        };
        timer.state = State::Idle;
        measured
    }
}

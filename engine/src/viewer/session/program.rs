//! A program that changes the scene before each frame.

use super::Session;
use crate::api::Scene;
use crate::report::Error;
use crate::viewer::stage::background::Background;

/// What [`Viewer::run`](crate::Viewer::run) tells the program before each frame.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FrameInput {
    /// The time on the window's clock, in seconds. The frame shows the scene at this time.
    pub time: f64,
    /// The seconds that the clock has run since the last frame: 0 while it is paused, except for
    /// a single step; scaled by its speed; and negative while it runs backwards.
    ///
    /// A reset or a drag of the timeline changes only [`time`](Self::time). After a stall, at most
    /// one second of real time is counted.
    pub delta_time: f64,
    /// The keys that were pressed since the last frame, in order.
    ///
    /// A key is named by the character that it types, in lower case, or else by a name such as
    /// `Space`, `Enter`, `ArrowUp` or `F5`. Auto-repeat, commands with Ctrl or Cmd, and typing in
    /// the inspector are left out. The window's own controls get the keys too.
    pub keys: Vec<String>,
}

impl FrameInput {
    /// Whether this key is among [`keys`](Self::keys), in any letter case.
    pub fn was_pressed(&self, key: &str) -> bool {
        let key = key.to_lowercase();
        self.keys
            .iter()
            .any(|pressed| pressed.to_lowercase() == key)
    }
}

/// What the program asks of [`Viewer::run`](crate::Viewer::run) after changing the scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrameOutput {
    /// Draw the frame, and call the program again before the next.
    Continue,
    /// Close the window.
    Close,
}

pub type Update<'a> = &'a mut dyn FnMut(&mut Scene, &FrameInput) -> Result<FrameOutput, Error>;

pub struct Program<'a> {
    update: Update<'a>,
    background: Background,
}

impl<'a> Program<'a> {
    pub fn new(update: Update<'a>, background: Background) -> Self {
        Self { update, background }
    }

    /// Like [`Session::advance`], but calls the program once the clock has moved on.
    pub fn advance(
        &mut self,
        session: &mut Session,
        seconds: f64,
        keys: Vec<String>,
    ) -> Result<(), Error> {
        session.advance_clock(seconds);
        let Some(stage) = &mut session.stage else {
            return Ok(());
        };
        let input = FrameInput {
            time: session.clock.time,
            delta_time: session.clock.take_elapsed(),
            keys,
        };

        let revision = stage.scene().prepared.id();
        let output = stage.change(input.time, |scene| (self.update)(scene, &input));
        if stage.scene().prepared.id() != revision {
            self.background.queue_lods(stage.scene());
        }
        session.update_stage(seconds);
        session.wants_to_quit |= !matches!(output, Ok(FrameOutput::Continue));
        output.map(drop)
    }
}

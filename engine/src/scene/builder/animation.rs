//! How a model plays a clip of its file.

use crate::scene::motion::Repeat;
use crate::scene::{Ease, Playback};

/// An animation clip of a glTF model, for [`Model::play`](crate::Model::play).
///
/// ```no_run
/// # use orrery_engine as orrery;
/// use orrery::{Clip, Model};
///
/// let fox = Model::file("fox.glb").play(Clip::named("Run").seconds(0.5));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Clip(pub(super) Playback);

impl Clip {
    /// The first clip of this name. It plays in a loop, at its own speed.
    ///
    /// As in a scene file, `"all"` or several names with commas between them play clips together.
    pub fn named(name: &str) -> Self {
        Self(Playback::of(name.into()))
    }

    /// The clip with this number, counted from 0, unless another has the number as its name.
    pub fn numbered(number: usize) -> Self {
        Self::named(&number.to_string())
    }

    /// The time that one lap takes. That may not be 0; if it is negative, the clip runs backwards.
    pub fn seconds(mut self, seconds: f64) -> Self {
        self.0.seconds = Some(seconds);
        self
    }

    /// The fraction of a lap that is done when it begins.
    pub fn phase(mut self, laps: f64) -> Self {
        self.0.timing.phase = laps;
        self
    }

    /// What happens at the end of a lap.
    pub fn repeat(mut self, repeat: Repeat) -> Self {
        self.0.timing.repeat = repeat;
        self
    }

    /// The time until which it holds its first pose.
    pub fn begin(mut self, seconds: f64) -> Self {
        self.0.timing.begin = Some(seconds);
        self
    }

    /// How each lap is spread over its time.
    pub fn ease(mut self, ease: Ease) -> Self {
        self.0.timing.ease = ease;
        self
    }
}

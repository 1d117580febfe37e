//! Particle emitters.

use crate::scene::{Animated, AnimationCurve, Colour, Emitter, GroupId};

/// Glowing particles that stream from a group's origin, as in a comet's tail.
#[derive(Clone, Debug)]
#[must_use]
pub struct Particles {
    pub(super) emitter: Animated<Emitter>,
    pub(super) seed: Option<u64>,
    pub(super) wind_source: Option<String>,
}

impl Particles {
    /// This many at any time, which is at least 1.
    pub fn new(count: u32) -> Self {
        Self {
            emitter: Emitter {
                count: count as usize,
                ..Emitter::new(GroupId::ROOT, 0)
            }
            .into(),
            seed: None,
            wind_source: None,
        }
    }

    /// The seconds for which each lasts: above 0, and 3 unless set.
    pub fn life(mut self, seconds: f64) -> Self {
        self.emitter.life = seconds;
        self
    }

    /// The size of each: above 0, and 0.2 unless set.
    pub fn size(mut self, size: f64) -> Self {
        self.emitter.size = size;
        self
    }

    /// The speed of each in a random direction: 0 or more, and 0.3 unless set.
    pub fn spread(mut self, speed: f64) -> Self {
        self.emitter.spread = speed;
        self
    }

    /// Blows them away from the world's origin at this speed.
    pub fn wind(mut self, speed: f64) -> Self {
        self.emitter.wind = speed;
        self
    }

    /// Has the wind blow from the group of this name.
    pub fn wind_from(mut self, group: &str) -> Self {
        self.wind_source = Some(group.into());
        self
    }

    /// The distance from the wind's source at which wind and brightness are as given. With 0, as
    /// unless set, they are so everywhere.
    pub fn reach(mut self, distance: f64) -> Self {
        self.emitter.reach = distance;
        self
    }

    /// The fraction of the group's own velocity that they keep; 0 unless set.
    pub fn inherit(mut self, fraction: f64) -> Self {
        self.emitter.inherit = fraction;
        self
    }

    /// White unless set.
    pub fn colour(mut self, colour: impl Into<Colour>) -> Self {
        self.emitter.colour = colour.into();
        self
    }

    /// Chooses their random directions. Unless set, each emitter of a scene has its own.
    pub fn seed(mut self, seed: u32) -> Self {
        self.seed = Some(seed.into());
        self
    }

    /// Whether each is drawn as a line, from where it is born to where it dies.
    pub fn streaks(mut self, streaks: bool) -> Self {
        self.emitter.streaks = streaks;
        self
    }

    /// Has one number follow a curve: `intensity`, `R`, `G`, `B`, `size`, `spread`, `wind`, `reach` or `inherit`.
    pub fn animate(mut self, property: &str, curve: AnimationCurve) -> Self {
        self.emitter.animate(property, curve);
        self
    }
}

//! Particle emitters.

use glam::Vec3;

use super::ids::GroupId;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Emitter {
    pub group: GroupId,
    /// The group that the wind blows from.
    pub source: GroupId,
    pub count: usize,
    pub life: f64,
    pub size: f64,
    /// Speed in a random direction.
    pub spread: f64,
    /// Speed away from the source.
    pub wind: f64,
    /// The distance from the source at which wind and brightness are as given; 0 for everywhere.
    pub reach: f64,
    /// The share of the emitter's own motion that particles keep.
    pub inherit: f64,
    pub colour: Vec3,
    pub seed: u64,
    /// Whether each particle is a whole line, from birth to death.
    pub streaks: bool,
}

impl Emitter {
    /// The straight pieces of one streak.
    pub const STREAK_PIECES: usize = 20;

    /// How many things it draws.
    pub fn pieces(&self) -> usize {
        if self.streaks {
            self.count * Self::STREAK_PIECES
        } else {
            self.count
        }
    }

    /// With the defaults of the scene format.
    pub fn new(group: GroupId, seed: u64) -> Self {
        Self {
            group,
            source: GroupId::ROOT,
            count: 500,
            life: 3.0,
            size: 0.2,
            spread: 0.3,
            wind: 0.0,
            reach: 0.0,
            inherit: 0.0,
            colour: Vec3::ONE,
            seed,
            streaks: false,
        }
    }
}

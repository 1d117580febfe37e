//! Particle emitters.

use super::animated::Animatable;
use super::colour::{Colour, colour_properties};
use super::ids::GroupId;
use super::property::{Domain, Property};

const COUNT: Domain = Domain::at_least(1.0, "a whole number of 1 or more").whole();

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
    /// The fraction of the emitter's own motion that particles keep.
    pub inherit: f64,
    pub colour: Colour,
    pub seed: u64,
    /// Whether each particle is a whole line, from birth to death.
    pub streaks: bool,
}

impl Emitter {
    /// These cannot be animated, since a change would give every particle another age.
    pub const POPULATION: &[Property<Self>] = &[
        Property::new("count", COUNT, |emitter| &mut emitter.count),
        Property::new("life", Domain::POSITIVE, |emitter| &mut emitter.life),
    ];
    pub const FLOW: &[Property<Self>] = &[
        Property::new("size", Domain::POSITIVE, |emitter| &mut emitter.size),
        Property::new("spread", Domain::NON_NEGATIVE, |emitter| {
            &mut emitter.spread
        }),
        Property::new("wind", Domain::ANY, |emitter| &mut emitter.wind),
        Property::new("reach", Domain::NON_NEGATIVE, |emitter| &mut emitter.reach),
        Property::new("inherit", Domain::FRACTION, |emitter| &mut emitter.inherit),
    ];

    /// The straight pieces of one streak.
    pub const STREAK_PIECES: usize = 20;

    /// How many things it draws.
    pub fn pieces(&self) -> usize {
        if self.streaks {
            self.count.saturating_mul(Self::STREAK_PIECES)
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
            colour: Colour::WHITE,
            seed,
            streaks: false,
        }
    }
}

impl Animatable for Emitter {
    const ANIMATABLE: &[&[Property<Self>]] =
        &[Self::FLOW, colour_properties!("", |emitter| emitter.colour)];
}

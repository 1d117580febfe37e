//! All that a frame shows besides its models: shadows, particles, trails, labels, captions and guides.

mod atlas;
pub(super) mod captions;
pub(super) mod coronas;
pub(super) mod guides;
mod label_atlas;
pub(super) mod labels;
mod light_view;
pub(super) mod particles;
mod shadows;
pub(super) mod stars;
pub(super) mod trails;

pub use atlas::Atlas;
pub use captions::GlyphQuad;
pub use coronas::CoronaSprite;
pub use guides::{AXIS_LENGTH, GuideVertex};
pub use label_atlas::Label;
pub use light_view::{LightView, MapKind};
pub use particles::{Particle, StreakVertex};
pub use shadows::{Lookup, MOST_ECLIPSERS, MOST_SHADOW_LIGHTS, ShadowSet, Shadows};
pub use stars::stars;
pub use trails::{
    TrailVertex, has_crowded_trails, has_feathered_trails, trail_colour, trail_opacity,
    trail_outline,
};

//! The steps of a transform. Each is a pure function of the time, in seconds.
//!
//! A [`Step`] is a constant translation, rotation or scale, or else holds a [`Motion`]. Each kind
//! of motion is one file here. The rest of the engine only asks a step questions, so it needs no
//! change when a kind is added.

mod animated_step;
mod clip;
mod control_points;
mod decomposition;
mod interface;
mod keyed_orientation;
mod open_orbit;
mod orbit;
mod orbit_description;
mod orientation;
mod path;
mod path_settings;
mod spin;
mod step;

mod track;
mod trs;

pub use animated_step::{AnimatedStep, AxisAngle};
pub use clip::{Clip, Player};
pub use control_points::{ControlPoints, Wander};
pub(super) use decomposition::Svd;
pub use interface::{Channels, Ellipse, Motion, PathPoint, Trajectory};
pub use keyed_orientation::KeyedOrientation;
pub use orbit_description::OrbitDescription;
pub use orientation::{Orientation, yaw_pitch_roll};
pub use path::Path;
pub use path_settings::{Pace, PathSettings, Track, TrackKind, Upright};
pub use step::Step;
pub use trs::Trs;

pub use super::timing::{Repeat, Timing};

//! A scene as plain data, and what it looks like at one time.
//!
//! The [`Graph`] is flat arrays, with every parent before its children. `motion` has the steps of a
//! transform, `pose` multiplies them out for all groups, and `view` does the same for a camera.
//! Nothing here knows of XML, files or OpenGL.

mod alarm;
mod animated;
mod animation_curve;
mod assembler;
pub mod builder;
mod camera;
mod caption;
mod changes;
mod choice;
mod colour;
pub mod conic;
mod curve_batch;
mod ease;
mod emitter;
mod graph;
mod ids;
mod import;
mod interned;
mod lifetime;
mod light;
pub mod limits;
mod material;
pub mod motion;
mod period;
pub mod pose;
mod presence;
pub mod property;
mod rearrangement;
mod record;
mod request;
mod schedule;
mod settings;
mod timed_text;
mod timing;
pub mod trace;
mod tree;
pub mod view;

pub use alarm::Alarm;
pub use animated::{Animatable, Animated, Naming, SAMPLE_SPACING};
pub use animation_curve::AnimationCurve;
pub use assembler::{Assembler, Name, TrailStyle, unknown_name};
pub use camera::{Camera, CameraKind, Lens, Shot};
pub use caption::{Anchor, Caption, ShownCaption};
pub use choice::Choice;
pub(crate) use choice::choices;
pub use colour::Colour;
pub use curve_batch::CurveBatch;
pub use ease::Ease;
pub use emitter::Emitter;
pub use graph::{Graph, Placement, Revision, Role, Trail};
pub use ids::{GroupId, MeshId, TextureId};
pub use import::Playback;
pub use interned::InternedList;
pub use lifetime::Lifetime;
pub use light::{Light, LightKind};
pub use material::{Atmosphere, ColourTerm, Corona, Map, Material};
pub use period::MOMENTS;
pub use rearrangement::Rearranged;
pub use record::Record;
pub use request::{MeshOptions, MeshRequest, MeshSource, TextureRequest};
pub use schedule::{KeyTime, Schedule};
pub use settings::{Settings, Shading, Sky};
pub use timed_text::{Calendar, DEFAULT_DECIMALS, NumberFormat, TextPart, TimedText};
pub use timing::{Continuation, FORMULA_EXCERPT, Period};
pub use tree::Tree;

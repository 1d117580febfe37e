//! A scene as plain data, and what it looks like at one time.
//!
//! The [`Graph`] is flat arrays, with every parent before its children. `motion` has the steps of a
//! transform, `pose` multiplies them out for all groups, and `view` does the same for a camera.
//! Nothing here knows of XML, files or OpenGL.

mod animated;
mod animation_curve;
mod assembler;
pub mod builder;
mod camera;
mod changes;
mod choice;
pub mod circle;
mod colour;
mod emitter;
mod graph;
mod ids;
mod interned;
mod light;
pub mod limits;
mod material;
pub mod motion;
mod period;
pub mod pose;
pub mod property;
mod rearrangement;
mod record;
mod request;
mod settings;
mod timing;
mod tree;
pub mod view;

pub use animated::Animated;
pub use animation_curve::AnimationCurve;
pub use assembler::{Assembler, Name, TrailStyle, unknown_name};
pub use camera::{Camera, CameraKind, Lens, Shot};
pub use choice::Choice;
pub(crate) use choice::choices;
pub use colour::Colour;
pub use emitter::Emitter;
pub use graph::{Graph, Placement, Role, Trail};
pub use ids::{GroupId, MeshId, TextureId};
pub use interned::InternedList;
pub use light::{Light, LightKind};
pub use material::{Atmosphere, Corona, Map, Material};
pub use rearrangement::Rearranged;
pub use record::Record;
pub use request::{MeshOptions, MeshRequest, MeshSource, TextureRequest};
pub use settings::{Settings, Shading, Sky};
pub use tree::Tree;

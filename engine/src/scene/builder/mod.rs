//! The library's types for describing a scene in code.
//!
//! They are plain data. `assembly` hands them to the same checked constructors that the XML reader
//! calls, so there is one set of defaults, limits and messages.

mod animation;
mod assembly;
mod camera;
mod caption;
mod group;
mod light;
mod material;
mod model;
mod motion;
mod particles;
mod scene;

pub use animation::Clip;
pub(crate) use assembly::Assembly;
pub use camera::Camera;
pub use caption::Caption;
pub use group::Group;
pub use light::Light;
pub use material::Material;
pub use model::Model;
pub use motion::{Orbit, Orientation, Path, Spin};
pub use particles::Particles;
pub use scene::SceneBuilder;

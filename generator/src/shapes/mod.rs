//! The shapes. Each is a plain description with a constructor that checks its arguments.

mod asteroid;
mod cuboid;
mod fitted;
mod isosurface;
mod number;
mod patch;
mod plane;
mod reshaped;
mod ring;
mod sphere;
mod subdivide;
mod swept;
mod terrain;
mod torus;
mod upright;
mod volume;

pub use asteroid::Relief;
pub(crate) use asteroid::{Asteroid, ROUGHNESS};
pub(crate) use cuboid::Cuboid;
pub(crate) use fitted::Fitted;
pub(crate) use isosurface::Isosurface;
pub(crate) use number::Number;
pub(crate) use patch::Patch;
pub(crate) use plane::Plane;
pub(crate) use reshaped::Reshaped;
pub(crate) use ring::Ring;
pub(crate) use sphere::Sphere;
pub(crate) use subdivide::Subdivide;
pub(crate) use swept::Swept;
pub(crate) use torus::Torus;
pub(crate) use upright::Upright;
pub(crate) use volume::{Boundary, Volume};

//! One shape to a file. Each is a plain description that reads itself from a recipe's arguments.

mod asteroid;
mod cone;
mod cuboid;
mod cylinder;
mod fitted;
mod isosurface;
mod patch;
mod plane;
mod reshaped;
mod ring;
mod sphere;
mod subdivide;
mod swept;
mod terrain;
mod torus;
mod volume;

pub use asteroid::Relief;
pub(crate) use asteroid::{Asteroid, ROUGHNESS};
pub(crate) use cone::Cone;
pub(crate) use cuboid::Cuboid;
pub(crate) use cylinder::Cylinder;
pub(crate) use fitted::Fitted;
pub(crate) use isosurface::Isosurface;
pub(crate) use patch::Patch;
pub(crate) use plane::Plane;
pub(crate) use reshaped::Reshaped;
pub(crate) use ring::Ring;
pub(crate) use sphere::Sphere;
pub(crate) use subdivide::{Subdivide, scheme_words};
pub(crate) use swept::Swept;
pub(crate) use torus::Torus;
pub(crate) use volume::Volume;

//! Curves, meshes and mesh files for Orrery. Nothing here knows about scenes or OpenGL.
//!
//! Space is right-handed with +Y up, and the front of a face is the side from which its corners run
//! counter-clockwise.

pub mod check;
pub mod curve;
pub mod formats;
pub mod input;
pub mod limits;
pub mod mesh;
#[doc(hidden)]
pub mod output;
pub mod random;
#[doc(hidden)]
pub mod rig;
pub mod srgb;
pub mod subdivision;

//! The viewer's camera: the user's control of it, and the cameras that the viewer makes itself.

pub mod cameras;
pub mod rig;

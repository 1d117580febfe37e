//! Which models are in view and in how much detail, and which one is under the pointer.

mod cull;
mod frustum;
mod impostor;
pub(super) mod layers;
mod pick;
mod placed;
mod round;
mod tasks;
#[cfg(test)]
mod tests;
mod vertex_lighting;
mod visible;

pub use cull::Culling;
pub use frustum::Frustum;
pub use impostor::{Impostor, Points};
pub use pick::pick;
pub use placed::Placed;
pub use visible::Visible;

//! What is worked out once for a scene, and not for each frame: batches, colours and framed cameras.

mod batches;
mod framing;
mod material;
mod prepared;

pub use batches::{Batch, Item};
pub use framing::{BoundingSphere, MOMENTS, stretch};
pub use material::ItemMaterial;
pub use prepared::PreparedScene;

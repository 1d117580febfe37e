//! What is worked out once for a scene, and not for each frame: batches, colours and framed cameras.

mod batches;
mod bodies;
mod circles;
mod deformed;
mod framing;
mod material;
mod prepared;
mod samplers;
mod sphere;

pub use batches::{Batch, Item};

pub use circles::{CHUNK, Circles};
pub use material::ItemMaterial;
pub use prepared::PreparedScene;
pub use sphere::{BoundingSphere, stretch};

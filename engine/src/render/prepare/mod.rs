//! What is worked out once for a scene, and not for each frame: batches, colours and framed cameras.

mod batches;
mod bodies;
mod conics;
mod deformed;
mod framing;
mod material;
mod palette;
mod prepared;
mod samplers;
mod sphere;

pub use batches::{Batch, Item};
pub use conics::{Conics, chunk_length};
pub use material::ItemMaterial;
pub use palette::{ImpostorColours, Palette, PaletteIndex, PaletteState};
pub use prepared::PreparedScene;
pub use sphere::{BoundingSphere, stretch};

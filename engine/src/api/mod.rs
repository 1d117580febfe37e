//! The library's [`Scene`] and [`Renderer`], which tie the lower layers together.
//!
//! `open` is the way in. It fills in a `request`, and `load` carries that out: it reads the graph,
//! loads the assets, prepares the scene for drawing and asks `lint` for advice. `nodes` walks a
//! scene, `changes` changes it, and `save` writes it out.

mod changes;
mod load;
mod node_table;
mod nodes;
mod open;
mod posed;
mod renderer;
mod request;
mod save;
mod scene;

pub use load::Loaded;
pub use node_table::NodeId;
pub use open::{Check, Counts};
pub use posed::PosedScene;
pub use renderer::{FrameStats, Renderer};
pub use request::{LoadOptions, Request};
pub use scene::Scene;

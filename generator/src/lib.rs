//! Orrery's model generator: shapes, the recipe grammar that names them, and its command line.
//!
//! ```
//! use orrery_generator::{Disk, Recipe};
//!
//! let recipe: Recipe = "box 2 1".parse().unwrap();
//! let model = recipe.build(&Disk, &mut Vec::new()).unwrap();
//! assert_eq!(model.mesh.volume(), 8.0);
//! ```

// Parts of the grammar serve only the help text. The default build finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[doc(hidden)]
pub mod arithmetic;
#[cfg(feature = "cli")]
pub mod cli;
mod grid;
mod implicit;
mod inputs;
mod patch_file;
mod recipe;
mod shapes;
mod spelling;
pub mod swp;

pub use inputs::{Disk, Inputs};
#[doc(hidden)]
pub use patch_file::read as read_patches;
pub use recipe::Recipe;
pub use shapes::Relief;
pub use spelling::{MAX_TYPOS, choices_hint, likely_name, name_hint, near_name, nearest_name};

// The name under which it was first released.
#[doc(hidden)]
pub use spelling::MAX_TYPOS as MOST_SLIPS;

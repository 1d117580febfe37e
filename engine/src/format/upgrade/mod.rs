//! A scene's text in the clean grammar, with its comments, for a file in any folder.

mod print;
mod relocate;
mod stray;

pub use print::print;
pub use relocate::{Relocation, relocate};

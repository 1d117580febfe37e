//! One grammar for naming a model: `sphere 1 10 10` on the command line, in a scene, or in a comment.

mod arguments;
mod description;
mod grammar;
mod print;
mod read;
mod recover;
mod typed;

pub(crate) use arguments::Arguments;
pub use description::Recipe;
use description::Shape;
pub(crate) use grammar::{GRAMMAR, Rule};

//! XML as people write it, parsed into a compact tree that remembers where everything stood.
//!
//! The parser is our own because the sloppy files that TinyXML accepts are refused by conforming
//! parsers, and because a general tree of a million bodies would take gigabytes.

mod lex;
mod parse;
mod print;
mod tree;

pub use lex::{element_span, value_span};
pub use parse::parse;
pub use print::print;
pub use tree::{Attribute, Form, NodeId, Tree};

#[cfg(test)]
mod tests;

//! XML as people write it, in a compact tree that remembers where everything stood.
//!
//! roxmltree is the parser. It refuses the sloppy files that the course's engines accept, so
//! `repair` first makes the text well formed and reports what is wrong with it. A roxmltree
//! document is also five times the size of its text, so the repaired text comes in `slice`s, which
//! `parse` hands to roxmltree on all cores and joins into one [`Tree`].

mod binary;
mod content;
mod entities;
mod indentation;
mod lex;
mod parse;
mod repair;
mod slice;
mod spans;
mod tree;

pub use content::{decode_content, unknown_reference};
pub use lex::name_end;
pub use parse::parse;
pub use spans::{ElementSpan, value_span};
pub use tree::{Attribute, Form, NodeId, StrayText, Tree};

#[cfg(test)]
mod tests;

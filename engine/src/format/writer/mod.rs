//! From a graph to a scene file in the clean grammar.
//!
//! `parts` describes each part as a record, `layout` puts those inside their groups, and `markup`
//! spells them as XML.

mod layout;
mod markup;
mod parts;

pub use layout::write;
pub use markup::{Markup, escape, spell_attribute};
pub use parts::FileNames;

//! From text to a scene graph, and back.
//!
//! Reading goes in stages, each with a folder: `xml` makes a tree of the text, `dialect` brings old
//! and sloppy forms into the clean `grammar`, and `reader` makes the graph. `edit` and `upgrade`
//! work on the same tree, whose nodes remember where in the text they stood.

pub mod dialect;
#[cfg(feature = "viewer")]
pub mod edit;
pub mod grammar;
pub mod preview;
pub mod reader;
pub mod source_map;
pub mod table;
pub mod upgrade;
pub mod writer;
pub mod xml;

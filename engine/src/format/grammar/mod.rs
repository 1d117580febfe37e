//! The clean scene grammar, as data. Warnings about unknown names and the XML Schema both come from it.

mod elements;
mod keys;
mod schema;

pub use elements::Tag;
pub use keys::{Key, Kind};
pub use schema::schema;

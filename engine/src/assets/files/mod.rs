//! Where a scene's files come from: the disk, the program itself, or edits not yet saved.
//!
//! Every file that is read or looked for is stamped first, so that the viewer knows what to watch.

mod listing;
mod search;
mod source;

pub use search::{Found, Lost};
pub use source::{BUILT_IN, Bundle, Files, IN_MEMORY, Stamp, TEAPOT, is_on_disk, lock};

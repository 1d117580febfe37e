//! What every reader shares: bytes to text, text to numbers, and messages that point into a file.

mod diagnostic;
mod encoding;
mod file;
#[doc(hidden)]
pub mod number;
mod source;
mod stamp;

pub use diagnostic::{Diagnostic, Place, Severity, quote};
pub use encoding::Encoding;
pub use file::read_file;
pub use source::Source;
pub use stamp::FileStamp;

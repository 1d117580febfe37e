//! SWP files: the curves and swept surfaces of MIT 6.837 and Aalto CS-C3100, with a few additions.

mod objects;
mod read;
mod surface;
mod track;

pub use objects::{CameraPath, Swp};
pub use track::{ControlPoint, Sample, Track};

// The name under which it was first released.
pub use track::ControlPoint as Control;

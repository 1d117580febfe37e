//! The curves of an SWP file that is opened by itself.

use std::sync::Arc;

use orrery_generator::swp::{Control, Sample};
use orrery_geometry::curve::Basis;
use orrery_geometry::input::Source;

/// An SWP file's curves, as something to draw and to edit.
#[derive(Clone)]
pub struct Sketch {
    pub source: Arc<Source>,
    pub curves: Vec<Vec<Sample>>,
    pub controls: Vec<Vec<Control>>,
    /// `None` for a curve that is no spline.
    pub bases: Vec<Option<Basis>>,
    /// Whether the file has a camera path.
    pub has_flight: bool,
}

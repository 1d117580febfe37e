//! The curves of an SWP file, or the control net of a patch file, that is opened by itself.

use std::sync::Arc;

use orrery_generator::swp::{Control, Sample};
use orrery_geometry::curve::{Basis, CubicBezier};
use orrery_geometry::input::Source;

/// An SWP file's curves, as something to draw and to edit; or a patch file's control points.
#[derive(Clone)]
pub struct Sketch {
    pub source: Arc<Source>,
    pub curves: Vec<Vec<Sample>>,
    pub controls: Vec<Vec<Control>>,
    /// `None` for a curve that is no spline.
    pub bases: Vec<Option<Basis>>,
    /// Whether the file has a camera path.
    pub has_flight: bool,
    /// Each patch as its four rows of control points.
    pub patches: Vec<[CubicBezier; 4]>,
}

impl Sketch {
    /// `None` if the file is wrong, which the making of its mesh reports.
    pub fn of_patches(source: Source) -> Option<Self> {
        Some(Self {
            patches: orrery_generator::read_patches(&source, &mut Vec::new()).ok()?,
            source: Arc::new(source),
            curves: Vec::new(),
            controls: Vec::new(),
            bases: Vec::new(),
            has_flight: false,
        })
    }
}

//! The three encodings of the depth buffer.

use glium::draw_parameters::ClipControlDepth;
use glium::{Depth, DepthTest};

use crate::render::{Frame, Technique};
use crate::scene::Lens;
use crate::scene::view::View;

/// Up to this ratio of far to near, 24 bits resolve a ten-thousandth of any distance.
pub(super) const MODEST_RANGE: f64 = 1500.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum DepthMode {
    /// OpenGL's own, as in the course.
    Standard,
    /// Reversed-Z: 1 at the near plane and 0 at the far one. In floating point its relative precision
    /// is nearly constant.
    Reversed,
    /// It is as precise, but each fragment writes its depth, which disables early depth tests. It is
    /// used if the driver has no clip control, as on a Mac, or the buffer is fixed-point.
    Logarithmic,
}

impl DepthMode {
    /// `farthest` is the depth of the farthest model in view.
    pub fn suiting(frame: &Frame, farthest: f32, can_reverse: bool) -> Self {
        let lens = frame.view.lens;
        if !frame.view.has_perspective() || !frame.allows(Technique::PreciseDepth) {
            Self::Standard
        } else if can_reverse && frame.is_modern() {
            Self::Reversed
        } else if f64::from(farthest).min(lens.far) / lens.near <= MODEST_RANGE {
            Self::Standard
        } else {
            Self::Logarithmic
        }
    }

    /// The value to clear the buffer to.
    pub fn farthest(self) -> f32 {
        if self == Self::Reversed { 0.0 } else { 1.0 }
    }

    /// Converts the CPU rasteriser's `inv_w`, which is 0 where nothing is drawn, to this encoding.
    pub fn store(self, view: &View, inv_w: &[f32], depths: &mut [f32]) {
        let Lens { near, far, .. } = view.lens;
        let pairs = depths.iter_mut().zip(inv_w);
        if self == Self::Logarithmic {
            let octaves = (far / near).log2() as f32;
            for (depth, &inv_w) in pairs {
                *depth = if inv_w > 0.0 {
                    -(inv_w * near as f32).log2() / octaves
                } else {
                    1.0
                };
            }
            return;
        }

        let (offset, slope) = if view.has_perspective() {
            (far, far * near)
        } else {
            (far - near, 1.0)
        };
        let [offset, slope] = [offset, slope].map(|term| (term / (far - near)) as f32);
        for (depth, &inv_w) in pairs {
            *depth = (offset - slope * inv_w).min(1.0);
        }
    }

    pub fn test(self, write: bool) -> Depth {
        let test = if self == Self::Reversed {
            DepthTest::IfMore
        } else {
            DepthTest::IfLess
        };
        Depth {
            test,
            write,
            ..Depth::default()
        }
    }

    /// Puts fragments at the far plane, where they pass only if nothing has been drawn.
    pub fn background_test(self) -> Depth {
        let test = if self == Self::Reversed {
            DepthTest::IfMoreOrEqual
        } else {
            DepthTest::IfLessOrEqual
        };
        Depth {
            test,
            range: (self.farthest(), self.farthest()),
            ..Depth::default()
        }
    }

    pub fn clip_range(self) -> ClipControlDepth {
        if self == Self::Reversed {
            ClipControlDepth::ZeroToOne
        } else {
            ClipControlDepth::NegativeOneToOne
        }
    }
}

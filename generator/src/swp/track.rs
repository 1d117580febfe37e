//! A curve of an SWP file, and its samples with their frames.

use std::ops::Range;

use glam::{DQuat, DVec3};
use orrery_geometry::curve::{
    AnalyticCurve, Basis, Curve, RotationMinimisingFrames, Spline, frame_from_up,
    sample_to_tolerance,
};
use orrery_geometry::input::Diagnostic;

/// Most samples on one curve, and on all curves of a file.
pub(super) const MAX_SAMPLES: usize = 5_000_000;
/// Adaptive samples cost far more to find.
const MAX_ADAPTIVE_SAMPLES: usize = 20_000;

#[derive(Clone, Debug)]
pub(super) enum Form {
    Spline(Spline),
    Analytic(AnalyticCurve),
}

/// A control point, and where its two or three numbers stand in the file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ControlPoint {
    /// The position.
    pub position: DVec3,
    /// The byte range of each coordinate.
    pub spans: Vec<Range<usize>>,
    /// The byte range of the whole entry, with its brackets and any tangent.
    pub entry: Range<usize>,
}

/// A point of a curve with its frame, which takes +X to the tangent, +Y to the normal and +Z to the binormal.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// The position.
    pub position: DVec3,
    /// The frame with which the curve leaves.
    pub frame: DQuat,
    /// At a corner, the frame with which it arrives.
    pub arriving: Option<DQuat>,
}

/// A curve as the file declares it.
#[derive(Clone, Debug)]
pub struct Track {
    pub(super) form: Form,
    /// Line segments per piece.
    pub(super) steps: usize,
    /// Declared in the plane z = 0.
    pub(super) flat: bool,
    /// Whether a surface swept along it is mitred at its corners.
    pub(super) sharp: bool,
    pub(super) controls: Vec<ControlPoint>,
    pub(super) declaration: Option<(Basis, Range<usize>)>,
}

impl Track {
    pub(super) fn new(form: Form, steps: usize, flat: bool) -> Self {
        Self {
            form,
            steps,
            flat,
            sharp: false,
            controls: Vec::new(),
            declaration: None,
        }
    }

    /// Its control points; none for circles, helices and knots.
    pub fn controls(&self) -> &[ControlPoint] {
        &self.controls
    }

    /// For a spline, its basis and the byte range of its number of points.
    pub fn declaration(&self) -> Option<(Basis, Range<usize>)> {
        self.declaration.clone()
    }

    pub(super) fn curve(&self) -> &dyn Curve {
        match &self.form {
            Form::Spline(spline) => spline,
            Form::Analytic(curve) => curve,
        }
    }

    pub(super) fn segments(&self) -> f64 {
        self.curve().pieces() as f64 * self.steps as f64
    }

    /// Samples at the file's STEPS, or else within `tolerance`.
    pub fn samples(&self, tolerance: Option<f64>) -> Result<Vec<Sample>, Diagnostic> {
        Ok(self.samples_at(&self.parameters(tolerance.map(|error| move |_| error), 0.0)?))
    }

    /// The tolerance may vary with the parameter, and holds for a swept profile of radius `reach`.
    pub(super) fn parameters(
        &self,
        tolerance: Option<impl Fn(f64) -> f64>,
        reach: f64,
    ) -> Result<Vec<f64>, Diagnostic> {
        let Some(tolerance) = tolerance else {
            return Ok((0..=self.segments() as usize)
                .map(|step| step as f64 / self.steps as f64)
                .collect());
        };
        let found = sample_to_tolerance(self.curve(), tolerance, reach, MAX_ADAPTIVE_SAMPLES)
            .ok_or_else(|| {
                Diagnostic::error(format!(
                    "this tolerance passes the limit of {MAX_ADAPTIVE_SAMPLES} samples on a curve"
                ))
                .hint("use a larger tolerance")
            })?;
        let thirds = || {
            (0..=3)
                .map(|third| self.curve().pieces() as f64 * f64::from(third) / 3.0)
                .collect()
        };
        Ok(if found.len() < 4 && self.curve().is_closed() {
            thirds()
        } else {
            found
        })
    }

    pub(super) fn samples_at(&self, parameters: &[f64]) -> Vec<Sample> {
        let curve = self.curve();
        let closed = curve.is_closed();
        let first_tangent = (0..curve.pieces())
            .find_map(|piece| curve.heading(piece, 0.0))
            .unwrap_or(DVec3::X);
        // Starting with the binormal nearest +Z makes a flat 3D curve agree with its 2D twin.
        let frames = RotationMinimisingFrames::new(curve, DVec3::Z.cross(first_tangent));
        let frame = |piece: usize, t: f64| {
            let transported = if closed {
                frames.closed_at(curve, piece, t)
            } else {
                frames.at(curve, piece, t)
            };
            let tangent = transported * DVec3::X;
            if self.flat {
                frame_from_up(tangent, DVec3::Z.cross(tangent))
            } else {
                transported
            }
        };
        let sample = |&u: &f64| {
            let (piece, t) = curve.locate(u);
            let corner = t == 0.0 && piece > 0 && curve.has_corner(piece);
            Sample {
                position: curve.point(u),
                frame: frame(piece, t),
                arriving: corner.then(|| frame(piece - 1, 1.0)),
            }
        };
        let mut samples: Vec<Sample> = parameters.iter().map(sample).collect();
        if let [first, .., last] = &mut samples[..]
            && closed
        {
            // The very same numbers at both ends make the seam watertight.
            last.position = first.position;
            if !curve.has_corner(0) {
                last.frame = first.frame;
            } else if self.sharp {
                first.arriving = Some(last.frame);
                *last = *first;
            }
        }
        samples
    }
}

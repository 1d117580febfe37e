//! A path's visible track, as short cylinders. Being ordinary instances, they follow a morphing path
//! with no mesh to rebuild.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use orrery_geometry::curve::Curve;

use super::Path;

#[derive(Clone, Copy)]
pub struct Track {
    pub radius: f64,
    /// The distance between two rails; `None` for one tube.
    pub gauge: Option<f64>,
}

/// Each end is a parameter of the curve and a distance to its right.
pub struct TrackPiece {
    path: Arc<Path>,
    ends: [(f64, f64); 2],
    radius: f64,
}

impl Track {
    pub fn pieces(self, path: &Arc<Path>) -> impl Iterator<Item = TrackPiece> {
        let spans = path.with_course(0.0, |course| course.spline.pieces());
        let steps = (360 / spans).max(24);
        (0..spans * steps).flat_map(move |step| {
            let from = step as f64 / steps as f64;
            let to = (step + 1) as f64 / steps as f64;
            let piece = |ends, radius| TrackPiece {
                path: path.clone(),
                ends,
                radius,
            };
            let rail = |side: f64| piece([(from, side), (to, side)], self.radius);
            match self.gauge.map(|gauge| gauge / 2.0) {
                Some(half) => [
                    Some(rail(-half)),
                    Some(rail(half)),
                    (step % 3 == 0)
                        .then(|| piece([(from, -half), (from, half)], 0.7 * self.radius)),
                ],
                None => [Some(rail(0.0)), None, None],
            }
            .into_iter()
            .flatten()
        })
    }
}

impl TrackPiece {
    pub fn moves(&self) -> bool {
        self.path.morphs()
    }

    /// Takes the cylinder of radius 1 from y = 0 to y = 1 to this piece.
    pub fn frame(&self, time: f64) -> DAffine3 {
        self.path.with_course(time, |course| {
            let frames = self.ends.map(|(u, _)| self.path.frame(course, u, 0.0));
            let [start, end] = [0, 1].map(|k| {
                course.spline.point(self.ends[k].0) + frames[k] * DVec3::Z * self.ends[k].1
            });
            let along = (end - start).normalize_or(frames[0] * DVec3::X);
            let across = along
                .cross(frames[0] * DVec3::Y)
                .normalize_or(along.any_orthonormal_vector());
            // A little overlap closes the wedge that opens on the outside of a bend.
            let overlap = along * (0.08 * self.radius);
            DAffine3::from_cols(
                across * self.radius,
                end - start + 2.0 * overlap,
                across.cross(along) * self.radius,
                start - overlap,
            )
        })
    }
}

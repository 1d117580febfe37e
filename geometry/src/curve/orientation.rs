//! Spherical Bézier curves through quaternions (after Shoemake, "Animating Rotation with Quaternion
//! Curves", 1985).

use glam::DQuat;

/// Spherical Bézier spans through orientation keys, each taken the short way round.
#[derive(Clone, Debug)]
pub struct QuaternionSpline(Vec<[DQuat; 4]>);

impl QuaternionSpline {
    /// Spans between unit `keys`, returning to the first if `closed`; `None` without keys.
    ///
    /// An inner control point is its key, rotated by the fraction `reach` of the rotation between the
    /// key's two neighbours. 1/6 gives the tangents of Catmull-Rom.
    pub fn new(keys: &[DQuat], closed: bool, reach: f64) -> Option<Self> {
        let count = keys.len() as isize;
        let key = |index: isize| {
            keys[if closed {
                index.rem_euclid(count)
            } else {
                index.clamp(0, count - 1)
            } as usize]
        };
        let handle = |at: isize, toward: isize| {
            let mut keys = [key(at - toward), key(at), key(at + toward)];
            // Signs follow the path, so that a turn of over 180 degrees across two spans keeps its way.
            for k in 1..3 {
                keys[k] = if keys[k].dot(keys[k - 1]) < 0.0 {
                    -keys[k]
                } else {
                    keys[k]
                }
            }
            let turn = keys[2] * keys[0].inverse();
            let axis = turn.xyz().try_normalize();
            let angle = 2.0 * turn.w.clamp(-1.0, 1.0).acos();
            axis.map_or(keys[1], |axis| {
                DQuat::from_axis_angle(axis, angle * reach) * keys[1]
            })
        };
        let spans = 0..(count - isize::from(!closed)).max(1);
        (count > 0).then(|| {
            Self(
                spans
                    .map(|k| [key(k), handle(k, 1), handle(k + 1, -1), key(k + 1)])
                    .collect(),
            )
        })
    }

    /// How many curves join the keys.
    pub fn pieces(&self) -> usize {
        self.0.len()
    }

    /// The orientation at `phase`, from 0 at the first key to 1 at the end.
    pub fn at(&self, phase: f64) -> DQuat {
        let along = phase.clamp(0.0, 1.0) * self.0.len() as f64;
        let span = (along as usize).min(self.0.len() - 1);
        // De Casteljau's algorithm, with slerp in place of lerp.
        let mut points = self.0[span];
        for remaining in (1..4).rev() {
            for k in 0..remaining {
                points[k] = points[k]
                    .slerp(points[k + 1], along - span as f64)
                    .normalize();
            }
        }
        points[0]
    }
}

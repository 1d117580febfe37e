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

    /// The same spline, but at rest between equal keys, where it would otherwise swing out and back.
    pub fn holding_equal_keys(mut self, closed: bool) -> Self {
        /// Above this cosine of half the angle between them, two keys differ only by rounding.
        const SAME: f64 = 1.0 - 1e-14;
        let count = self.0.len();
        for span in 0..count {
            let [start, _, _, end] = self.0[span];
            if start.dot(end).abs() < SAME {
                continue;
            }
            self.0[span] = [start, start, end, end];
            // The neighbouring spans come to rest too, so that the angular velocity is continuous.
            if closed || span > 0 {
                self.0[(span + count - 1) % count][2] = start;
            }
            if closed || span + 1 < count {
                self.0[(span + 1) % count][1] = end;
            }
        }
        self
    }

    /// How many curves join the keys.
    pub fn pieces(&self) -> usize {
        self.0.len()
    }

    /// The orientation at `phase`, from 0 at the first key to 1 at the end.
    pub fn at(&self, phase: f64) -> DQuat {
        let along = phase.clamp(0.0, 1.0) * self.0.len() as f64;
        let span = (along as usize).min(self.0.len() - 1);
        spherical_bezier(self.0[span], along - span as f64)
    }
}

/// The orientation at `t` (0 to 1) on a cubic Bézier curve of unit quaternions, by de Casteljau's
/// algorithm with slerp in place of lerp.
pub fn spherical_bezier(mut points: [DQuat; 4], t: f64) -> DQuat {
    for remaining in (1..4).rev() {
        for k in 0..remaining {
            points[k] = points[k].slerp(points[k + 1], t).normalize();
        }
    }
    points[0]
}

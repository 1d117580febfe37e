//! Rotation-minimising (Bishop) frames, by parallel transport. A frame is the rotation that takes +X
//! to the tangent, +Y to the normal (up) and +Z to the binormal.

use glam::{DMat3, DQuat, DVec3};

use super::Curve;

/// The table is refined until the tangent turns by less than this between entries, in radians.
const MAX_TURN: f64 = 0.05;
const MAX_DEPTH: u32 = 12;

/// The frame along the unit vector `tangent` whose +Y is nearest to `up`; any frame if they are parallel.
pub fn frame_from_up(tangent: DVec3, up: DVec3) -> DQuat {
    let binormal = [up, -DVec3::X * tangent.y.signum(), DVec3::Y]
        .into_iter()
        .map(|up| tangent.cross(up.normalize_or_zero()))
        .find(|binormal| binormal.length_squared() > 1e-18)
        .map_or(DVec3::Z, DVec3::normalize);
    DQuat::from_mat3(&DMat3::from_cols(
        tangent,
        binormal.cross(tangent),
        binormal,
    ))
    .normalize()
}

/// Rotates `frame` along the shortest arc from its tangent T0 to the new T1: by the quaternion
/// (T0 × T1, 1 + T0 · T1), normalised. If the tangent reverses, the frame turns about its normal.
#[inline]
fn parallel_transport(frame: DQuat, tangent: Option<DVec3>) -> DQuat {
    let Some(tangent) = tangent else { return frame };
    let old = frame * DVec3::X;
    let axis = old.cross(tangent);
    let w = 1.0 + old.dot(tangent);
    let turned = if w > 1e-9 {
        DQuat::from_xyzw(axis.x, axis.y, axis.z, w) * frame
    } else {
        frame * DQuat::from_rotation_y(std::f64::consts::PI)
    };
    turned.normalize()
}

/// Frames that do not twist about the tangent, tabulated so that any one is found directly.
#[derive(Clone, Debug)]
pub struct RotationMinimisingFrames {
    /// Each frame with the parameter from which it holds.
    table: Vec<(f64, DQuat)>,
    /// Each piece is cut into this many equal steps, which are then refined.
    steps: usize,
    /// Where each step starts in the table, and where the last ends. A search of the whole table
    /// would miss the cache several times.
    step_starts: Vec<u32>,
    twist: f64,
}

impl RotationMinimisingFrames {
    /// Starts with the normal as near to `up` as it can be.
    pub fn new(curve: &(impl Curve + ?Sized), up: DVec3) -> Self {
        let tangent = (0..curve.pieces()).find_map(|piece| curve.heading(piece, 0.0));
        let first = frame_from_up(tangent.unwrap_or(DVec3::X), up);
        let mut table = Vec::new();
        let mut frame = first;
        let steps = (64 / curve.pieces()).max(8);
        let mut step_starts = vec![0];
        let mut pending = Vec::new();
        for piece in 0..curve.pieces() {
            let mut t = 0.0;
            frame = parallel_transport(frame, curve.heading(piece, t));
            for step in 1..=steps {
                pending.push((step as f64 / steps as f64, 0));
                while let Some((next, depth)) = pending.pop() {
                    let tangent = curve.heading(piece, next);
                    let sharp = tangent
                        .is_some_and(|tangent| tangent.dot(frame * DVec3::X) < MAX_TURN.cos());
                    if sharp && depth < MAX_DEPTH {
                        pending.extend([(next, depth + 1), (next.midpoint(t), depth + 1)]);
                    } else {
                        table.push((piece as f64 + t, frame));
                        t = next;
                        frame = parallel_transport(frame, tangent);
                    }
                }
                step_starts.push(table.len() as u32);
            }
        }
        let up = first.inverse() * (parallel_transport(frame, tangent) * DVec3::Y);
        Self {
            table,
            steps,
            step_starts,
            twist: up.z.atan2(up.y),
        }
    }

    /// The angle about the tangent, in radians, between a closed curve's first and last frame (holonomy).
    pub fn twist(&self) -> f64 {
        self.twist
    }

    /// The frame at `t` along `piece` of the curve that this table was made for.
    pub fn at(&self, curve: &(impl Curve + ?Sized), piece: usize, t: f64) -> DQuat {
        let u = piece as f64 + t.min(1.0 - 1e-9);
        let step = ((u * self.steps as f64) as usize).min(self.step_starts.len() - 2);
        let [first, end] = [step, step + 1].map(|step| self.step_starts[step] as usize);
        let entries = self.table[first..end].iter();
        let passed = entries.take_while(|&&(start, _)| start <= u).count();
        let entry = (first + passed).max(1) - 1;
        parallel_transport(self.table[entry].1, curve.heading(piece, t))
    }

    /// Like [`RotationMinimisingFrames::at`], with the twist spread evenly over the curve so that
    /// a closed one joins up.
    pub fn closed_at(&self, curve: &(impl Curve + ?Sized), piece: usize, t: f64) -> DQuat {
        let fraction = (piece as f64 + t) / curve.pieces() as f64;
        self.at(curve, piece, t) * DQuat::from_rotation_x(-self.twist * fraction)
    }
}

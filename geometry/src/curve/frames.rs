//! Rotation-minimising frames. A frame is the rotation that takes +X to the direction of travel,
//! +Y to the normal (up) and +Z to the binormal.

use glam::{DMat3, DQuat, DVec3};

use super::Curve;

/// The table is refined until the heading turns by less than this between entries, in radians.
const GREATEST_TURN: f64 = 0.05;
const DEEPEST_REFINEMENT: u32 = 12;

/// The frame along the unit vector `heading` whose +Y is nearest to `up`; any frame if they are parallel.
pub fn frame_from_up(heading: DVec3, up: DVec3) -> DQuat {
    let side = [up, -DVec3::X * heading.y.signum(), DVec3::Y]
        .into_iter()
        .map(|up| heading.cross(up.normalize_or_zero()))
        .find(|side| side.length_squared() > 1e-18)
        .map_or(DVec3::Z, DVec3::normalize);
    DQuat::from_mat3(&DMat3::from_cols(heading, side.cross(heading), side)).normalize()
}

/// `frame` turned as little as can be to run along `heading`. A reversal turns about its own up.
fn carry(frame: DQuat, heading: Option<DVec3>) -> DQuat {
    let Some(heading) = heading else { return frame };
    let old = frame * DVec3::X;
    let axis = old.cross(heading);
    let scale = 1.0 + old.dot(heading);
    let turned = if scale > 1e-9 {
        DQuat::from_xyzw(axis.x, axis.y, axis.z, scale) * frame
    } else {
        frame * DQuat::from_rotation_y(std::f64::consts::PI)
    };
    turned.normalize()
}

/// Frames carried along a curve without twisting, tabulated so that any one is found directly.
#[derive(Clone, Debug)]
pub struct RotationMinimisingFrames {
    table: Vec<(f64, DQuat)>,
    twist: f64,
}

impl RotationMinimisingFrames {
    /// Starts with the normal as near to `up` as it can be.
    pub fn new(curve: &(impl Curve + ?Sized), up: DVec3) -> Self {
        let heading = (0..curve.pieces()).find_map(|piece| curve.heading(piece, 0.0));
        let first = frame_from_up(heading.unwrap_or(DVec3::X), up);
        let mut table = Vec::new();
        let mut frame = first;
        let steps = (64 / curve.pieces()).max(8);
        let mut pending = Vec::new();
        for piece in 0..curve.pieces() {
            let mut t = 0.0;
            frame = carry(frame, curve.heading(piece, t));
            pending.extend(
                (1..=steps)
                    .rev()
                    .map(|step| (step as f64 / steps as f64, 0)),
            );
            while let Some((next, depth)) = pending.pop() {
                let heading = curve.heading(piece, next);
                let sharp = heading
                    .is_some_and(|heading| heading.dot(frame * DVec3::X) < GREATEST_TURN.cos());
                if sharp && depth < DEEPEST_REFINEMENT {
                    pending.extend([(next, depth + 1), (next.midpoint(t), depth + 1)]);
                } else {
                    table.push((piece as f64 + t, frame));
                    t = next;
                    frame = carry(frame, heading);
                }
            }
        }
        let up = first.inverse() * (carry(frame, heading) * DVec3::Y);
        Self {
            table,
            twist: up.z.atan2(up.y),
        }
    }

    /// The roll about the direction of travel, in radians, with which a closed curve's frame comes back.
    pub fn twist(&self) -> f64 {
        self.twist
    }

    /// The frame at `t` along `piece` of the curve that this table was made for.
    pub fn at(&self, curve: &(impl Curve + ?Sized), piece: usize, t: f64) -> DQuat {
        let u = piece as f64 + t.min(1.0 - 1e-9);
        let entry = self.table.partition_point(|&(start, _)| start <= u).max(1) - 1;
        carry(self.table[entry].1, curve.heading(piece, t))
    }

    /// Like [`RotationMinimisingFrames::at`], with the twist spread evenly over the curve so that a closed one joins up.
    pub fn closed_at(&self, curve: &(impl Curve + ?Sized), piece: usize, t: f64) -> DQuat {
        let share = (piece as f64 + t) / curve.pieces() as f64;
        self.at(curve, piece, t) * DQuat::from_rotation_x(-self.twist * share)
    }
}

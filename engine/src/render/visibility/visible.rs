//! An item that has survived culling, and the keys by which such items are sorted.

use super::placed::Placed;
use crate::assets::MOST_LODS;

/// Of two concentric translucent shells, the larger is sorted nearer by this fraction of its radius.
const SHELL_BIAS: f32 = 1e-3;
/// This bit of a sort key puts translucent meshes after opaque ones.
pub(super) const TRANSLUCENT: u64 = 1 << 63;

/// An item that is drawn as a mesh.
#[derive(Clone, Copy, Debug)]
pub struct Visible {
    pub placed: Placed,
    pub item: u32,
    pub batch: u32,
    /// 0 is the full mesh.
    pub level: u8,
    /// Whether the faces to show run clockwise.
    pub mirrored: bool,
    /// Which of the frame's sets of shadow maps it receives from.
    pub shadow_set: u8,
    /// Its radius on screen.
    pub pixels: f32,
}

impl Visible {
    /// Whether the two can be instances of one draw call.
    pub fn matches(&self, other: &Self) -> bool {
        self.sort_key() == other.sort_key() && self.shadow_set == other.shadow_set
    }

    pub fn sort_key(&self) -> u64 {
        let mesh = u64::from(self.batch) * MOST_LODS as u64 + u64::from(self.level);
        2 * mesh + u64::from(self.mirrored)
    }

    /// Sorts back to front, as alpha blending requires.
    pub(super) fn translucent_sort_key(&self) -> u64 {
        let distance = (self.placed.centre.length() - SHELL_BIAS * self.placed.radius).max(0.0);
        // The bits of non-negative floats sort in the same order as the floats.
        TRANSLUCENT | u64::from(!distance.to_bits())
    }
}

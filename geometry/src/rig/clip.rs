//! An animation clip: keyframes for properties of nodes.

use std::sync::Arc;

/// One animation of a model, such as a walk cycle. It runs from time 0.
#[derive(Clone, Debug)]
pub struct Clip {
    /// The time of its last key.
    pub seconds: f64,
    /// No two of them animate the same property of the same node.
    pub channels: Vec<Channel>,
}

/// What a channel animates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Property {
    /// Three numbers to a value.
    Translation,
    /// A quaternion to a value, as x, y, z and w.
    Rotation,
    /// Three numbers to a value.
    Scale,
    /// One number for each morph target of the node's mesh.
    Weights,
}

/// How a value passes from one key to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Interpolation {
    /// It holds until the next key.
    Step,
    /// Linearly; for a rotation, by slerp.
    Linear,
    /// By a cubic Hermite spline. Each key has three values: an in-tangent, itself and an out-tangent.
    CubicSpline,
}

impl Interpolation {
    /// How many values each key has.
    pub fn values_per_key(self) -> usize {
        if self == Self::CubicSpline { 3 } else { 1 }
    }
}

/// The keys of one property of one node.
#[derive(Clone, Debug)]
pub struct Channel {
    /// Among the rig's nodes.
    pub node: usize,
    /// What it animates.
    pub property: Property,
    /// What happens between keys.
    pub interpolation: Interpolation,
    /// In seconds. There is at least one, and they increase. Channels may share them.
    pub times: Arc<[f64]>,
    /// The finite numbers of each value of each key, end to end.
    pub numbers: Vec<f32>,
}

impl Channel {
    /// How many numbers make one value.
    pub fn width(&self) -> usize {
        self.numbers.len() / (self.times.len() * self.interpolation.values_per_key())
    }
}

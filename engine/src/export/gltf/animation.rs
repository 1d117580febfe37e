//! All that changes, as one animation.

use glam::{DQuat, DVec3};
use gltf::json::animation::{Channel, Interpolation, Property, Sampler, Target};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Accessor, Index, Node};
use orrery_geometry::formats::GlbBuilder;

use super::pointers::{self, Pointer};
use crate::export::baking::{Baked, Key, MIN_INTERVAL, MorphWeights, Track};

#[derive(Default)]
pub(super) struct Animation {
    channels: Vec<Channel>,
    samplers: Vec<Sampler>,
    pointers: Vec<Pointer>,
}

fn target(node: Index<Node>, property: Property) -> Target {
    Target {
        node,
        path: Valid(property),
        extensions: None,
        extras: Default::default(),
    }
}

impl Animation {
    pub fn add(&mut self, file: &mut GlbBuilder, node: Index<Node>, motion: &Baked) {
        let target = |property| target(node, property);
        let vector = |value: DVec3| value.as_vec3().to_array();
        let quaternion = |value: DQuat| value.as_quat().normalize().to_array();
        let [translation, rotation, scale] =
            [Property::Translation, Property::Rotation, Property::Scale].map(target);
        self.add_channel(file, translation, &motion.translation, vector);
        self.add_channel(file, rotation, &motion.rotation, quaternion);
        self.add_channel(file, scale, &motion.scale, vector);
    }

    fn add_channel<T: Copy, const N: usize>(
        &mut self,
        file: &mut GlbBuilder,
        target: Target,
        keys: &[Key<T>],
        numbers: fn(T) -> [f32; N],
    ) {
        if keys.is_empty() {
            return;
        }
        let row = |key: &Key<T>| Key {
            time: key.time,
            value: numbers(key.value),
        };
        let rows: Vec<_> = keys.iter().map(row).collect();
        let sampler = self.add_sampler(file, &rows, write_rows);
        self.connect(sampler, target);
    }

    pub fn add_weights(
        &mut self,
        file: &mut GlbBuilder,
        node: Index<Node>,
        keys: &[Key<MorphWeights>],
    ) {
        if keys.is_empty() {
            return;
        }
        let sampler = self.add_sampler(file, keys, |file, keys| {
            let weights: Vec<f32> = keys.iter().flat_map(|key| key.value.values()).collect();
            file.floats(weights.into_iter().map(|weight| [weight]), None)
        });
        self.connect(sampler, target(node, Property::MorphTargetWeights));
    }

    fn connect(&mut self, sampler: Index<Sampler>, target: Target) {
        self.channels.push(Channel {
            sampler,
            target,
            extensions: None,
            extras: Default::default(),
        });
    }

    /// Has the property at `path`, a JSON pointer, follow the track, unless that is constant.
    pub fn add_pointer<const N: usize>(
        &mut self,
        file: &mut GlbBuilder,
        path: String,
        track: &Track<[f32; N]>,
    ) {
        if track.keys.is_empty() {
            return;
        }
        file.uses(pointers::EXTENSION);
        let sampler = self.add_sampler(file, &track.keys, write_rows);
        self.pointers.push(Pointer { path, sampler });
    }

    pub fn pointers(&self) -> &[Pointer] {
        &self.pointers
    }

    fn add_sampler<T: Copy + PartialEq>(
        &mut self,
        file: &mut GlbBuilder,
        keys: &[Key<T>],
        write_values: impl FnOnce(&mut GlbBuilder, &[Key<T>]) -> Index<Accessor>,
    ) -> Index<Sampler> {
        let mut pairs = keys.array_windows();
        let only_jumps = pairs.all(|[a, b]| a.time == b.time || a.value == b.value);
        let (interpolation, keys) = if only_jumps {
            (Interpolation::Step, as_steps(keys))
        } else {
            // Splines would need fewer keys, but Blender ignores their tangents.
            (Interpolation::Linear, with_ramps(keys))
        };
        let sampler = Sampler {
            input: file.bounded_floats(keys.iter().map(|key| [key.time]), None),
            output: write_values(file, &keys),
            interpolation: Valid(interpolation),
            extensions: None,
            extras: Default::default(),
        };
        Index::push(&mut self.samplers, sampler)
    }

    /// Returns the channels that [`pointers::add_channels`] must still add.
    pub fn finish(self, file: &mut GlbBuilder, name: String) -> Vec<Pointer> {
        if !self.samplers.is_empty() {
            file.root.push(json::Animation {
                name: Some(name),
                channels: self.channels,
                samplers: self.samplers,
                extensions: None,
                extras: Default::default(),
            });
        }
        self.pointers
    }
}

fn write_rows<const N: usize>(file: &mut GlbBuilder, keys: &[Key<[f32; N]>]) -> Index<Accessor> {
    file.floats(keys.iter().map(|key| key.value), None)
}

/// Keeps the last key of each time.
fn as_steps<T: Copy>(keys: &[Key<T>]) -> Vec<Key<T>> {
    let moments = keys.chunk_by(|a, b| a.time == b.time);
    moments.map(|moment| moment[moment.len() - 1]).collect()
}

/// glTF's times must increase, so each jump becomes a steep ramp that ends on time.
fn with_ramps<T: Copy>(keys: &[Key<T>]) -> Vec<Key<T>> {
    let mut ramped: Vec<Key<T>> = Vec::new();
    for moment in keys.chunk_by(|a, b| a.time == b.time) {
        if let ([before, _, ..], Some(previous)) = (moment, ramped.last()) {
            let earliest = previous.time.midpoint(before.time);
            let time = (before.time - MIN_INTERVAL as f32).max(earliest);
            let time = time.min(before.time.next_down());
            if time > previous.time {
                ramped.push(Key { time, ..*before });
            }
        }
        ramped.push(moment[moment.len() - 1]);
    }
    ramped
}

//! All of the motion, as one animation.

use glam::{DQuat, DVec3};
use gltf::json::animation::{Channel, Interpolation, Property, Sampler, Target};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index, Node};
use orrery_geometry::formats::GlbBuilder;

use crate::export::baking::{self, Baked};

#[derive(Default)]
pub(super) struct Animation {
    channels: Vec<Channel>,
    samplers: Vec<Sampler>,
}

impl Animation {
    pub fn add(&mut self, file: &mut GlbBuilder, node: Index<Node>, motion: &Baked) {
        let target = |property| Target {
            node,
            path: Valid(property),
            extensions: None,
            extras: Default::default(),
        };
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
        keys: &baking::Channel<T>,
        numbers: fn(T) -> [f32; N],
    ) {
        if keys.is_empty() {
            return;
        }
        let sampler = Sampler {
            input: file.bounded_floats(keys.iter().map(|key| [key.time]), None),
            output: file.floats(keys.iter().map(|key| numbers(key.value)), None),
            // Splines would need fewer keys, but Blender ignores their tangents.
            interpolation: Valid(Interpolation::Linear),
            extensions: None,
            extras: Default::default(),
        };
        let sampler = Index::push(&mut self.samplers, sampler);
        self.channels.push(Channel {
            sampler,
            target,
            extensions: None,
            extras: Default::default(),
        });
    }

    pub fn finish(self, file: &mut GlbBuilder, name: String) {
        let Self { channels, samplers } = self;
        if !channels.is_empty() {
            file.root.push(json::Animation {
                name: Some(name),
                channels,
                samplers,
                extensions: None,
                extras: Default::default(),
            });
        }
    }
}

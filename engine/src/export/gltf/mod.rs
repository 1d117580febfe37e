//! A scene as binary glTF.
//!
//! Each joint is a node, so a group is a short chain of them, and its last one has its name and its
//! models. A group that comes or goes has one more, whose scale is 0 while it is away.
//! Cameras hang from the root with their views baked, since glTF has no camera that chases.

mod animation;
mod lenses;
mod lights;
mod materials;
mod meshes;
mod notes;
mod pointers;

use std::ops::Range;

use ::gltf::json::scene::UnitQuaternion;
use ::gltf::json::{Accessor, Index, Node, Skin};
use animation::Animation;
use glam::DVec3;
use meshes::Meshes;
use orrery_geometry::formats::GlbBuilder;
use orrery_geometry::input::Diagnostic;

use super::baking::{
    Baked, Budget, Closeness, Joint, Key, Track, bake_camera, bake_joints, joints,
};
use super::job::Job;
use crate::render::effects::trail_colour;
use crate::render::prepare::{Item, PreparedScene};
use crate::report::Error;
use crate::scene::motion::Trs;
use crate::scene::{Graph, GroupId};

/// The node of the root group.
const TOP: u32 = 0;

/// The file's nodes. The first are those of the joints, in their order.
struct Hierarchy {
    file: GlbBuilder,
    animation: Animation,
    joints: Vec<Joint>,
    /// By group, its joints.
    chains: Vec<Range<u32>>,
}

/// The joints in the order of their groups, and the motion of each.
fn moving_joints(job: &Job, budget: &Budget) -> Result<(Vec<Joint>, Vec<Baked>), Error> {
    let graph = &job.scene.graph;
    let of_steps = joints(graph);
    let motions = bake_joints(graph, &of_steps, budget, &job.baker, job.progress)?;
    let mut moving: Vec<(Joint, Baked)> = of_steps.into_iter().zip(motions).collect();

    let mut visibility_joints = Vec::new();
    for (group, own) in (0..).map(GroupId).zip(&graph.groups) {
        if let Some(presence) = job.baker.presence(&job.presence, group)? {
            let range = own.steps.start..own.steps.start;
            visibility_joints.push((Joint { group, range }, scale_by(&presence)));
        }
    }
    // The sort is stable, so a visibility joint comes first in its chain and hides the group's paths too.
    // Only the top node stays ahead, since it holds the cameras.
    moving.splice(1..1, visibility_joints);
    moving.sort_by_key(|(joint, _)| joint.group);
    Ok(moving.into_iter().unzip())
}

fn scale_by(factor: &Track<f64>) -> Baked {
    let uniform = |key: &Key<f64>| Key {
        time: key.time,
        value: DVec3::splat(key.value),
    };
    Baked {
        rest: Trs {
            scale: DVec3::splat(factor.rest),
            ..Trs::IDENTITY
        },
        translation: Vec::new(),
        rotation: Vec::new(),
        scale: factor.keys.iter().map(uniform).collect(),
    }
}

impl Hierarchy {
    fn new(job: &Job, budget: &Budget) -> Result<Self, Error> {
        let graph = &job.scene.graph;
        let (joints, motions) = moving_joints(job, budget)?;

        let mut chains = Vec::with_capacity(graph.groups.len());
        let mut start = 0;
        for chain in joints.chunk_by(|a, b| a.group == b.group) {
            let end = start + chain.len() as u32;
            chains.push(start..end);
            start = end;
        }

        let mut hierarchy = Self {
            file: GlbBuilder::default(),
            animation: Animation::default(),
            joints,
            chains,
        };
        hierarchy.file.root.push(Node {
            name: Some(job.name()),
            ..Node::default()
        });
        for (index, motion) in (0..).zip(&motions).skip(1) {
            let group = hierarchy.joints[index as usize].group;
            let name = match graph.name_of(group) {
                Some(name) if index == hierarchy.node_of(group) => Some(name.into()),
                Some(name) => Some(format!("{name} pivot")),
                None => None,
            };
            hierarchy.add_moving(hierarchy.parent_of(graph, index), name, motion);
        }
        Ok(hierarchy)
    }

    /// The last node of the group's chain, whose world matrix is the group's.
    fn node_of(&self, group: GroupId) -> u32 {
        self.chains[group.index()].end - 1
    }

    fn parent_of(&self, graph: &Graph, joint: u32) -> u32 {
        let group = self.joints[joint as usize].group;
        if joint > self.chains[group.index()].start {
            return joint - 1;
        }
        self.node_of(graph.groups[group.index()].parent)
    }

    fn node(&mut self, index: u32) -> &mut Node {
        &mut self.file.root.nodes[index as usize]
    }

    fn add(&mut self, parent: u32, name: Option<String>, transform: &Trs) -> u32 {
        let Trs {
            translation,
            rotation,
            scale,
        } = *transform;
        let node = self.file.root.push(Node {
            name,
            translation: (translation != DVec3::ZERO).then(|| translation.as_vec3().into()),
            rotation: (rotation != Trs::IDENTITY.rotation)
                .then(|| UnitQuaternion(rotation.as_quat().normalize().into())),
            scale: (scale != DVec3::ONE).then(|| scale.as_vec3().into()),
            ..Node::default()
        });
        self.node(parent)
            .children
            .get_or_insert_default()
            .push(node);
        node.value() as u32
    }

    fn add_moving(&mut self, parent: u32, name: Option<String>, motion: &Baked) -> u32 {
        let node = self.add(parent, name, &motion.rest);
        self.animation.add(&mut self.file, Index::new(node), motion);
        node
    }

    fn add_models(&mut self, job: &Job, meshes: &mut Meshes) -> Result<(), Error> {
        for contents in meshes::contents(job.scene) {
            let Some(mesh) = meshes.of_contents(&mut self.file, &mut self.animation, &contents)?
            else {
                continue;
            };
            let item = job.scene.items[contents.items].first();
            let mut node = self.node_of(contents.group);
            if let Some(item) = item
                && let Some(inverse_binds) = meshes.inverse_binds(&mut self.file, item)
            {
                node = self.add_skinned(job, item, inverse_binds);
            } else if self.node(node).mesh.is_some() {
                node = self.add(node, None, &Trs::IDENTITY);
            }
            self.node(node).mesh = Some(mesh);

            if let Some(item) = item {
                let weights = job.baker.morph_weights(job.scene, item)?;
                self.node(node).weights =
                    Some(weights.rest.values()).filter(|rest| !rest.is_empty());
                self.animation
                    .add_weights(&mut self.file, Index::new(node), &weights.keys);
            }
        }
        Ok(())
    }

    /// The node for a skinned item. Its joints place it, so it lies in no other node.
    fn add_skinned(&mut self, job: &Job, item: &Item, inverse_binds: Index<Accessor>) -> u32 {
        let joints = job
            .scene
            .joint_groups(item)
            .map(|group| Index::new(self.node_of(group)));
        let skin = Skin {
            joints: joints.collect(),
            inverse_bind_matrices: Some(inverse_binds),
            skeleton: None,
            name: None,
            extensions: None,
            extras: Default::default(),
        };
        let skin = Some(self.file.root.push(skin));
        // glTF ignores this node's transform, except that its determinant decides the winding.
        let start = job.baker.span.start;
        let deformed = job.scene.deformed_by(item, start, |group| {
            job.scene.graph.world_matrix(group, start)
        });
        let is_mirrored =
            deformed.is_some_and(|deformed| deformed.typical_matrix().matrix3.determinant() < 0.0);
        let node = self.file.root.push(Node {
            skin,
            scale: is_mirrored.then_some([-1.0, 1.0, 1.0]),
            ..Node::default()
        });
        self.file.other_roots.push(node);
        node.value() as u32
    }

    /// Gives the nodes of models the names that they had in their own files.
    fn name_imported_nodes(&mut self, scene: &PreparedScene) {
        for model in &scene.graph.models {
            let asset = scene.assets.meshes[model.mesh.index()].as_ref();
            let nodes = asset
                .and_then(|asset| asset.rig.as_ref())
                .into_iter()
                .flat_map(|rig| &rig.nodes);
            for (index, own) in nodes.enumerate() {
                let node = self.node_of(scene.graph.group_of_node(model, Some(index)));
                self.node(node).name.clone_from(&own.name);
            }
        }
    }

    fn add_trails(&mut self, job: &Job, meshes: &mut Meshes) -> Result<(), Error> {
        let graph = &job.scene.graph;
        for (trail, points) in job.trails() {
            let mut chain = self.chains[trail.group.index()].clone();
            let Some(joint) =
                chain.find(|&joint| self.joints[joint as usize].range.contains(&trail.step))
            else {
                continue;
            };
            // The steps before a path in its joint are constant.
            let before = Joint {
                group: trail.group,
                range: self.joints[joint as usize].range.start..trail.step,
            };

            let name = graph
                .name_of(trail.group)
                .map_or("path".into(), |name| format!("{name} path"));
            let transform = before.at(graph, job.baker.span.start);
            let node = self.add(self.parent_of(graph, joint), Some(name), &transform);
            let colour = trail_colour(job.scene.shading(), trail);
            let mesh = meshes.of_line(&mut self.file, &points, colour)?;
            self.node(node).mesh = Some(mesh);
        }
        Ok(())
    }

    fn add_cameras(&mut self, job: &Job, budget: &Budget) -> Result<(), Error> {
        for camera in job.cameras() {
            let mut motion = bake_camera(&job.scene.graph, camera, budget, &job.baker)?;
            // The scale channel holds the zoom, which in glTF belongs to the lens.
            motion.rest.scale = DVec3::ONE;
            motion.scale.clear();

            // A group may have the same name, and importers would rename one of the two.
            let name = camera
                .name
                .as_ref()
                .map_or("camera".into(), |name| format!("{name} camera"));
            let node = self.add_moving(TOP, Some(name), &motion);
            let lens = lenses::add(job, camera, &mut self.file, &mut self.animation)?;
            self.node(node).camera = Some(lens);
        }
        Ok(())
    }

    fn add_lights(&mut self, job: &Job, budget: &Budget) -> Result<(), Error> {
        let mut described = Vec::new();
        for (index, light) in job.scene.graph.lights.iter().enumerate() {
            let name = Some(format!("light {}", index + 1));
            let motion = lights::motion(job, light, budget)?;
            let node = self.add_moving(self.node_of(light.group), name, &motion);
            let reference = serde_json::json!({ "light": index });
            let extensions = self.node(node).extensions.get_or_insert_default();
            extensions
                .others
                .insert(lights::EXTENSION.into(), reference);
            described.push(lights::describe(
                job,
                index,
                &mut self.file,
                &mut self.animation,
            )?);
        }

        if !described.is_empty() {
            self.file.uses(lights::EXTENSION);
            let extensions = self.file.root.extensions.get_or_insert_default();
            extensions.others.insert(
                lights::EXTENSION.into(),
                serde_json::json!({ "lights": described }),
            );
        }
        Ok(())
    }
}

pub(super) fn encode(job: &Job, notes: &mut Vec<Diagnostic>) -> Result<Vec<u8>, Error> {
    let budget = Budget::new(job.scene, &job.baker.span, Closeness::Cameras);
    let mut hierarchy = Hierarchy::new(job, &budget)?;
    let mut meshes = Meshes::new(job);
    hierarchy.add_models(job, &mut meshes)?;
    hierarchy.name_imported_nodes(job.scene);
    hierarchy.add_trails(job, &mut meshes)?;
    hierarchy.add_cameras(job, &budget)?;
    hierarchy.add_lights(job, &budget)?;
    notes.extend(notes::of_omissions(job));
    notes.extend(notes::of_pointers(hierarchy.animation.pointers()));

    let Hierarchy {
        mut file,
        animation,
        ..
    } = hierarchy;
    // Blender gives up on the whole file if a pointer animates a material that has no name.
    for (number, material) in (1..).zip(&mut file.root.materials) {
        material.name = Some(format!("material {number}"));
    }
    let pointers = animation.finish(&mut file, job.name());
    let mut bytes = Vec::new();
    let written = file.write(Index::new(TOP), &mut bytes);
    let complete = written.and_then(|()| pointers::add_channels(bytes, &pointers));
    Ok(complete.map_err(|cause| Diagnostic::error(format!("cannot write glTF: {cause}")))?)
}

//! A scene as binary glTF.
//!
//! Each joint is a node, so a group is a short chain of them, and its last one has its name and its
//! models. Cameras hang from the root with their views baked, since glTF has no camera that chases.

mod animation;
mod lights;
mod materials;
mod meshes;

use std::ops::Range;

use ::gltf::json::camera::{Orthographic, Perspective, Type};
use ::gltf::json::scene::UnitQuaternion;
use ::gltf::json::validation::Checked::Valid;
use ::gltf::json::{self, Index, Node};
use animation::Animation;
use glam::DVec3;
use meshes::Meshes;
use orrery_geometry::formats::GlbBuilder;
use orrery_geometry::input::Diagnostic;

use super::baking::{Baked, Budget, Closeness, Joint, bake_camera, bake_joints, joints};
use super::job::{Job, left_out};
use crate::render::effects::trail_colour;
use crate::report::Error;
use crate::scene::motion::Trs;
use crate::scene::{Graph, GroupId, Lens, Map, Shading, Shot};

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

impl Hierarchy {
    fn new(job: &Job, budget: &Budget) -> Result<Self, Error> {
        let graph = &job.scene.graph;
        let joints = joints(graph);
        let motions = bake_joints(graph, &joints, budget, &job.span, job.progress)?;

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
        for model in meshes::placed_models(job.scene) {
            let Some(mesh) = meshes.of_model(&mut self.file, &model)? else {
                continue;
            };
            let mut node = self.node_of(model.placement.group);
            if self.node(node).mesh.is_some() {
                node = self.add(node, None, &Trs::IDENTITY);
            }
            self.node(node).mesh = Some(mesh);
        }
        Ok(())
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
            let transform = before.at(graph, job.span.start);
            let node = self.add(self.parent_of(graph, joint), Some(name), &transform);
            let colour = trail_colour(job.scene.shading(), trail);
            let mesh = meshes.of_line(&mut self.file, &points, colour)?;
            self.node(node).mesh = Some(mesh);
        }
        Ok(())
    }

    fn add_cameras(&mut self, job: &Job, budget: &Budget) -> Result<(), Error> {
        let [width, height] = job.scene.size().map(f64::from);
        for camera in job.cameras() {
            let baked = bake_camera(&job.scene.graph, camera, budget, &job.span)?;
            // The scale channel holds the zoom, which glTF cannot animate.
            let mut motion = baked.motion;
            motion.rest.scale = DVec3::ONE;
            motion.scale.clear();

            // A group may have the same name, and importers would rename one of the two.
            let name = camera
                .name
                .as_ref()
                .map_or("camera".into(), |name| format!("{name} camera"));
            let node = self.add_moving(TOP, Some(name), &motion);
            let lens = self
                .file
                .root
                .push(lens(camera.name.clone(), baked.lens, width / height));
            self.node(node).camera = Some(lens);
        }
        Ok(())
    }

    fn add_lights(&mut self, job: &Job) {
        let mut described = Vec::new();
        for (index, light) in job.scene.graph.lights.iter().enumerate() {
            let name = Some(format!("light {}", index + 1));
            let node = self.add(self.node_of(light.group), name, &lights::transform(light));
            let reference = serde_json::json!({ "light": index });
            let extensions = self.node(node).extensions.get_or_insert_default();
            extensions
                .others
                .insert(lights::EXTENSION.into(), reference);
            described.push(lights::describe(job, light));
        }

        if !described.is_empty() {
            self.file.uses(lights::EXTENSION);
            let extensions = self.file.root.extensions.get_or_insert_default();
            extensions.others.insert(
                lights::EXTENSION.into(),
                serde_json::json!({ "lights": described }),
            );
        }
    }
}

fn lens(name: Option<String>, lens: Lens, aspect: f64) -> json::Camera {
    let znear = lens.near as f32;
    let zfar = lens.far as f32;
    let orthographic = lens.orthographic.map(|height| Orthographic {
        xmag: (aspect * height / 2.0) as f32,
        ymag: (height / 2.0) as f32,
        zfar,
        znear: znear.max(0.0),
        extensions: None,
        extras: Default::default(),
    });
    let perspective = orthographic.is_none().then(|| Perspective {
        aspect_ratio: Some(aspect as f32),
        yfov: lens.fov.to_radians() as f32,
        zfar: Some(zfar),
        znear,
        extensions: None,
        extras: Default::default(),
    });

    let kind = if perspective.is_some() {
        Type::Perspective
    } else {
        Type::Orthographic
    };
    json::Camera {
        name,
        orthographic,
        perspective,
        type_: Valid(kind),
        extensions: None,
        extras: Default::default(),
    }
}

pub(super) fn encode(job: &Job, notes: &mut Vec<Diagnostic>) -> Result<Vec<u8>, Error> {
    let budget = Budget::new(job.scene, &job.span, Closeness::Cameras);
    let mut hierarchy = Hierarchy::new(job, &budget)?;
    let mut meshes = Meshes::new(job.scene);
    hierarchy.add_models(job, &mut meshes)?;
    hierarchy.add_trails(job, &mut meshes)?;
    hierarchy.add_cameras(job, &budget)?;
    hierarchy.add_lights(job);
    notes.extend(note(job));

    let Hierarchy {
        mut file,
        animation,
        ..
    } = hierarchy;
    animation.finish(&mut file, job.name());
    let mut bytes = Vec::new();
    file.write(Index::new(TOP), &mut bytes)
        .map_err(|cause| Diagnostic::error(format!("cannot write glTF: {cause}")))?;
    Ok(bytes)
}

fn note(job: &Job) -> Option<Diagnostic> {
    let graph = &job.scene.graph;
    let batches = || job.scene.batches.iter();
    let has_map = |map: Map| {
        job.scene.shading() == Shading::Modern && batches().any(|batch| batch.map(map).is_some())
    };
    let zooms = graph.cameras.iter().any(|camera| {
        let fov = |shot: &Shot| graph.cameras[shot.camera].lens.fov;
        let mut flights = camera.shots.array_windows();
        camera.animates("fov") || flights.any(|[shot, next]| fov(shot) != fov(next))
    });

    left_out(
        "glTF",
        &[
            ("particles", !graph.emitters.is_empty()),
            (
                "atmospheres",
                batches().any(|batch| batch.state.has_atmosphere),
            ),
            ("coronas", !job.scene.coronas.is_empty()),
            ("the sky", graph.settings.sky.is_some()),
            (
                "the curves of animated materials and lights",
                graph.animates_appearance(),
            ),
            (
                "labels",
                job.guides && (graph.settings.labels || !graph.labels.is_empty()),
            ),
            ("night maps", has_map(Map::Night)),
            ("specular maps", has_map(Map::Specular)),
            ("a camera's zoom", zooms),
        ],
    )
}

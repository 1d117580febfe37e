//! Removing groups and giving them other parents. Parents must stay before their children, so both
//! copy the graph in a new order, and every id changes.

use orrery_geometry::input::{Diagnostic, quote};

use super::camera::Camera;

use super::graph::{Graph, Group, LaidTrack, Placement, Trail};
use super::ids::{GroupId, MaterialId, MeshId, TextureId};
use super::import::Import;
use crate::report::{Error, ErrorKind};

/// A graph, with the old index of each of its groups, meshes and textures.
pub struct Rearranged {
    pub graph: Graph,
    pub groups: Vec<usize>,
    pub meshes: Vec<usize>,
    pub textures: Vec<usize>,
}

/// From the indices of one list to those of a new one, which takes entries as they are asked for.
struct Renumbering {
    new_of_old: Vec<Option<u32>>,
    old_of_new: Vec<usize>,
}

impl Renumbering {
    fn new(old_length: usize) -> Self {
        Self {
            new_of_old: vec![None; old_length],
            old_of_new: Vec::new(),
        }
    }

    fn keep(&mut self, old: usize) -> u32 {
        *self.new_of_old[old].get_or_insert_with(|| {
            self.old_of_new.push(old);
            self.old_of_new.len() as u32 - 1
        })
    }

    fn kept<T: Clone>(&self, old: &[T]) -> Vec<T> {
        self.old_of_new
            .iter()
            .map(|&index| old[index].clone())
            .collect()
    }
}

impl Graph {
    /// The graph without `tops` and all that they hold. The root is not among them.
    pub fn without(&self, tops: &[GroupId]) -> Result<Rearranged, Error> {
        let is_removed = self.within(tops);
        let remaining = (0..self.groups.len()).filter(|&index| !is_removed[index]);
        Copier::new(self, remaining).copy()
    }

    /// The graph in which `group` is the last child of `parent`.
    pub fn reparented(&self, group: GroupId, parent: GroupId) -> Result<Rearranged, Error> {
        let is_moved = self.within(&[group]);
        if is_moved[parent.index()] {
            let error = Diagnostic::error("a node cannot be put inside itself");
            return Err(Error::new(ErrorKind::Cycle, error));
        }
        let (moved, others): (Vec<usize>, Vec<usize>) =
            (0..self.groups.len()).partition(|&index| is_moved[index]);

        let mut copier = Copier::new(self, others.into_iter().chain(moved));
        copier.new_parents = self
            .tracks_of(group)
            .chain([group])
            .map(|top| (top, parent))
            .collect();
        copier.copy()
    }

    /// For each group, whether it is one of `tops` or of their tracks, or lies inside one.
    fn within(&self, tops: &[GroupId]) -> Vec<bool> {
        let tracks = tops.iter().flat_map(|&top| self.tracks_of(top));
        self.subtrees(tops.iter().copied().chain(tracks))
    }
}

struct Copier<'a> {
    old: &'a Graph,
    new: Graph,
    new_parents: Vec<(GroupId, GroupId)>,
    groups: Renumbering,
    meshes: Renumbering,
    textures: Renumbering,
}

impl<'a> Copier<'a> {
    /// `order` has the groups to keep, starting with the root.
    fn new(old: &'a Graph, order: impl Iterator<Item = usize>) -> Self {
        let mut groups = Renumbering::new(old.groups.len());
        order.for_each(|index| _ = groups.keep(index));
        Self {
            old,
            new: Graph::default(),
            new_parents: Vec::new(),
            groups,
            meshes: Renumbering::new(old.meshes.len()),
            textures: Renumbering::new(old.textures.len()),
        }
    }

    fn copy(mut self) -> Result<Rearranged, Error> {
        self.copy_groups();
        self.copy_trails();
        self.copy_models();
        self.copy_cameras()?;
        self.copy_emitters()?;

        let old = self.old;
        for light in &old.lights {
            if let Some(group) = self.group(light.group) {
                let mut light = light.clone();
                light.group = group;
                self.new.lights.push(light);
            }
        }
        for caption in &old.captions {
            if let Some(group) = self.group(caption.group) {
                let mut caption = caption.clone();
                caption.group = group;
                self.new.captions.push(caption);
            }
        }
        self.new.shot_captions = old.shot_captions.clone();
        self.new.lifetimes = self.by_group(&old.lifetimes);
        self.new.animates_materials = old.animates_materials;
        self.new.names = self.by_group(&old.names);
        self.new.labels = self.by_group(&old.labels);
        self.new.settings = old.settings.clone();
        if let Some(texture) = self
            .new
            .settings
            .sky
            .as_mut()
            .and_then(|sky| sky.texture.as_mut())
        {
            *texture = TextureId(self.textures.keep(texture.index()));
        }
        self.new.meshes = self.meshes.kept(&old.meshes);
        self.new.textures = self.textures.kept(&old.textures);
        self.new
            .inherit_hidden((0..self.new.groups.len() as u32).map(GroupId));

        Ok(Rearranged {
            graph: self.new,
            groups: self.groups.old_of_new,
            meshes: self.meshes.old_of_new,
            textures: self.textures.old_of_new,
        })
    }

    /// `None` for a group that is left out.
    fn group(&self, old: GroupId) -> Option<GroupId> {
        self.groups.new_of_old[old.index()].map(GroupId)
    }

    fn copy_groups(&mut self) {
        for &index in &self.groups.old_of_new {
            let id = GroupId(index as u32);
            let old = &self.old.groups[index];
            let moved = self.new_parents.iter().find(|(top, _)| *top == id);
            let parent = self
                .group(moved.map_or(old.parent, |&(_, parent)| parent))
                .unwrap_or(GroupId::ROOT);

            let steps = &mut self.new.steps;
            let start = steps.len();
            steps.extend_from_slice(self.old.steps_of(id));
            self.new.groups.push(Group {
                parent,
                steps: start as u32..steps.len() as u32,
                ..old.clone()
            });
            if old.is_driven {
                self.new.driven.push(self.new.newest_group());
            }
        }
    }

    fn copy_trails(&mut self) {
        for trail in &self.old.trails {
            let Some(group) = self.group(trail.group) else {
                continue;
            };
            let position = trail.step - self.old.groups[trail.group.index()].steps.start;
            let step = self.new.groups[group.index()].steps.start + position;
            let track = trail.track.and_then(|track| {
                Some(LaidTrack {
                    group: self.group(track.group)?,
                    material: self.material(track.material),
                })
            });
            self.new.trails.push(Trail {
                group,
                step,
                track,
                ..*trail
            });
        }
        self.new.trails.sort_by_key(|trail| trail.group);
    }

    fn copy_models(&mut self) {
        for model in &self.old.models {
            if let Some(group) = self.group(model.group) {
                let mesh = MeshId(self.meshes.keep(model.mesh.index()));
                let material = self.material(model.material);
                let import = self.old.import_of(model).map(|import| Import {
                    // A model's nodes move together, so they still follow the first.
                    first_node: import.first_node.and_then(|first| self.group(first)),
                    ..import.clone()
                });
                let import = import.map(|import| self.new.add_import(import));
                self.new.models.push(Placement {
                    group,
                    mesh,
                    material,
                    import,
                });
            }
        }
    }

    fn material(&mut self, old: MaterialId) -> MaterialId {
        let mut material = self.old.materials[old.index()].clone();
        for texture in material.maps.iter_mut().flatten() {
            *texture = TextureId(self.textures.keep(texture.index()));
        }
        let hint = material.hash_hint();
        MaterialId(self.new.materials.add(material, hint))
    }

    fn copy_cameras(&mut self) -> Result<(), Error> {
        let old = &self.old.cameras;
        let mut numbers = Renumbering::new(old.len());
        for (index, camera) in old.iter().enumerate() {
            let Some(group) = self.group(camera.group) else {
                continue;
            };
            let target = self
                .group(camera.target)
                .ok_or_else(|| in_use(camera, "looks at it"))?;
            numbers.keep(index);
            let mut camera = camera.clone();
            (camera.group, camera.target) = (group, target);
            self.new.cameras.push(camera);
        }

        for tour in &mut self.new.cameras {
            for index in 0..tour.shots.len() {
                let Some(camera) = numbers.new_of_old[tour.shots[index].camera] else {
                    return Err(in_use(tour, "visits a camera in it"));
                };
                tour.shots[index].camera = camera as usize;
            }
        }
        Ok(())
    }

    fn copy_emitters(&mut self) -> Result<(), Error> {
        for emitter in &self.old.emitters {
            let Some(group) = self.group(emitter.group) else {
                continue;
            };
            let Some(source) = self.group(emitter.source) else {
                let error = Diagnostic::error(
                    "the node cannot be removed: the wind of some particles blows from it",
                );
                return Err(Error::new(
                    ErrorKind::InUse,
                    error.hint("remove the group with the particles too"),
                ));
            };
            let mut emitter = emitter.clone();
            (emitter.group, emitter.source) = (group, source);
            self.new.emitters.push(emitter);
        }
        Ok(())
    }

    /// Copies a list that is in the order of its groups.
    fn by_group<T: Clone>(&self, old: &[(GroupId, T)]) -> Vec<(GroupId, T)> {
        let kept = old
            .iter()
            .filter_map(|(group, entry)| Some((self.group(*group)?, entry.clone())));
        let mut entries: Vec<_> = kept.collect();
        entries.sort_by_key(|&(group, _)| group);
        entries
    }
}

fn in_use(camera: &Camera, how: &str) -> Error {
    let camera = match &camera.name {
        Some(name) => format!("the camera {}", quote(name)),
        None => "a camera".into(),
    };
    let error = Diagnostic::error(format!("the node cannot be removed: {camera} {how}"));
    Error::new(ErrorKind::InUse, error.hint("replace that camera first"))
}

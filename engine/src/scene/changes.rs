//! Changes to a finished graph that leave every id as it is. Each costs in proportion to the change.

use glam::DAffine3;
use orrery_geometry::input::Diagnostic;

use super::animated::Animated;
use super::camera::Shot;
use super::caption::Caption;
use super::graph::Graph;
use super::ids::{GroupId, MaterialId};
use super::limits;
use super::material::Material;
use super::motion::Step;
use super::property::check_vector;
use super::tree::Tree;
use crate::report::Error;

/// The lengths of a graph's lists, to which it can go back.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    pub groups: usize,
    pub names: usize,
    labels: usize,
    lifetimes: usize,
    captions: usize,
    shot_captions: usize,
    steps: usize,
    trails: usize,
    pub models: usize,
    imports: usize,
    pub meshes: usize,
    pub textures: usize,
    lights: usize,
    pub cameras: usize,
    emitters: usize,
    animates_materials: bool,
    revision: u64,
}

impl Graph {
    /// Replaces the steps of a group, which is not the root.
    pub fn set_transform(&mut self, group: GroupId, matrix: &DAffine3) -> Result<(), Error> {
        let axes = matrix.matrix3;
        for column in [axes.x_axis, axes.y_axis, axes.z_axis, matrix.translation] {
            check_vector(column)?;
        }
        if !self.groups[group.index()].is_driven {
            self.start_driving(group);
        }
        let step = self.groups[group.index()].steps.start;
        self.steps[step as usize].set_matrix(matrix);
        self.transforms_set += 1;
        Ok(())
    }

    /// Leaves the group with one step, for its matrix.
    fn start_driving(&mut self, group: GroupId) {
        if self.steps_of(group).iter().any(Step::is_partial) {
            // Poses must learn that these formulas can no longer hide the group.
            self.revision = Default::default();
        }
        self.replace_steps(group, [Step::IDENTITY]);
        // Removing its trails would move all later ones, so they stay, with no curve to show.
        for index in self.trails_of(group) {
            let trail = &mut self.trails[index];
            trail.step = self.groups[group.index()].steps.start;
            trail.shown = false;
            trail.track = None;
        }
        self.groups[group.index()].is_driven = true;
        self.driven.push(group);
    }

    /// The new steps go at the end of the list, so that no other group's have to move.
    fn replace_steps(&mut self, group: GroupId, steps: impl IntoIterator<Item = Step>) {
        let range = &mut self.groups[group.index()].steps;
        self.steps[range.start as usize..range.end as usize].fill(Step::IDENTITY);
        range.start = self.steps.len() as u32;
        self.steps.extend(steps);
        range.end = self.steps.len() as u32;
    }

    /// Turns each matrix that a program has set into plain steps, which files can hold.
    pub fn factor_matrices(&mut self) {
        for group in std::mem::take(&mut self.driven) {
            let matrix = self.apply_group(DAffine3::IDENTITY, group, 0.0);
            self.replace_steps(group, Step::factors(&matrix));
            self.groups[group.index()].is_driven = false;
        }
        self.revision = Default::default();
    }

    /// Gives a model those colours and numbers that `terms` has, which must have been checked.
    pub fn set_material_terms(&mut self, model: usize, terms: &Animated<Material>) {
        self.animates_materials |= !terms.is_constant();
        let id = &mut self.models[model].material;
        let mut material = self.materials[id.index()].clone();
        if material.is_partial() || terms.is_partial() {
            // Poses must learn which formulas can now hide the model's group.
            self.revision = Default::default();
        }
        material.set_terms(terms);
        *id = MaterialId(self.materials.replace(id.0, material));
    }

    /// Gives a shot its captions. One that has no `to` goes when the flight to the next shot starts.
    pub fn caption_shot(
        &mut self,
        shot: &mut Shot,
        captions: &[Animated<Caption>],
    ) -> Result<(), Error> {
        if captions.is_empty() {
            return Ok(());
        }
        let mut captions = captions.to_vec();
        for caption in &mut captions {
            caption.group = GroupId::ROOT;
            let from = *caption.lifetime.from.get_or_insert(0.0);
            let end = if from < shot.stay {
                shot.stay
            } else {
                shot.duration()
            };
            if from >= end {
                let error = Diagnostic::error(format!(
                    "a caption begins at {from} s, but its shot is over after {end} s"
                ));
                return Err(Error::invalid(
                    error.hint("its times count from the start of the shot"),
                ));
            }
            caption.lifetime.to.get_or_insert(end);
            caption.check()?;
        }

        // A program may set the same tour in every frame.
        let all = &mut self.shot_captions;
        let count = captions.len();
        let start = all
            .windows(count)
            .position(|known| known == captions)
            .unwrap_or(all.len());
        if start == all.len() {
            limits::check(start + count, limits::CAPTIONS, "captions")?;
            all.extend(captions);
        }
        shot.captions = [start as u32, (start + count) as u32];
        Ok(())
    }

    /// A track is hidden with its rider.
    pub fn set_hidden(&mut self, group: GroupId, is_hidden: bool, tree: &Tree) {
        let tops: Vec<GroupId> = self.tracks_of(group).chain([group]).collect();
        for top in &tops {
            self.groups[top.index()].is_hidden = is_hidden;
        }
        self.inherit_hidden(tree.with_descendants(tops));
    }

    /// Brings [`Self::hidden`] up to date for `groups`, among which parents come before children.
    pub fn inherit_hidden(&mut self, groups: impl IntoIterator<Item = GroupId>) {
        for id in groups {
            let group = &self.groups[id.index()];
            let is_hidden = group.is_hidden || (id != GroupId::ROOT && self.hides(group.parent));
            if is_hidden != self.hides(id) {
                self.hidden.resize(self.groups.len(), false);
                self.hidden[id.index()] = is_hidden;
            }
        }
    }

    /// Takes out all that is hidden. The groups stay, with their lights and cameras.
    pub fn drop_hidden_contents(&mut self) {
        let hidden = std::mem::take(&mut self.hidden);
        let is_shown = |group: GroupId| hidden.get(group.index()) != Some(&true);
        self.models.retain(|model| is_shown(model.group));
        self.emitters.retain(|emitter| is_shown(emitter.group));
        self.captions.retain(|caption| is_shown(caption.group));
        self.trails.retain(|trail| is_shown(trail.group));
        self.labels.retain(|&(group, _)| is_shown(group));
        if self.settings.labels {
            // An empty label keeps a group from being labelled by its name.
            let named = self.names.iter().filter(|(group, _)| !is_shown(*group));
            self.labels
                .extend(named.map(|&(group, _)| (group, String::new())));
            self.labels.sort_by_key(|&(group, _)| group.index());
        }
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            groups: self.groups.len(),
            names: self.names.len(),
            labels: self.labels.len(),
            lifetimes: self.lifetimes.len(),
            captions: self.captions.len(),
            shot_captions: self.shot_captions.len(),
            steps: self.steps.len(),
            trails: self.trails.len(),
            models: self.models.len(),
            imports: self.imports.len(),
            meshes: self.meshes.len(),
            textures: self.textures.len(),
            lights: self.lights.len(),
            cameras: self.cameras.len(),
            emitters: self.emitters.len(),
            animates_materials: self.animates_materials,
            revision: self.revision.0,
        }
    }

    /// Takes out whatever has been added since the checkpoint.
    pub fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.groups.truncate(checkpoint.groups);
        self.names.truncate(checkpoint.names);
        self.labels.truncate(checkpoint.labels);
        self.lifetimes.truncate(checkpoint.lifetimes);
        self.captions.truncate(checkpoint.captions);
        self.shot_captions.truncate(checkpoint.shot_captions);
        self.steps.truncate(checkpoint.steps);
        self.trails.truncate(checkpoint.trails);
        self.models.truncate(checkpoint.models);
        self.imports.truncate(checkpoint.imports);
        self.meshes.truncate(checkpoint.meshes);
        self.textures.truncate(checkpoint.textures);
        self.lights.truncate(checkpoint.lights);
        self.cameras.truncate(checkpoint.cameras);
        self.emitters.truncate(checkpoint.emitters);
        self.animates_materials = checkpoint.animates_materials;
        self.revision.0 = checkpoint.revision;
    }
}

//! The nodes of a model's file, as groups of the scene.
//!
//! A clip's channels become the steps of those groups. Posing, culling, shadows and the exports
//! therefore treat a bone as they treat a planet.

use std::sync::Arc;

use orrery_geometry::rig::{Node, Property, Rig, Transform};

use super::graph::{Graph, Group, Placement, Role};
use super::ids::{GroupId, ImportId};
use super::limits;
use super::motion::{Channels, Motion, Player, Step, Timing, Trs};
use super::record::Record;
use crate::report::Error;

/// Which clip a model is to play, and how.
#[derive(Clone, Debug)]
pub struct Playback {
    /// As [`ClipSummary::select`](orrery_geometry::formats::ClipSummary::select) reads it.
    pub clip: String,
    /// For one lap; `None` takes the clip's own length.
    pub seconds: Option<f64>,
    /// All but its period, for which `seconds` stands.
    pub timing: Timing,
}

/// What a model has beyond its mesh and its material, if it plays a clip or keeps its nodes.
#[derive(Clone, Debug, Default)]
pub struct Import {
    pub playback: Option<Playback>,
    /// The group of the rig's first node, which those of the others follow. It is set once the file is read.
    pub first_node: Option<GroupId>,
    pub player: Option<Arc<Player>>,
}

impl Playback {
    /// In a loop, at its own speed.
    pub fn of(clip: String) -> Self {
        Self {
            clip,
            seconds: None,
            timing: Timing::repeating(1.0),
        }
    }

    /// For a clip that takes `own_seconds`.
    pub fn timing(&self, own_seconds: f64) -> Timing {
        let own_seconds = Some(own_seconds).filter(|&seconds| seconds > 0.0);
        Timing {
            period: self.seconds.or(own_seconds).unwrap_or(1.0),
            ..self.timing
        }
    }

    pub fn check(&self) -> Result<(), Error> {
        self.timing(1.0).check()
    }

    /// Adds its attributes to a model's record.
    pub fn describe(&self, record: Record) -> Record {
        let record = record.with("animation", &self.clip);
        self.timing.describe(record.with_some("time", self.seconds))
    }
}

impl Graph {
    pub fn import_of(&self, model: &Placement) -> Option<&Import> {
        Some(&self.imports[model.import?.index()])
    }

    /// `None` if the model is at rest.
    pub fn player_of(&self, model: &Placement) -> Option<&Player> {
        self.import_of(model)?.player.as_deref()
    }

    /// The group of one of the model's nodes. With no `node`, it is the model's own group.
    #[inline]
    pub fn group_of_node(&self, model: &Placement, node: Option<usize>) -> GroupId {
        let Some(node) = node else { return model.group };
        let first = self.import_of(model).and_then(|import| import.first_node);
        first.map_or(model.group, |first| GroupId(first.0 + node as u32))
    }

    /// Each clip that is being played, with the group of its model.
    pub fn players(&self) -> impl Iterator<Item = (GroupId, &Player)> {
        // Few scenes have any, and this spares the others a walk over all their models.
        let models = if self.imports.is_empty() {
            &[]
        } else {
            &self.models[..]
        };
        models
            .iter()
            .filter_map(|model| Some((model.group, self.player_of(model)?)))
    }

    /// Whether any clip changes with time. One may only morph its model, and so move no group.
    pub fn plays_clips(&self) -> bool {
        let mut players = self
            .imports
            .iter()
            .filter_map(|import| import.player.as_ref());
        players.any(|player| player.period().is_some())
    }

    pub(super) fn add_import(&mut self, import: Import) -> ImportId {
        self.imports.push(import);
        ImportId(self.imports.len() as u32 - 1)
    }

    /// Fails if so many `nodes` would pass the limit on groups. Call it before [`Self::add_nodes`].
    pub fn check_room_for_nodes(&self, nodes: usize) -> Result<(), Error> {
        let groups = self.groups.len().saturating_add(nodes);
        limits::check(
            groups,
            limits::GROUPS,
            "groups, with the nodes of its models",
        )
    }

    /// Adds a group for each node of `rig`, inside the group of the model with this index.
    pub fn add_nodes(&mut self, model: usize, rig: &Rig, player: Option<Arc<Player>>) {
        let first = self.groups.len() as u32;
        for (index, node) in rig.nodes.iter().enumerate() {
            let parent = match index {
                0 => self.models[model].group,
                _ => GroupId(first + node.parent as u32),
            };
            let mut group = Group::new(parent, Role::Imported, self.steps.len() as u32);
            add_steps(index, node, player.as_ref(), &mut self.steps);
            group.steps.end = self.steps.len() as u32;
            self.groups.push(group);
        }

        let id = match self.models[model].import {
            Some(id) => id,
            None => self.add_import(Import::default()),
        };
        self.models[model].import = Some(id);
        self.imports[id.index()].first_node = Some(GroupId(first));
        self.imports[id.index()].player = player;
        self.revision = Default::default();
    }
}

fn add_steps(index: usize, node: &Node, player: Option<&Arc<Player>>, steps: &mut Vec<Step>) {
    let rest = match node.rest {
        Transform::Matrix(matrix) => return steps.extend(Step::factors(&matrix)),
        Transform::Factors {
            translation,
            rotation,
            scale,
        } => Trs {
            translation,
            rotation,
            scale,
        },
    };
    for (property, channels) in [
        (Property::Translation, Channels::TRANSLATION),
        (Property::Rotation, Channels::ROTATION),
        (Property::Scale, Channels::SCALE),
    ] {
        steps.extend(
            match player.and_then(|player| player.motion(index, property)) {
                Some(motion) if motion.moves() => Some(Step::of(motion)),
                // Exporters give every bone every channel, and most of those never change.
                Some(motion) => Step::part_of(&Step::of(motion).value(0.0), channels),
                None => Step::part_of(&rest, channels),
            },
        );
    }
}

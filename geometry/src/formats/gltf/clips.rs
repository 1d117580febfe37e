//! A file's animations.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use gltf::json::{Accessor, Index};
use serde_json::Value;

use super::damaged;
use super::document::Document;
use super::nodes::label;
use super::value::{list, whole};
use crate::formats::ClipSummary;
use crate::input::Diagnostic;
use crate::limits;
use crate::rig::{Channel, Clip, Interpolation, Property};

/// What the file declares of its clips. It reads no keys, and a damaged clip does no harm.
pub(super) fn summaries(document: &Document) -> Vec<ClipSummary> {
    let last_time = |sampler: &Value| {
        let accessor = &document.json["accessors"][whole(&sampler["input"])?];
        accessor["max"][0].as_f64()
    };
    let summary = |animation: &Value| {
        let name = animation["name"].as_str().filter(|name| !name.is_empty());
        let ends = list(&animation["samplers"]).iter().filter_map(last_time);
        ClipSummary {
            name: name.map(String::from),
            seconds: ends.fold(0.0, f64::max),
        }
    };
    let animations = list(&document.json["animations"]);
    animations.iter().map(summary).collect()
}

/// Every clip, with the file's own numbers for its nodes.
pub(super) fn read(document: &Document) -> Result<Vec<Result<Clip, Diagnostic>>, Diagnostic> {
    let animations = list(&document.json["animations"]);
    limits::check_count(
        declared_keys(document),
        limits::KEYS,
        "keys in one model's clips",
    )?;

    let mut reader = ClipReader {
        document,
        times: HashMap::default(),
    };
    let clips = animations.iter().map(|animation| reader.clip(animation));
    Ok(clips.collect())
}

/// Each channel gets its own copy of its keys, so a sampler counts as often as it is used, and at least once.
fn declared_keys(document: &Document) -> u64 {
    let length = |sampler: &Value, side: &str| {
        let accessor = whole(&sampler[side]).and_then(|index| document.root.accessors.get(index));
        accessor.map_or(0, |accessor| accessor.count.0)
    };
    let mut keys = 0u64;
    for animation in list(&document.json["animations"]) {
        let samplers = list(&animation["samplers"]);
        let mut uses = vec![0u64; samplers.len()];
        for channel in list(&animation["channels"]) {
            if let Some(count) = whole(&channel["sampler"]).and_then(|index| uses.get_mut(index)) {
                *count += 1;
            }
        }
        for (sampler, uses) in samplers.iter().zip(uses) {
            let own = length(sampler, "input").max(length(sampler, "output"));
            keys = keys.saturating_add(own.saturating_mul(uses.max(1)));
        }
    }
    keys
}

struct ClipReader<'a> {
    document: &'a Document<'a>,
    /// By accessor.
    times: HashMap<usize, Arc<[f64]>>,
}

fn accessor(sampler: &Value, side: &str) -> Result<Index<Accessor>, Diagnostic> {
    let index = whole(&sampler[side]).ok_or_else(|| damaged(format!("a sampler has no {side}")))?;
    Ok(Index::new(index as u32))
}

fn interpolation(sampler: &Value) -> Result<Interpolation, Diagnostic> {
    match sampler["interpolation"].as_str() {
        None | Some("LINEAR") => Ok(Interpolation::Linear),
        Some("STEP") => Ok(Interpolation::Step),
        Some("CUBICSPLINE") => Ok(Interpolation::CubicSpline),
        Some(_) => Err(damaged(format!(
            "there is no interpolation {}",
            sampler["interpolation"]
        ))),
    }
}

impl ClipReader<'_> {
    fn clip(&mut self, animation: &Value) -> Result<Clip, Diagnostic> {
        let samplers = list(&animation["samplers"]);
        let mut seconds = 0f64;
        for sampler in samplers {
            let times = self.times(accessor(sampler, "input")?)?;
            seconds = seconds.max(times[times.len() - 1]);
        }

        let mut channels = Vec::new();
        let mut animated = HashSet::default();
        for json in list(&animation["channels"]) {
            let sampler = whole(&json["sampler"]).and_then(|index| samplers.get(index));
            let sampler = sampler
                .ok_or_else(|| damaged(format!("there is no sampler {}", json["sampler"])))?;
            if let Some(channel) = self.channel(&json["target"], sampler)?
                && animated.insert((channel.node, channel.property))
            {
                channels.push(channel);
            }
        }
        Ok(Clip { seconds, channels })
    }

    /// `None` if it animates nothing that is shown, as a channel of an extension does.
    fn channel(&mut self, target: &Value, sampler: &Value) -> Result<Option<Channel>, Diagnostic> {
        let document = self.document;
        let property = match target["path"].as_str() {
            _ if target["node"].is_null() => return Ok(None),
            Some("translation") => Property::Translation,
            Some("rotation") => Property::Rotation,
            Some("scale") => Property::Scale,
            Some("weights") => Property::Weights,
            _ => return Ok(None),
        };
        let node = whole(&target["node"])
            .filter(|&node| node < document.root.nodes.len())
            .ok_or_else(|| damaged(format!("there is no node {}", target["node"])))?;
        let width = match property {
            Property::Translation | Property::Scale => 3,
            Property::Rotation => 4,
            Property::Weights => self.target_count(node)?,
        };
        if width == 0 {
            return Ok(None);
        }

        let interpolation = interpolation(sampler)?;
        let times = self.times(accessor(sampler, "input")?)?;
        let numbers = document.entries(accessor(sampler, "output")?)?.numbers;
        let wanted = times.len() * interpolation.values_per_key() * width;
        let what = || {
            format!(
                "the {} of {}",
                target["path"],
                label(&document.root.nodes, node)
            )
        };
        if numbers.len() != wanted {
            return Err(damaged(format!(
                "{} has {} keys, which need {wanted} numbers and have {}",
                what(),
                times.len(),
                numbers.len()
            )));
        }
        if !numbers.iter().all(|number| number.is_finite()) {
            return Err(damaged(format!("a key of {} is NaN or infinite", what())));
        }
        Ok(Some(Channel {
            node,
            property,
            interpolation,
            times,
            numbers: numbers.into_iter().map(|number| number as f32).collect(),
        }))
    }

    fn target_count(&self, node: usize) -> Result<usize, Diagnostic> {
        let Some(mesh) = self.document.root.nodes[node].mesh else {
            return Ok(0);
        };
        let primitives = self.document.get("mesh", mesh)?.primitives.iter();
        let counts = primitives.map(|primitive| primitive.targets.as_ref().map_or(0, Vec::len));
        Ok(counts.max().unwrap_or(0))
    }

    fn times(&mut self, accessor: Index<Accessor>) -> Result<Arc<[f64]>, Diagnostic> {
        if let Some(known) = self.times.get(&accessor.value()) {
            return Ok(known.clone());
        }
        let mut times = self.document.entries(accessor)?.numbers;
        let are_finite = times.iter().all(|time| time.is_finite());
        if times.is_empty() || !are_finite || !times.is_sorted() {
            return Err(damaged(format!(
                "the times of the keys in accessor {accessor} are missing or out of order"
            )));
        }
        // Exporters write a jump as two keys at one time. The earlier one moves back a little.
        for index in (1..times.len()).rev() {
            times[index - 1] = times[index - 1].min(times[index].next_down());
        }

        let times: Arc<[f64]> = times.into();
        self.times.insert(accessor.value(), times.clone());
        Ok(times)
    }
}

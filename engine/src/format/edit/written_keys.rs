//! An element's `key`s as they stand in the file, and how their times relate to the scene's clock.

use super::curves::Curves;
use super::splices::Refusal;
use super::structure::check_is_written;
use super::values::read_only_reason;
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{NodeId, Tree};
use crate::scene::motion::Repeat;
use crate::scene::{Choice, Ease, KeyTime, Schedule};

/// The times of keys are rounded to this many in a second.
const TICKS_PER_SECOND: f64 = 100.0;
/// In seconds.
pub const TICK: f64 = 1.0 / TICKS_PER_SECOND;

const EXPANDED: &str = "these keys come from a `repeat` or a `use`; change them in the file";

/// The keys of one element, each of which is written out with a plain time.
pub struct WrittenKeys {
    pub(super) nodes: Vec<NodeId>,
    pub schedule: Schedule,
}

/// The nearest time that a person would write for a key.
pub fn rounded_time(seconds: f64) -> f64 {
    (seconds * TICKS_PER_SECOND).round() / TICKS_PER_SECOND
}

/// The element's own `key`s that have a time.
pub(super) fn timed_keys(tree: &Tree, node: NodeId) -> impl Iterator<Item = NodeId> {
    tree.children(node)
        .filter(|&child| tree.tag(child) == Tag::Key && tree.attribute(child, Key::At).is_some())
}

/// The attribute's text, if it has any. An expression is refused.
fn plain_text(tree: &Tree, node: NodeId, key: Key) -> Result<Option<&str>, Refusal> {
    let Some(attribute) = tree.attribute(node, key) else {
        return Ok(None);
    };
    read_only_reason(tree, node, key).map_or(Ok(Some(tree.value(attribute).trim())), Err)
}

/// Its `loop` and `begin`, with no keys yet. Only the loaded scene knows the value of an expression.
fn empty_schedule(tree: &Tree, node: NodeId, curves: &Curves) -> Result<Schedule, Refusal> {
    let mut schedule = Schedule::new(Vec::new());
    if let Some(loaded) = curves.schedule() {
        schedule.repeat = loaded.repeat;
        schedule.begin = loaded.begin;
        return Ok(schedule);
    }
    let mode = plain_text(tree, node, Key::Loop)?.unwrap_or_default();
    let mut modes = Repeat::ALL.iter();
    if let Some(&(repeat, _)) = modes.find(|(_, name)| name.eq_ignore_ascii_case(mode)) {
        schedule.repeat = repeat;
    }
    schedule.begin = plain_text(tree, node, Key::Begin)?.and_then(|text| text.parse().ok());
    Ok(schedule)
}

impl WrittenKeys {
    pub(super) fn of(tree: &Tree, node: NodeId, curves: &Curves) -> Result<Self, Refusal> {
        check_is_written(tree, node)?;
        let nodes: Vec<NodeId> = timed_keys(tree, node).collect();
        let mut children = tree.children(node);
        let expands = children.any(|child| matches!(tree.tag(child), Tag::Use | Tag::Repeat));
        // A `use` in a light may hold just its colour.
        let loaded_count = curves.schedule().map_or(0, |loaded| loaded.keys.len());
        if expands && (tree.tag(node) == Tag::Orientation || loaded_count != nodes.len()) {
            return Err(EXPANDED.into());
        }

        let ease_of = |node| tree.value(tree.attribute(node, Key::Ease)?).parse().ok();
        let usual_ease: Ease = ease_of(node).unwrap_or_default();
        let mut schedule = empty_schedule(tree, node, curves)?;
        for &key in &nodes {
            let at = plain_text(tree, key, Key::At)?.and_then(|text| text.parse().ok());
            schedule.keys.push(KeyTime {
                at: at.ok_or("the time of a key is not a number")?,
                ease: ease_of(key).unwrap_or(usual_ease),
            });
        }
        Ok(Self { nodes, schedule })
    }

    /// The key that is within rounding of `time` on the scene's clock.
    pub fn index_at(&self, time: f64) -> Option<usize> {
        let local = self.schedule.local_time(time);
        let rounded = rounded_time(local);
        let ats = self.schedule.keys.iter().map(|key| key.at).enumerate();
        let near = ats.filter(|&(_, at)| at == rounded || (at - local).abs() <= TICK / 2.0);
        let nearest = near.min_by(|(_, a), (_, b)| (a - local).abs().total_cmp(&(b - local).abs()));
        nearest.map(|(index, _)| index)
    }

    /// The `at` of the key that `time` means, whether or not there is one yet.
    pub(super) fn at(&self, time: f64) -> f64 {
        match self.index_at(time) {
            Some(index) => self.schedule.keys[index].at,
            None => rounded_time(self.schedule.local_time(time)),
        }
    }

    /// How many keys lie before `time`, or within rounding of it.
    pub fn passed(&self, time: f64) -> usize {
        let at = self.at(time);
        self.schedule.keys.partition_point(|key| key.at <= at)
    }

    /// The time on the clock at which `at` falls in the first lap.
    pub(super) fn first_time(&self, at: f64) -> f64 {
        at + self.schedule.begin.unwrap_or(0.0)
    }

    /// Moves `time` to the exact time of the key at [`Self::at`], in the same lap.
    pub(super) fn snapped(&self, time: f64) -> f64 {
        let at = self.at(time);
        let miss = |time: f64| (at - self.schedule.local_time(time)).abs();
        // Local time runs backwards in half of a bounce, and jumps at the end of a lap.
        let candidates = [time, time + miss(time), time - miss(time)];
        let best = candidates
            .into_iter()
            .min_by(|&a, &b| miss(a).total_cmp(&miss(b)));
        best.unwrap_or(time)
    }
}

/// The times on the scene's clock that show each key in the first lap.
///
/// A loop is back at its start at the time of its last key, so that key is shown an instant earlier.
pub fn times_showing_keys(schedule: &Schedule) -> Vec<f64> {
    const INSTANT: f64 = 1e-9;
    let mut times: Vec<f64> = schedule.times().collect();
    if let (Repeat::Again, Some(last)) = (schedule.repeat, times.last_mut()) {
        *last -= INSTANT;
    }
    times
}

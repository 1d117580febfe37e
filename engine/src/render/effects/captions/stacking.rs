//! Keeps captions that share an anchor from overprinting.
//!
//! As in subtitle players, a caption takes the first free room from its anchor when it begins, and
//! keeps it until it ends, so none jumps when another comes or goes. A frame has no memory of earlier
//! ones, so it works that out again from the captions' lifetimes.

use std::ops::Range;

use crate::render::Frame;
use crate::scene::{Animated, Caption, ShownCaption};

const ANCHORS: usize = 9;
/// In pixels. Rounding must not keep a caption out of a gap of its own height.
const SLACK: f32 = 0.01;

/// A caption with its lifetime, cut to that of its group or shot. Times are on the scene's clock.
pub struct Cue<'a> {
    caption: &'a Animated<Caption>,
    /// What its own times count from.
    start: f64,
    from: f64,
    to: f64,
}

impl Cue<'_> {
    /// The caption as it looks now, or as it last did if it has ended.
    pub fn appearance(&self, frame: &Frame) -> Option<ShownCaption> {
        let time = frame.pose.time().min(self.to);
        self.caption.appearance_at(time, self.start)
    }

    /// Whether it is within its lifetime, in a group that shows.
    pub fn is_present(&self, frame: &Frame) -> bool {
        frame.pose.time() < self.to && !frame.hides(self.caption.group)
    }

    /// The index of its anchor's stack; `None` if an offset places it.
    fn stack(&self) -> Option<usize> {
        (!self.caption.has_offset()).then_some(self.caption.anchor as usize)
    }

    fn stacks_upwards(&self) -> bool {
        self.stack().is_some() && self.caption.anchor.alignment().y == 1.0
    }
}

/// The current captions, and the past ones that decided their places, in the order of stacking.
pub fn cues<'a>(frame: &Frame<'a>) -> Vec<Cue<'a>> {
    let time = frame.pose.time();
    let mut cues: Vec<_> = all_cues(frame)
        .filter(|cue| cue.from <= time && cue.from < cue.to)
        .enumerate()
        .collect();

    // Captions that begin together read downwards in the scene's order, also where a stack grows upwards.
    cues.sort_by_key(|(index, cue)| {
        let index = index.cast_signed();
        if cue.stacks_upwards() { -index } else { index }
    });
    cues.sort_by(|(_, a), (_, b)| a.from.total_cmp(&b.from));

    // A past caption matters if it was still there when one that matters began.
    let mut earliest = [time; ANCHORS];
    let mut needed = Vec::new();
    for (_, cue) in cues.into_iter().rev() {
        match cue.stack() {
            Some(stack) if cue.to > earliest[stack] => earliest[stack] = cue.from,
            None if cue.to > time => {}
            _ => continue,
        }
        needed.push(cue);
    }
    needed.reverse();
    needed
}

fn all_cues<'a>(frame: &Frame<'a>) -> impl Iterator<Item = Cue<'a>> {
    let graph = &frame.scene.graph;
    let cue = |caption: &'a Animated<Caption>, start: f64, earliest: f64, latest: f64| Cue {
        caption,
        start,
        from: caption
            .lifetime
            .from
            .map_or(earliest, |from| earliest.max(start + from)),
        to: caption
            .lifetime
            .to
            .map_or(latest, |to| latest.min(start + to)),
    };

    let own = graph.captions.iter().map(move |caption| {
        let of_group = graph.inherited_lifetime(caption.group);
        let earliest = of_group.from.unwrap_or(f64::NEG_INFINITY);
        cue(caption, 0.0, earliest, of_group.to.unwrap_or(f64::INFINITY))
    });
    let of_shot = frame.view.shot.into_iter().flat_map(move |shot| {
        let captions = graph.captions_of_shot(shot.captions).iter();
        captions.map(move |caption| cue(caption, shot.start, shot.start, f64::INFINITY))
    });
    own.chain(of_shot)
}

struct Slot {
    /// From the anchor, in the direction in which the stack grows.
    span: Range<f32>,
    /// When it becomes free.
    to: f64,
}

/// The slots that are taken at each anchor, nearest first.
#[derive(Default)]
pub struct Stacks([Vec<Slot>; ANCHORS]);

impl Stacks {
    /// Finds room for a text of `height`, `leading` apart from the next, and returns how far its top is
    /// below the anchor. Cues must come in the order of [`cues`].
    pub fn insert(&mut self, cue: &Cue, height: f32, leading: f32) -> f32 {
        let alone = -cue.caption.anchor.alignment().y * height;
        let Some(stack) = cue.stack() else {
            return alone;
        };
        let slots = &mut self.0[stack];
        slots.retain(|slot| slot.to > cue.from);

        // First fit. A caption in the middle of the frame starts half its height before the anchor.
        let first_start = if cue.stacks_upwards() { 0.0 } else { alone };
        let gap_start = |index: usize| {
            slots[..index]
                .last()
                .map_or(first_start, |slot| slot.span.end)
        };
        let room = height + leading;
        let fits = |&index: &usize| gap_start(index) + room <= slots[index].span.start + SLACK;
        let index = (0..slots.len()).find(fits).unwrap_or(slots.len());
        let start = gap_start(index);

        let span = start..start + room;
        slots.insert(index, Slot { span, to: cue.to });
        if cue.stacks_upwards() {
            alone - start
        } else {
            start
        }
    }
}

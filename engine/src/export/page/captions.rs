//! A page's captions: tracks of the appearance of each, and of the numbers in its text.

use serde_json::{Value, json};

use super::live_numbers;
use super::packing::packed_track;
use crate::export::baking::{COLOUR_TOLERANCE, SampleTimes, shot_spans};
use crate::export::job::Job;
use crate::report::Error;
use crate::scene::{Animated, Calendar, Camera, Caption, DEFAULT_DECIMALS, ShownCaption, TextPart};

/// The decimals of a day that tell the hour, and the minute.
const HOUR_DECIMALS: usize = 2;
const MINUTE_DECIMALS: usize = 4;

pub(super) fn of_scene(job: &Job) -> Result<Value, Error> {
    let graph = &job.scene.graph;
    let mut described = Vec::new();
    for caption in &graph.captions {
        let of_group = graph.inherited_lifetime(caption.group);
        let lifetime = caption.lifetime.intersection(of_group);
        let times = own_times(caption).during(lifetime);
        let shown_at = |time: f64| {
            let shown = caption.shown_at(time, 0.0);
            shown.filter(|_| lifetime.contains(time))
        };
        let mut own = describe(job, caption, &times, shown_at)?;
        own["from"] = json!(lifetime.from);
        described.push(own);
    }
    Ok(described.into())
}

/// The captions in the shots of a tour. The list is empty for any other kind of camera.
pub(super) fn of_tour(job: &Job, tour: &Animated<Camera>) -> Result<Value, Error> {
    let graph = &job.scene.graph;
    let (spans, lap) = shot_spans(tour);
    let mut described = Vec::new();
    for (shot, span) in tour.shots.iter().zip(spans) {
        let (start, length) = (span.start, span.end - span.start);
        for caption in graph.captions_of_shot(shot.captions) {
            let times = own_times(caption).during(caption.lifetime);
            let times = times.in_each_lap(&span, lap)?;
            let shown_at = |time: f64| {
                let own_time = time.rem_euclid(lap) - start;
                let is_under_way = (0.0..length).contains(&own_time);
                caption
                    .shown_at(time, time - own_time)
                    .filter(|_| is_under_way)
            };
            let mut own = describe(job, caption, &times, shown_at)?;
            own["from"] = json!(start + caption.lifetime.from.unwrap_or(0.0).max(0.0));
            own["lap"] = json!(lap);
            described.push(own);
        }
    }
    Ok(described.into())
}

/// Its breakpoints count from the start of its shot, if it is in one.
fn own_times(caption: &Animated<Caption>) -> SampleTimes {
    let mut times = SampleTimes::of_curves(caption);
    for curve in caption.text.curves() {
        times.add_curve(curve);
    }
    let lifetime = caption.lifetime;
    times.add_breakpoints(lifetime.from.map(|from| from + caption.fade));
    times.add_breakpoints(lifetime.to.map(|to| to - caption.fade));
    times
}

fn describe(
    job: &Job,
    caption: &Animated<Caption>,
    times: &SampleTimes,
    shown_at: impl Fn(f64) -> Option<ShownCaption>,
) -> Result<Value, Error> {
    let appearance_at = |time: f64| shown_at(time).as_ref().map(appearance).unwrap_or_default();
    let track = job.baker.track(times, COLOUR_TOLERANCE, appearance_at)?;

    let first_visible = track.keys.iter().find(|key| key.value != [0.0; 7]);
    let first_time = job.baker.span.start + first_visible.map_or(0.0, |key| f64::from(key.time));

    let mut parts = Vec::new();
    for part in &caption.text.0 {
        parts.push(match part {
            TextPart::Literal(text) => json!(text),
            TextPart::Number(curve, format) => {
                let decimals = match format.calendar {
                    Some(Calendar::Date) => HOUR_DECIMALS,
                    Some(Calendar::DateAndTime) => MINUTE_DECIMALS,
                    None => format.precision.unwrap_or(DEFAULT_DECIMALS),
                };
                let first = curve.at(first_time).unwrap_or(0.0);
                // A number that does not show needs no keys.
                let at = |time: f64| shown_at(time).and(curve.at(time)).unwrap_or(0.0);
                json!({
                    "number": live_numbers::track(&job.baker, times, decimals, first, at)?,
                    "decimals": decimals,
                    "trimsZeros": format.precision.is_none(),
                    "hasPlus": format.has_plus,
                    "padsWithZeros": format.pads_with_zeros,
                    "width": format.width,
                    "calendar": format.calendar.map(Calendar::name),
                })
            }
        });
    }
    Ok(json!({
        "group": caption.group.0,
        "alignment": caption.anchor.alignment().to_array(),
        "stacks": !caption.has_offset(),
        "appearance": packed_track(&track),
        "parts": parts,
    }))
}

fn appearance(caption: &ShownCaption) -> [f32; 7] {
    let [x, y] = caption.offset.to_array();
    let [red, green, blue] = caption.colour.to_array();
    [caption.size, x, y, red, green, blue, caption.opacity]
}

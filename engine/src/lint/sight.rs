//! Why the camera sees nothing.

use glam::{DVec2, DVec3};
use orrery_geometry::input::Diagnostic;

use super::seen::{Seen, as_attributes, note_at, rounded};
use crate::format::source_map::{Origin, SourceMap};
use crate::render::prepare::{MOMENTS, PreparedScene, stretch};
use crate::scene::Graph;
use crate::scene::motion::Channels;
use crate::scene::view::View;

/// A scene with more items than this is judged by an even choice of them.
const SAMPLED_ITEMS: usize = 500;
/// This many items in view, however small, make a picture.
const ENOUGH_ITEMS: usize = 32;
/// In pixels across.
const LEAST_SIZE: f64 = 2.0;
/// A model is shown well from this many of its radii away.
const GOOD_DISTANCE: f64 = 3.0;

/// From the most telling to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Hidden {
    AroundEye,
    PastFar,
    BeforeNear,
    TurnedAway,
    TooSmall,
    Flattened,
    Behind,
    Aside,
}

/// Some of the items that show at the first moment when any do, or else why none ever does.
pub(super) fn visible_items<'a>(
    scene: &'a PreparedScene,
    source_map: &SourceMap,
) -> Result<Vec<Seen<'a>>, Diagnostic> {
    let graph = &scene.graph;
    let has_other_content =
        scene.drawings().next().is_some() || scene.sketch.is_some() || !graph.emitters.is_empty();
    if scene.items.is_empty()
        && !has_other_content
        && graph.trails.is_empty()
        && graph.settings.sky.is_none()
    {
        let origin = (0..graph.groups.len()).find_map(|index| source_map.groups.get(index));
        let hint = "add one to a group: <models><model generate=\"sphere 1 32 16\"/></models>";
        return Err(note_at(
            source_map,
            origin,
            "there is nothing to see: the scene has no models",
            hint,
        ));
    }

    let pixels = DVec2::from(graph.settings.size.map(f64::from));
    let mut likeliest: Option<(Hidden, Seen)> = None;
    for time in MOMENTS {
        let view = View::of(graph, &graph.cameras[0], time);
        let mut visible = Vec::new();
        let mut specks = 0;
        for index in (0..scene.items.len()).step_by(scene.items.len().div_ceil(SAMPLED_ITEMS) | 1) {
            let seen = Seen::new(scene, source_map, index, view, time);
            match why_hidden(&seen, pixels) {
                None => visible.push(seen),
                Some(why) => {
                    specks += usize::from(why == Hidden::TooSmall);
                    if time == 0.0 && likeliest.as_ref().is_none_or(|(known, _)| why < *known) {
                        likeliest = Some((why, seen));
                    }
                }
            }
            if visible.len() + specks >= ENOUGH_ITEMS {
                return Ok(visible);
            }
        }
        if !visible.is_empty() {
            return Ok(visible);
        }
    }

    // Among so many, those that were not looked at may show.
    let is_sure = scene.items.len() <= SAMPLED_ITEMS
        || likeliest
            .as_ref()
            .is_some_and(|(why, _)| *why != Hidden::Aside && *why != Hidden::TooSmall);
    match likeliest {
        Some((why, seen)) if is_sure && !has_other_content => {
            Err(explain(scene, source_map, why, &seen, pixels))
        }
        _ => Ok(Vec::new()),
    }
}

fn depth_of(seen: &Seen) -> f64 {
    (seen.ball.centre - seen.view.eye).dot(seen.view.forward())
}

fn why_hidden(seen: &Seen, pixels: DVec2) -> Option<Hidden> {
    let Seen { view, ball, .. } = seen;
    if stretch(&seen.matrix)
        .to_array()
        .iter()
        .filter(|&&factor| factor == 0.0)
        .count()
        >= 2
    {
        return Some(Hidden::Flattened);
    }

    let depth = depth_of(seen);
    let sideways = (view.rotation.inverse() * (ball.centre - view.eye))
        .truncate()
        .abs();
    let half_view = pixels / 2.0 * view.pixel_size(depth + ball.radius, pixels.y);
    let shows_front = || seen.facets().any(|facet| facet.faces(view.eye));

    if depth + ball.radius < 0.0 {
        Some(Hidden::Behind)
    } else if (sideways - ball.radius).cmpgt(half_view).any() {
        Some(Hidden::Aside)
    } else if depth - ball.radius > view.lens.far {
        Some(Hidden::PastFar)
    } else if view.has_perspective() && !shows_front() && !seen.is_mirrored_sky() {
        Some(if seen.surrounds_eye() {
            Hidden::AroundEye
        } else {
            Hidden::TurnedAway
        })
    } else if depth + ball.radius < view.lens.near {
        Some(Hidden::BeforeNear)
    } else if 2.0 * ball.radius < LEAST_SIZE * view.pixel_size(depth, pixels.y) {
        Some(Hidden::TooSmall)
    } else {
        None
    }
}

/// The scale above the item that shrinks it most.
fn smallest_scale(
    scene: &PreparedScene,
    source_map: &SourceMap,
    seen: &Seen,
) -> Option<(DVec3, Option<Origin>)> {
    let graph: &Graph = &scene.graph;
    let steps = graph
        .ancestry(scene.items[seen.item].group)
        .flat_map(|group| graph.groups[group.index()].steps.clone());
    let scales = steps.filter_map(|step| {
        let value = graph.steps[step as usize].constant(Channels::SCALE)?;
        Some((value.scale, source_map.steps.get(step as usize)))
    });
    scales.min_by(|(a, _), (b, _)| {
        a.abs()
            .element_product()
            .total_cmp(&b.abs().element_product())
    })
}

fn explain(
    scene: &PreparedScene,
    source_map: &SourceMap,
    why: Hidden,
    seen: &Seen,
    pixels: DVec2,
) -> Diagnostic {
    let origins = source_map.camera(0);
    let Seen { view, ball, .. } = seen;
    let depth = depth_of(seen);
    let note = |origin: Option<Origin>, cause: String, hint: String| {
        let note = note_at(
            source_map,
            origin.or(seen.origin),
            format!("little or nothing can be seen: {cause}"),
            hint,
        );
        match (origin, seen.origin) {
            (Some(_), Some(model)) => note.also("the model", source_map.place(model)),
            _ => note,
        }
    };
    let move_along = |direction: DVec3| {
        let position = ball.centre
            + direction.normalize_or(DVec3::Z) * (GOOD_DISTANCE * ball.radius + view.lens.near);
        format!("<position {}/>", as_attributes("", position))
    };

    match why {
        Hidden::AroundEye => note(
            origins.position,
            "the camera is inside a model, which shows only from outside".into(),
            format!("try {}", move_along(-view.forward())),
        ),
        Hidden::PastFar => note(
            origins.projection,
            format!(
                "the model is {} away, past the far plane at {}",
                rounded(depth),
                view.lens.far
            ),
            format!("try far=\"{}\"", rounded(2.0 * (depth + ball.radius))),
        ),
        Hidden::BeforeNear => note(
            origins.projection,
            format!(
                "the model is {} away, before the near plane at {}",
                rounded(depth),
                view.lens.near
            ),
            format!(
                "try near=\"{}\"",
                rounded((depth - ball.radius).max(ball.radius / 10.0) / 2.0)
            ),
        ),
        Hidden::TurnedAway => {
            let front: DVec3 = seen.facets().map(|facet| facet.normal).sum();
            note(
                origins.position,
                "the camera sees only the backs of the model's faces, which are not drawn".into(),
                format!(
                    "turn the model over, or try {}",
                    move_along(front.normalize_or(DVec3::Y) + 0.5 * view.forward().with_y(0.0))
                ),
            )
        }
        Hidden::TooSmall => {
            let growth = depth.max(view.lens.near) * view.pixel_size(1.0, pixels.y) * pixels.y
                / (2.0 * GOOD_DISTANCE * ball.radius);
            let shrinking = smallest_scale(scene, source_map, seen)
                .filter(|(factors, _)| factors.abs().max_element() < 1.0);
            let (factors, origin) = shrinking.unwrap_or((DVec3::ONE, None));
            note(
                origin,
                "the model is too small to cover a pixel or two".into(),
                format!(
                    "bring the camera nearer, or try <scale {}/>",
                    as_attributes("", (factors * growth).map(rounded))
                ),
            )
        }
        Hidden::Flattened => note(
            smallest_scale(scene, source_map, seen).and_then(|(_, origin)| origin),
            "a scale of 0 leaves nothing of the model".into(),
            "a factor of 1 keeps the size: <scale x=\"1\" y=\"1\" z=\"1\"/>".into(),
        ),
        Hidden::Behind | Hidden::Aside => {
            let place = if why == Hidden::Behind {
                "behind the camera"
            } else {
                "outside the view"
            };
            note(
                origins.look_at.or(origins.position),
                format!("the model is {place}"),
                format!("try <lookAt {}/>", as_attributes("", ball.centre)),
            )
        }
    }
}

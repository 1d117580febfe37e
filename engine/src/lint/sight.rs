//! Explains why the camera sees nothing.

use glam::{DVec2, DVec3};
use orrery_geometry::input::Diagnostic;

use super::seen::{Seen, as_attributes, note_at, rounded};
use crate::format::source_map::{Origin, SourceMap};
use crate::render::prepare::{PreparedScene, stretch};
use crate::scene::motion::{Channels, Step};
use crate::scene::view::View;
use crate::scene::{FORMULA_EXCERPT, Graph, MOMENTS};

/// In a larger scene, only this many evenly spaced items are checked.
const SAMPLED_ITEMS: usize = 500;
/// The times at which keys, formulas and lifetimes are tried.
pub(super) const ANIMATION_MOMENTS: usize = 32;
/// With this many items in view, however small, the image is not empty.
const ENOUGH_ITEMS: usize = 32;
/// A model counts as visible if it is at least this many pixels across.
const MIN_SIZE: f64 = 2.0;
/// A model is shown well from this many of its radii away.
const GOOD_DISTANCE: f64 = 3.0;

/// Why an item is not visible, from the most useful explanation to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Hidden {
    CameraInside,
    PastFar,
    BeforeNear,
    BackFacing,
    TooSmall,
    ZeroScale,
    Behind,
    OutsideFrustum,
}

/// Returns some visible items, from the first sampled time that has any, or else the reason that none is visible.
pub(super) fn visible_items<'a>(
    scene: &'a PreparedScene,
    source_map: &SourceMap,
) -> Result<Vec<Seen<'a>>, Diagnostic> {
    let graph = &scene.graph;
    let has_other_content = scene.drawings().next().is_some()
        || scene.sketch.is_some()
        || !graph.emitters.is_empty()
        || !graph.captions.is_empty();
    if scene.items.is_empty()
        && !has_other_content
        && graph.trails.is_empty()
        && graph.settings.sky.is_none()
        && graph.settings.is_constant()
    {
        let origin = (0..graph.groups.len()).find_map(|index| source_map.groups.get(index));
        let hint = "add one to a group: <models><model generate=\"sphere 1 32 16\"/></models>";
        let message = "there is nothing to see: the scene has no models";
        return Err(note_at(source_map, origin, message, hint));
    }

    let pixels = DVec2::from(graph.settings.size.map(f64::from));
    let mut likeliest: Option<(Hidden, Seen)> = None;
    let of_animation =
        std::iter::once_with(|| graph.animation_moments(ANIMATION_MOMENTS)).flatten();
    for time in MOMENTS.into_iter().chain(of_animation) {
        let view = View::of(graph, &graph.cameras[0], time);
        let mut visible = Vec::new();
        let mut tiny_items = 0;
        for index in (0..scene.items.len()).step_by(scene.items.len().div_ceil(SAMPLED_ITEMS) | 1) {
            if !graph
                .inherited_lifetime(scene.items[index].group)
                .contains(time)
            {
                continue;
            }
            let seen = Seen::new(scene, source_map, index, view, time);
            match why_hidden(&seen, pixels) {
                None => visible.push(seen),
                Some(why) => {
                    tiny_items += usize::from(why == Hidden::TooSmall);
                    // The first moment counts, unless things had yet to grow from nothing then.
                    let is_likelier = |(known, earlier): &(Hidden, Seen)| {
                        if earlier.time == time {
                            why < *known
                        } else {
                            *known == Hidden::ZeroScale && why != *known
                        }
                    };
                    if likeliest.as_ref().is_none_or(is_likelier) {
                        likeliest = Some((why, seen));
                    }
                }
            }
            if visible.len() + tiny_items >= ENOUGH_ITEMS {
                return Ok(visible);
            }
        }
        if !visible.is_empty() {
            return Ok(visible);
        }
    }

    // If the items were only sampled, one that was not checked may be visible.
    let is_sure = scene.items.len() <= SAMPLED_ITEMS
        || likeliest
            .as_ref()
            .is_some_and(|(why, _)| *why != Hidden::OutsideFrustum && *why != Hidden::TooSmall);
    match likeliest {
        Some(_) if is_sure && !has_other_content && is_framed_round_formulas(graph) => {
            Err(note_at(
                source_map,
                source_map.camera(0).camera,
                format!(
                    "little or nothing can be seen: the view is framed to hold {FORMULA_EXCERPT} seconds of the formulas, which go far"
                ),
                "say how long the scene plays, as in <world length=\"2\">, or give the camera a `position`",
            ))
        }
        Some((why, seen)) if is_sure && !has_other_content => {
            Err(explain(scene, source_map, why, &seen, pixels))
        }
        _ => Ok(Vec::new()),
    }
}

fn is_framed_round_formulas(graph: &Graph) -> bool {
    graph.cameras[0].framed.is_some()
        && graph.settings.length.is_none()
        && graph.steps.iter().any(Step::has_formula)
}

fn depth_of(seen: &Seen) -> f64 {
    (seen.sphere.centre - seen.view.eye).dot(seen.view.forward())
}

fn why_hidden(seen: &Seen, pixels: DVec2) -> Option<Hidden> {
    let Seen { view, sphere, .. } = seen;
    let collapsed_axes = stretch(&seen.matrix)
        .cmpeq(DVec3::ZERO)
        .bitmask()
        .count_ones();
    if collapsed_axes >= 2 {
        return Some(Hidden::ZeroScale);
    }

    let depth = depth_of(seen);
    let sideways = (view.rotation.inverse() * (sphere.centre - view.eye))
        .truncate()
        .abs();
    let half_view = pixels / 2.0 * view.pixel_size(depth + sphere.radius, pixels.y);
    let shows_front = || seen.faces().any(|face| face.is_facing(view.eye));

    if depth + sphere.radius < 0.0 {
        Some(Hidden::Behind)
    } else if (sideways - sphere.radius).cmpgt(half_view).any() {
        Some(Hidden::OutsideFrustum)
    } else if depth - sphere.radius > view.lens.far {
        Some(Hidden::PastFar)
    } else if view.has_perspective() && !shows_front() && !seen.is_mirrored_sky() {
        Some(if seen.surrounds_eye() {
            Hidden::CameraInside
        } else {
            Hidden::BackFacing
        })
    } else if depth + sphere.radius < view.lens.near {
        Some(Hidden::BeforeNear)
    } else if 2.0 * sphere.radius < MIN_SIZE * view.pixel_size(depth, pixels.y) {
        Some(Hidden::TooSmall)
    } else {
        None
    }
}

/// Finds the scale, among the item's ancestors, that shrinks it most.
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
    let volume = |factors: &DVec3| factors.abs().element_product();
    scales.min_by(|(a, _), (b, _)| volume(a).total_cmp(&volume(b)))
}

fn explain(
    scene: &PreparedScene,
    source_map: &SourceMap,
    why: Hidden,
    seen: &Seen,
    pixels: DVec2,
) -> Diagnostic {
    let origins = source_map.camera(0);
    let Seen { view, sphere, .. } = seen;
    let depth = depth_of(seen);
    let note = |origin: Option<Origin>, cause: String, hint: String| {
        let message = format!("little or nothing can be seen: {cause}");
        let note = note_at(source_map, origin.or(seen.origin), message, hint);
        match (origin, seen.origin) {
            (Some(_), Some(model)) => note.also("the model", source_map.place(model)),
            _ => note,
        }
    };
    let move_along = |direction: DVec3| {
        let position = sphere.centre
            + direction.normalize_or(DVec3::Z) * (GOOD_DISTANCE * sphere.radius + view.lens.near);
        format!("<position {}/>", as_attributes("", position))
    };

    match why {
        Hidden::CameraInside => note(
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
            format!("try far=\"{}\"", rounded(2.0 * (depth + sphere.radius))),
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
                rounded((depth - sphere.radius).max(sphere.radius / 10.0) / 2.0)
            ),
        ),
        Hidden::BackFacing => {
            let front: DVec3 = seen.faces().map(|face| face.normal).sum();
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
            let view_height = view.pixel_size(depth.max(view.lens.near), pixels.y) * pixels.y;
            let growth = view_height / (2.0 * GOOD_DISTANCE * sphere.radius);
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
        Hidden::ZeroScale => note(
            smallest_scale(scene, source_map, seen).and_then(|(_, origin)| origin),
            "a scale of 0 leaves nothing of the model".into(),
            "a factor of 1 keeps the size: <scale x=\"1\" y=\"1\" z=\"1\"/>".into(),
        ),
        Hidden::Behind | Hidden::OutsideFrustum => {
            let place = if why == Hidden::Behind {
                "behind the camera"
            } else {
                "outside the view"
            };
            note(
                origins.look_at.or(origins.position),
                format!("the model is {place}"),
                format!("try <lookAt {}/>", as_attributes("", sphere.centre)),
            )
        }
    }
}

//! A scene as one web page: its data, a still image, and a small player built on three.js.
//!
//! The page draws with the engine's own shaders. `motion`, `models`, `appearance` and `captions` write the data
//! that `player/types.js` describes.

mod appearance;
mod captions;
mod deformation;
mod library;
mod live_numbers;
mod models;
mod motion;
mod packing;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use image::ImageFormat;
use orrery_geometry::input::Diagnostic;
use serde_json::{Value, json};

use super::baking::{Budget, Closeness};
use super::job::{Job, left_out};
use super::still::encode_image;
use crate::api::Renderer;
use crate::format::writer::escape;
use crate::render::{Quality, RenderOptions};
use crate::report::Error;
use crate::scene::Shading;

const TEMPLATE: &str = include_str!("page.html");
/// In the page they are one module, so their imports give way to [`IMPORTS`].
const SCRIPTS: [&str; 8] = [
    include_str!("player/tracks.js"),
    include_str!("player/motion.js"),
    include_str!("player/materials.js"),
    include_str!("player/deformation.js"),
    include_str!("player/stage.js"),
    include_str!("player/rig.js"),
    include_str!("player/captions.js"),
    include_str!("player/main.js"),
];
const IMPORTS: &str =
    "import * as THREE from 'three';\nimport { OrbitControls } from 'three/orbit';";
/// The still image's longer side, in pixels.
const STILL_SIDE: u32 = 960;

pub(super) fn encode(
    job: &Job,
    three_js: Option<&str>,
    notes: &mut Vec<Diagnostic>,
) -> Result<Vec<u8>, Error> {
    let import_map = library::import_map(three_js).map_err(Error::io)?;
    let budget = Budget::new(job.scene, &job.baker.span, Closeness::Models);
    let mut data = models::describe(job)?;
    data["span"] = json!([job.baker.span.start, job.baker.span.end]);
    data["ends"] = ends(job).into();
    data["captions"] = captions::of_scene(job)?;
    data["groups"] = motion::groups(job, &budget)?;
    data["cameras"] = motion::cameras(job, &budget)?;

    let settings = &job.scene.graph.settings;
    let has_shadows = settings.shadows && settings.shading == Shading::Modern;
    notes.extend(left_out(
        "a page",
        &[
            ("particles", !job.scene.graph.emitters.is_empty()),
            ("shadows", has_shadows),
        ],
    ));
    let still = still(job).unwrap_or_else(|cause| {
        notes.push(Diagnostic::note(format!(
            "the page has no still image: {cause}"
        )));
        String::new()
    });

    let page = fill(TEMPLATE, |slot| match slot {
        "title" => escape(&job.name()).to_string(),
        "still" => still.clone(),
        "imports" => inert(&import_map),
        "data" => inert(&data),
        _ => script(),
    });
    Ok(page.into_bytes())
}

/// Whether the span reaches the end of a scene that has one. Playing then stops there.
fn ends(job: &Job) -> bool {
    let length = job.scene.graph.length();
    length.is_some_and(|length| job.baker.span.end >= length)
}

/// Replaces each `{{slot}}` in one pass, so that no user's text is taken for a slot.
fn fill(template: &str, value: impl Fn(&str) -> String) -> String {
    let mut page = String::new();
    let mut rest = template;
    while let Some((before, after)) = rest.split_once("{{")
        && let Some((slot, after)) = after.split_once("}}")
    {
        page += before;
        page += &value(slot);
        rest = after;
    }
    page + rest
}

/// JSON that cannot end its `script` element or open a comment in it. A `<` stands only inside strings.
fn inert(json: &Value) -> String {
    json.to_string().replace('<', "\\u003c")
}

/// The player, without its comments and indentation.
fn script() -> String {
    let lines = SCRIPTS
        .iter()
        .flat_map(|script| script.lines().map(str::trim));
    let own = lines.filter(|line| !line.starts_with("import ") && !is_comment(line));
    [IMPORTS]
        .into_iter()
        .chain(own)
        .collect::<Vec<_>>()
        .join("\n")
}

/// Whether a trimmed line of the player holds nothing but a comment, or a part of one.
fn is_comment(line: &str) -> bool {
    let starts_comment = ["//", "/*", "*"].iter().any(|mark| line.starts_with(mark));
    let code_follows = line
        .split_once("*/")
        .is_some_and(|(_, rest)| !rest.is_empty());
    starts_comment && !code_follows
}

/// As a style sheet names an image.
fn still(job: &Job) -> Result<String, String> {
    let size = job.scene.size();
    let longer = size[0].max(size[1]);
    let [width, height] = size.map(|side| (side * STILL_SIDE.min(longer) / longer).max(1));
    let mut options = RenderOptions::default()
        .size(width, height)
        .guides(job.guides)
        .quality(Quality::Medium)
        .samples(4);
    options.camera = job.scene.graph.cameras[job.camera].name.clone();

    let drawn = Renderer::new()
        .and_then(|mut renderer| renderer.render(job.whole_scene, job.baker.span.start, &options));
    let image = drawn.map_err(|error| error.diagnostics()[0].message.clone())?;
    let mut bytes = Vec::new();
    encode_image(image, ImageFormat::Jpeg, false, &mut bytes).map_err(|cause| cause.to_string())?;
    Ok(format!(
        "url(data:image/jpeg;base64,{})",
        BASE64_STANDARD.encode(bytes)
    ))
}

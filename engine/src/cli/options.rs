//! Options that several commands share.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};

use super::failure::{Outcome, wrong_usage};
use crate::api::{LoadOptions, Renderer, Scene};
use crate::assets::files::{BUILT_IN, Bundle};
use crate::digest;
use crate::render::{Mode, Quality, RenderOptions, Tint};
use crate::scene::{Choice, Shading, limits};

const DEMO: &str = "scenes/solar_system.xml";

#[derive(Args)]
#[command(next_help_heading = "Loading")]
pub struct Loading {
    /// Set one of the scene's parameters
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = define)]
    defines: Vec<(String, String)>,
    /// Also look here for models and textures
    #[arg(long = "assets", value_name = "DIR", value_parser = folder)]
    folders: Vec<PathBuf>,
    /// Play this clip, by name or number, of a model that is opened by itself [default: the first in a window, else none]
    #[arg(long, value_name = "CLIP")]
    animation: Option<String>,
    /// Leave out models that cannot be loaded, with a warning
    #[arg(long)]
    keep_going: bool,
}

fn define(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(name, value)| (name.trim().into(), value.into()))
        .ok_or("write NAME=VALUE")
}

fn folder(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text))
        .filter(|path| path.is_dir())
        .ok_or("there is no such folder")
}

impl Loading {
    pub fn options(&self, bundle: Bundle) -> LoadOptions {
        let mut options = LoadOptions::default().keep_going(self.keep_going);
        for (name, value) in &self.defines {
            options = options.parameter(name, value);
        }
        for folder in &self.folders {
            options = options.asset_folder(folder);
        }
        if let Some(clip) = &self.animation {
            options = options.animation(clip);
        }
        LoadOptions { bundle, ..options }
    }

    /// Loads a scene, or else the demo, and prints its warnings.
    pub fn open(&self, scene: Option<PathBuf>, bundle: Bundle) -> Outcome<Scene> {
        load(&scene_or_demo(scene), &self.options(bundle))
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Detail {
    Auto,
    Full,
}

#[derive(Args)]
#[command(next_help_heading = "Image")]
pub struct Looks {
    /// In pixels [default: the scene's window, else 800x800]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<[u32; 2]>,
    /// [default: line for a scene with neither lights nor textures, else fill]
    #[arg(long, value_parser = choice::<Mode>())]
    mode: Option<Mode>,
    /// Draw no axes, paths, markers or labels
    #[arg(long)]
    no_guides: bool,
    /// Whether distant models are simplified [default: full for a still image, else auto]
    #[arg(long)]
    detail: Option<Detail>,
    /// Look through the camera of this name
    #[arg(long, value_name = "NAME")]
    camera: Option<String>,
    /// The course's lighting, or per-pixel light with shadows and glow [default: as the scene says]
    #[arg(long, value_parser = choice::<Shading>())]
    shading: Option<Shading>,
    /// Of modern shading [default: high for render, else what suits the graphics card]
    #[arg(long, value_parser = choice::<Quality>())]
    quality: Option<Quality>,
    /// Colour surfaces by one of their properties
    #[arg(long, value_name = "PROPERTY", value_parser = choice::<Tint>())]
    tint: Option<Tint>,
    /// Draw normals, and frames along curves
    #[arg(long)]
    normals: bool,
    /// Colour the triangles that `generator check` finds at fault
    #[arg(long)]
    faults: bool,
    /// Draw the control net of a patch file
    #[arg(long)]
    control_net: bool,
}

fn choice<T: Choice + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::ALL.iter().map(|(_, name)| name)).try_map(|given| {
        let entry = T::ALL.iter().find(|(_, name)| *name == given);
        entry
            .map(|(value, _)| *value)
            .ok_or("there is no such choice")
    })
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| {
        text.parse()
            .ok()
            .filter(|side| (1..=limits::IMAGE_SIDE).contains(side))
    };
    let sides = text
        .split_once(['x', 'X'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or_else(|| format!("write WIDTHxHEIGHT, each from 1 to {}", limits::IMAGE_SIDE))
}

impl Looks {
    pub fn load_options(&self, loading: &Loading, bundle: Bundle) -> LoadOptions {
        let options = set(loading.options(bundle), self.shading, LoadOptions::shading);
        set(options, self.size, |options, [width, height]| {
            options.size(width, height)
        })
    }

    pub fn render_options(&self) -> RenderOptions {
        let simplify = self.detail.map(|detail| detail == Detail::Auto);
        let mut options = RenderOptions::default().guides(!self.no_guides);
        options = set(options, self.mode, RenderOptions::mode);
        options = set(options, simplify, RenderOptions::simplify);
        options = set(options, self.camera.as_deref(), RenderOptions::camera);
        options = set(options, self.quality, RenderOptions::quality);
        options = set(options, self.tint, RenderOptions::tint);
        options = options.faults(self.faults).control_net(self.control_net);
        options.normals(self.normals)
    }
}

/// Calls `setter` if the flag was given.
fn set<O, T>(options: O, flag: Option<T>, setter: impl FnOnce(O, T) -> O) -> O {
    match flag {
        Some(value) => setter(options, value),
        None => options,
    }
}

#[derive(Clone, Copy)]
pub struct Seconds(pub f64);

impl FromStr for Seconds {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.trim()
            .parse()
            .ok()
            .filter(|seconds: &f64| seconds.abs() < limits::SECONDS)
            .map(Self)
            .ok_or("write a number of seconds")
    }
}

#[derive(Args)]
pub struct Times {
    /// One time in seconds, or the times A + k/N below B [default: 0]
    #[arg(long, value_name = "T|A..B", allow_hyphen_values = true)]
    time: Option<Span>,
    /// Frames per second, with a range of times
    #[arg(long, value_name = "N", default_value = "30", value_parser = rate)]
    pub fps: f64,
}

#[derive(Clone, Copy)]
pub struct Span {
    pub start: f64,
    pub end: Option<f64>,
}

impl FromStr for Span {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let seconds = |text: &str| text.parse().map(|Seconds(seconds)| seconds);
        let (start, end) = match text.split_once("..") {
            Some((start, end)) => (seconds(start)?, Some(seconds(end)?)),
            None => (seconds(text)?, None),
        };
        if end.is_some_and(|end| start >= end) {
            return Err("the range must end after it starts");
        }
        Ok(Span { start, end })
    }
}

fn rate(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|fps: &f64| *fps > 0.0 && fps.is_finite())
        .ok_or("write a number above 0")
}

impl Times {
    pub fn all(&self) -> Vec<f64> {
        self.all_or_until(None)
    }

    /// `None` unless `--time` gives a range.
    pub fn range(&self) -> Option<RangeInclusive<f64>> {
        let Span { start, end } = self.time?;
        Some(start..=end?)
    }

    /// Without `--time`, the times run from 0 to the `end`, if there is one, and the last frame shows that.
    pub fn all_or_until(&self, end: Option<f64>) -> Vec<f64> {
        let end = end.map(|end| end + self.fps.recip());
        let Span { start, end } = self.time.unwrap_or(Span { start: 0.0, end });
        // The epsilon keeps 0..0.3 at 10 frames a second from gaining a frame by rounding.
        let count = end.map_or(1.0, |end| ((end - start) * self.fps - 1e-9).ceil().max(1.0));
        if count > limits::FRAMES {
            let limit = limits::FRAMES;
            wrong_usage(&format!("{count} frames pass the limit of {limit}"));
        }
        (0..count as usize)
            .map(|frame| start + frame as f64 / self.fps)
            .collect()
    }
}

pub fn progress_bar(frames: usize) -> ProgressBar {
    if frames <= 1 {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} frames, {eta} left");
    ProgressBar::new(frames as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

pub fn scene_or_demo(scene: Option<PathBuf>) -> PathBuf {
    scene.unwrap_or_else(|| Path::new(BUILT_IN).join(DEMO))
}

/// Loads a scene and prints its warnings.
fn load(path: &Path, options: &LoadOptions) -> Outcome<Scene> {
    let scene = Scene::open_with(path, options)?;
    digest::print(scene.diagnostics());
    Ok(scene)
}

/// Starts OpenGL while the scene loads, with its levels of detail if `simplify`.
pub fn load_for_drawing(
    path: &Path,
    options: &LoadOptions,
    simplify: bool,
) -> Outcome<(Scene, Renderer)> {
    std::thread::scope(|scope| {
        let loading = scope.spawn(|| -> Outcome<Scene> {
            let scene = load(path, options)?;
            if simplify {
                scene.build_lods();
            }
            Ok(scene)
        });
        let renderer = Renderer::new();
        let scene = loading
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Ok((scene?, renderer?))
    })
}

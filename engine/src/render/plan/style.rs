//! The choices about a picture that are not the scene's.

use clap::ValueEnum;

use crate::load::Scene;
use crate::scene::{GroupId, Shading};

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Mode {
    Line,
    Fill,
    Point,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, ValueEnum)]
pub enum Quality {
    Low,
    Medium,
    High,
}

/// What surfaces show in place of their lit colour.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Tint {
    Lit,
    Normal,
    Uv,
    Curvature,
    Age,
    BackFaces,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Guides {
    pub axes: bool,
    /// With an SWP file's curves and control points.
    pub paths: bool,
    pub labels: bool,
    /// The point looked at.
    pub focus: bool,
    /// With the frames along curves.
    pub normals: bool,
    pub bounds: bool,
    pub lights: bool,
}

#[derive(Clone, Debug)]
pub struct Style {
    pub mode: Mode,
    pub tint: Tint,
    pub guides: Guides,
    pub quality: Quality,
    /// Whether distant models may be simplified.
    pub simplify: bool,
    pub cull: bool,
    /// In pixels.
    pub line_width: f32,
    /// Pixels to a point, for labels and markers.
    pub scale: f32,
    pub transparent: bool,
    /// Draws only the sky and solid models in plain colour. Compiling more shaders would hold up a first frame.
    pub draft: bool,
    pub selected: Option<GroupId>,
    /// By group; may be shorter than the groups.
    pub hidden: Vec<bool>,
}

/// What the command line asks for; the rest follows from the scene and the renderer.
#[derive(Clone, Debug, Default)]
pub struct Preferences {
    pub mode: Option<Mode>,
    pub no_guides: bool,
    pub simplify: Option<bool>,
    pub camera: Option<String>,
    pub quality: Option<Quality>,
    pub tint: Option<Tint>,
    pub normals: bool,
}

impl Preferences {
    /// `quality` and `simplify` are the defaults of the command at hand.
    pub fn style(&self, scene: &Scene, quality: Quality, simplify: bool) -> Style {
        let guided = !self.no_guides;
        Style {
            mode: self.mode.unwrap_or(if scene.is_shaded() {
                Mode::Fill
            } else {
                Mode::Line
            }),
            tint: self.tint.unwrap_or(Tint::Lit),
            guides: Guides {
                axes: guided && scene.graph.settings.axes,
                paths: guided,
                labels: guided,
                normals: self.normals,
                ..Guides::default()
            },
            quality: self.quality.unwrap_or(quality),
            simplify: self.simplify.unwrap_or(simplify),
            cull: true,
            line_width: 1.0,
            scale: 1.0,
            transparent: false,
            draft: false,
            selected: None,
            hidden: Vec::new(),
        }
    }
}

impl Style {
    /// Whether the window uses several samples to a pixel.
    pub fn is_antialiased(&self, scene: &Scene) -> bool {
        scene.graph.settings.shading == Shading::Modern && self.quality > Quality::Low
    }

    #[inline]
    pub fn hides(&self, group: GroupId) -> bool {
        self.hidden.get(group.index()) == Some(&true)
    }
}

impl Quality {
    pub fn pick<T>(self, [low, medium, high]: [T; 3]) -> T {
        match self {
            Self::Low => low,
            Self::Medium => medium,
            Self::High => high,
        }
    }
}

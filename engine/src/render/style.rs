//! The choices about an image that do not come from the scene.

use super::Techniques;
use crate::render::prepare::PreparedScene;
use crate::scene::{GroupId, Shading, choices};

/// The polygon mode. Back faces are culled in every mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// As their edges.
    Line,
    /// Filled.
    Fill,
    /// As their corners.
    Point,
}

/// How much modern shading spends on shadows, glow, air, particles and smooth edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Quality {
    /// For a computer with no graphics card.
    Low,
    /// For integrated graphics.
    Medium,
    /// For a separate graphics card, and for images.
    High,
}

/// What surfaces show in place of their lit colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tint {
    /// Nothing: they are lit as usual.
    Lit,
    /// The normal's x, y and z in the world, as red, green and blue.
    Normal,
    /// The texture coordinates as red and green, with a chequer.
    Uv,
    /// Red where the surface is convex, and blue where it is concave.
    Curvature,
    /// The level of subdivision at which each vertex appeared, from red through green to blue.
    Age,
    /// Grey, and red for faces that are turned away.
    BackFaces,
}

choices!(Mode: Line "line", Fill "fill", Point "point");
choices!(Quality: Low "low", Medium "medium", High "high");
choices!(Tint:
    Lit "lit",
    Normal "normal",
    Uv "uv",
    Curvature "curvature",
    Age "age",
    BackFaces "back-faces",
);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Guides {
    pub axes: bool,
    /// With an SWP file's curves and control points.
    pub paths: bool,
    pub labels: bool,
    /// Whether the labels include every named group.
    pub names: bool,
    /// The point looked at.
    pub focus: bool,
    /// With the frames along curves.
    pub normals: bool,
    /// The triangles that `generator check` finds at fault.
    pub faults: bool,
    /// That of a patch file that is opened by itself.
    pub control_net: bool,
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
    /// The greatest screen-space error of a level of detail, in pixels.
    pub tolerance: f32,
    pub cull: bool,
    /// In pixels.
    pub line_width: f32,
    /// Pixels to a point, for labels and markers.
    pub scale: f32,
    pub transparent: bool,
    /// Draws only the sky and solid models in plain colour. Compiling more shaders would hold up a first frame.
    pub draft: bool,
    /// What the driver has refused.
    pub disabled: Techniques,
    pub selected: Option<GroupId>,
    /// By group; may be shorter than the groups.
    pub hidden: Vec<bool>,
}

impl Style {
    /// Whether the window uses several samples to a pixel.
    pub fn is_antialiased(&self, scene: &PreparedScene) -> bool {
        scene.graph.settings.shading == Shading::Modern && self.quality > Quality::Low
    }

    #[inline]
    pub fn hides(&self, group: GroupId) -> bool {
        self.hidden.get(group.index()) == Some(&true)
    }
}

impl Quality {
    /// The one of three values, from low to high, that is this quality's.
    pub(crate) fn pick<T>(self, [low, medium, high]: [T; 3]) -> T {
        match self {
            Self::Low => low,
            Self::Medium => medium,
            Self::High => high,
        }
    }
}

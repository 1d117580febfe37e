//! One mistake in a model, in the words of the person who wrote its generator.

use glam::Vec3;

use super::surface::Surface;
use crate::formats::{CornerField, Field};
use crate::input::Place;

/// Part of a unit vector that is under this is shown as 0.
pub(super) const ROUNDING: f32 = 1e-3;

macro_rules! kinds {
    ($($variant:ident $name:literal $what:literal)*) => {
        /// What a [`Finding`] is about.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum FindingKind {
            $(#[doc = $what] $variant,)*
        }

        impl FindingKind {
            /// Its name in `generator check --json`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

kinds! {
    NotANumber "not-a-number" "Positions or texture coordinates are NaN or infinite."
    FarVertex "far-vertex" "A few vertices lie over 1000 times as far out as the rest."
    Winding "winding" "Corners run clockwise, as seen from outside."
    NormalsInward "normals-inward" "Normals point into the model."
    NormalsLength "normals-length" "Normals are not 1 long."
    NormalsDirection "normals-direction" "Normals are not perpendicular to the surface."
    UvSeam "uv-seam" "Texture coordinates jump back across the texture where the surface closes."
    UvMirrored "uv-mirrored" "The texture is mirrored or upside down."
    UvMapping "uv-mapping" "The texture is laid out in another way than on the reference. Only a note."
    Size "size" "The model is larger or smaller than the reference."
    Position "position" "The model lies elsewhere than the reference."
    Holes "holes" "Part of the reference's surface is missing."
    Axes "axes" "Coordinates are swapped or negated."
    SlicesStacks "slices-stacks" "The numbers of slices and stacks are swapped."
    Tessellation "tessellation" "The same shape is divided into other cells."
    Transposed "transposed" "A patch is evaluated with u and v swapped."
    Shape "shape" "The model is another shape than the reference."
    Degenerate "degenerate" "Triangles have no area, or are too thin to check. A note, unless the whole model has no area."
    Doubled "doubled" "Triangles are written twice. Only a note."
}

/// One mistake, with its extent and its likely cause.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// What it is about.
    pub kind: FindingKind,
    /// What is wrong, and how much.
    pub message: String,
    /// The likely mistake in the program that wrote the model.
    pub hint: String,
    /// The triangles at fault, or those beside a hole, as rising indices among the mesh's triangles.
    pub triangles: Vec<u32>,
    /// The first line at fault, if the model came from a text file.
    pub place: Option<Place>,
    pub(super) spot: CornerField,
}

impl Finding {
    pub(super) fn new(
        kind: FindingKind,
        triangles: Vec<u32>,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Self {
        use FindingKind::*;
        let field = match kind {
            Winding | Holes | Degenerate | Doubled => Field::Corner,
            NormalsInward | NormalsLength | NormalsDirection => Field::Normal,
            UvSeam | UvMirrored | UvMapping => Field::Uv,
            _ => Field::Position,
        };
        let corner = 3 * triangles.first().map_or(0, |&first| first as usize);
        Self {
            kind,
            message: message.into(),
            hint: hint.into(),
            triangles,
            place: None,
            spot: CornerField { corner, field },
        }
    }

    /// A finding about the model as a whole.
    pub(super) fn of_all(
        kind: FindingKind,
        surface: &Surface,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Self {
        Self::new(kind, surface.numbers(0..surface.faces.len()), message, hint)
    }

    /// Points at corner 0, 1 or 2 of its first triangle.
    pub(super) fn at_corner(mut self, corner: Option<usize>) -> Self {
        self.spot.corner += corner.unwrap_or(0);
        self
    }
}

/// Such as "12 of 168 triangles".
pub(super) fn amount(count: usize, total: usize) -> String {
    match total {
        1 => "the one triangle".into(),
        _ if count == total => format!("all {total} triangles"),
        _ => format!("{count} of {total} triangles"),
    }
}

/// To three significant digits.
pub(super) fn rounded(value: f32) -> String {
    let value: f32 = format!("{value:.2e}").parse().unwrap_or(value);
    (value + 0.0).to_string()
}

/// Such as "(0, 1, 0)". What is under `noise` is shown as 0.
pub(super) fn coordinates(vector: Vec3, noise: f32) -> String {
    let shown = |value: f32| rounded(if value.abs() < noise { 0.0 } else { value });
    format!("({})", vector.to_array().map(shown).join(", "))
}

pub(super) fn percent(fraction: f64) -> String {
    format!("{}%", rounded((100.0 * fraction) as f32))
}

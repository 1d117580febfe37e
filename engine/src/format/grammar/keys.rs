//! Attribute names, and the kind of value each takes.

use orrery_geometry::curve::Basis;
use orrery_geometry::subdivision::Scheme;

use crate::scene::motion::{Pace, Repeat, TrackKind, Upright};
use crate::scene::{Anchor, CameraKind, Choice as _, LightKind, Map, Shading};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Number,
    Text,
    Flag,
    Choice(&'static [&'static str]),
}

macro_rules! keys {
    ($($kind:expr => $($variant:ident $name:literal)*;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Key {
            $($($variant,)*)*
            /// No name of the grammar: a mistake, an alias, or a parameter of `use`.
            Other,
        }

        impl Key {
            pub const ALL: &[Self] = &[$($(Self::$variant,)*)*];

            pub fn name(self) -> &'static str {
                match self {
                    $($(Self::$variant => $name,)*)*
                    Self::Other => "",
                }
            }

            /// On most elements; see [`Tag::kind_of`](super::Tag::kind_of).
            pub fn kind(self) -> Kind {
                use Kind::{Choice, Flag, Number, Text};
                match self {
                    $($(Self::$variant)|* => $kind,)*
                    Self::Other => Text,
                }
            }
        }
    };
}

keys! {
    Number => X "x" Y "y" Z "z" W "w" R "R" G "G" B "B" Angle "angle" Time "time" Width "width" Height "height"
        Fov "fov" Near "near" Far "far" Orthographic "orthographic" Lag "lag" Move "move"
        PosX "posx" PosY "posy" PosZ "posz" DirX "dirx" DirY "diry" DirZ "dirz"
        Cutoff "cutoff" Softness "softness" Intensity "intensity" Falloff "falloff"
        Tx "tx" Ty "ty" Tz "tz" Phase "phase" Gravity "gravity" StartSpeed "start-speed"
        Radius "radius" Gauge "gauge" Morph "morph" Seed "seed" Count "count"
        A "a" Q "q" E "e" Inclination "inclination" Node "node" Periapsis "periapsis" Anomaly "anomaly" Epoch "epoch" Year "year"
        Yaw "yaw" Pitch "pitch" Roll "roll" Subdivide "subdivide" Min "min" Max "max"
        Fit "fit" Sides "sides" Exposure "exposure" Bloom "bloom" Ambient "ambient" Stars "stars"
        Life "life" Size "size" Spread "spread" Wind "wind" Reach "reach" Inherit "inherit" Rays "rays" Glare "glare"
        At "at" Begin "begin" To "to" Length "length" Opacity "opacity" Fade "fade";
    Text => Name "name" Label "label" File "file" Generate "generate" Layout "layout" Value "value"
        Index "index" Target "target" Camera "camera" From "from" Text "text" Ease "ease" Animation "animation";
    Flag => Align "align" Closed "closed" Show "show" Shadows "shadows" Labels "labels" Axes "axes"
        Flip "flip" Streaks "streaks";
    Choice(LightKind::NAMES) => Type "type";
    Choice(CameraKind::NAMES) => Kind "kind";
    Choice(Anchor::NAMES) => Place "place";
    Choice(Basis::NAMES) => Curve "curve";
    Choice(Repeat::NAMES) => Loop "loop";
    Choice(Pace::NAMES) => Speed "speed";
    Choice(Upright::NAMES) => Up "up";
    Choice(TrackKind::NAMES) => Track "track";
    Choice(Map::NAMES) => Map "map";
    Choice(Shading::NAMES) => Shading "shading";
    Choice(Scheme::NAMES) => Scheme "scheme";
}

impl Key {
    pub const XYZ: [Self; 3] = [Self::X, Self::Y, Self::Z];
    pub const RGB: [Self; 3] = [Self::R, Self::G, Self::B];
    pub const POSITION: [Self; 3] = [Self::PosX, Self::PosY, Self::PosZ];
    pub const DIRECTION: [Self; 3] = [Self::DirX, Self::DirY, Self::DirZ];

    /// Whether an attribute speaks to XML tools, as the one that locates a schema does.
    pub fn belongs_to_xml(name: &str) -> bool {
        name.starts_with("xmlns") || name.starts_with("xsi:") || name.starts_with("xml:")
    }

    /// The key spelt `name`, in any letter case.
    pub fn named(name: &str) -> Self {
        Self::ALL
            .iter()
            .copied()
            .find(|key| key.name().eq_ignore_ascii_case(name))
            .unwrap_or(Self::Other)
    }
}

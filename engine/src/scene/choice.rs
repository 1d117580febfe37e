//! Settings that take one of a few named values.

use orrery_geometry::curve::Basis;
use orrery_geometry::subdivision::Scheme;

/// A setting with a few values, each with the name by which users choose it.
pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &[(Self, &'static str)];
    /// The names alone, in the same order.
    const NAMES: &[&'static str];

    fn name(self) -> &'static str {
        let entry = Self::ALL.iter().find(|(value, _)| *value == self);
        entry.map_or("", |(_, name)| name)
    }
}

/// Implements [`Choice`] for an enum.
macro_rules! choices {
    ($choice:ty: $($variant:ident $name:literal),* $(,)?) => {
        impl $crate::scene::Choice for $choice {
            const ALL: &[(Self, &'static str)] = &[$((Self::$variant, $name)),*];
            const NAMES: &[&'static str] = &[$($name),*];
        }
    };
}
pub(crate) use choices;

choices!(Scheme: Loop "loop", CatmullClark "catmull-clark", DooSabin "doo-sabin");
choices!(Basis:
    CatmullRom "catmull-rom",
    Centripetal "centripetal",
    Bezier "bezier",
    BSpline "bspline",
    Hermite "hermite",
    Linear "linear",
);

impl Choice for bool {
    const ALL: &[(Self, &'static str)] = &[(true, "true"), (false, "false")];
    const NAMES: &[&'static str] = &["true", "false"];
}

//! A constructor for each shape. They go through the grammar, and so check what it checks.

use std::ffi::OsString;
use std::path::Path;

use glam::DVec3;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::subdivision::Scheme;

use super::{Arguments, Recipe, Rule};
use crate::shapes::{Relief, scheme_words};

fn words(numbers: &[f64]) -> impl Iterator<Item = OsString> {
    numbers.iter().map(|number| number.to_string().into())
}

fn options(given: &[(&str, Option<String>)]) -> Vec<(String, String)> {
    let present = given
        .iter()
        .filter_map(|(name, value)| Some((name.to_string(), value.clone()?)));
    present.collect()
}

/// Lengths are in the scene's units and must be finite and above 0. Each constructor fails, with
/// the message that the generator would give, on an argument outside its stated range.
///
/// ```
/// use orrery_generator::Recipe;
///
/// assert_eq!(Recipe::sphere(1.0, 32, 16)?, "sphere 1 32 16".parse()?);
/// assert!(Recipe::sphere(1.0, 2, 16).unwrap_err().message.contains("SLICES"));
/// # Ok::<(), orrery_geometry::input::Diagnostic>(())
/// ```
impl Recipe {
    fn of_numbers(shape: &str, numbers: &[f64]) -> Result<Self, Diagnostic> {
        Rule::named(shape)?.apply(Arguments::new(words(numbers), Vec::new()))
    }

    /// A rectangle in the XZ plane, centred and facing +Y, of `divisions` (1 or more) cells a side.
    pub fn plane(width: f64, depth: f64, divisions: u32) -> Result<Self, Diagnostic> {
        Self::of_numbers("plane", &[width, depth, divisions.into()])
    }

    /// A centred box, each face of `divisions` (1 or more) cells a side.
    pub fn cuboid(size: impl Into<DVec3>, divisions: u32) -> Result<Self, Diagnostic> {
        let size = size.into();
        Self::of_numbers("box", &[size.x, size.y, size.z, divisions.into()])
    }

    /// A centred sphere with its poles on the Y axis, of at least 3 slices and 2 stacks.
    pub fn sphere(radius: f64, slices: u32, stacks: u32) -> Result<Self, Diagnostic> {
        Self::of_numbers("sphere", &[radius, slices.into(), stacks.into()])
    }

    /// A cone that stands on y = 0 and points up, of at least 3 slices and 1 stack.
    pub fn cone(radius: f64, height: f64, slices: u32, stacks: u32) -> Result<Self, Diagnostic> {
        Self::of_numbers("cone", &[radius, height, slices.into(), stacks.into()])
    }

    /// A capped cylinder that stands on y = 0, of at least 3 slices and 1 stack.
    pub fn cylinder(
        radius: f64,
        height: f64,
        slices: u32,
        stacks: u32,
    ) -> Result<Self, Diagnostic> {
        Self::of_numbers("cylinder", &[radius, height, slices.into(), stacks.into()])
    }

    /// A torus round the Y axis, of at least 3 slices round that axis and 3 stacks round the tube.
    ///
    /// `centre_radius` runs from the axis to the middle of the tube, and is at least `tube_radius`.
    pub fn torus(
        centre_radius: f64,
        tube_radius: f64,
        slices: u32,
        stacks: u32,
    ) -> Result<Self, Diagnostic> {
        Self::of_numbers(
            "torus",
            &[centre_radius, tube_radius, slices.into(), stacks.into()],
        )
    }

    /// A flat ring in the XZ plane, seen from both sides, of at least 3 slices.
    ///
    /// `inner_radius` is below `outer_radius`; at 0 the ring is a disc.
    pub fn ring(inner_radius: f64, outer_radius: f64, slices: u32) -> Result<Self, Diagnostic> {
        Self::of_numbers("ring", &[inner_radius, outer_radius, slices.into()])
    }

    /// A rock of 8 × 4^`level` triangles and about this radius. A seed always gives the same rock.
    pub fn asteroid(radius: f64, level: u32, seed: u32) -> Result<Self, Diagnostic> {
        Self::asteroid_with(radius, level, seed, Relief::Fbm, crate::shapes::ROUGHNESS)
    }

    /// Like [`Recipe::asteroid`], with a `roughness` from 0, a sphere, to 1.
    pub fn asteroid_with(
        radius: f64,
        level: u32,
        seed: u32,
        relief: Relief,
        roughness: f64,
    ) -> Result<Self, Diagnostic> {
        let options = options(&[
            ("seed", Some(seed.to_string())),
            ("method", Some(relief.name().into())),
            ("roughness", Some(roughness.to_string())),
        ]);
        Rule::named("asteroid")?.apply(Arguments::new(words(&[radius, level.into()]), options))
    }

    /// Where `formula`, in x, y and z, is 0 within a centred cube of side `size`, cut into `cells` (1 to 1024) a side.
    ///
    /// The solid is where the formula is negative. Building fails if the formula never changes sign.
    pub fn isosurface(formula: &str, size: f64, cells: u32) -> Result<Self, Diagnostic> {
        let words = [
            formula.into(),
            size.to_string().into(),
            cells.to_string().into(),
        ];
        Rule::named("isosurface")?.apply(Arguments::new(words, Vec::new()))
    }

    /// The Bézier patches in a `.patch` file, each of `level` (1 or more) cells a side.
    ///
    /// Like all that follow, it reads its file only when it is built.
    pub fn patch(file: impl AsRef<Path>, level: u32) -> Result<Self, Diagnostic> {
        // With the level first, even a file whose name is a number is taken for the file.
        let words = [level.to_string().into(), file.as_ref().into()];
        Rule::named("patch")?.apply(Arguments::new(words, Vec::new()))
    }

    /// The swept surfaces of an SWP file or, if it has none, its curves; only `object` if one is named.
    ///
    /// With a `tolerance`, the file's steps give way to as few as stay that near the true shape.
    pub fn swp(
        file: impl AsRef<Path>,
        object: Option<&str>,
        tolerance: Option<f64>,
    ) -> Result<Self, Diagnostic> {
        let options = options(&[
            ("object", object.map(Into::into)),
            (
                "tolerance",
                tolerance.map(|tolerance| tolerance.to_string()),
            ),
        ]);
        Rule::named("swp")?.apply(Arguments::new([file.as_ref().into()], options))
    }

    /// The surface round the values above `level` in an NRRD file or a folder of pictures, centred.
    ///
    /// `spacing` is the distance between pictures, in pixels; an NRRD file gives its own.
    pub fn volume(
        file: impl AsRef<Path>,
        level: f64,
        spacing: Option<f64>,
    ) -> Result<Self, Diagnostic> {
        let words = [file.as_ref().into(), level.to_string().into()];
        let options = options(&[("spacing", spacing.map(|spacing| spacing.to_string()))]);
        Rule::named("volume")?.apply(Arguments::new(words, options))
    }

    /// A cage of at most `faces` (1 to 100,000) triangles whose Loop limit surface fits the model in `file`.
    ///
    /// Building adds a note with the error that remains, and fails if the model's topology needs more triangles.
    pub fn fit(file: impl AsRef<Path>, faces: u32) -> Result<Self, Diagnostic> {
        let words = [file.as_ref().into(), faces.to_string().into()];
        Rule::named("fit")?.apply(Arguments::new(words, Vec::new()))
    }

    /// The model in `mesh`, carried along as `cage` becomes `moved`, which must have the same faces.
    pub fn reshape(
        mesh: impl AsRef<Path>,
        cage: impl AsRef<Path>,
        moved: impl AsRef<Path>,
    ) -> Result<Self, Diagnostic> {
        let words = [mesh.as_ref(), cage.as_ref(), moved.as_ref()].map(OsString::from);
        Rule::named("reshape")?.apply(Arguments::new(words, Vec::new()))
    }

    /// The model in `file`, subdivided `levels` times; with 0 it stays as it is.
    pub fn subdivide(
        scheme: Scheme,
        file: impl AsRef<Path>,
        levels: u32,
    ) -> Result<Self, Diagnostic> {
        let (name, weights) = scheme_words(scheme);
        let words = [name.into(), file.as_ref().into(), levels.to_string().into()];
        let options = options(&[("weights", weights.map(Into::into))]);
        Rule::named("subdivide")?.apply(Arguments::new(words, options))
    }
}

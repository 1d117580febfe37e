//! A public constructor for each shape. It checks what the grammar checks, through the same code.

use std::path::Path;

use glam::DVec3;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::subdivision::Scheme;

use super::{Recipe, Rule, Shape};
use crate::shapes::{
    Asteroid, Boundary, Cuboid, Fitted, Isosurface, Patch, Plane, ROUGHNESS, Relief, Reshaped,
    Ring, Sphere, Subdivide, Swept, Torus, Upright, Volume,
};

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
    fn checked(name: &str, shape: Result<Shape, Diagnostic>) -> Result<Self, Diagnostic> {
        let rule = Rule::named(name)?;
        shape.map(Self).map_err(|error| rule.with_usage(error))
    }

    /// A rectangle in the XZ plane, centred and facing +Y, of `divisions` (1 or more) cells a side.
    pub fn plane(width: f64, depth: f64, divisions: u32) -> Result<Self, Diagnostic> {
        let shape = Plane::new(width.into(), depth.into(), divisions.into());
        Self::checked("plane", shape.map(Shape::Plane))
    }

    /// A centred box, each face of `divisions` (1 or more) cells a side.
    pub fn cuboid(size: impl Into<DVec3>, divisions: u32) -> Result<Self, Diagnostic> {
        let shape = Cuboid::new(size.into().to_array().map(Into::into), divisions.into());
        Self::checked("box", shape.map(Shape::Cuboid))
    }

    /// A centred sphere with its poles on the Y axis, of at least 3 slices and 2 stacks.
    pub fn sphere(radius: f64, slices: u32, stacks: u32) -> Result<Self, Diagnostic> {
        let shape = Sphere::new(radius.into(), slices.into(), stacks.into());
        Self::checked("sphere", shape.map(Shape::Sphere))
    }

    /// A cone that stands on y = 0 and points up, of at least 3 slices and 1 stack.
    pub fn cone(radius: f64, height: f64, slices: u32, stacks: u32) -> Result<Self, Diagnostic> {
        let shape = Upright::new(radius.into(), height.into(), slices.into(), stacks.into());
        Self::checked("cone", shape.map(Shape::Cone))
    }

    /// A capped cylinder that stands on y = 0, of at least 3 slices and 1 stack.
    pub fn cylinder(
        radius: f64,
        height: f64,
        slices: u32,
        stacks: u32,
    ) -> Result<Self, Diagnostic> {
        let shape = Upright::new(radius.into(), height.into(), slices.into(), stacks.into());
        Self::checked("cylinder", shape.map(Shape::Cylinder))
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
        let [centre, tube] = [centre_radius, tube_radius].map(Into::into);
        let shape = Torus::new(centre, tube, slices.into(), stacks.into());
        Self::checked("torus", shape.map(Shape::Torus))
    }

    /// A flat ring in the XZ plane, seen from both sides, of at least 3 slices.
    ///
    /// `inner_radius` is below `outer_radius`; at 0 the ring is a disc.
    pub fn ring(inner_radius: f64, outer_radius: f64, slices: u32) -> Result<Self, Diagnostic> {
        let shape = Ring::new(inner_radius.into(), outer_radius.into(), slices.into());
        Self::checked("ring", shape.map(Shape::Ring))
    }

    /// An asteroid of 8 × 4^`level` triangles and about this radius. A seed always gives the same one.
    pub fn asteroid(radius: f64, level: u32, seed: u32) -> Result<Self, Diagnostic> {
        Self::asteroid_with(radius, level, seed, Relief::Fbm, ROUGHNESS)
    }

    /// Like [`Recipe::asteroid`], with a `roughness` from 0, a sphere, to 1.
    pub fn asteroid_with(
        radius: f64,
        level: u32,
        seed: u32,
        relief: Relief,
        roughness: f64,
    ) -> Result<Self, Diagnostic> {
        let [level, seed] = [level, seed].map(Into::into);
        let shape = Asteroid::new(radius.into(), level, seed, relief, roughness.into());
        Self::checked("asteroid", shape.map(Shape::Asteroid))
    }

    /// Where `formula`, in x, y and z, is 0 within a centred cube of side `size`, cut into `cells` (1 to 1024) a side.
    ///
    /// The solid is where the formula is negative. Building fails if the formula never changes sign.
    pub fn isosurface(formula: &str, size: f64, cells: u32) -> Result<Self, Diagnostic> {
        let shape = Isosurface::new(formula.into(), size.into(), cells.into());
        Self::checked("isosurface", shape.map(Shape::Isosurface))
    }

    /// The Bézier patches in a `.patch` file, each of `level` (1 or more) cells a side.
    ///
    /// Like all that follow, it reads its file only when it is built.
    pub fn patch(file: impl AsRef<Path>, level: u32) -> Result<Self, Diagnostic> {
        let shape = Patch::new(file.as_ref().into(), level.into());
        Self::checked("patch", shape.map(Shape::Patch))
    }

    /// The swept surfaces of an SWP file or, if it has none, its curves; only `object` if one is named.
    ///
    /// With a `tolerance`, the file's steps give way to as few as stay that near the true shape.
    pub fn swp(
        file: impl AsRef<Path>,
        object: Option<&str>,
        tolerance: Option<f64>,
    ) -> Result<Self, Diagnostic> {
        let object = object.map(Into::into);
        let shape = Swept::new(file.as_ref().into(), object, tolerance.map(Into::into));
        Self::checked("swp", shape.map(Shape::Swept))
    }

    /// The surface round the values above `level` in an NRRD file, a TIFF or a folder of images, centred.
    ///
    /// `spacing` is the distance between images, in pixels; an NRRD file gives its own.
    pub fn volume(
        file: impl AsRef<Path>,
        level: f64,
        spacing: Option<f64>,
    ) -> Result<Self, Diagnostic> {
        Self::volume_with(file.as_ref(), level, spacing, None)
    }

    /// Like [`Recipe::volume`], but with flat caps where the solid meets the volume's edge.
    pub fn closed_volume(
        file: impl AsRef<Path>,
        level: f64,
        spacing: Option<f64>,
    ) -> Result<Self, Diagnostic> {
        Self::volume_with(file.as_ref(), level, spacing, Some(Boundary::Closed))
    }

    fn volume_with(
        file: &Path,
        level: f64,
        spacing: Option<f64>,
        edge: Option<Boundary>,
    ) -> Result<Self, Diagnostic> {
        let shape = Volume::new(file.into(), level.into(), spacing.map(Into::into), edge);
        Self::checked("volume", shape.map(Shape::Volume))
    }

    /// A cage of at most `faces` (1 to 100,000) triangles whose Loop limit surface fits the model in `file`.
    ///
    /// Building adds a note with the error that remains, and fails if the model's topology needs more triangles.
    pub fn fit(file: impl AsRef<Path>, faces: u32) -> Result<Self, Diagnostic> {
        let shape = Fitted::new(file.as_ref().into(), faces.into());
        Self::checked("fit", shape.map(Shape::Fitted))
    }

    /// The model in `mesh`, carried along as `cage` becomes `moved`, which must have the same faces.
    pub fn reshape(
        mesh: impl AsRef<Path>,
        cage: impl AsRef<Path>,
        moved: impl AsRef<Path>,
    ) -> Result<Self, Diagnostic> {
        let [mesh, cage, moved] = [mesh.as_ref(), cage.as_ref(), moved.as_ref()].map(Into::into);
        Ok(Self(Shape::Reshaped(Reshaped { mesh, cage, moved })))
    }

    /// The model in `file`, subdivided `levels` times; with 0 it stays as it is.
    pub fn subdivide(
        scheme: Scheme,
        file: impl AsRef<Path>,
        levels: u32,
    ) -> Result<Self, Diagnostic> {
        Ok(Self(Shape::Subdivide(Subdivide {
            scheme,
            file: file.as_ref().into(),
            layout: None,
            levels,
        })))
    }
}

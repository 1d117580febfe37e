//! A checked description of a model, and what can be asked of it.

use std::path::Path;

use orrery_geometry::formats::Model;
use orrery_geometry::input::Diagnostic;

use crate::Inputs;
use crate::shapes::{
    Asteroid, Cuboid, Fitted, Isosurface, Patch, Plane, Reshaped, Ring, Sphere, Subdivide, Swept,
    Torus, Upright, Volume,
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    Plane(Plane),
    Cuboid(Cuboid),
    Sphere(Sphere),
    Cone(Upright),
    Cylinder(Upright),
    Torus(Torus),
    Ring(Ring),
    Patch(Patch),
    Swept(Swept),
    Subdivide(Subdivide),
    Asteroid(Asteroid),
    Isosurface(Isosurface),
    Volume(Volume),
    Fitted(Fitted),
    Reshaped(Reshaped),
}

/// A checked description of a model.
///
/// Make one with a constructor such as [`Recipe::cone`], or by parsing text such as `cone 1 2 4 3`.
/// It prints as text that parses to the same recipe.
#[derive(Clone, Debug, PartialEq)]
pub struct Recipe(pub(super) Shape);

impl Recipe {
    /// Makes the model, reading any file that it needs from `inputs`.
    ///
    /// Fails if that file is lost or wrong, if the model would pass the limit on triangles, or if its size
    /// is beyond single precision. What is doubtful in the file is added to `warnings`.
    pub fn build(
        &self,
        inputs: &dyn Inputs,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Model, Diagnostic> {
        let model: Model = match &self.0 {
            Shape::Plane(shape) => shape.mesh()?.into(),
            Shape::Cuboid(shape) => shape.mesh()?.into(),
            Shape::Sphere(shape) => shape.mesh()?.into(),
            Shape::Cone(shape) => shape.cone()?.into(),
            Shape::Cylinder(shape) => shape.cylinder()?.into(),
            Shape::Torus(shape) => shape.mesh()?.into(),
            Shape::Ring(shape) => shape.mesh()?.into(),
            Shape::Asteroid(shape) => shape.mesh()?.into(),
            Shape::Patch(shape) => shape.mesh(inputs, warnings)?.into(),
            Shape::Swept(shape) => shape.model(inputs)?,
            Shape::Subdivide(shape) => shape.model(inputs, warnings)?,
            Shape::Isosurface(shape) => shape.mesh()?.into(),
            Shape::Volume(shape) => shape.mesh(inputs, warnings)?.into(),
            Shape::Fitted(shape) => shape.model(inputs, warnings)?,
            Shape::Reshaped(shape) => shape.model(inputs, warnings)?,
        };

        let positions = model.mesh.vertices.iter().map(|vertex| &vertex.position);
        let overflowed = positions
            .chain(model.lines.iter().flatten())
            .any(|point| !point.is_finite());
        let collapsed = model.mesh.corners.is_empty() && model.lines.is_empty();
        if overflowed || collapsed {
            return Err(Diagnostic::error(
                "the model is too large or too small for single precision",
            )
            .hint("use sizes nearer to 1"));
        }
        Ok(model)
    }

    /// How many triangles the model will have; `None` if only making it would tell.
    pub fn triangle_count(&self) -> Option<f64> {
        match &self.0 {
            Shape::Plane(shape) => Some(shape.triangles()),
            Shape::Cuboid(shape) => Some(shape.triangles()),
            Shape::Sphere(shape) => Some(shape.triangles()),
            Shape::Cone(shape) => Some(shape.cone_triangles()),
            Shape::Cylinder(shape) => Some(shape.cylinder_triangles()),
            Shape::Torus(shape) => Some(shape.triangles()),
            Shape::Ring(shape) => Some(shape.triangles()),
            Shape::Asteroid(shape) => Some(shape.triangles()),
            _ => None,
        }
    }

    /// The first file that the recipe reads, as it names it.
    pub fn input(&self) -> Option<&Path> {
        self.inputs().first().copied()
    }

    /// Every file or folder that the recipe names.
    pub fn inputs(&self) -> Vec<&Path> {
        match &self.0 {
            Shape::Patch(Patch { file, .. })
            | Shape::Swept(Swept { file, .. })
            | Shape::Subdivide(Subdivide { file, .. })
            | Shape::Volume(Volume { file, .. })
            | Shape::Fitted(Fitted { file, .. }) => vec![file],
            Shape::Reshaped(Reshaped { mesh, cage, moved }) => vec![mesh, cage, moved],
            _ => Vec::new(),
        }
    }

    /// The control mesh: the cage of a subdivision, or the moved one of a reshaping.
    pub fn cage(&self) -> Option<&Path> {
        match &self.0 {
            Shape::Subdivide(Subdivide { file, .. }) => Some(file),
            Shape::Reshaped(Reshaped { cage, moved, .. }) if cage != moved => Some(moved),
            _ => None,
        }
    }

    /// The level of an asteroid or a subdivided model; `None` for shapes without levels.
    pub fn level_mut(&mut self) -> Option<&mut u32> {
        match &mut self.0 {
            Shape::Asteroid(Asteroid { level, .. })
            | Shape::Subdivide(Subdivide { levels: level, .. }) => Some(level),
            _ => None,
        }
    }

    /// What the arguments were taken to mean, for shapes on which generators disagree.
    pub fn disputed_meaning(&self) -> Option<&'static str> {
        match self.0 {
            Shape::Torus(_) => Some("centre radius, tube radius, slices, stacks"),
            Shape::Ring(_) => Some("inner radius, outer radius, slices"),
            _ => None,
        }
    }
}

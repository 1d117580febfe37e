//! A recipe as text that parses back to the same recipe.

use std::fmt;
use std::path::Path;

use orrery_geometry::subdivision::Scheme;

use super::{Recipe, Shape};

impl fmt::Display for Recipe {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let path = |file: &Path| quoted(&file.to_string_lossy());
        match &self.0 {
            Shape::Plane(it) => write!(out, "plane {} {} {}", it.width, it.depth, it.divisions),
            Shape::Cuboid(it) => {
                let [x, y, z] = it.size.to_array();
                write!(out, "box {x} {y} {z} {}", it.divisions)
            }
            Shape::Sphere(it) => write!(out, "sphere {} {} {}", it.radius, it.slices, it.stacks),
            Shape::Cone(it) => {
                write!(out, "cone {} {}", it.radius, it.height)?;
                write!(out, " {} {}", it.slices, it.stacks)
            }
            Shape::Cylinder(it) => {
                write!(out, "cylinder {} {}", it.radius, it.height)?;
                write!(out, " {} {}", it.slices, it.stacks)
            }
            Shape::Torus(it) => {
                write!(out, "torus {} {}", it.centre_radius, it.tube_radius)?;
                write!(out, " {} {}", it.slices, it.stacks)
            }
            Shape::Ring(it) => write!(out, "ring {} {} {}", it.inner, it.outer, it.slices),
            Shape::Asteroid(it) => {
                write!(out, "asteroid {} {}", it.radius, it.level)?;
                write!(out, " --seed {} --method {}", it.seed, it.method.name())?;
                write!(out, " --roughness {}", it.roughness)
            }
            Shape::Isosurface(it) => {
                // A word that starts with two dashes would be read as an option.
                let is_like_option = it.formula.starts_with("--");
                let space = if is_like_option { " " } else { "" };
                let formula = quoted(&format!("{space}{}", it.formula));
                write!(out, "isosurface {formula} {} {}", it.size, it.cells)
            }
            Shape::Volume(it) => {
                write!(out, "volume {} {}", path(&it.file), it.level)?;
                write_option(out, "spacing", it.spacing)?;
                write_option(out, "edge", it.edge.map(|edge| edge.name()))
            }
            Shape::Fitted(it) => write!(out, "fit {} {}", path(&it.file), it.faces),
            Shape::Reshaped(it) => {
                let [mesh, cage, moved] = [&it.mesh, &it.cage, &it.moved].map(|file| path(file));
                write!(out, "reshape {mesh} {cage} {moved}")
            }
            Shape::Patch(it) => write!(out, "patch {} {}", path(&it.file), it.level),
            Shape::Swept(it) => {
                write!(out, "swp {}", path(&it.file))?;
                write_option(out, "object", it.object.as_deref().map(quoted))?;
                write_option(out, "tolerance", it.tolerance)
            }
            Shape::Subdivide(it) => {
                let (scheme, weights) = match it.scheme {
                    Scheme::CatmullClark => ("catmull-clark", None),
                    Scheme::DooSabin => ("doo-sabin", None),
                    Scheme::LoopCosine => ("loop", Some("cosine")),
                    _ => ("loop", None),
                };
                write!(out, "subdivide {scheme} {} {}", path(&it.file), it.levels)?;
                write_option(out, "weights", weights)?;
                write_option(out, "layout", it.layout.map(|layout| layout.name()))
            }
        }
    }
}

fn write_option(
    out: &mut fmt::Formatter,
    name: &str,
    value: Option<impl fmt::Display>,
) -> fmt::Result {
    value.map_or(Ok(()), |value| write!(out, " --{name} {value}"))
}

/// The word as it must be written to be split off whole.
fn quoted(word: &str) -> String {
    if !word.is_empty() && !word.starts_with(['"', '\'']) && !word.contains(char::is_whitespace) {
        word.into()
    } else if word.contains('\'') {
        format!("\"{word}\"")
    } else {
        format!("'{word}'")
    }
}

//! The objects of an SWP file, and the model that they make.

use std::ops::Range;

use glam::DQuat;
use orrery_geometry::curve::Spline;
use orrery_geometry::formats::Model;
use orrery_geometry::input::{Diagnostic, Place, quote};
use orrery_geometry::limits;

use super::surface;
use super::track::Track;
use crate::grid::joined;

/// Curves are named by their index among the file's curves.
#[derive(Clone, Debug)]
pub(super) enum Surface {
    Revolution {
        profile: usize,
        steps: usize,
    },
    Cylinder {
        profile: usize,
        sweep: usize,
        scale: Option<usize>,
    },
}

/// A camera's path and orientations.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CameraPath {
    /// The curve that it follows.
    pub path: Spline,
    /// Rotations from the world to the camera; empty if it should look along the path.
    pub keys: Vec<DQuat>,
    /// Where in the file the mesh to fly through is named.
    pub mesh: Range<usize>,
}

/// An SWP file's objects.
#[derive(Clone, Debug, Default)]
pub struct Swp {
    pub(super) curves: Vec<(String, Track)>,
    pub(super) surfaces: Vec<(String, Surface, Place)>,
    pub(super) camera: Option<CameraPath>,
}

impl Swp {
    /// The curves, in the file's order.
    pub fn curves(&self) -> impl Iterator<Item = &Track> {
        self.curves.iter().map(|(_, track)| track)
    }

    /// The file's `camPath`.
    pub fn camera(&self) -> Option<&CameraPath> {
        self.camera.as_ref()
    }

    /// All surfaces as one mesh or, if there are none, all curves as lines; only `object` if one is named.
    ///
    /// With a `tolerance`, the file's STEPS give way to as few samples as stay that near the true shape.
    pub fn model(&self, object: Option<&str>, tolerance: Option<f64>) -> Result<Model, Diagnostic> {
        let wanted = |name: &String| object.is_none_or(|object| object == name);
        let surfaces = self.surfaces.iter().filter(|(name, ..)| wanted(name));
        if tolerance.is_none() {
            limits::check_triangles(
                surfaces
                    .clone()
                    .map(|(_, surface, _)| self.triangles(surface))
                    .sum(),
            )?;
        }
        let built = surfaces.clone().map(|(_, surface, place)| {
            self.sweep(surface, tolerance)
                .map_err(|error| error.at(place.clone()))
        });
        let mut model = Model::from(joined(built)?);
        if surfaces.count() > 0 {
            return Ok(model);
        }
        for (_, track) in self.curves.iter().filter(|(name, _)| wanted(name)) {
            model.lines.push(
                track
                    .samples(tolerance)?
                    .iter()
                    .map(|sample| sample.position.as_vec3())
                    .collect(),
            );
        }
        if let Some(object) = object.filter(|_| model.lines.is_empty()) {
            let names = self
                .curves
                .iter()
                .map(|curve| &curve.0)
                .chain(self.surfaces.iter().map(|surface| &surface.0));
            let names: Vec<&str> = names
                .map(String::as_str)
                .filter(|&name| name != ".")
                .collect();
            return Err(
                Diagnostic::error(format!("there is no object named {}", quote(object)))
                    .hint(format!("the names are: {}", names.join(", "))),
            );
        }
        Ok(model)
    }

    pub(super) fn track(&self, index: usize) -> &Track {
        &self.curves[index].1
    }

    fn triangles(&self, surface: &Surface) -> f64 {
        2.0 * match *surface {
            Surface::Revolution { profile, steps } => self.track(profile).segments() * steps as f64,
            Surface::Cylinder { profile, sweep, .. } => {
                self.track(profile).segments() * self.track(sweep).segments()
            }
        }
    }

    fn sweep(
        &self,
        surface: &Surface,
        tolerance: Option<f64>,
    ) -> Result<orrery_geometry::mesh::Mesh, Diagnostic> {
        match *surface {
            Surface::Revolution { profile, steps } => {
                surface::revolve(self.track(profile), steps, tolerance)
            }
            Surface::Cylinder {
                profile,
                sweep,
                scale,
            } => surface::sweep(
                self.track(profile),
                self.track(sweep),
                scale.map(|scale| self.track(scale)),
                tolerance,
            ),
        }
    }
}

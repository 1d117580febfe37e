//! The slices and stacks of a surface of revolution round the y axis, counted from its points alone.

use std::f32::consts::PI;

use glam::{DVec3, Vec2, Vec3, Vec3Swizzles};

use crate::mesh::weld_points;

/// How well the points must line up on the meridians, from 0 to 1.
const MIN_COHERENCE: f32 = 0.9;

#[derive(Clone, Copy)]
pub(super) struct Revolution {
    pub slices: usize,
    pub stacks: usize,
    /// The angle from +z towards +x of the meridian nearest to +z, in radians.
    pub phase: f32,
    radius: f32,
}

impl Revolution {
    /// `None` unless the points form rings of one number of points, on common meridians.
    pub fn of(points: &[Vec3], tolerance: f32) -> Option<Self> {
        let sum: DVec3 = points.iter().map(|point| point.as_dvec3()).sum();
        let centre = (sum / points.len() as f64).as_vec3();
        let radial = |point: &Vec3| (*point - centre).zx();
        let (on_axis, others): (Vec<Vec3>, Vec<Vec3>) = points
            .iter()
            .partition(|point| radial(point).length() < tolerance);
        let profile = others
            .iter()
            .map(|point| Vec3::new(radial(point).length(), point.y - centre.y, 0.0));
        let (rings, _) = weld_points(profile.collect(), Vec3::ZERO, tolerance);
        let slices = others.len().checked_div(rings.len())?;

        // A box of one division would pass for a tube of four slices.
        let least = if on_axis.is_empty() && rings.len() <= 2 {
            5
        } else {
            3
        };
        if slices < least || slices * rings.len() != others.len() {
            return None;
        }
        let turned = |point: &Vec3| Vec2::from_angle(slices as f32 * radial(point).to_angle());
        let mean = others.iter().map(turned).sum::<Vec2>() / others.len() as f32;
        if mean.length() < MIN_COHERENCE {
            return None;
        }

        // With points on the axis, a stack lies between two heights, and a flat cap is none. A torus has a stack for each ring.
        let stacks = if on_axis.is_empty() {
            rings.len()
        } else {
            let heights = rings
                .iter()
                .map(|ring| ring.y)
                .chain(on_axis.iter().map(|point| point.y - centre.y));
            let (levels, _) = weld_points(
                heights.map(|y| Vec3::Y * y).collect(),
                Vec3::ZERO,
                tolerance,
            );
            levels.len() - 1
        };
        Some(Self {
            slices,
            stacks,
            phase: mean.to_angle() / slices as f32,
            radius: rings.iter().map(|ring| ring.x).fold(0.0, f32::max),
        })
    }

    /// How far its widest ring lies inside its circle: r (1 - cos(π / slices)).
    pub fn sagitta(&self) -> f32 {
        self.radius * (1.0 - (PI / self.slices as f32).cos())
    }
}

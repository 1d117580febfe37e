//! The probes, by subject.
//!
//! They sample well inside shapes, and allow lines and points a pixel of play, because OpenGL leaves
//! the edges to the driver. Where an effect has constants of its own, its probe states them again.

mod glow;
mod guides;
mod lighting;
mod shadows;
mod surfaces;
mod texturing;

use super::probe::Probe;

/// From the simplest effects to those that build on them.
pub fn all() -> Vec<Probe> {
    let subjects = [
        surfaces::probes(),
        lighting::probes(),
        texturing::probes(),
        shadows::probes(),
        glow::probes(),
        guides::probes(),
    ];
    subjects.into_iter().flatten().collect()
}

//! What the readers of the layouts return.

use super::Layout;
use crate::input::Diagnostic;
use crate::mesh::Mesh;

/// The mesh that one layout makes of a file.
pub(super) struct Reading {
    pub layout: Layout,
    pub mesh: Mesh,
    pub warning: Option<Diagnostic>,
    pub guesses_normals_first: bool,
}

impl Reading {
    pub fn new(layout: Layout, mesh: Mesh) -> Self {
        Self {
            layout,
            mesh,
            warning: None,
            guesses_normals_first: false,
        }
    }
}

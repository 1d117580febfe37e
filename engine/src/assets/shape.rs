//! A triangle mesh that is drawn as one unit, with the data that is derived from it on first use.

use std::ops::Deref;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use super::form::{self, Form};
use super::lods::{Lod, LodChain};
use super::triangles::TriangleMesh;

pub struct Shape {
    mesh: TriangleMesh,
    form: OnceLock<Form>,
    tiling: OnceLock<[bool; 2]>,
    lods: OnceLock<LodChain>,
    claimed: AtomicBool,
}

impl Deref for Shape {
    type Target = TriangleMesh;

    #[inline]
    fn deref(&self) -> &TriangleMesh {
        &self.mesh
    }
}

impl Shape {
    pub(super) fn new(mesh: TriangleMesh) -> Self {
        Self {
            mesh,
            form: OnceLock::new(),
            tiling: OnceLock::new(),
            lods: OnceLock::new(),
            claimed: false.into(),
        }
    }

    /// The same vertices, joined into other triangles.
    pub fn with_indices(&self, indices: Vec<u32>) -> Self {
        let mut mesh = self.mesh.clone();
        mesh.indices = indices;
        Self::new(mesh)
    }

    pub fn form(&self) -> Form {
        *self.form.get_or_init(|| Form::of(self))
    }

    /// Whether its textures must repeat, along u and along v.
    pub fn tiling(&self) -> [bool; 2] {
        *self
            .tiling
            .get_or_init(|| [0, 1].map(|axis| form::tiles(self, axis)))
    }

    /// The levels of detail, once [`Shape::build_lods`] has finished.
    #[inline]
    pub fn lods(&self) -> Option<&LodChain> {
        self.lods.get()
    }

    /// The coarser mesh at `level`; `None` for level 0, which is the shape itself.
    pub fn lod(&self, level: u8) -> Option<&Lod> {
        self.lods()?.levels.get(usize::from(level).checked_sub(1)?)
    }

    /// Returns true to the first caller only, so that the levels of detail are built once.
    pub fn claim_lods(&self) -> bool {
        !self.claimed.swap(true, Ordering::Relaxed)
    }

    /// Two threads that call this at once both do the work, and the first result stays.
    pub fn build_lods(&self) {
        // Not `get_or_init`: while the building waits in rayon, its thread runs other jobs. One of
        // those may be this call again, which would then wait for itself.
        if self.lods.get().is_none() {
            let _ = self.lods.set(LodChain::new(self));
        }
    }
}

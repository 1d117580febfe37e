//! A triangle mesh that is drawn as one unit, with the data that is derived from it on first use.

use std::ops::Deref;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use orrery_geometry::check::{Finding, ModelCheck};
use orrery_geometry::rig::{Deformation, Sphere};

use super::deformable::Deformable;
use super::form::{self, Form};
use super::lods::{Lod, LodChain};
use super::triangles::TriangleMesh;

pub struct Shape {
    mesh: TriangleMesh,
    /// `None` if it is rigid.
    pub deformable: Option<Arc<Deformable>>,
    form: OnceLock<Form>,
    tiling: OnceLock<[bool; 2]>,
    lods: OnceLock<LodChain>,
    findings: OnceLock<Vec<Finding>>,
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
            deformable: None,
            form: OnceLock::new(),
            tiling: OnceLock::new(),
            lods: OnceLock::new(),
            findings: OnceLock::new(),
            claimed: false.into(),
        }
    }

    /// The same vertices, joined into other triangles.
    pub fn with_indices(&self, indices: Vec<u32>) -> Self {
        let mut mesh = self.mesh.clone();
        mesh.indices = indices;
        Self {
            deformable: self.deformable.clone(),
            ..Self::new(mesh)
        }
    }

    /// `deformation` is that of the mesh's front faces.
    pub(super) fn deformed(mut mesh: TriangleMesh, mut deformation: Deformation) -> Self {
        if deformation.is_rigid() {
            return Self::new(mesh);
        }
        if mesh.is_two_sided {
            deformation.add_back_faces();
        }
        mesh.order_for_vertex_cache();
        let whole = Sphere {
            centre: mesh.centre(),
            radius: mesh.radius,
        };
        let deformable = Deformable::new(deformation, &mesh.vertices, whole);
        Self {
            deformable: Some(deformable.into()),
            ..Self::new(mesh)
        }
    }

    /// A deformed shape gets no levels of detail, since their errors hold for one pose only.
    pub fn awaits_lods(&self) -> bool {
        self.deformable.is_none() && self.lods.get().is_none()
    }

    pub fn form(&self) -> Form {
        // Nothing is known of the forms that a deformed shape takes.
        if self.deformable.is_some() {
            return Form {
                is_convex: false,
                is_sphere: false,
            };
        }
        *self.form.get_or_init(|| Form::of(self))
    }

    /// Whether its textures must repeat, along u and along v.
    pub fn tiling(&self) -> [bool; 2] {
        *self
            .tiling
            .get_or_init(|| [0, 1].map(|axis| form::tiles(self, axis)))
    }

    /// The faults of the mesh as loaded, without a reference. `generator check` reads the file unrepaired, and may find more.
    pub fn findings(&self) -> &[Finding] {
        // Not `get_or_init`, for the reason in `build_lods`.
        if self.findings.get().is_none() {
            let fronts = &self.indices[..3 * self.triangle_count()];
            let _ = self
                .findings
                .set(ModelCheck::of_triangles(&self.vertices, fronts).findings);
        }
        self.findings.get().map_or(&[], Vec::as_slice)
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
        if self.awaits_lods() {
            let _ = self.lods.set(LodChain::new(self));
        }
    }
}

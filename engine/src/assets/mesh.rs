//! Making a scene's meshes: each distinct one once, all in parallel, within the limit on triangles.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use foldhash::HashMap;

use orrery_generator::{Disk, Inputs, Recipe};
use orrery_geometry::formats::{self, Keep, Model, Sharing};
use orrery_geometry::input::{Diagnostic, Severity};
use orrery_geometry::limits::{MODEL_BYTES, TRIANGLES, check_triangles};
use orrery_geometry::subdivision::Scheme;
use rayon::prelude::*;

use super::cache::{Build, Store};
use super::cage::Cage;
use super::files::{Files, Stamp};
use super::mesh_asset::MeshAsset;
use super::plan::{Identity, Plan, found_at};
use super::provenance::Provenance;

use crate::scene::{MeshOptions, MeshRequest};

/// A model that is placed more often is merged, even if it repeats its own parts. Each placement is
/// then one instance with its own levels of detail, as a tree in a forest should be.
const FEW_PLACEMENTS: u32 = 4;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct MeshKey {
    identity: Identity,
    subdivisions: u32,
    options: MeshOptions,
    textured: bool,
    /// Whether more than [`FEW_PLACEMENTS`] models have it.
    is_placed_often: bool,
}

impl MeshKey {
    fn keep(&self) -> Keep {
        let sharing = if self.subdivisions > 0 {
            // Primitives that meet must be subdivided as one surface.
            Sharing::Never
        } else if self.is_placed_often {
            Sharing::Reluctant
        } else {
            Sharing::Eager
        };
        Keep {
            sharing,
            animated: self.options.is_animated,
        }
    }
}

/// The result of one of the graph's requests.
#[derive(Default)]
pub(super) struct Outcome {
    pub asset: Option<Arc<MeshAsset>>,
    pub diagnostics: Vec<Diagnostic>,
    /// The subdivision level that the scene asks for, if the mesh has one.
    pub level: Option<u32>,
}

/// A distinct mesh to make.
struct Job {
    plan: Plan,
    key: MeshKey,
    /// The requests that it answers.
    requests: Vec<usize>,
}

pub(super) struct MeshLoader<'a> {
    pub files: &'a Files,
    pub provenance: &'a Provenance,
    pub store: &'a Store<MeshKey, MeshAsset>,
    /// Levels added to asteroids and subdivided models.
    pub refinement: i32,
    pub triangle_limit: u64,
}

/// Counts the triangles of all distinct meshes against the limit.
struct Budget {
    limit: u64,
    spent: AtomicU64,
    /// Set by the first mesh that does not fit; no more files are read after that.
    is_exhausted: AtomicBool,
}

impl Budget {
    fn spend(&self, triangles: u64) -> Result<(), Diagnostic> {
        let spent = self.spent.fetch_add(triangles, Ordering::Relaxed) + triangles;
        if spent > self.limit {
            self.spent.fetch_sub(triangles, Ordering::Relaxed);
            self.is_exhausted.store(true, Ordering::Relaxed);
            return Err(self.exceeded());
        }
        Ok(())
    }

    fn exceeded(&self) -> Diagnostic {
        let message = format!(
            "the scene's distinct models pass the limit of {} triangles",
            self.limit
        );
        Diagnostic::error(message).hint("use fewer divisions, or one model in several places")
    }
}

impl Job {
    /// `None` if the size is not known beforehand, or is past the limit for one model, which has
    /// its own message.
    fn known_triangles(&self) -> Option<u64> {
        let triangles = self.plan.triangle_count()? * 4f64.powf(self.key.subdivisions.into());
        (triangles <= TRIANGLES as f64).then_some(triangles as u64)
    }
}

impl MeshLoader<'_> {
    /// An outcome for each request.
    pub fn load(&self, requests: &[MeshRequest], keep_going: bool) -> Vec<Outcome> {
        let mut outcomes: Vec<Outcome> = requests.iter().map(|_| Outcome::default()).collect();
        let mut jobs = self.plan(requests, &mut outcomes);

        // Known triangle counts are reserved first, so that a scene far too large is refused before any work is done.
        let budget = Budget {
            limit: self.triangle_limit,
            spent: 0.into(),
            is_exhausted: false.into(),
        };
        let planned = jobs.len();
        jobs.retain(|job| {
            let reserved = budget.spend(job.known_triangles().unwrap_or(0));
            let fits = reserved.is_ok();
            outcomes[job.requests[0]].diagnostics.extend(reserved.err());
            fits
        });
        if jobs.len() < planned && !keep_going {
            return outcomes;
        }

        let made: Vec<Outcome> = jobs.par_iter().map(|job| self.run(job, &budget)).collect();
        for (job, made) in jobs.iter().zip(made) {
            let diagnostics = &mut outcomes[job.requests[0]].diagnostics;
            if made
                .diagnostics
                .iter()
                .any(|found| found.severity > Severity::Note)
            {
                doubt_search(diagnostics);
            }
            diagnostics.extend(made.diagnostics);
            for &request in &job.requests {
                outcomes[request].asset = made.asset.clone();
            }
        }
        outcomes
    }

    fn plan(&self, requests: &[MeshRequest], outcomes: &mut [Outcome]) -> Vec<Job> {
        let mut jobs: Vec<Job> = Vec::new();
        let mut numbers = HashMap::default();
        for (index, (request, outcome)) in requests.iter().zip(outcomes).enumerate() {
            let mut plan = match Plan::new(
                self.provenance,
                request,
                self.files,
                &mut outcome.diagnostics,
            ) {
                Ok(plan) => plan,
                Err(error) => {
                    outcome.diagnostics.push(error);
                    continue;
                }
            };

            let mut subdivisions = request.options.levels();
            if let Some(level) = subdivisions.as_mut().or(plan.level_mut()) {
                outcome.level = Some(*level);
                *level = level.saturating_add_signed(self.refinement);
            }

            let key = MeshKey {
                identity: plan.identity(),
                subdivisions: subdivisions.unwrap_or(0),
                // `subdivisions` has the levels, with the refinement.
                options: MeshOptions {
                    subdivisions: None,
                    ..request.options
                },
                textured: false,
                is_placed_often: false,
            };
            let number = *numbers.entry(key.clone()).or_insert_with(|| {
                jobs.push(Job {
                    plan,
                    key,
                    requests: Vec::new(),
                });
                jobs.len() - 1
            });
            jobs[number].key.textured |= request.is_textured;
            jobs[number].key.is_placed_often |= request.placements > FEW_PLACEMENTS;
            jobs[number].requests.push(index);
        }
        jobs
    }

    fn run(&self, job: &Job, budget: &Budget) -> Outcome {
        let mut outcome = Outcome::default();
        let uncounted = job.known_triangles().is_none();
        let made = if uncounted && budget.is_exhausted.load(Ordering::Relaxed) {
            Err(budget.exceeded())
        } else {
            self.store.get(
                job.key.clone(),
                self.files,
                &mut outcome.diagnostics,
                |build| self.make(job, build),
            )
        };
        let counted = made.and_then(|asset| {
            if uncounted {
                budget.spend(asset.distinct_triangles as u64)?;
            }
            Ok(asset)
        });

        match counted {
            Ok(asset) => outcome.asset = Some(asset),
            Err(error) => outcome.diagnostics.push(error),
        }
        outcome
    }

    fn make(&self, job: &Job, build: &mut Build) -> Result<MeshAsset, Diagnostic> {
        let mut model: Model = match &job.plan {
            Plan::File { path, layout } => {
                build.depend_on(path);
                if let Stamp::Edited(_) = self.files.stamp(path) {
                    let bytes = self.files.read(path, MODEL_BYTES)?;
                    formats::read_keeping(
                        path,
                        bytes,
                        *layout,
                        job.key.keep(),
                        &mut build.diagnostics,
                    )?
                } else {
                    formats::open_keeping(path, *layout, job.key.keep(), &mut build.diagnostics)?
                }
            }
            Plan::Recipe { recipe, inputs } => {
                let inputs = FoundInputs {
                    files: self.files,
                    recipe,
                    found: inputs,
                    used: RefCell::default(),
                };
                let model = recipe.build(&inputs, &mut build.diagnostics)?;
                for path in inputs.used.into_inner() {
                    build.depend_on(&path);
                }
                model
            }
            Plan::Memory { mesh, .. } => Model::checked((**mesh).clone(), &mut build.diagnostics)?,
        };
        for (path, stamp) in &model.dependencies {
            build.depend_on_stamped(path, *stamp);
        }

        subdivide(&mut model, &job.key, &mut build.diagnostics)?;
        if let Some(size) = job.key.options.fit() {
            model.fit(size);
        }
        // `fit` rescales the model after each edit, so its vertices would no longer match the editor's handles.
        let cage = job
            .plan
            .cage(job.key.subdivisions > 0)
            .filter(|_| job.key.options.fit_bits.is_none());
        Ok(MeshAsset {
            cage: cage.and_then(|path| Cage::read(path, self.files)),
            ..MeshAsset::new(model, job.key.options.is_two_sided, job.key.textured)
        })
    }
}

/// A file that had to be searched for, and then has faults, may be an unrelated one of the same name.
/// So the notes of the search become warnings.
fn doubt_search(remarks: &mut [Diagnostic]) {
    for remark in remarks
        .iter_mut()
        .filter(|remark| remark.severity == Severity::Note)
    {
        remark.severity = Severity::Warning;
        remark.hint = Some("if that is not the file you mean, put yours beside the scene".into());
    }
}

/// Subdivides the model, and those of its pieces that are rigid.
fn subdivide(
    model: &mut Model,
    key: &MeshKey,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    if key.subdivisions == 0 {
        return Ok(());
    }
    warnings.extend(model.subdivision_warning());
    let refine = |model: &mut Model| {
        let scheme = key.options.scheme.unwrap_or(Scheme::suiting(&model.mesh));
        model.subdivide(scheme, key.subdivisions)
    };
    let Some(hierarchy) = &mut model.hierarchy else {
        return refine(model);
    };

    let geometries = hierarchy.geometries.iter_mut();
    let (rigid, deformed): (Vec<_>, Vec<_>) =
        geometries.partition(|geometry| geometry.deformation.is_rigid());
    if !deformed.is_empty() {
        let warning = Diagnostic::warning(
            "a mesh with a skin or morph targets is not subdivided while it plays",
        );
        warnings.push(warning.hint("subdivide it in the program that made it"));
    }
    let counts = rigid
        .iter()
        .map(|geometry| geometry.model.mesh.triangle_count());
    check_triangles(counts.sum::<usize>() as f64 * 4f64.powf(key.subdivisions.into()))?;
    for geometry in rigid
        .into_iter()
        .filter(|geometry| geometry.model.mesh.face_count() > 0)
    {
        refine(&mut geometry.model)?;
    }
    if model.mesh.face_count() > 0 {
        refine(model)?;
    }
    Ok(())
}

/// Reads a recipe's input files from where they were found, and records each file that it uses.
struct FoundInputs<'a> {
    files: &'a Files,
    recipe: &'a Recipe,
    found: &'a [PathBuf],
    used: RefCell<Vec<PathBuf>>,
}

impl Inputs for FoundInputs<'_> {
    fn read(&self, name: &Path, limit: u64) -> Result<(PathBuf, Vec<u8>), Diagnostic> {
        let path = found_at(self.recipe, self.found, name);
        self.used.borrow_mut().push(path.into());
        Ok((path.into(), self.files.read(path, limit)?))
    }

    fn list(&self, name: &Path) -> Option<Vec<PathBuf>> {
        let path = found_at(self.recipe, self.found, name);
        self.files.stamp(path);
        self.used.borrow_mut().push(path.into());
        Disk.list(path)
    }
}

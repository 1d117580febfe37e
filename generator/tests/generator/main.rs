//! The generator's shapes against formulas.

mod asteroids;
mod checking;
mod fitting;
mod implicit;
mod patches;
mod primitives;
mod recipes;
mod sweeps;
mod tiffs;
mod volumes;

use std::path::{Path, PathBuf};

use orrery_generator::{Inputs, Recipe};
use orrery_geometry::formats::Model;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::{Mesh, Vertex};

/// Whatever file a recipe names has these bytes.
struct Given<'a>(&'a [u8]);

impl Inputs for Given<'_> {
    fn read(&self, name: &Path, _: u64) -> Result<(PathBuf, Vec<u8>), Diagnostic> {
        Ok((name.into(), self.0.into()))
    }
}

fn try_build(recipe: &str, file: impl AsRef<[u8]>) -> Result<(Model, Vec<Diagnostic>), Diagnostic> {
    let mut warnings = Vec::new();
    recipe
        .parse::<Recipe>()?
        .build(&Given(file.as_ref()), &mut warnings)
        .map(|model| (model, warnings))
}

fn build(recipe: &str) -> Mesh {
    try_build(recipe, "").unwrap().0.mesh
}

fn triangles(mesh: &Mesh) -> Vec<[Vertex; 3]> {
    mesh.triangles()
        .as_chunks::<3>()
        .0
        .iter()
        .map(|triangle| triangle.map(|index| mesh.vertices[index as usize]))
        .collect()
}

/// Whether all normals have length 1 and lie on the front of their triangles.
fn faces_outwards(mesh: &Mesh) -> bool {
    triangles(mesh).iter().all(|[a, b, c]| {
        let face = (b.position - a.position).cross(c.position - a.position);
        [a, b, c]
            .iter()
            .all(|corner| corner.normal.is_normalized() && corner.normal.dot(face) >= -1e-9)
    })
}

fn near(got: f64, want: f64, fraction: f64) -> bool {
    (got - want).abs() <= fraction * want.abs()
}

/// Cuts `text` at every length and changes it at random; each must build or fail with a message.
fn survives_damage(recipe: &str, text: &str) {
    let mut random = orrery_geometry::random::Random::new(1, 1);
    let mutants = (0..1500).map(|_| {
        let mut bytes = text.as_bytes().to_vec();
        for _ in 0..2 {
            bytes[random.bits() as usize % text.len()] =
                b"0123456789-.e[] \n\xff"[random.bits() as usize % 18];
        }
        bytes
    });
    for bytes in (0..text.len())
        .map(|end| text.as_bytes()[..end].to_vec())
        .chain(mutants)
    {
        match try_build(recipe, bytes) {
            Ok((model, _)) => assert!(
                model
                    .mesh
                    .vertices
                    .iter()
                    .all(|vertex| vertex.position.is_finite() && vertex.normal.is_finite())
            ),
            Err(error) => assert!(!error.message.is_empty()),
        }
    }
}

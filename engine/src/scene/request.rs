//! The files and recipes that a scene asks for.

use std::hash::{Hash, Hasher};
use std::path::PathBuf;
use std::sync::Arc;

use orrery_generator::Recipe;
use orrery_geometry::formats::Layout;
use orrery_geometry::mesh::Mesh;
use orrery_geometry::subdivision::Scheme;

use super::property::{Domain, Rule};

/// Far past the limit on triangles, which gives the better message.
const MOST_SUBDIVISIONS: u32 = 1000;
const SUBDIVISIONS_WITH_A_SCHEME: u32 = 2;

#[derive(Clone, Debug)]
pub enum MeshSource {
    File(PathBuf, Option<Layout>),
    Recipe(Recipe),
    /// A mesh that a program made, with a number that no other has.
    Memory {
        mesh: Arc<Mesh>,
        id: u64,
    },
}

/// Two requests are equal if they ask for the same mesh in the same words.
#[derive(Clone, Debug)]
pub struct MeshRequest {
    pub source: MeshSource,
    pub options: MeshOptions,
    /// The file name or the recipe, as written.
    pub text: String,
    /// The folder from which names are resolved.
    pub folder: PathBuf,
    /// Whether the scene puts a texture on it anywhere, so that it needs texture coordinates.
    pub is_textured: bool,
    /// How many models have it.
    pub placements: u32,
}

impl MeshRequest {
    pub fn new(source: MeshSource, text: String, folder: PathBuf) -> Self {
        Self {
            source,
            options: MeshOptions::default(),
            text,
            folder,
            is_textured: false,
            placements: 0,
        }
    }

    fn key(&self) -> impl Eq + Hash {
        let layout = match self.source {
            MeshSource::File(_, layout) => layout,
            _ => None,
        };
        (
            &self.text,
            &self.folder,
            self.options,
            layout,
            std::mem::discriminant(&self.source),
        )
    }
}

impl PartialEq for MeshRequest {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for MeshRequest {}

impl Hash for MeshRequest {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

/// What is done to a mesh once it is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct MeshOptions {
    pub subdivisions: Option<u32>,
    /// `None` takes the one that suits its faces.
    pub scheme: Option<Scheme>,
    /// The bits of the `f32` that its longest side is to be.
    pub fit_bits: Option<u32>,
    /// `None` leaves it to the model's file.
    pub is_two_sided: Option<bool>,
    /// Whether a model plays one of its clips, so that it must be read with them.
    pub is_animated: bool,
}

impl MeshOptions {
    pub const SUBDIVIDE: Rule = Rule::new("subdivide", Domain::WHOLE);
    pub const FIT: Rule = Rule::new("fit", Domain::POSITIVE);
    pub const SIDES: Rule = Rule::new("sides", Domain::between(1.0, 2.0, "1 or 2").whole());

    /// How often the mesh is subdivided; `None` if the scene does not speak of subdividing it.
    pub fn levels(&self) -> Option<u32> {
        let implied = self.scheme.map(|_| SUBDIVISIONS_WITH_A_SCHEME);
        Some(self.subdivisions.or(implied)?.min(MOST_SUBDIVISIONS))
    }

    pub fn fit(&self) -> Option<f32> {
        self.fit_bits.map(f32::from_bits)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TextureRequest {
    pub name: PathBuf,
    /// Whether to turn the image upside down; `None` leaves that to the model.
    pub flip: Option<bool>,
    /// The folder from which the name is resolved.
    pub folder: PathBuf,
}

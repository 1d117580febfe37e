//! The files and recipes that a scene asks for.

use std::path::PathBuf;
use std::sync::Arc;

use orrery_generator::Recipe;
use orrery_geometry::formats::Layout;
use orrery_geometry::mesh::Mesh;
use orrery_geometry::subdivision::Scheme;

use super::choice::Choice;

#[derive(Clone, Debug, PartialEq)]
pub enum MeshSource {
    File(PathBuf, Option<Layout>),
    Recipe(Recipe),
    /// A mesh that a program made, with a number that no other has.
    Memory {
        mesh: Arc<Mesh>,
        id: u64,
    },
}

#[derive(Clone, Debug)]
pub struct MeshRequest {
    pub source: MeshSource,
    pub subdivisions: Option<u32>,
    pub finishing: Finishing,
    /// The file name or the recipe, as written.
    pub text: String,
    /// The folder from which names are resolved.
    pub folder: PathBuf,
}

/// What is done to a mesh once it is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Finishing {
    /// The bits of the `f32` that its longest side is to be.
    pub fit_bits: Option<u32>,
    /// `None` leaves it to the model's file.
    pub is_two_sided: Option<bool>,
    /// `None` takes the one that suits its faces.
    pub scheme: Option<Scheme>,
}

impl Choice for Scheme {
    const ALL: &[(Self, &'static str)] = &[
        (Self::Loop, "loop"),
        (Self::CatmullClark, "catmull-clark"),
        (Self::DooSabin, "doo-sabin"),
    ];
}

#[derive(Clone, Debug)]
pub struct TextureRequest {
    pub name: PathBuf,
    /// Whether to turn the picture upside down; `None` leaves that to the model.
    pub flip: Option<bool>,
    /// The folder from which names are resolved.
    pub folder: PathBuf,
}

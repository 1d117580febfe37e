//! The files and recipes that a scene asks for.

use std::path::PathBuf;
use std::sync::Arc;

use orrery_generator::Recipe;
use orrery_geometry::formats::Layout;
use orrery_geometry::input::{Diagnostic, Place};
use orrery_geometry::mesh::Mesh;
use orrery_geometry::subdivision::Scheme;

use super::choice::Choice;

/// Where something is first asked for, with the uses and includes that lead there.
#[derive(Clone, Debug, Default)]
pub struct Site {
    pub place: Place,
    pub trace: Vec<(String, Place)>,
}

impl Site {
    /// Places a message here or, if it already points into another file, adds this as the reason for reading that.
    pub fn locate(&self, entry: Diagnostic) -> Diagnostic {
        let mut entry = match &entry.place {
            None => entry.at(self.place.clone()),
            Some(_) if self.place.line == 0 => entry,
            Some(_) => entry.also("asked for here", self.place.clone()),
        };
        entry.related.extend(self.trace.iter().cloned());
        entry
    }

    /// The folder from which names are resolved.
    pub fn folder(&self) -> PathBuf {
        self.place
            .file
            .parent()
            .map(PathBuf::from)
            .unwrap_or_default()
    }
}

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
    pub site: Site,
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
    pub site: Site,
}

/// A generator command in a comment.
#[derive(Clone, Debug)]
pub struct Command {
    pub text: String,
    pub place: Place,
}

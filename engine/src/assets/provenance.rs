//! Where a scene's text asks for its assets, so that a message about one can point there.

use std::path::PathBuf;

use foldhash::HashMap;
use orrery_geometry::input::{Diagnostic, Place};

/// Empty for a scene that has no text.
#[derive(Clone, Debug, Default)]
pub struct Provenance {
    /// In the order of the graph's requests.
    pub meshes: Vec<Site>,
    pub textures: Vec<Site>,
    /// By the lower-case name of the file that each writes.
    pub commands: HashMap<String, Vec<Command>>,
}

/// Where something is first asked for, with the uses and includes that lead there.
#[derive(Clone, Debug, Default)]
pub struct Site {
    pub place: Place,
    pub trace: Vec<(String, Place)>,
}

/// A generator command in a comment, from which a lost model can be rebuilt.
#[derive(Clone, Debug)]
pub struct Command {
    pub text: String,
    pub place: Place,
}

impl Provenance {
    pub fn at_mesh(&self, mesh: usize, entry: Diagnostic) -> Diagnostic {
        locate(self.meshes.get(mesh), entry)
    }

    pub fn at_texture(&self, texture: usize, entry: Diagnostic) -> Diagnostic {
        locate(self.textures.get(texture), entry)
    }
}

fn locate(site: Option<&Site>, entry: Diagnostic) -> Diagnostic {
    match site {
        Some(site) => site.locate(entry),
        None => entry,
    }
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

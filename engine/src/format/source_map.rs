//! Where in a scene's text each part of its graph came from. Only messages and the editor read it.

use std::ops::Range;
use std::sync::Arc;

use orrery_geometry::input::{Place, Source};

use super::xml::name_end;
use crate::assets::Provenance;
use crate::scene::{GroupId, InternedList};

/// Its lists are in the order of the graph's own. It is empty for a scene that has no text.
#[derive(Clone, Default)]
pub struct SourceMap {
    /// The scene's own file comes first.
    pub files: Vec<Arc<Source>>,
    pub groups: Origins,
    pub steps: Origins,
    pub models: Origins,
    pub lights: Origins,
    pub emitters: Origins,
    pub captions: Origins,
    /// The last `render` element.
    pub render: Option<Origin>,
    pub cameras: Vec<CameraOrigins>,
    /// For each trail, the `point` elements of its path, if that has one shape.
    pub trail_points: Vec<Vec<Origin>>,
    pub assets: Provenance,
    pub parameters: Vec<Parameter>,
    /// Inner ones come before those round them.
    pub repetitions: Vec<Repetition>,
    /// In the order of their groups. A huge scene has only its first ones.
    pub evaluations: Vec<Evaluation>,
}

/// The element that something was read from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Origin {
    /// Among [`SourceMap::files`].
    pub file: u32,
    /// Its number among the file's elements.
    pub element: u32,
    /// Where its name starts.
    pub offset: u32,
}

/// The origins of one of the graph's arrays. What the engine added itself has none.
#[derive(Clone, Default)]
pub struct Origins(InternedList<Option<Origin>>);

/// The elements that a camera's parts come from, where it has them.
#[derive(Clone, Copy, Debug, Default)]
pub struct CameraOrigins {
    pub camera: Option<Origin>,
    pub position: Option<Origin>,
    pub look_at: Option<Origin>,
    pub projection: Option<Origin>,
}

/// A `default`, with the value in force.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub value: String,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

/// The groups that one `repeat` made, with all that they hold.
#[derive(Clone, Debug)]
pub struct Repetition {
    pub groups: Range<u32>,
    pub rounds: u64,
}

/// The number that an attribute's expression came to.
#[derive(Clone, Copy, Debug)]
pub struct Evaluation {
    /// The newest group when the attribute was read.
    pub group: GroupId,
    pub file: u32,
    /// Where the attribute's name starts.
    pub offset: u32,
    pub value: f32,
}

impl Origins {
    /// `index` must be greater than at the last call.
    pub fn record(&mut self, index: usize, origin: Origin) {
        while self.0.len() < index {
            self.0.push(None, 0);
        }
        self.0.push(Some(origin), origin.element);
    }

    pub fn get(&self, index: usize) -> Option<Origin> {
        if index < self.0.len() {
            self.0[index]
        } else {
            None
        }
    }
}

impl SourceMap {
    pub fn group(&self, group: GroupId) -> Option<Origin> {
        self.groups.get(group.index())
    }

    pub fn camera(&self, index: usize) -> CameraOrigins {
        self.cameras.get(index).copied().unwrap_or_default()
    }

    pub fn file(&self, origin: Origin) -> &Arc<Source> {
        &self.files[origin.file as usize]
    }

    /// The element's name, as it is written.
    pub fn element_name(&self, origin: Origin) -> &str {
        let text = self.file(origin).text();
        let start = origin.offset as usize;
        &text[start..name_end(text, start)]
    }

    /// The place of the element's name.
    pub fn place(&self, origin: Origin) -> Place {
        let start = origin.offset as usize;
        let end = start + self.element_name(origin).len();
        self.file(origin).place(start..end)
    }
}

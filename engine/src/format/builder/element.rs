//! An element of the clean grammar as it is being put together.

use std::fmt::Display;

use foldhash::HashMap;
use glam::DVec3;

use crate::format::grammar::{Key, Tag};
use crate::format::upgrade::escape;
use crate::scene::{Choice, MeshSource};

/// Finished elements. They are kept as text, so that however deeply they nest, nothing recurses.
#[derive(Clone, Debug, Default)]
pub struct Fragment {
    pub text: String,
    /// Meshes in memory, by the names that stand for them in the text.
    pub meshes: HashMap<String, MeshSource>,
}

impl Fragment {
    pub fn append(&mut self, other: Fragment) {
        self.text += &other.text;
        self.meshes.extend(other.meshes);
    }

    /// These elements inside a `tag`; nothing if there are none.
    pub fn wrapped_in(self, tag: Tag) -> Self {
        if self.text.is_empty() {
            return self;
        }
        Element {
            children: self,
            ..Element::new(tag)
        }
        .finish()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Element {
    tag: Tag,
    attributes: Vec<(Key, String)>,
    pub children: Fragment,
}

impl Element {
    pub fn new(tag: Tag) -> Self {
        Self {
            tag,
            attributes: Vec::new(),
            children: Fragment::default(),
        }
    }

    /// A later value for the same key replaces the earlier.
    pub fn with(mut self, key: Key, value: impl Display) -> Self {
        // A program's text is never a parameter.
        let value = escape(&value.to_string()).replace('$', "$$");
        self.attributes.retain(|(other, _)| *other != key);
        self.attributes.push((key, value));
        self
    }

    pub fn with_vector(self, keys: [Key; 3], vector: DVec3) -> Self {
        let [x, y, z] = keys;
        self.with(x, vector.x).with(y, vector.y).with(z, vector.z)
    }

    pub fn with_choice(self, key: Key, value: impl Choice) -> Self {
        self.with(key, value.name())
    }

    pub fn holding(mut self, child: Element) -> Self {
        self.children.append(child.finish());
        self
    }

    pub fn finish(self) -> Fragment {
        let name = self.tag.name();
        let mut text = format!("<{name}");
        for (key, value) in &self.attributes {
            text.extend([" ", key.name(), "=\"", value, "\""]);
        }

        if self.children.text.is_empty() {
            text += "/>\n";
        } else {
            text.extend([">\n", &self.children.text, "</", name, ">\n"]);
        }
        Fragment {
            text,
            meshes: self.children.meshes,
        }
    }
}

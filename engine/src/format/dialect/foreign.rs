//! Elements of other engines. What we know inside them is kept, and what is dropped gets a warning.

use orrery_generator::near_name;
use orrery_geometry::input::Diagnostic;

use super::{Cleaner, aliases, parts};
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{Attribute, NodeId, Tree};

pub(super) const COPIES_HINT: &str = "for many random copies, write\n\
 <repeat count=\"500\"><group>\n  \
 <transform><rotate angle=\"${random(360)}\" y=\"1\"/><translate x=\"${20 + random(5)}\"/></transform>\n  \
 <models>…</models>\n\
 </group></repeat>";

/// Known elements are looked for inside at most this many nested unknown ones.
const MAX_WRAPPER_DEPTH: usize = 4;

/// What becomes of an unknown element.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Action {
    Skipped,
    /// Its children take its place.
    Unwrapped,
    Group,
    Include,
    Model,
}

/// The hint for an unknown element called `name`.
fn known_elements(name: &str, parent: Tag) -> String {
    if let Some(near) = near_name(name, Tag::ALL.iter().map(|tag| tag.name())) {
        return format!("the nearest known name is `{near}`");
    }
    let holder = if parent.is_template() {
        Tag::Group
    } else {
        parent
    };
    let children: Vec<&str> = holder.children().iter().map(|tag| tag.name()).collect();
    match children[..] {
        [] => format!("`{}` holds no elements", holder.name()),
        _ => format!("`{}` may hold {}", holder.name(), children.join(", ")),
    }
}

impl Cleaner<'_> {
    /// Gives each child its clean name, and lets the contents of mere wrappers stand in their place.
    pub(super) fn rename_children(&mut self, node: NodeId) {
        let parent = self.tree.tag(node);
        let mut pending: Vec<NodeId> = self.tree.children(node).collect();
        pending.reverse();

        let mut children = Vec::new();
        while let Some(child) = pending.pop() {
            let is_wrapper = self.rename(parent, child) == Some(Action::Unwrapped);
            if is_wrapper || self.tree.tag(child) == Tag::World {
                let first = pending.len();
                pending.extend(self.tree.children(child));
                pending[first..].reverse();
            } else if self.tree.tag(child) == Tag::Sky
                && parent != Tag::Render
                && !parent.is_template()
            {
                self.skies.push(child);
            } else {
                children.push(child);
            }
        }
        self.tree.set_children(node, &children);
    }

    /// Returns whether the element is now the world or a group.
    pub(super) fn rename_at_top(&mut self, node: NodeId) -> bool {
        self.rename(Tag::World, node) == Some(Action::Unwrapped)
            || matches!(self.tree.tag(node), Tag::World | Tag::Group)
    }

    /// Returns `None` for an element that is known, under whatever name.
    fn rename(&mut self, parent: Tag, node: NodeId) -> Option<Action> {
        let lacking = self.namesake(node);
        if self.tree.tag(node) != Tag::Other && lacking.is_none() {
            return None;
        }
        let name = self.tree.name(node).to_owned();
        if let Some(tag) = aliases::element(&name)
            && (tag != Tag::Sky || self.file_named_by(node, Tag::Sky).is_some())
        {
            self.tree.set_tag(node, tag);
            return None;
        }

        let holds_groups = matches!(parent, Tag::World | Tag::Group | Tag::Models);
        let action = match self.action(node, MAX_WRAPPER_DEPTH) {
            Action::Group | Action::Include | Action::Model if !holds_groups => Action::Skipped,
            action => action,
        };
        self.warn_of_element(parent, node, lacking, action);
        let tag = match action {
            Action::Skipped | Action::Unwrapped => Tag::Other,
            Action::Group => Tag::Group,
            Action::Include => Tag::Include,
            Action::Model => Tag::Model,
        };
        self.tree.set_tag(node, tag);
        Some(action)
    }

    /// The value of the attribute that would be `file`, if the element were a `tag`.
    pub(super) fn file_named_by(&self, node: NodeId, tag: Tag) -> Option<&str> {
        let mut attributes = self.tree.attributes(node).iter().copied();
        let file = attributes.find(|&attribute| {
            let alias = || aliases::attribute(tag, self.tree.name_of(attribute));
            attribute.key == Key::File || alias() == Some(Key::File)
        })?;
        Some(self.tree.value(file))
    }

    /// What an unknown element is, if it names a scene or a model.
    pub(super) fn action_for_file(&self, node: NodeId) -> Option<Action> {
        let file = self.file_named_by(node, Tag::Model)?.to_lowercase();
        match file.rsplit_once('.')? {
            (_, "xml") => Some(Action::Include),
            (_, "3d" | "obj") => Some(Action::Model),
            _ => None,
        }
    }

    /// The element that the node is, under whatever name.
    pub(super) fn meant_tag(&self, node: NodeId) -> Option<Tag> {
        match self.tree.tag(node) {
            Tag::Other => aliases::element(self.tree.name(node)),
            known => Some(known),
        }
    }

    fn action(&self, node: NodeId, depth: usize) -> Action {
        if let Some(action) = self.action_for_file(node) {
            return action;
        }

        let asked_by = |child: NodeId| {
            match self.meant_tag(child) {
                // The wrapper becomes a group, so that transforms inside it affect nothing outside it.
                Some(Tag::Group | Tag::Models | Tag::Model | Tag::Include) => Action::Group,
                Some(Tag::Comment) => Action::Skipped,
                Some(_) => Action::Unwrapped,
                None if depth > 1 => self.action(child, depth - 1).min(Action::Group),
                None => Action::Skipped,
            }
        };
        let action = self
            .tree
            .children(node)
            .map(asked_by)
            .max()
            .unwrap_or(Action::Skipped);

        // A transform beside another engine's own shape belongs to that shape, and must not move our models.
        let has_shape_of_its_own = self.tree.attributes(node).len() > 1
            || self
                .tree
                .children(node)
                .any(|child| self.is_unknown_leaf(child));
        if action == Action::Unwrapped && has_shape_of_its_own && self.holds_step(node) {
            Action::Group
        } else {
            action
        }
    }

    fn is_unknown_leaf(&self, node: NodeId) -> bool {
        self.tree.tag(node) == Tag::Other
            && self.tree.first_child(node).is_none()
            && aliases::element(self.tree.name(node)).is_none()
    }

    fn holds_step(&self, node: NodeId) -> bool {
        self.tree.children(node).any(|child| {
            self.tree.tag(child) == Tag::Transform
                || Tag::Transform.children().contains(&self.tree.tag(child))
        })
    }

    /// `lacking` is the attribute that our element of the same name would have.
    fn warn_of_element(&mut self, parent: Tag, node: NodeId, lacking: Option<Key>, action: Action) {
        let outcome = match action {
            Action::Skipped => "is skipped",
            Action::Unwrapped => "is skipped, and its contents are read",
            Action::Group => "is read as a group",
            Action::Include => "is read as an include",
            Action::Model => "is read as a model",
        };
        let tree = &*self.tree;
        let name = tree.name(node);
        self.report
            .once(format!("<{} {outcome}", name.to_lowercase()), || {
                let what = if lacking.is_some() {
                    "unknown kind of"
                } else {
                    "unknown element"
                };
                let mut names = tree
                    .attributes(node)
                    .iter()
                    .map(|&attribute| tree.name_of(attribute))
                    .chain([name]);
                let hint = match lacking {
                    _ if names.any(parts::asks_for_copies) => COPIES_HINT.into(),
                    _ if ["text", "title", "subtitle"].contains(&name) => {
                        "to show text, write <caption>The text</caption>".into()
                    }
                    _ if name == "br" => {
                        "in a caption, start a new line by starting one in the file".into()
                    }
                    Some(key) => format!("Orrery's `{name}` has the attribute `{}`", key.name()),
                    None => known_elements(name, parent),
                };
                Diagnostic::warning(format!("{what} `{name}` {outcome}"))
                    .at(tree.place(node))
                    .hint(hint)
            });
    }

    /// Replaces `<model skybox="true">` by a sky with the model's texture.
    pub(super) fn adopt_as_sky(&mut self, model: NodeId, foreign: &[Attribute]) -> bool {
        let name = |attribute: &Attribute| self.tree.name_of(*attribute);
        let says_sky = |attribute: &Attribute| {
            parts::element(name(attribute)) == Some(Tag::Sky)
                && aliases::value(&["true"], self.tree.value(*attribute)).is_some()
        };
        if !foreign.iter().any(says_sky) {
            return false;
        }

        let in_child = self
            .tree
            .child(model, Tag::Texture)
            .and_then(|texture| self.tree.attribute(texture, Key::File));
        let in_attribute = foreign
            .iter()
            .copied()
            .find(|attribute| parts::child(name(attribute)) == Some((Tag::Texture, Key::File)));
        let Some(file) = in_child.or(in_attribute) else {
            return false;
        };

        let sky = self.tree.add(Tag::Sky, model);
        self.tree.set_attributes(sky, &[file.renamed(Key::File)]);
        self.skies.push(sky);
        self.tree.set_tag(model, Tag::Other);
        self.tree.set_children(model, &[]);
        true
    }

    pub(super) fn place_skies(&mut self) {
        let Some(&sky) = self.skies.last() else {
            return;
        };
        self.attributes(sky);
        let tree = &*self.tree;
        let keys: Vec<NodeId> = tree
            .children(sky)
            .filter(|&child| tree.tag(child) == Tag::Key)
            .collect();
        self.tree.set_children(sky, &keys);
        for key in keys {
            self.element(key);
        }

        let render = self.tree.add(Tag::Render, sky);
        self.tree.set_children(render, &[sky]);
        self.tree.append(Tree::ROOT, render);
    }
}

//! Repairs to how elements are nested: missing wrappers, and transforms and colours between drawn things.

use orrery_geometry::input::Diagnostic;

use super::{Cleaner, aliases};
use crate::format::grammar::Tag;
use crate::format::xml::{NodeId, Tree};

/// The wrapper that `tag` needs inside `parent`, such as `transform` around a bare `rotate`.
fn wrapper(parent: Tag, tag: Tag) -> Option<Tag> {
    [Tag::Transform, Tag::Models, Tag::Lights, Tag::Color]
        .into_iter()
        .find(|wrapper| {
            wrapper.children().contains(&tag)
                && (parent.children().contains(wrapper) || parent == Tag::World)
                && !parent.may_hold(tag)
        })
}

fn is_drawn(tag: Tag) -> bool {
    matches!(
        tag,
        Tag::Models
            | Tag::Group
            | Tag::Include
            | Tag::Lights
            | Tag::Repeat
            | Tag::Particles
            | Tag::Camera
    )
}

/// The warning for a known element in the wrong parent.
pub fn misplaced(tag: Tag, parent: Tag) -> Diagnostic {
    let warning = Diagnostic::warning(format!(
        "`{}` means nothing inside `{}` and is skipped",
        tag.name(),
        parent.name()
    ));
    if tag == Tag::Key {
        return warning.hint("put it in the element whose numbers change, such as `translate`, `diffuse` or `position`");
    }
    match Tag::ALL.iter().find(|home| home.children().contains(&tag)) {
        Some(home) => warning.hint(format!("it belongs inside `{}`", home.name())),
        None => warning,
    }
}

impl Cleaner<'_> {
    /// Cleans the element's attributes and the arrangement of its children. The children are visited later.
    pub(super) fn element(&mut self, node: NodeId) {
        self.attributes(node);
        let tag = self.tree.tag(node);
        if !self.has_clean_children(node) {
            self.rename_children(node);
            self.arrange(node);
            for child in self.tree.children(node).collect::<Vec<_>>() {
                self.drop_if_misplaced(tag, child);
            }
        }
    }

    fn drop_if_misplaced(&mut self, parent: Tag, node: NodeId) {
        let tag = self.tree.tag(node);
        let tree = &*self.tree;
        if parent.may_hold(tag) || !tag.is_element() {
            return;
        }
        self.report
            .once(format!("<{}<{}", parent.name(), tag.name()), || {
                misplaced(tag, parent).at(tree.place(node))
            });
        self.tree.set_tag(node, Tag::Other);
    }

    /// Makes the root the `world`, whatever the file has at its top.
    pub(super) fn root(&mut self) {
        let mut contents = Vec::new();
        let mut attributes = Vec::new();
        for node in self.tree.children(Tree::ROOT).collect::<Vec<_>>() {
            if self.is_world(node) {
                self.tree.set_tag(node, Tag::World);
                self.attributes(node);
                contents.extend(self.tree.children(node));
                if attributes.is_empty() {
                    attributes = self.tree.attributes(node).to_vec();
                }
            } else {
                contents.push(node);
            }
        }

        self.tree.set_children(Tree::ROOT, &contents);
        self.tree.set_attributes(Tree::ROOT, &attributes);
    }

    /// Whether an element at the top of the file is the world, under whatever name.
    fn is_world(&mut self, node: NodeId) -> bool {
        if self.tree.tag(node) != Tag::Other {
            return self.tree.tag(node) == Tag::World;
        }
        let name = self.tree.name(node);
        if aliases::element(name).is_some_and(|meant| meant != Tag::World) {
            return false;
        }
        self.rename_at_top(node)
    }

    fn has_clean_children(&self, node: NodeId) -> bool {
        let parent = self.tree.tag(node);
        let mut has_begun = false;
        for child in self.tree.children(node) {
            let tag = self.tree.tag(child);
            if tag == Tag::Comment {
                continue;
            }
            if tag == Tag::Other || !parent.may_hold(tag) || self.namesake(child).is_some() {
                return false;
            }

            let comes_late = has_begun && matches!(tag, Tag::Transform | Tag::Color);
            if parent == Tag::Group && (comes_late || self.holds_strays(child)) {
                return false;
            }
            has_begun |= is_drawn(tag) || tag == Tag::Transform;
        }
        true
    }

    fn holds_strays(&self, node: NodeId) -> bool {
        matches!(self.tree.tag(node), Tag::Models | Tag::Transform)
            && !self.has_clean_children(node)
    }

    fn arrange(&mut self, node: NodeId) {
        let parent = self.tree.tag(node);
        let mut children: Vec<NodeId> = self.tree.children(node).collect();
        match parent {
            Tag::World => children = self.group_loose_contents(children),
            Tag::Group => {
                children = self.lift_strays(children);
                children = self.hand_to_models(children, &[Tag::Texture]);
                children = self.wrap_bare(parent, children);
                children = self.nest_at_changes(children);
            }
            Tag::Models => children = self.hand_to_models(children, &[Tag::Texture, Tag::Color]),
            _ => children = self.wrap_bare(parent, children),
        }
        self.tree.set_children(node, &children);
    }

    /// Transforms, models and colours straight under the root act as if a group held them and the groups.
    fn group_loose_contents(&mut self, children: Vec<NodeId>) -> Vec<NodeId> {
        let loose = |tag: Tag| {
            matches!(
                tag,
                Tag::Models | Tag::Model | Tag::Transform | Tag::Color | Tag::Particles
            ) || Tag::Transform.children().contains(&tag)
        };
        let Some(&first) = children.iter().find(|&&child| loose(self.tree.tag(child))) else {
            return self.wrap_bare(Tag::World, children);
        };
        let stays = |tag: Tag| {
            matches!(
                tag,
                Tag::Window
                    | Tag::Camera
                    | Tag::Lights
                    | Tag::Light
                    | Tag::Render
                    | Tag::Default
                    | Tag::Define
            )
        };
        let (mut settings, contents): (Vec<NodeId>, Vec<NodeId>) = children
            .iter()
            .partition(|&&child| stays(self.tree.tag(child)));
        let group = self.tree.add(Tag::Group, first);
        self.tree.set_children(group, &contents);
        settings.push(group);
        self.wrap_bare(Tag::World, settings)
    }

    /// Groups written inside `models`, and colours or models inside `transform`, move out.
    fn lift_strays(&mut self, children: Vec<NodeId>) -> Vec<NodeId> {
        let mut lifted = Vec::new();
        for child in children {
            lifted.push(child);
            let holder = self.tree.tag(child);
            if matches!(holder, Tag::Models | Tag::Transform) {
                self.rename_children(child);
                // A step among models moves those after it, as it would if they had no wrapper.
                let is_step =
                    |inner: NodeId| Tag::Transform.children().contains(&self.tree.tag(inner));
                if holder == Tag::Models && self.tree.children(child).any(is_step) {
                    lifted.pop();
                    lifted.extend(self.tree.children(child));
                    continue;
                }

                let strays = |tag: Tag| {
                    matches!(tag, Tag::Group | Tag::Models | Tag::Include)
                        || holder == Tag::Transform && matches!(tag, Tag::Color | Tag::Model)
                };
                let (out, kept): (Vec<NodeId>, Vec<NodeId>) = self
                    .tree
                    .children(child)
                    .partition(|&inner| strays(self.tree.tag(inner)));
                self.tree.set_children(child, &kept);
                lifted.extend(out);
            }
        }
        lifted
    }

    /// Copies each texture or colour into the models just before it. If one precedes all the models, each goes
    /// to those after it.
    fn hand_to_models(&mut self, mut children: Vec<NodeId>, kinds: &[Tag]) -> Vec<NodeId> {
        for &kind in kinds {
            let tags = || children.iter().map(|&child| self.tree.tag(child));
            let Some(first_model) = tags().position(|tag| matches!(tag, Tag::Model | Tag::Models))
            else {
                break;
            };
            let leads = tags().take(first_model).any(|tag| tag == kind);
            let mut order = children.clone();
            if !leads {
                order.reverse();
            }

            let mut latest = None;
            for child in order {
                if self.tree.tag(child) == kind {
                    latest = Some(child);
                } else if let Some(shared) = latest {
                    self.copy_into_models(shared, child);
                }
            }
            children.retain(|&child| self.tree.tag(child) != kind);
        }
        children
    }

    /// Gives a copy of `shared` to the model `holder`, or to each model in it, that has no such child.
    fn copy_into_models(&mut self, shared: NodeId, holder: NodeId) {
        let models: Vec<NodeId> = match self.tree.tag(holder) {
            Tag::Models => self.tree.children(holder).collect(),
            _ => vec![holder],
        };
        for model in models {
            let lacks_one = self.tree.child(model, self.tree.tag(shared)).is_none();
            if self.tree.tag(model) == Tag::Model && lacks_one {
                // The copies alias the same attributes and children, so those must be cleaned first.
                self.element(shared);
                let copy = self.tree.shallow_copy(shared);
                self.tree.append(model, copy);
            }
        }
    }

    /// Puts each run of bare elements, with the comments among them, into its wrapper.
    fn wrap_bare(&mut self, parent: Tag, children: Vec<NodeId>) -> Vec<NodeId> {
        let mut wrapped = Vec::new();
        let mut rest = &children[..];
        while let Some(&first) = rest.first() {
            let Some(kind) = wrapper(parent, self.tree.tag(first)) else {
                wrapped.push(first);
                rest = &rest[1..];
                continue;
            };
            let belongs = |tag: Tag| tag == Tag::Comment || kind.children().contains(&tag);
            let (run, after) = rest.split_at(
                rest.iter()
                    .take_while(|&&child| belongs(self.tree.tag(child)))
                    .count(),
            );
            let holder = self.tree.add(kind, first);
            self.tree.set_children(holder, run);
            wrapped.push(holder);
            rest = after;
        }
        wrapped
    }

    /// A group's one transform block, or one colour, holds for all of it. Otherwise each affects only
    /// what follows, which moves into an inner group.
    fn nest_at_changes(&mut self, mut children: Vec<NodeId>) -> Vec<NodeId> {
        self.move_forward_if_alone(&mut children, Tag::Transform);
        self.move_forward_if_alone(&mut children, Tag::Color);

        let mut outer_levels = Vec::new();
        let mut level = Vec::new();
        let mut has_drawn = false;
        for child in children {
            let tag = self.tree.tag(child);
            if has_drawn && matches!(tag, Tag::Transform | Tag::Color) {
                outer_levels.push(std::mem::take(&mut level));
                has_drawn = false;
            }
            has_drawn |= is_drawn(tag);
            level.push(child);
        }

        level = self.merge_transforms(level);
        while let Some(outer) = outer_levels.pop() {
            let group = self.tree.add(Tag::Group, level[0]);
            self.tree.set_children(group, &level);
            level = self.merge_transforms(outer);
            level.push(group);
        }
        level
    }

    /// Puts the only child of this `kind` before all that it should affect.
    fn move_forward_if_alone(&self, children: &mut [NodeId], kind: Tag) {
        let mut places =
            (0..children.len()).filter(|&index| self.tree.tag(children[index]) == kind);
        let (Some(only), None) = (places.next(), places.next()) else {
            return;
        };
        // Bare steps, which we wrapped ourselves, affect only what follows them.
        if kind == Tag::Transform && self.tree.is_added(children[only]) {
            return;
        }

        let is_affected = |&child: &NodeId| {
            is_drawn(self.tree.tag(child)) || self.tree.tag(child) == Tag::Transform
        };
        if let Some(first) = children[..only].iter().position(is_affected) {
            children[first..=only].rotate_right(1);
        }
    }

    fn merge_transforms(&mut self, mut level: Vec<NodeId>) -> Vec<NodeId> {
        let blocks: Vec<NodeId> = level
            .iter()
            .copied()
            .filter(|&child| self.tree.tag(child) == Tag::Transform)
            .collect();
        if let [first, _, ..] = blocks[..] {
            let steps: Vec<NodeId> = blocks
                .iter()
                .flat_map(|&block| self.tree.children(block))
                .collect();
            self.tree.set_children(first, &steps);
            level.retain(|&child| child == first || self.tree.tag(child) != Tag::Transform);
        }
        level
    }
}

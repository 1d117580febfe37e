//! Repairs to how elements are nested: missing wrappers, and transforms and colours between drawn things.

use super::{Repair, aliases};
use crate::format::grammar::Tag;
use crate::format::xml::{NodeId, Tree};

/// The element that a bare one belongs in.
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

impl Repair<'_> {
    /// Makes the root the `world`, whatever the file has at its top.
    pub(super) fn root(&mut self) {
        let mut contents = Vec::new();
        for node in self.tree.children(Tree::ROOT).collect::<Vec<_>>() {
            let tag = self.tree.tag(node);
            let unknown = tag == Tag::Other
                && aliases::element(self.tree.name_at(self.tree.offset(node)))
                    .is_none_or(|meant| meant == Tag::World);
            if unknown {
                self.rename(Tag::World, node);
            }
            if self.tree.tag(node) == Tag::World || unknown && self.tree.tag(node) == Tag::Group {
                self.tree.set_tag(node, Tag::World);
                self.attributes(node);
                contents.extend(self.tree.children(node));
            } else {
                contents.push(node);
            }
        }
        self.tree.set_children(Tree::ROOT, &contents);
    }

    pub(super) fn has_clean_children(&self, node: NodeId) -> bool {
        let parent = self.tree.tag(node);
        let mut started = false;
        self.tree.children(node).all(|child| {
            let tag = if self.namesake(child).is_some() {
                Tag::Other
            } else {
                self.tree.tag(child)
            };
            let late =
                parent == Tag::Group && started && matches!(tag, Tag::Transform | Tag::Color);
            started |= is_drawn(tag) || tag == Tag::Transform;
            tag == Tag::Comment || tag != Tag::Other && parent.may_hold(tag) && !late
        }) && (parent != Tag::Group
            || !self
                .tree
                .children(node)
                .any(|child| self.holds_strays(child)))
    }

    fn holds_strays(&self, node: NodeId) -> bool {
        matches!(self.tree.tag(node), Tag::Models | Tag::Transform)
            && !self.has_clean_children(node)
    }

    pub(super) fn arrange(&mut self, node: NodeId) {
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
                self.each_child(child, |repair, inner| repair.rename(holder, inner));
                let strays = |tag: Tag| {
                    matches!(tag, Tag::Group | Tag::Models)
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

    /// Gives each of `kinds` to the models just before it or, if the first precedes them all, just after it.
    fn hand_to_models(&mut self, mut children: Vec<NodeId>, kinds: &[Tag]) -> Vec<NodeId> {
        for &kind in kinds {
            let tags = || children.iter().map(|&child| self.tree.tag(child));
            let Some(first_model) = tags().position(|tag| matches!(tag, Tag::Model | Tag::Models))
            else {
                break;
            };
            let leads = tags()
                .position(|tag| tag == kind)
                .is_some_and(|first| first < first_model);
            let order: Vec<NodeId> = if leads {
                children.clone()
            } else {
                children.iter().rev().copied().collect()
            };
            let mut gift = None;
            for child in order {
                let tag = self.tree.tag(child);
                gift = if tag == kind { Some(child) } else { gift };
                let models: Vec<NodeId> = if tag == Tag::Models {
                    self.tree.children(child).collect()
                } else {
                    vec![child]
                };
                for model in models {
                    if let Some(gift) = gift.filter(|_| {
                        self.tree.tag(model) == Tag::Model && self.tree.child(model, kind).is_none()
                    }) {
                        // Twins share attributes and children, so those must be repaired before they are shared.
                        self.element(gift);
                        let twin = self.tree.share(gift);
                        self.tree.append(model, twin);
                    }
                }
            }
            children.retain(|&child| self.tree.tag(child) != kind);
        }
        children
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
        for kind in [Tag::Transform, Tag::Color] {
            let mut places =
                (0..children.len()).filter(|&index| self.tree.tag(children[index]) == kind);
            if let (Some(only), None) = (places.next(), places.next())
                && (kind == Tag::Color || !self.tree.is_added(children[only]))
                && let Some(first) = children[..only].iter().position(|&child| {
                    is_drawn(self.tree.tag(child)) || self.tree.tag(child) == Tag::Transform
                })
            {
                children[first..=only].rotate_right(1);
            }
        }
        let mut levels = vec![Vec::new()];
        let mut started = false;
        for child in children {
            let tag = self.tree.tag(child);
            if started && matches!(tag, Tag::Transform | Tag::Color) {
                levels.push(Vec::new());
                started = false;
            }
            started |= is_drawn(tag);
            let innermost = levels.len() - 1;
            levels[innermost].push(child);
        }
        let mut inner = None;
        loop {
            let mut level = self.merge_transforms(levels.pop().unwrap_or_default());
            level.extend(inner);
            if levels.is_empty() {
                return level;
            }
            let group = self.tree.add(Tag::Group, level[0]);
            self.tree.set_children(group, &level);
            inner = Some(group);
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

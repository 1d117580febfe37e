//! Walking the elements with `include`, `use`, `repeat` and `let` carried out.
//!
//! Nothing is copied and nothing recurses: the walk is a stack of `scopes`. `expansion` and `repeat` push the scopes that stand for other elements.

use super::element::Element;
use super::state::Reader;
use crate::format::dialect;
use crate::format::grammar::Tag;
use crate::scene::limits;

impl Reader<'_> {
    /// Calls `read` on each child of `element`. It returns false for one that means nothing there.
    pub(super) fn each_child(
        &mut self,
        element: &Element,
        mut read: impl FnMut(&mut Self, &Element) -> bool,
    ) {
        let depth = self.enter(element);
        while let Some(child) = self.next(depth) {
            if !read(self, &child) {
                self.skip(&child, element.tag());
            }
        }
    }

    /// Calls `read` on each child of an element that holds only `tag`s.
    pub(super) fn each_child_named(
        &mut self,
        element: &Element,
        tag: Tag,
        mut read: impl FnMut(&mut Self, &Element),
    ) {
        self.each_child(element, |reader, child| {
            let belongs = child.tag() == tag;
            if belongs {
                read(reader, child);
            }
            belongs
        });
    }

    pub(super) fn next(&mut self, depth: usize) -> Option<Element> {
        while self.walk.scopes.len() >= depth && !self.walk.abandoned {
            let scope = self.walk.scopes.last_mut()?;
            let Some(node) = scope.next else {
                self.finish_scope();
                continue;
            };
            scope.next = scope.holder.tree.next(node);
            let is_at_top = scope.holder.tag() == Tag::World;
            let element = Element {
                node,
                ..scope.holder.clone()
            };

            self.walk.elements += 1;
            self.check_limit(
                &element,
                self.walk.elements,
                limits::EXPANDED_ELEMENTS,
                "elements, once expanded",
            );
            match element.tag() {
                Tag::Comment | Tag::Other => {}
                // Taken in when the file was opened.
                Tag::Default | Tag::Define if is_at_top => {}
                Tag::Define => self.define(element),
                Tag::Default | Tag::Let => self.bind(&element),
                Tag::Include => _ = self.include(element),
                Tag::Use => _ = self.use_definition(element),
                Tag::Repeat => _ = self.repeat(element),
                _ => return Some(element),
            }
        }
        None
    }

    /// Starts a repeat's next round, or leaves the innermost scope.
    fn finish_scope(&mut self) {
        let Some(scope) = self.walk.scopes.last() else {
            return;
        };
        self.variables.locals.truncate(scope.outer_variables);
        if scope.expansion.is_some() {
            if self.start_next_round() {
                return;
            }
            self.walk.expansions.pop();
        }
        self.walk.scopes.pop();
    }

    /// Warns of an element that an expansion put where it means nothing.
    pub(super) fn skip(&mut self, element: &Element, parent: Tag) {
        self.complain(element, None, dialect::misplaced(element.tag(), parent));
    }
}

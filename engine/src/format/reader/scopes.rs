//! Where the walk is: a stack of scopes, each a place in one of the files' trees.

use std::rc::Rc;

use orrery_geometry::input::Place;
use orrery_geometry::random::Random;

use super::element::Element;
use crate::format::grammar::Tag;
use crate::format::table::Table;
use crate::format::xml::NodeId;

/// Uses, includes and rows named in one message.
const LONGEST_TRACE: usize = 4;
/// A mistake in a long repeat would otherwise be found again millions of times.
const MOST_ERRORS: u32 = 20_000;

/// An element whose children are being walked.
pub(super) struct Scope {
    pub holder: Element,
    pub next: Option<NodeId>,
    /// How many local variables there were before it.
    pub outer_variables: usize,
    pub expansion: Option<Box<Expansion>>,
}

pub(super) struct Expansion {
    /// The `include`, `use` or `repeat`.
    pub site: Element,
    /// Whether the site may stand for something else in another round of a repeat round it.
    pub varies: bool,
    pub rounds: Option<Rounds>,
}

#[derive(Default)]
pub(super) struct Walk {
    pub scopes: Vec<Scope>,
    /// Indices of the scopes that are expansions.
    pub expansions: Vec<usize>,
    pub elements: usize,
    errors: u32,
    /// Set when a limit is passed; nothing more is read.
    pub abandoned: bool,
}

impl Walk {
    /// Outermost first.
    pub fn expansions(&self) -> impl DoubleEndedIterator<Item = &Expansion> {
        self.expansions
            .iter()
            .filter_map(|&index| self.scopes[index].expansion.as_deref())
    }

    /// Whether the walk began in `contents`, or has come to it through an expansion.
    pub fn is_inside(&self, contents: &Element) -> bool {
        let mut entered = std::iter::once(&0).chain(&self.expansions);
        entered.any(|&index| self.scopes[index].holder.origin() == contents.origin())
    }

    pub fn is_including(&self) -> bool {
        self.expansions()
            .any(|expansion| expansion.site.tag() == Tag::Include)
    }

    pub fn count_error(&mut self) {
        self.errors += 1;
        self.abandoned |= self.errors > MOST_ERRORS;
    }

    /// The uses, includes and rows of tables that lead to the current element, innermost first.
    pub fn trace(&self) -> Vec<(String, Place)> {
        let steps = self
            .expansions()
            .rev()
            .filter_map(|Expansion { site, rounds, .. }| {
                if let Some(Rounds {
                    table: Some(table),
                    started,
                    ..
                }) = rounds
                {
                    let row = table.row(started.checked_sub(1)? as usize);
                    return Some(("for this row".into(), row.place()));
                }
                let role = match site.tag() {
                    Tag::Use => "used here",
                    Tag::Include => "included here",
                    _ => return None,
                };
                Some((role.into(), site.tree.place(site.node)))
            });
        steps.take(LONGEST_TRACE).collect()
    }
}

/// The state of a `repeat`.
pub(super) struct Rounds {
    pub started: u64,
    pub count: u64,
    /// If there is one, it has a row for each round.
    pub table: Option<Rc<Table>>,
    /// The name of the variable that counts the rounds.
    pub index: Option<Rc<str>>,
    pub seed: u64,
    /// The stream to go back to afterwards.
    pub outer_random: Random,
    /// The scene as it was when the trial began.
    pub trial_start: Growth,
    pub first_group: u32,
}

/// How far the scene has grown.
#[derive(Clone, Copy, Default)]
pub(super) struct Growth {
    pub models: usize,
    pub groups: usize,
    pub path_points: usize,
    pub varying_sizes: u64,
}

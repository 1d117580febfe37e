//! What the reader keeps while it works, and how it reports problems.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use orrery_generator::arithmetic::TimeFormula;
use orrery_geometry::input::{Diagnostic, Place};

use super::element::Element;
use super::scopes::Expansion;
use super::scopes::Scope;
use super::scopes::Walk;
use super::template::Variables;
use crate::assets::Site;
use crate::assets::files::Files;
use crate::format::grammar::Key;
use crate::format::source_map::SourceMap;
use crate::format::table::Table;
use crate::format::xml::Attribute;
use crate::report::{Error, ErrorKind, Report};
use crate::scene::{Alarm, Assembler, GroupId, Lifetime, MeshId, MeshOptions, TextureId, limits};

pub(super) const LIMIT_HINT: &str =
    "lower a repeat's count, or look for an include or use that multiplies";

pub(super) struct Reader<'a> {
    pub files: &'a Files,
    pub report: &'a mut Report,
    pub scene: Assembler<Site>,
    pub source_map: SourceMap,
    pub walk: Walk,
    pub library: Library,
    pub variables: Variables,
    pub mesh_ids: HashMap<MeshKey, MeshId>,
    pub texture_ids: HashMap<(u32, String, Option<bool>), TextureId>,
    /// Reused, so that a model seen before costs no allocation.
    pub mesh_key: MeshKey,
    /// While attributes that may be animated are read: those that have turned out to be formulas.
    pub formulas: Option<Vec<(Attribute, TimeFormula)>>,
    /// The group whose contents are being read.
    pub open_group: GroupId,
    /// That of the caption that is being read; otherwise eternal.
    pub caption_lifetime: Lifetime,
    /// By the file and the offset of the attribute, with the number of formulas that it has given.
    pub alarms: HashMap<(u32, u32), (Arc<Alarm>, u32)>,

    /// Counts the values read so far that decide how much is built and may differ between rounds.
    pub varying_sizes: u64,
}

/// What can be included and used, and how often that has been done.
#[derive(Default)]
pub(super) struct Library {
    /// The root of each file, by its real path.
    pub roots: HashMap<PathBuf, Element>,
    /// What each name in each file led to; `None` if that failed.
    pub included: HashMap<(u32, String), Option<Element>>,
    /// Likewise, for `repeat`.
    pub tables: HashMap<(u32, String), Option<Rc<Table>>>,
    pub definitions: HashMap<String, Element>,
    pub includes: usize,
    pub uses: usize,
}

/// What a `model` says about its mesh. Models that say the same share one request.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct MeshKey {
    /// The scene file, from whose folder names are resolved.
    pub file: u32,
    pub is_recipe: bool,
    pub text: String,
    pub layout: Option<String>,
    pub options: MeshOptions,
}

impl Reader<'_> {
    pub(super) fn site(&self, element: &Element, key: Option<Key>) -> Site {
        Site {
            place: element.place(key),
            trace: self.walk.trace(),
        }
    }

    /// Reports a problem with the value of `key`, or else with the element.
    pub(super) fn complain(&mut self, element: &Element, key: Option<Key>, entry: Diagnostic) {
        self.complain_at(|| element.place(key), entry);
    }

    pub(super) fn complain_at(&mut self, place: impl FnOnce() -> Place, entry: Diagnostic) {
        if entry.is_error() {
            self.walk.count_error();
        }
        if !self.report.is_full(entry.severity) {
            let mut trace = self.walk.trace();
            // A message that points at a cell need not name its row too.
            if let Some(own) = &entry.place {
                trace.retain(|(_, step)| (&step.file, step.line) != (&own.file, own.line));
            }
            let site = Site {
                place: place(),
                trace,
            };
            self.report.add(site.locate(entry));
        }
    }

    /// The value that a checked constructor gave, or else `None`, with its error reported at `element`.
    pub(super) fn accept<T>(&mut self, element: &Element, outcome: Result<T, Error>) -> Option<T> {
        self.accept_at(element, None, outcome)
    }

    /// Like [`Self::accept`], with the error at the value of `key`.
    pub(super) fn accept_at<T>(
        &mut self,
        element: &Element,
        key: Option<Key>,
        outcome: Result<T, Error>,
    ) -> Option<T> {
        let error = match outcome {
            Ok(value) => return Some(value),
            Err(error) => error,
        };
        let is_past_limit = error.kind() == ErrorKind::LimitExceeded;
        for entry in error.into_diagnostics() {
            if !is_past_limit {
                self.complain(element, key, entry);
            } else if !self.walk.abandoned {
                self.report.set_next_error_kind(ErrorKind::LimitExceeded);
                self.abandon(element, entry.hint(LIMIT_HINT));
            }
        }
        None
    }

    /// Like [`Self::accept`], for a constructor that may also warn.
    pub(super) fn accept_with_warnings<T>(
        &mut self,
        element: &Element,
        construct: impl FnOnce(&mut Self, &mut Vec<Diagnostic>) -> Result<T, Error>,
    ) -> Option<T> {
        let mut warnings = Vec::new();
        let outcome = construct(self, &mut warnings);
        for warning in warnings {
            self.complain(element, None, warning);
        }
        self.accept(element, outcome)
    }

    pub(super) fn abandon(&mut self, element: &Element, error: Diagnostic) {
        self.complain(element, None, error);
        self.walk.abandoned = true;
    }

    /// Abandons the scene if `count` has passed `limit`.
    pub(super) fn check_limit(
        &mut self,
        element: &Element,
        count: usize,
        limit: usize,
        what: &str,
    ) -> bool {
        self.accept(element, limits::check(count, limit, what))
            .is_some()
    }

    /// Starts on the children of `element`; [`Reader::next`] then gives them for the depth returned.
    pub(super) fn enter(&mut self, element: &Element) -> usize {
        self.walk.scopes.push(Scope {
            holder: element.clone(),
            next: element.tree.first_child(element.node),
            outer_variables: self.variables.locals.len(),
            expansion: None,
        });
        self.walk.scopes.len()
    }

    /// Goes on with the children of `contents`, as if they stood in place of the expansion's site.
    pub(super) fn expand(&mut self, contents: &Element, expansion: Expansion) -> Option<()> {
        let what = "includes, uses and repeats inside each other";
        if !self.check_limit(
            &expansion.site,
            self.walk.expansions.len(),
            limits::EXPANSION_DEPTH,
            what,
        ) {
            return None;
        }

        let index = self.enter(contents) - 1;
        let scope = &mut self.walk.scopes[index];
        // Every round of a repeat, even the first, starts when its scope has run out.
        if expansion.rounds.is_some() {
            scope.next = None;
        }
        scope.expansion = Some(Box::new(expansion));
        self.walk.expansions.push(index);
        Some(())
    }
}

//! Walking the elements with `include`, `use`, `repeat` and `let` carried out. Nothing is copied and
//! nothing recurses: the walk is a stack of places in the files' trees.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use orrery_generator::{Recipe, nearest_name};
use orrery_geometry::input::{Diagnostic, Place, Source, quote};
use orrery_geometry::limits::FILE_BYTES;
use orrery_geometry::random::Random;

use super::template::Value;
use super::{Element, Reader};
use crate::format::dialect;
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{NodeId, Tree};
use crate::scene::limits;

/// Uses and includes named in one message.
const LONGEST_TRACE: usize = 4;

/// Rounds of a repeat from which the rest is judged.
const TRIAL_ROUNDS: u64 = 200;

struct Frame {
    holder: Element,
    next: Option<NodeId>,
    /// How many variables there were before it.
    variables: usize,
    expansion: Option<Box<Expansion>>,
}

struct Expansion {
    /// The `include`, `use` or `repeat`.
    site: Element,
    rounds: Option<Rounds>,
}

struct Rounds {
    started: u64,
    count: u64,
    index: Option<Rc<str>>,
    seed: u64,
    /// The stream to go back to afterwards.
    outer: Random,
    /// How big the scene was at the start, and after the trial rounds.
    sizes: [[usize; 4]; 2],
}

#[derive(Default)]
pub(super) struct Walk {
    frames: Vec<Frame>,
    /// Indices of the frames that are expansions.
    expansions: Vec<usize>,
    roots: HashMap<PathBuf, Element>,
    /// What each name in each file led to; `None` if that failed.
    included: HashMap<(u32, String), Option<Element>>,
    definitions: HashMap<String, Element>,
    elements: u64,
    includes: u64,
    uses: u64,
    errors: u32,
    pub abandoned: bool,
}

impl Walk {
    fn expansions(&self) -> impl DoubleEndedIterator<Item = (&Element, &Expansion)> {
        self.expansions
            .iter()
            .map(|&index| &self.frames[index])
            .filter_map(|frame| Some((&frame.holder, frame.expansion.as_deref()?)))
    }

    /// Counts an error; true once there have been so many that reading on is pointless.
    pub fn note_error(&mut self) -> bool {
        self.errors += 1;
        self.errors > 20_000
    }

    pub fn is_including(&self) -> bool {
        self.expansions()
            .any(|(_, expansion)| expansion.site.tag() == Tag::Include)
    }

    /// The uses and includes that lead to the current element, innermost first.
    pub fn trace(&self) -> Vec<(String, Place)> {
        let sites = self
            .expansions()
            .rev()
            .map(|(_, expansion)| &expansion.site)
            .filter(|site| site.tag() != Tag::Repeat);
        let role = |site: &Element| {
            if site.tag() == Tag::Use {
                "used here"
            } else {
                "included here"
            }
        };
        sites
            .take(LONGEST_TRACE)
            .map(|site| (role(site).into(), site.tree.place(site.node)))
            .collect()
    }
}

impl Reader<'_> {
    /// The root of a scene file, which is parsed once however often it is included.
    pub(super) fn open_file(&mut self, path: &Path) -> Result<Element, Diagnostic> {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if let Some(root) = self.walk.roots.get(&identity) {
            return Ok(root.clone());
        }
        let source = Arc::new(Source::decode(path, self.files.read(path, FILE_BYTES)?));
        let tree = dialect::read(&source, self.report)?;
        self.note_commands(&tree);
        let root = Element {
            tree: Rc::new(tree),
            file: self.graph.sources.len() as u32,
            node: Tree::ROOT,
        };
        self.graph.sources.push(source);
        self.walk.roots.insert(identity, root.clone());
        Ok(root)
    }

    fn note_commands(&mut self, tree: &Tree) {
        let mut seen = foldhash::HashSet::default();
        let comments = tree
            .nodes()
            .filter(|&node| tree.tag(node) == Tag::Comment)
            .map(|node| tree.comment(node));
        for line in comments
            .filter(|&comment| seen.insert(comment))
            .flat_map(|comment| comment.split(['\n', '\r']))
            .map(str::trim)
        {
            if let Some((file, _)) = Recipe::from_command(line) {
                self.graph
                    .commands
                    .entry(file.to_lowercase())
                    .or_default()
                    .push((line.into(), tree.source.place_of(line)));
            }
        }
    }

    /// Takes in a file's parameters and definitions, so that their order does not matter.
    pub(super) fn declare(&mut self, root: &Element) {
        for node in root.tree.children(root.node) {
            let element = Element {
                node,
                ..root.clone()
            };
            match element.tag() {
                Tag::Default => self.parameter(&element),
                Tag::Define => self.define(element),
                _ => {}
            }
        }
    }

    fn define(&mut self, element: Element) {
        let Some(name) = self
            .required_text(&element, Key::Name)
            .map(|name| name.into_owned())
        else {
            return;
        };
        match self.walk.definitions.get(&name) {
            Some(first) if first.origin() != element.origin() => {
                let error = Diagnostic::error(format!("{} is defined twice", quote(&name)))
                    .also("first defined here", first.tree.place(first.node));
                self.complain(&element, Some(Key::Name), error);
            }
            _ => drop(self.walk.definitions.insert(name, element)),
        }
    }

    /// Starts on the children of `element`; [`Reader::next`] then gives them for the depth returned.
    pub(super) fn enter(&mut self, element: &Element) -> usize {
        let next = element.tree.first_child(element.node);
        let variables = self.variables.locals.len();
        self.walk.frames.push(Frame {
            holder: element.clone(),
            next,
            variables,
            expansion: None,
        });
        self.walk.frames.len()
    }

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

    pub(super) fn next(&mut self, depth: usize) -> Option<Element> {
        while self.walk.frames.len() >= depth && !self.walk.abandoned {
            let frame = self.walk.frames.last_mut()?;
            let Some(node) = frame.next else {
                self.finish_frame();
                continue;
            };
            frame.next = frame.holder.tree.next(node);
            let element = Element {
                node,
                ..frame.holder.clone()
            };
            let holder = frame.holder.tag();
            self.walk.elements += 1;
            self.within(
                &element,
                self.walk.elements as usize,
                limits::EXPANDED_ELEMENTS as usize,
                "elements, once expanded",
            );
            match element.tag() {
                Tag::Comment | Tag::Other => {}
                Tag::Default | Tag::Define if holder == Tag::World => {}
                Tag::Define => self.define(element),
                Tag::Default | Tag::Let => self.bind(&element),
                Tag::Include => drop(self.include(element)),
                Tag::Use => drop(self.use_definition(element)),
                Tag::Repeat => drop(self.repeat(element)),
                _ => return Some(element),
            }
        }
        None
    }

    /// Starts a repeat's next round, or leaves the innermost frame.
    fn finish_frame(&mut self) {
        self.look_ahead();
        let Some(frame) = self.walk.frames.last_mut() else {
            return;
        };
        self.variables.locals.truncate(frame.variables);
        if let Some(expansion) = &mut frame.expansion {
            if let Some(rounds) = &mut expansion.rounds {
                frame.next = frame.holder.tree.first_child(frame.holder.node);
                // A scene with errors will not be drawn, and later rounds would only repeat them.
                let count = if self.report.has_errors() {
                    rounds.count.min(TRIAL_ROUNDS)
                } else {
                    rounds.count
                };
                if rounds.started < count && frame.next.is_some() {
                    self.variables.locals.extend(
                        rounds
                            .index
                            .clone()
                            .map(|name| (name, Value::Number(rounds.started as f64))),
                    );
                    self.variables.random = Random::new(rounds.seed, rounds.started);
                    rounds.started += 1;
                    return;
                }
                self.variables.random = rounds.outer;
            }
            self.walk.expansions.pop();
        }
        self.walk.frames.pop();
    }

    /// Refuses a long repeat early if it has grown the scene evenly so far, and will pass a limit at that rate.
    fn look_ahead(&mut self) -> Option<()> {
        let Expansion { site, rounds } = self.walk.frames.last_mut()?.expansion.as_deref_mut()?;
        let rounds = rounds.as_mut().filter(|rounds| {
            rounds.started <= 2 * TRIAL_ROUNDS && rounds.started.is_multiple_of(TRIAL_ROUNDS)
        })?;
        let sizes = [
            self.graph.models.len(),
            self.graph.groups.len(),
            self.graph.steps.len(),
            self.path_points,
        ];
        if let Some(slot) = rounds
            .sizes
            .get_mut((rounds.started / TRIAL_ROUNDS) as usize)
        {
            *slot = sizes;
            return None;
        }
        let [first, second] = rounds.sizes;
        let trials = (rounds.count / TRIAL_ROUNDS) as usize;
        let site = site.clone();
        let limits = [
            (limits::PLACED_MODELS, "placed models"),
            (limits::GROUPS, "groups"),
            (limits::TRANSFORMS, "transforms"),
            (limits::PATH_POINTS, "path points and keys"),
        ];
        for (kind, (limit, what)) in limits
            .into_iter()
            .enumerate()
            .filter(|&(kind, _)| sizes[kind] - second[kind] == second[kind] - first[kind])
        {
            self.within(
                &site,
                first[kind] + trials * (second[kind] - first[kind]),
                limit,
                what,
            );
        }
        Some(())
    }

    fn expand(&mut self, contents: &Element, site: Element, rounds: Option<Rounds>) -> Option<()> {
        if let Some(kind) = [Tag::Include, Tag::Use]
            .into_iter()
            .find(|&kind| kind == site.tag())
            && self
                .walk
                .frames
                .first()
                .map(|first| &first.holder)
                .into_iter()
                .chain(self.walk.expansions().map(|entry| entry.0))
                .any(|open| open.origin() == contents.origin())
        {
            let error = Diagnostic::error(format!(
                "this `{}` is part of a cycle: it leads back to itself",
                kind.name()
            ));
            self.abandon(&site, error.hint("remove one link of the cycle"));
            return None;
        }
        if !self.within(
            &site,
            self.walk.expansions.len(),
            limits::EXPANSION_DEPTH,
            "includes, uses and repeats inside each other",
        ) {
            return None;
        }
        let index = self.enter(contents) - 1;
        let frame = &mut self.walk.frames[index];
        frame.next = frame.next.filter(|_| rounds.is_none());
        frame.expansion = Some(Box::new(Expansion { site, rounds }));
        self.walk.expansions.push(index);
        Some(())
    }

    fn include(&mut self, element: Element) -> Option<()> {
        self.walk.includes += 1;
        if !self.within(
            &element,
            self.walk.includes as usize,
            limits::INCLUDES as usize,
            "includes",
        ) {
            return None;
        }
        let key = (
            element.file,
            self.required_text(&element, Key::File)?.into_owned(),
        );
        if !self.walk.included.contains_key(&key) {
            let name = Path::new(&key.1);
            let site = self.site(&element, Some(Key::File));
            let found = self
                .files
                .find(name, &site.folder())
                .map_err(|lost| lost.explain("included file", name));
            let root = found.and_then(|(path, note)| {
                self.report.extend(note.map(|note| site.locate(note)));
                self.open_file(&path)
            });
            let root = root
                .map_err(|error| self.report.add(site.locate(error)))
                .ok()
                .inspect(|root| self.declare(root));
            self.walk.included.insert(key.clone(), root);
        }
        let root = self.walk.included[&key].clone()?;
        self.expand(&root, element, None)
    }

    fn use_definition(&mut self, element: Element) -> Option<()> {
        self.walk.uses += 1;
        if !self.within(
            &element,
            self.walk.uses as usize,
            limits::REPETITIONS as usize,
            "uses",
        ) {
            return None;
        }
        let name = self.required_text(&element, Key::Name)?;
        let Some(definition) = self.walk.definitions.get(&*name).cloned() else {
            let hint = match nearest_name(&name, self.walk.definitions.keys().map(String::as_str)) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => "add a `define` of this name under the root".into(),
            };
            self.complain(
                &element,
                Some(Key::Name),
                Diagnostic::error(format!("nothing named {} is defined", quote(&name))).hint(hint),
            );
            return None;
        };
        let parameters = element
            .tree
            .attributes(element.node)
            .iter()
            .filter(|attribute| attribute.key == Key::Other);
        let parameters = parameters.map(|&attribute| {
            (
                element.tree.name_at(attribute.at as usize).into(),
                self.value(&element, attribute).unwrap_or(Value::Broken),
            )
        });
        let parameters: Vec<(Rc<str>, Value)> = parameters.collect();
        self.expand(&definition, element.clone(), None)?;
        self.variables.locals.extend(parameters);
        Some(())
    }

    fn repeat(&mut self, element: Element) -> Option<()> {
        self.require(&element, Key::Count)?;
        let count = self.whole(&element, Key::Count, 0)?;
        let outer: f64 = self
            .walk
            .expansions()
            .filter_map(|(_, expansion)| Some(expansion.rounds.as_ref()?.count as f64))
            .product();
        if !self.within(
            &element,
            (outer * count as f64) as usize,
            limits::REPETITIONS as usize,
            "repetitions",
        ) {
            return None;
        }
        let index = self.text(&element, Key::Index).map(Rc::from);
        let seed = self
            .whole(&element, Key::Seed, 0)
            .unwrap_or_else(|| self.variables.random.bits());
        self.expand(
            &element,
            element.clone(),
            Some(Rounds {
                started: 0,
                count,
                index,
                seed,
                outer: self.variables.random,
                sizes: Default::default(),
            }),
        )
    }

    /// A `let`, or a `default` inside a definition, which gives way to the parameter of the `use`.
    fn bind(&mut self, element: &Element) {
        let Some(name) = self.required_text(element, Key::Name) else {
            return;
        };
        let own =
            &self.variables.locals[self.walk.frames.last().map_or(0, |frame| frame.variables)..];
        if element.tag() == Tag::Let || own.iter().all(|(given, _)| **given != *name) {
            let value = self
                .require(element, Key::Value)
                .and_then(|attribute| self.value(element, attribute));
            self.variables
                .locals
                .push((name.into(), value.unwrap_or(Value::Broken)));
        }
    }

    pub(super) fn abandon(&mut self, element: &Element, error: Diagnostic) {
        self.complain(element, None, error);
        self.walk.abandoned = true;
    }
}

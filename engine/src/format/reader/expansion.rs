//! Elements that stand for others, or name values: `include`, `define`, `use` and `let`.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashSet;
use orrery_generator::{Recipe, name_hint};
use orrery_geometry::formats::refuse_foreign;
use orrery_geometry::input::{Diagnostic, Source, quote};
use orrery_geometry::limits::FILE_BYTES;
use orrery_geometry::output::real_path;

use super::element::Element;
use super::locals::Local;
use super::parameter_value::Value;
use super::scopes::Expansion;
use super::state::Reader;
use crate::assets::Command;
use crate::format::dialect;
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{Attribute, Tree};
use crate::scene::limits;

impl Reader<'_> {
    /// The root of a scene file, which is parsed once however often it is included.
    pub(super) fn open_file(&mut self, path: &Path) -> Result<Element, Diagnostic> {
        let identity = real_path(path);
        if let Some(root) = self.library.roots.get(&identity) {
            return Ok(root.clone());
        }

        let bytes = self.files.read(path, FILE_BYTES)?;
        refuse_foreign(path, &bytes)?;
        let source = Arc::new(Source::decode(path, bytes));
        let is_main_file = self.source_map.files.is_empty();
        let tree = if is_main_file {
            dialect::read(&source, self.report)?
        } else {
            dialect::read_included(&source, self.report)?
        };
        self.note_commands(&tree);

        let root = Element {
            tree: Rc::new(tree),
            file: self.source_map.files.len() as u32,
            node: Tree::ROOT,
        };
        self.source_map.files.push(source);
        self.library.roots.insert(identity, root.clone());
        Ok(root)
    }

    /// Keeps the generator commands in comments, from which a lost model can be rebuilt.
    fn note_commands(&mut self, tree: &Tree) {
        let mut seen = HashSet::default();
        let comments = tree
            .nodes()
            .filter(|&node| tree.tag(node) == Tag::Comment)
            .map(|node| tree.comment(node))
            .filter(|&comment| seen.insert(comment));

        for line in comments
            .flat_map(|comment| comment.split(['\n', '\r']))
            .map(str::trim)
        {
            // A well-formed comment cannot hold the `--` of an option, so it is written `- -`.
            let text = line.replace("- -", "--");
            if let Some((file, _)) = Recipe::from_command(&text) {
                let commands = self
                    .source_map
                    .assets
                    .commands
                    .entry(file.to_lowercase())
                    .or_default();
                commands.push(Command {
                    text,
                    place: tree.source.place_of(line),
                });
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

    pub(super) fn define(&mut self, element: Element) {
        let Some(name) = self.required_text(&element, Key::Name) else {
            return;
        };
        if let Some(first) = self.library.definitions.get(&*name)
            && first.origin() != element.origin()
        {
            let error = Diagnostic::error(format!("{} is defined twice", quote(&name)))
                .also("first defined here", first.tree.place(first.node));
            return self.complain(&element, Some(Key::Name), error);
        }
        self.library.definitions.insert(name.into_owned(), element);
    }

    pub(super) fn include(&mut self, element: Element) -> Option<()> {
        self.library.includes += 1;
        if !self.check_limit(
            &element,
            self.library.includes,
            limits::INCLUDES,
            "includes",
        ) {
            return None;
        }

        let (name, varies) = self.read_size(|reader| reader.required_text(&element, Key::File));
        let key = (element.file, name?.into_owned());
        if !self.library.included.contains_key(&key) {
            let root = self.open_included(&element, Path::new(&key.1));
            self.library.included.insert(key.clone(), root);
        }

        let root = self.library.included[&key].clone()?;
        self.expand_unless_cyclic(&root, element, varies)
    }

    fn open_included(&mut self, element: &Element, name: &Path) -> Option<Element> {
        let root = self.open_named(element, name, "included file", Self::open_file)?;
        self.declare(&root);
        Some(root)
    }

    /// Finds the `what` that the element's `file` names, and has `open` read it. Failures are reported.
    pub(super) fn open_named<T>(
        &mut self,
        element: &Element,
        name: &Path,
        what: &str,
        open: impl FnOnce(&mut Self, &Path) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        let site = self.site(element, Some(Key::File));
        let opened = match self.files.find(name, &site.folder()) {
            Ok(found) => {
                self.report
                    .extend(found.remark.map(|remark| site.locate(remark)));
                open(self, &found.path)
            }
            Err(lost) => Err(lost.explain(what, name)),
        };
        opened
            .map_err(|error| self.report.add(site.locate(error)))
            .ok()
    }

    pub(super) fn use_definition(&mut self, element: Element) -> Option<()> {
        self.library.uses += 1;
        if !self.check_limit(&element, self.library.uses, limits::REPETITIONS, "uses") {
            return None;
        }

        let (name, varies) = self.read_size(|reader| reader.required_text(&element, Key::Name));
        let definition = self.definition(&element, &name?)?;

        let mut parameters = Vec::new();
        for &attribute in element.tree.attributes(element.node) {
            if attribute.key == Key::Other {
                let name = element.tree.name_at(attribute.at as usize);
                let value = self.value(&element, attribute).unwrap_or(Value::Broken);
                parameters.push(Local::Named(name.into(), value));
                self.warn_of_unread_time(&element, &definition, attribute);
            }
        }

        self.expand_unless_cyclic(&definition, element, varies)?;
        self.variables.locals.extend(parameters);
        Some(())
    }

    /// Warns of a `from`, `to` or `begin` on a `use`, if its definition has no such parameter.
    fn warn_of_unread_time(&mut self, site: &Element, definition: &Element, attribute: Attribute) {
        let name = site.tree.name_of(attribute);
        if !matches!(name, "from" | "to" | "begin") {
            return;
        }
        let text = &definition.tree.source.text()[definition.tree.span(definition.node).whole];
        let mut expressions = text
            .split('$')
            .skip(1)
            .filter_map(|after| after.split(['"', '\'']).next());
        // A `use` or an `include` inside sees the parameter too.
        if !expressions.any(|expression| expression.contains(name))
            && !text.contains("<use")
            && !text.contains("<include")
        {
            let warning = Diagnostic::warning(format!(
                "`{name}` is a parameter here, and the definition does not read it"
            ));
            let hint = format!(
                "put the `use` in a `group` with `from` and `to`, or write ${name} in the definition"
            );
            self.complain_at(|| site.tree.place_of_value(attribute), warning.hint(hint));
        }
    }

    fn definition(&mut self, site: &Element, name: &str) -> Option<Element> {
        if let Some(definition) = self.library.definitions.get(name) {
            return Some(definition.clone());
        }

        let hint = name_hint(name, self.library.definitions.keys().map(String::as_str))
            .unwrap_or_else(|| "add a `define` of this name under the root".into());
        let error = Diagnostic::error(format!("nothing named {} is defined", quote(name)));
        self.complain(site, Some(Key::Name), error.hint(hint));
        None
    }

    fn expand_unless_cyclic(
        &mut self,
        contents: &Element,
        site: Element,
        varies: bool,
    ) -> Option<()> {
        if self.walk.is_inside(contents) {
            let message = format!(
                "this `{}` is part of a cycle: it leads back to itself",
                site.tag().name()
            );
            self.abandon(
                &site,
                Diagnostic::error(message).hint("remove one link of the cycle"),
            );
            return None;
        }
        self.expand(
            contents,
            Expansion {
                site,
                varies,
                rounds: None,
            },
        )
    }

    /// A `let`, or an inner `default`, which gives way to a parameter of the `use` or a filled cell of the `repeat`.
    pub(super) fn bind(&mut self, element: &Element) {
        let Some(name) = self.required_text(element, Key::Name) else {
            return;
        };
        let first_own = self
            .walk
            .scopes
            .last()
            .map_or(0, |scope| scope.outer_variables);
        let own = self.variables.locals[first_own..].iter();
        let mut given = own.filter_map(|local| local.value(&name));
        let is_given = given.any(|value| !value.is_empty_cell());
        if element.tag() == Tag::Default && is_given {
            return;
        }

        let value = self.required_value(element);
        self.variables.locals.push(Local::Named(name.into(), value));
    }
}

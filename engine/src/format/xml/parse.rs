//! From text to a tree. Text between elements means nothing in a scene and is skipped.

use std::sync::Arc;

use foldhash::HashMap;
use orrery_geometry::input::{Diagnostic, Source, quote};

use super::lex::{self, Piece};
use super::{Attribute, NodeId, Tree};
use crate::format::grammar::{Key, Tag};
use crate::report::Report;
use crate::scene::limits;

const MOST_ATTRIBUTES: usize = 1000;

struct Open<'a> {
    node: NodeId,
    name: &'a str,
    last_child: Option<NodeId>,
    /// Whether a wrong closing tag has been reported for it already.
    blamed: bool,
}

struct Parser<'a> {
    source: &'a Source,
    text: &'a str,
    at: usize,
    tree: Tree,
    open: Vec<Open<'a>>,
    tags: HashMap<&'a str, Tag>,
    keys: HashMap<&'a str, Key>,
    report: &'a mut Report,
}

/// Mistakes that the parser can step over go into `report`; one that it cannot is returned.
pub fn parse(source: &Arc<Source>, report: &mut Report) -> Result<Tree, Diagnostic> {
    orrery_geometry::limits::check_memory(3 * source.text().len(), "the scene")
        .map_err(|error| error.in_file(source.path()))?;
    let text = source.text();
    let tree = Tree::new(source.clone());
    let open = vec![Open {
        node: Tree::ROOT,
        name: "",
        last_child: None,
        blamed: false,
    }];
    let mut parser = Parser {
        source,
        text,
        at: 0,
        tree,
        open,
        tags: HashMap::default(),
        keys: HashMap::default(),
        report,
    };
    while let Some(found) = text.as_bytes()[parser.at..]
        .iter()
        .position(|&byte| byte == b'<')
    {
        parser.at += found + 1;
        parser.markup()?;
    }
    if let [_, .., Open { name, .. }] = parser.open[..] {
        let error = source.error(name, format!("`<{name}>` is never closed"));
        parser
            .report
            .add(error.hint(format!("add `</{name}>`; the file may be cut off")));
    }
    if parser.tags.is_empty() {
        let error = source.error(&source.body()[..0], "the file holds no scene");
        return Err(error.hint("a scene is XML that starts with `<world>`"));
    }
    Ok(parser.tree)
}

impl<'a> Parser<'a> {
    fn error(&self, at: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.source.place(at..lex::name_end(self.text, at)))
    }

    fn skip_past(&mut self, end: &str) -> Result<(), Diagnostic> {
        let found = self.text[self.at..]
            .find(end)
            .ok_or_else(|| self.error(self.at - 1, format!("this is never ended by `{end}`")))?;
        self.at += found + end.len();
        Ok(())
    }

    /// Reads whatever follows a `<`.
    fn markup(&mut self) -> Result<(), Diagnostic> {
        let rest = &self.text[self.at..];
        match rest.as_bytes() {
            [b'/', ..] => self.end_tag(),
            [b'!', b'-', b'-', ..] => {
                let unended = || {
                    self.error(self.at - 1, "this comment is never closed")
                        .hint("add `-->`")
                };
                let length = lex::comment_length(&rest[3..]).ok_or_else(unended)?;
                self.attach(Tag::Comment, self.at + 3, 0)?;
                self.at += length + 6;
                Ok(())
            }
            _ if rest.starts_with("![CDATA[") => self.skip_past("]]>"),
            [b'?' | b'!', ..] => self.skip_past(">"),
            _ if rest.starts_with("<<<<<<") => Err(self
                .source
                .error(
                    &self.text[self.at - 1..self.at + 6],
                    "the file holds a merge conflict",
                )
                .hint("keep one side and remove the lines with <<<<<<<, ======= and >>>>>>>")),
            _ if rest.starts_with(|c: char| c.is_alphabetic() || c == '_') => self.start_tag(),
            _ => {
                let start = lex::skip_blanks(self.text, self.at);
                if Tag::named(&self.text[start..lex::name_end(self.text, start)]) == Tag::Other {
                    return Ok(());
                }
                self.at = start;
                self.start_tag()
            }
        }
    }

    fn attach(&mut self, tag: Tag, at: usize, attributes: usize) -> Result<NodeId, Diagnostic> {
        if self.tree.len() > limits::ELEMENTS_IN_FILE {
            return Err(self.error(
                at,
                format!(
                    "the file passes the limit of {} elements",
                    limits::ELEMENTS_IN_FILE
                ),
            ));
        }
        let node = self.tree.push(tag, at, attributes as u16);
        if let Some(parent) = self.open.last_mut() {
            self.tree
                .link(parent.node, parent.last_child.replace(node), node);
        }
        Ok(node)
    }

    fn start_tag(&mut self) -> Result<(), Diagnostic> {
        let start = self.at;
        let first_attribute = self.tree.attributes.len();
        self.at = lex::name_end(self.text, start);
        let name = &self.text[start..self.at];
        let tag = *self.tags.entry(name).or_insert_with(|| Tag::named(name));
        let empty = loop {
            match lex::next_piece(self.text, &mut self.at) {
                Ok(Piece::End { empty }) => break empty,
                Ok(Piece::Attribute { name, value }) => {
                    let written = &self.text[name.clone()];
                    let key = *self
                        .keys
                        .entry(written)
                        .or_insert_with(|| Key::named(written));
                    self.tree
                        .attributes
                        .push(Attribute::new(key, name.start, value));
                    if self.tree.attributes.len() - first_attribute > MOST_ATTRIBUTES {
                        return Err(self.error(
                            start,
                            format!("the element passes the limit of {MOST_ATTRIBUTES} attributes"),
                        ));
                    }
                }
                Err((at, message, hint)) => {
                    let error = self.error(at, message).hint(hint);
                    let found = self.text[at..]
                        .find(['<', '>'])
                        .filter(|_| !self.report.is_full(error.severity));
                    let Some(end) = found.map(|found| at + found) else {
                        return Err(error);
                    };
                    self.report.add(error);
                    self.at = end;
                    break self.text[..end].ends_with('/') || tag.children().is_empty();
                }
            }
        };
        let node = self.attach(tag, start, self.tree.attributes.len() - first_attribute)?;
        if self.open.len() > limits::NESTING {
            let message = format!(
                "elements are nested past the limit of {} levels",
                limits::NESTING
            );
            return Err(self
                .error(start, message)
                .hint("close each group before starting one that is not inside it"));
        }
        if !empty {
            self.open.push(Open {
                node,
                name,
                last_child: None,
                blamed: false,
            });
        }
        Ok(())
    }

    fn end_tag(&mut self) -> Result<(), Diagnostic> {
        let start = lex::skip_blanks(self.text, self.at + 1);
        let name = &self.text[start..lex::name_end(self.text, start)];
        self.at = lex::skip_blanks(self.text, start + name.len());
        if !self.text[self.at..].starts_with('>') {
            return Err(self
                .error(start, "this tag is never ended")
                .hint("add `>` after the name"));
        }
        let [_, .., Open { name: expected, .. }] = self.open[..] else {
            self.report.add(
                self.source
                    .warning(name, format!("`</{name}>` closes nothing"))
                    .hint("remove it"),
            );
            return Ok(());
        };
        if name.eq_ignore_ascii_case(expected) {
            self.open.pop();
            return Ok(());
        }
        let error = self.source.error(
            name,
            format!(
                "the closing tag {} does not match `<{expected}>`",
                quote(name)
            ),
        );
        let error = error.also("opened here", self.source.place_of(expected));
        if self.report.is_full(error.severity) {
            return Err(error);
        }
        if self
            .open
            .last_mut()
            .is_some_and(|open| !std::mem::replace(&mut open.blamed, true))
        {
            self.report.add(error.hint(format!(
                "write `</{expected}>` here, or end the opening tag with `/>`"
            )));
        }
        // Guess at the slip, so that the rest of the file can still be checked.
        match self.open[1..]
            .iter()
            .rposition(|open| open.name.eq_ignore_ascii_case(name))
        {
            Some(outer) => self.open.truncate(outer + 1),
            None if Tag::named(name) == Tag::Other => drop(self.open.pop()),
            None => {}
        }
        Ok(())
    }
}

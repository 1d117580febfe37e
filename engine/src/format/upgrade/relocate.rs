//! Keeping a scene's file names working when the scene is written to another folder.

use std::path::{Component, Path, PathBuf};

use foldhash::{HashMap, HashSet};
use orrery_generator::Recipe;
use orrery_geometry::output::real_path;

use crate::assets::files::Files;
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{Form, NodeId, Tree};

const QUOTES: [char; 2] = ['\'', '"'];

/// Gives the names of files as seen from another folder.
pub struct Relocation {
    from: PathBuf,
    to: PathBuf,
    files: Files,
    /// What each name became; `None` if it stays as it is.
    new_names: HashMap<String, Option<String>>,
}

/// Rewrites each name that leads to a file now, so that it leads straight there from beside `output`.
pub fn relocate(tree: &mut Tree, output: &Path) {
    let Some(mut moving) = Relocation::new(tree.source.path(), output) else {
        return;
    };
    let file_parameters = file_parameters(tree);
    for node in tree.nodes() {
        if tree.tag(node) == Tag::Comment {
            moving.rewrite_comment(tree, node);
        } else {
            moving.rewrite_attributes(tree, node, &file_parameters);
        }
    }
}

/// The parameters that stand for a whole file name, as `table` does in `file="$table"`.
fn file_parameters(tree: &Tree) -> HashSet<String> {
    let files = tree
        .nodes()
        .filter_map(|node| tree.attribute(node, Key::File));
    let names = files.filter_map(|file| tree.value(file).strip_prefix('$'));
    names
        .map(|name| name.trim_matches(['{', '}']).into())
        .collect()
}

impl Relocation {
    /// From beside the file `from` to beside the file `to`; `None` if either folder does not exist.
    pub fn new(from: &Path, to: &Path) -> Option<Self> {
        Some(Self {
            from: real_folder(from)?,
            to: real_folder(to)?,
            files: Files::default(),
            new_names: HashMap::default(),
        })
    }

    fn rewrite_comment(&mut self, tree: &mut Tree, node: NodeId) {
        let text = tree.comment(node);
        if let Some((_, Ok(recipe))) = Recipe::from_command(text)
            && let Some(command) = self.with_new_inputs(text, &recipe)
        {
            tree.rewritten_comments.insert(node, command);
        }
    }

    fn rewrite_attributes(
        &mut self,
        tree: &mut Tree,
        node: NodeId,
        file_parameters: &HashSet<String>,
    ) {
        let name = tree.attribute(node, Key::Name);
        let names_file = name.is_some_and(|name| file_parameters.contains(tree.value(name)));
        let mut attributes = tree.attributes(node).to_vec();
        for attribute in &mut attributes {
            let text = tree.value(*attribute);
            let rewritten = match attribute.key {
                Key::File if !text.is_empty() => self.new_name(text),
                Key::Value if names_file && !text.is_empty() => self.new_name(text),
                Key::Generate if let Ok(recipe) = text.parse() => {
                    self.with_new_inputs(text, &recipe)
                }
                _ => None,
            };
            if let Some(text) = rewritten {
                *attribute = tree.revalued(*attribute, &text, Form::Plain);
            }
        }
        tree.set_attributes(node, &attributes);
    }

    /// `text`, which spells `recipe`, with the new names of the files that it reads, if any changed.
    pub fn with_new_inputs(&mut self, text: &str, recipe: &Recipe) -> Option<String> {
        let mut rewritten = String::new();
        // The first word is never a file, even if one is named like it.
        let mut copied = text.len()
            - text
                .trim_start()
                .trim_start_matches(char::is_alphabetic)
                .len();
        rewritten += &text[..copied];

        for old in recipe.inputs().iter().filter_map(|input| input.to_str()) {
            let Some(start) = find_word(text, copied, old) else {
                continue;
            };
            let end = start + old.len();
            let new = self
                .new_name(old)
                .unwrap_or_else(|| text[start..end].into());
            let needs_quotes = new.contains(' ') && !text[..start].ends_with(QUOTES);
            let quote = if needs_quotes && !old.contains(' ') {
                "'"
            } else {
                ""
            };
            rewritten.extend([&text[copied..start], quote, &new, quote]);
            copied = end;
        }
        rewritten += &text[copied..];
        (rewritten != text).then_some(rewritten)
    }

    /// `None` if the name leads to no file, or needs no change.
    pub fn new_name(&mut self, name: &str) -> Option<String> {
        let look_up = || {
            let found = self.files.find(Path::new(name), &self.from).ok()?.path;
            if found.is_absolute() && found == Path::new(name) {
                return None;
            }
            let file = real_folder(&found)?.join(found.file_name()?);
            Some(relative(&file, &self.to))
        };
        self.new_names
            .entry(name.into())
            .or_insert_with(look_up)
            .clone()
    }
}

/// Where the file `name` first stands as a whole word, from `from` on, with either kind of slash.
fn find_word(text: &str, from: usize, name: &str) -> Option<usize> {
    let text = text.replace('\\', "/");
    let name = name.replace('\\', "/");
    let is_boundary = |neighbour: Option<char>| {
        neighbour.is_none_or(|c| c.is_whitespace() || QUOTES.contains(&c))
    };
    let mut starts = text[from..].match_indices(&name).map(|(at, _)| from + at);
    starts.find(|&start| {
        is_boundary(text[..start].chars().next_back())
            && is_boundary(text[start + name.len()..].chars().next())
    })
}

fn real_folder(file: &Path) -> Option<PathBuf> {
    let folder = file
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let folder = real_path(folder.unwrap_or(Path::new(".")));
    folder.is_dir().then_some(folder)
}

/// The way from the folder `from` to `to`, with forward slashes. Both must be real paths.
fn relative(to: &Path, from: &Path) -> String {
    let shared = to
        .components()
        .zip(from.components())
        .take_while(|(a, b)| a == b)
        .count();
    // No relative path leads to another drive.
    if shared == 0 {
        return to.to_string_lossy().replace('\\', "/");
    }

    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let down = to.components().skip(shared);
    let parts: Vec<_> = up
        .chain(down)
        .map(|part| part.as_os_str().to_string_lossy())
        .collect();
    parts.join("/")
}

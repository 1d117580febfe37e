//! Keeping a scene's file names working when the scene is written to another folder.

use std::path::{Component, Path, PathBuf};

use foldhash::HashMap;
use orrery_generator::Recipe;

use crate::assets::files::Files;
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{Form, NodeId, Tree};

fn real_folder(file: &Path) -> Option<PathBuf> {
    file.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
        .canonicalize()
        .ok()
}

/// The way from the folder `from` to `to`, with forward slashes. Both must be canonical.
fn relative(to: &Path, from: &Path) -> String {
    let shared = to
        .components()
        .zip(from.components())
        .take_while(|(a, b)| a == b)
        .count();
    let way = from
        .components()
        .skip(shared)
        .map(|_| Component::ParentDir)
        .chain(to.components().skip(shared));
    way.map(|part| part.as_os_str().to_string_lossy())
        .collect::<Vec<_>>()
        .join("/")
}

/// Rewrites each name that leads to a file now, so that it leads straight there from beside `output`.
pub fn relocate(tree: &mut Tree, output: &Path) {
    let (Some(old), Some(new)) = (real_folder(tree.source.path()), real_folder(output)) else {
        return;
    };
    let files = Files::default();
    let mut known = HashMap::<String, Option<String>>::default();
    let mut moved = |name: &str| {
        let find = || {
            let (path, _) = files
                .find(Path::new(name), &old)
                .ok()
                .filter(|(path, _)| path != Path::new(name) || path.is_relative())?;
            Some(relative(&real_folder(&path)?.join(path.file_name()?), &new))
        };
        known.entry(name.into()).or_insert_with(find).clone()
    };
    let with_input = |text: &str, recipe: Recipe, moved: &mut dyn FnMut(&str) -> Option<String>| {
        let input = recipe.input()?.to_str()?;
        let path = moved(input).filter(|path| path != input)?;
        Some(text.replacen(
            input,
            &if path.contains(' ') && !input.contains(' ') {
                format!("'{path}'")
            } else {
                path
            },
            1,
        ))
    };
    for node in (0..tree.len() as u32).map(NodeId) {
        if tree.tag(node) == Tag::Comment {
            let text = tree.comment(node).to_owned();
            let command = Recipe::from_command(&text)
                .and_then(|(_, recipe)| with_input(&text, recipe.ok()?, &mut moved));
            tree.rewritten_comments
                .extend(command.map(|command| (node, command)));
        }
        let mut attributes = tree.attributes(node).to_vec();
        for attribute in &mut attributes {
            let text = tree.value(*attribute);
            let rewritten = match attribute.key {
                Key::File if !text.is_empty() => moved(&text),
                Key::Generate => text
                    .parse()
                    .ok()
                    .and_then(|recipe| with_input(&text, recipe, &mut moved)),
                _ => None,
            };
            if let Some(text) = rewritten {
                *attribute = tree.revalued(*attribute, &text.replace('&', "&amp;"), Form::Plain);
            }
        }
        tree.set_attributes(node, &attributes);
    }
}

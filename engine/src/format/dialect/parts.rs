//! Recognises names that no table lists by their stems and letters: `stretchX`, `spR`, `shini`, `translacao2f`.

use crate::format::grammar::{Key, Tag};

/// An element whose name starts with one of these is that element.
const ELEMENT_STEMS: &[(Tag, &[&str])] = &[
    (Tag::Transform, &["transform"]),
    (Tag::Translate, &["transla"]),
    (Tag::Rotate, &["rotat", "rotac", "rotaç"]),
    (Tag::Scale, &["scal", "escal"]),
    (Tag::Diffuse, &["diffus", "difus"]),
    (Tag::Ambient, &["ambient"]),
    (Tag::Specular, &["specul", "especul"]),
    (Tag::Emissive, &["emiss"]),
    (Tag::Sky, &["skybox", "skydome", "skysphere"]),
];

/// Words that may come with an axis letter, in full or cut short.
const AXIS_WORDS: &[([Key; 3], &[&str])] = &[
    (Key::POSITION, &["position", "posicao", "posição"]),
    (
        Key::DIRECTION,
        &["direction", "direcao", "direção", "spotdirection"],
    ),
    (
        Key::XYZ,
        &[
            "axis",
            "eixo",
            "stretch",
            "scale",
            "escala",
            "translation",
            "translate",
            "rotation",
            "rotate",
            "position",
            "coordinate",
        ],
    ),
];

const COLOUR_WORDS: &[(Tag, &[&str])] = &[
    (Tag::Diffuse, &["diffuse", "difusa", "color", "colour"]),
    (Tag::Ambient, &["ambiente"]),
    (Tag::Emissive, &["emissive", "emissiva", "emission"]),
    (Tag::Specular, &["specular", "especular", "espcular"]),
];

/// A shorter stem would match too many words.
const SHORTEST_COLOUR_STEM: usize = 2;
const SHORTEST_STEM: usize = 4;

/// Words by which other engines ask for many random copies of a group.
const COPY_WORDS: &[&str] = &[
    "units",
    "copies",
    "instances",
    "quantity",
    "quantidade",
    "amount",
    "count",
    "repeat",
    "random",
    "belt",
    "cintura",
];

/// In lower case, without digits or punctuation.
fn letters(name: &str) -> String {
    name.chars()
        .filter(|letter| letter.is_alphabetic())
        .flat_map(char::to_lowercase)
        .collect()
}

pub fn element(name: &str) -> Option<Tag> {
    let name = letters(name);
    let (tag, _) = ELEMENT_STEMS
        .iter()
        .find(|(_, stems)| stems.iter().any(|stem| name.starts_with(stem)))?;
    Some(*tag)
}

/// Splits one of the letters `choices` off the end of the name, or else off its start. Gives the stem and the
/// letter's index.
fn split_off_letter(name: &str, choices: &str) -> impl Iterator<Item = (String, usize)> {
    let name = letters(name);
    let part = |strip: fn(&str, char) -> Option<&str>| {
        choices
            .chars()
            .enumerate()
            .find_map(|(index, letter)| Some((strip(&name, letter)?.to_owned(), index)))
    };
    let last = part(|name, letter| name.strip_suffix(letter));
    let first = part(|name, letter| name.strip_prefix(letter));
    // A short stem after the axis, as in `xR`, has some other meaning in the engine that uses it.
    last.into_iter()
        .chain(first.filter(|(rest, _)| rest.len() >= SHORTEST_STEM))
}

/// The key that a name such as `stretchX` or `x_axis` means on `tag`.
pub fn axis(tag: Tag, name: &str) -> Option<Key> {
    split_off_letter(name, "xyz").find_map(|(stem, axis)| {
        let fits = |(keys, words): &&([Key; 3], &[&str])| {
            tag.keys().contains(&keys[axis]) && words.iter().any(|word| word.starts_with(&stem))
        };
        let (keys, _) = AXIS_WORDS.iter().find(fits)?;
        Some(keys[axis])
    })
}

/// The term that a word such as `Emissive` or `sp` names.
pub fn colour_term(word: &str) -> Option<Tag> {
    let stem = letters(word);
    let (term, _) = COLOUR_WORDS
        .iter()
        .find(|(_, words)| words.iter().any(|word| word.starts_with(&stem)))?;
    (stem.len() >= SHORTEST_COLOUR_STEM).then_some(*term)
}

/// The term and the channel (0 to 2) of a name such as `spG` or `diffuse_r`.
pub fn colour_channel(name: &str) -> Option<(Tag, usize)> {
    split_off_letter(name, "rgbxyz")
        .take(1)
        .find_map(|(stem, letter)| {
            // In `color`, the `r` is no channel.
            let is_whole_word = colour_term(name).is_some() && name.ends_with(char::is_lowercase);
            (!is_whole_word).then_some((colour_term(&stem)?, letter % 3))
        })
}

/// The child element, and its attribute, that a name such as `shini` or `textureFile` stands for.
pub fn child(name: &str) -> Option<(Tag, Key)> {
    let name = letters(name);
    let stem = ["file", "name", "path"]
        .iter()
        .find_map(|ending| name.strip_suffix(ending))
        .unwrap_or(&name);
    if stem.len() >= SHORTEST_STEM
        && ("shininess".starts_with(stem) || stem == "shiness" || stem == "brilho")
    {
        Some((Tag::Shininess, Key::Value))
    } else if ["tex", "text", "texture", "textura"].contains(&stem) {
        Some((Tag::Texture, Key::File))
    } else {
        None
    }
}

pub fn asks_for_copies(name: &str) -> bool {
    let name = letters(name);
    COPY_WORDS.iter().any(|word| name.contains(word))
}

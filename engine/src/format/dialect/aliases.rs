//! Other names that real scenes use. All are matched in any letter case.

use crate::format::grammar::{Key, Tag};

const ELEMENTS: &[(Tag, &[&str])] = &[
    (Tag::World, &["scene", "cena", "mundo"]),
    (Tag::Group, &["grupo"]),
    (
        Tag::Transform,
        &["transforms", "transformation", "transformations"],
    ),
    (Tag::Translate, &["translation", "translacao", "translação"]),
    (Tag::Rotate, &["rotation", "rotacao", "rotação"]),
    (Tag::Scale, &["escala"]),
    (Tag::Point, &["ponto"]),
    (Tag::Models, &["modelos"]),
    (Tag::Model, &["modelo"]),
    (Tag::Color, &["colour", "cor", "material"]),
    (Tag::Emissive, &["emission"]),
    (Tag::Texture, &["textura"]),
    (Tag::Lights, &["luzes"]),
    (Tag::Light, &["luz"]),
    (Tag::Camera, &["camara", "câmara"]),
];

/// An alias counts only on an element that has the key, and that does not give the key under its own name.
const ATTRIBUTES: &[(Key, &[&str])] = &[
    (Key::X, &["axisx", "eixox"]),
    (Key::Y, &["axisy", "eixoy"]),
    (Key::Z, &["axisz", "eixoz"]),
    (Key::PosX, &["x"]),
    (Key::PosY, &["y"]),
    (Key::PosZ, &["z"]),
    (Key::DirX, &["spotx", "spotdirx"]),
    (Key::DirY, &["spoty", "spotdiry"]),
    (Key::DirZ, &["spotz", "spotdirz"]),
    (Key::Angle, &["a", "angulo", "ângulo"]),
    (Key::Cutoff, &["angle", "spotcutoff"]),
    (Key::Time, &["tempo"]),
    (Key::File, &["ficheiro", "path", "src", "filename"]),
    (Key::Name, &["id", "nome"]),
    (Key::Type, &["tipo"]),
    (Key::R, &["red"]),
    (Key::G, &["green"]),
    (Key::B, &["blue"]),
];

const VALUES: &[(&str, &[&str])] = &[
    ("spot", &["spotlight", "spot_light"]),
    ("directional", &["direcional", "direction", "dir"]),
    ("point", &["positional", "ponto"]),
    ("catmull-rom", &["catmullrom"]),
    ("bspline", &["b-spline"]),
    ("color", &["colour"]),
    ("true", &["1", "yes"]),
    ("false", &["0", "no"]),
];

/// The stems of attributes such as `diffR` and `ambiX`.
const COLOUR_TERMS: &[(Tag, &[&str])] = &[
    (
        Tag::Diffuse,
        &["", "diff", "dif", "diffuse", "color", "colour"],
    ),
    (Tag::Ambient, &["amb", "ambi", "ambient"]),
    (Tag::Specular, &["spec", "espc", "espec", "specular"]),
    (
        Tag::Emissive,
        &["em", "emi", "emis", "emiss", "emissive", "emission"],
    ),
];

/// Attributes that stand for a child element, and the attribute that the child takes the value in.
const CHILDREN: &[((Tag, Key), &[&str])] = &[
    ((Tag::Texture, Key::File), &["texture", "textura"]),
    (
        (Tag::Shininess, Key::Value),
        &["shininess", "shine", "shin"],
    ),
];

/// Our own elements whose names other engines use too, each with the attribute that ours cannot lack.
const NAMESAKES: &[(Tag, Key)] = &[
    (Tag::Orbit, Key::A),
    (Tag::Orientation, Key::Time),
    (Tag::Repeat, Key::Count),
    (Tag::Define, Key::Name),
    (Tag::Default, Key::Name),
    (Tag::Use, Key::Name),
];

const WHOLE_COLOUR: &[&str] = &["color", "colour", "cor", "hex", "value", "rgb"];

fn matching<'a, T: Copy>(table: &'a [(T, &[&str])], name: &'a str) -> impl Iterator<Item = T> {
    let same = move |alias: &&str| {
        alias.eq_ignore_ascii_case(name) || !name.is_ascii() && **alias == name.to_lowercase()
    };
    table
        .iter()
        .filter(move |(_, aliases)| aliases.iter().any(same))
        .map(|entry| entry.0)
}

pub fn element(name: &str) -> Option<Tag> {
    matching(ELEMENTS, name).next()
}

pub fn attribute(tag: Tag, name: &str) -> Option<Key> {
    matching(ATTRIBUTES, name).find(|key| tag.keys().contains(key))
}

/// The one of `choices` that `text` means.
pub fn value(choices: &[&'static str], text: &str) -> Option<&'static str> {
    let direct = choices
        .iter()
        .copied()
        .find(|choice| choice.eq_ignore_ascii_case(text));
    direct.or_else(|| matching(VALUES, text).find(|meant| choices.contains(meant)))
}

/// The term and the channel (0 to 2) of an attribute such as `specG`.
pub fn colour_channel(name: &str) -> Option<(Tag, usize)> {
    if let Some(key) = matching(ATTRIBUTES, name)
        .find_map(|key| Key::RGB.iter().position(|&channel| channel == key))
    {
        return Some((Tag::Diffuse, key));
    }
    let (stem, last) = name.split_at_checked(name.len().checked_sub(1)?)?;
    let channels = if stem.is_empty() { "rgb" } else { "rgbxyz" };
    Some((
        matching(COLOUR_TERMS, stem).next()?,
        channels.find(&last.to_ascii_lowercase())? % 3,
    ))
}

pub fn essential_key(tag: Tag) -> Option<Key> {
    NAMESAKES
        .iter()
        .find(|entry| entry.0 == tag)
        .map(|entry| entry.1)
}

pub fn child(name: &str) -> Option<(Tag, Key)> {
    matching(CHILDREN, name).next()
}

/// Whether an attribute of this name may hold `#rrggbb`.
pub fn is_whole_colour(name: &str) -> bool {
    WHOLE_COLOUR
        .iter()
        .any(|alias| alias.eq_ignore_ascii_case(name))
}

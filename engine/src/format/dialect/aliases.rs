//! Other names that real scenes use. All are matched in any letter case.

use super::parts;
use crate::format::grammar::{Key, Tag};

const ELEMENTS: &[(Tag, &[&str])] = &[
    (Tag::World, &["scene", "cena", "mundo"]),
    (Tag::Group, &["grupo"]),
    (Tag::Point, &["ponto"]),
    (Tag::Models, &["modelos"]),
    (Tag::Model, &["modelo"]),
    (Tag::Color, &["colour", "cor", "material"]),
    (Tag::Texture, &["textura"]),
    (Tag::Lights, &["luzes"]),
    (Tag::Light, &["luz"]),
    (Tag::Camera, &["camara", "câmara"]),
];

/// An alias counts only on an element that has the key, and that does not give the key under its own name.
const ATTRIBUTES: &[(Key, &[&str])] = &[
    (Key::PosX, &["x"]),
    (Key::PosY, &["y"]),
    (Key::PosZ, &["z"]),
    (Key::Angle, &["a", "angulo", "ângulo"]),
    (Key::Cutoff, &["angle", "spotcutoff"]),
    (Key::Time, &["tempo"]),
    (Key::File, &["ficheiro", "path", "src", "filename"]),
    (Key::Show, &["draw"]),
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
    ("center", &["centre", "middle"]),
    ("true", &["1", "yes"]),
    ("false", &["0", "no"]),
];

/// Other engines use these element names with other meanings. Ours always has the attribute listed here.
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
    matching(ELEMENTS, name)
        .next()
        .or_else(|| parts::element(name))
}

pub fn attribute(tag: Tag, name: &str) -> Option<Key> {
    if tag == Tag::Sky && parts::child(name) == Some((Tag::Texture, Key::File)) {
        return Some(Key::File);
    }
    let listed = matching(ATTRIBUTES, name).find(|key| tag.keys().contains(key));
    listed.or_else(|| parts::axis(tag, name))
}

/// The one of `choices` that `text` means.
pub fn value(choices: &[&'static str], text: &str) -> Option<&'static str> {
    let direct = choices
        .iter()
        .copied()
        .find(|choice| choice.eq_ignore_ascii_case(text));
    direct.or_else(|| matching(VALUES, text).find(|meant| choices.contains(meant)))
}

/// The term and the channel (0 to 2) of an attribute of `tag` such as `specG`. A bare channel has no term.
pub fn colour_channel(tag: Tag, name: &str) -> Option<(Option<Tag>, usize)> {
    let key = matching(ATTRIBUTES, name)
        .next()
        .unwrap_or_else(|| Key::named(name));
    let among = |keys: [Key; 3]| keys.iter().position(|&channel| channel == key);
    // On a `color`, x, y and z can mean nothing else.
    let as_axis = if tag == Tag::Color {
        among(Key::POSITION)
    } else {
        None
    };
    match among(Key::RGB).or(as_axis) {
        Some(channel) => Some((None, channel)),
        None => parts::colour_channel(name).map(|(term, channel)| (Some(term), channel)),
    }
}

pub fn essential_key(tag: Tag) -> Option<Key> {
    NAMESAKES
        .iter()
        .find(|entry| entry.0 == tag)
        .map(|entry| entry.1)
}

/// Whether an attribute of this name may hold `#rrggbb`.
pub fn is_whole_colour(name: &str) -> bool {
    WHOLE_COLOUR
        .iter()
        .any(|alias| alias.eq_ignore_ascii_case(name))
}

/// What someone who is animating probably means by an attribute that `tag` lacks.
pub fn animation_hint(tag: Tag, name: &str) -> Option<&'static str> {
    let has = |key: Key| tag.keys().contains(&key);
    let is_timed = has(Key::To);
    Some(match name.to_lowercase().as_str() {
        "time" | "t" | "frame" if tag == Tag::Key => "a key's time is `at`, in seconds",
        "loop" | "begin" | "repeat" if tag == Tag::Key => {
            "`loop` and `begin` go on the element that holds the keys"
        }
        "anim" | "clip" | "action" | "play" if has(Key::Animation) => "it is called `animation`",
        "speed" | "duration" if has(Key::Animation) => {
            "give the seconds that one lap takes in `time`"
        }
        "easing" | "interpolation" if has(Key::Ease) => "it is called `ease`",
        "at" | "begin" | "start" | "delay" | "end" | "duration" if is_timed => {
            "give the times at which it comes and goes in `from` and `to`"
        }
        "start" | "delay" if has(Key::Begin) => "it is called `begin`",
        "repeat" if has(Key::Loop) => "write loop=\"repeat\"",
        "from" | "to" => "put this in a `group`, and give that `from` and `to`",
        "color" | "colour" if has(Key::R) => {
            "give `R`, `G` and `B`, from 0 to 255, or write it as #rrggbb"
        }
        _ => return None,
    })
}

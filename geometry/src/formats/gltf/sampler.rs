//! Samplers, to and from the OpenGL constants by which glTF names their settings.

use serde_json::{Value, json};

use super::value::whole;
use crate::formats::Filter::{Linear, Nearest};
use crate::formats::{Filter, Sampler, WrapMode};

// The first row of each table is what a file gets if it names nothing.
const WRAP_MODES: [(usize, WrapMode); 3] = [
    (10497, WrapMode::Repeat),
    (33071, WrapMode::Clamp),
    (33648, WrapMode::Mirror),
];
const MAG_FILTERS: [(usize, Filter); 2] = [(9729, Linear), (9728, Nearest)];
/// The filter within a mipmap, and the one between mipmaps.
const MIN_FILTERS: [(usize, (Filter, Option<Filter>)); 6] = [
    (9987, (Linear, Some(Linear))),
    (9986, (Nearest, Some(Linear))),
    (9985, (Linear, Some(Nearest))),
    (9984, (Nearest, Some(Nearest))),
    (9729, (Linear, None)),
    (9728, (Nearest, None)),
];

fn setting<T: Copy>(table: &[(usize, T)], constant: &Value) -> T {
    let row = table.iter().find(|row| Some(row.0) == whole(constant));
    row.unwrap_or(&table[0]).1
}

fn constant<T: PartialEq>(table: &[(usize, T)], setting: T) -> usize {
    let row = table.iter().find(|row| row.1 == setting);
    row.unwrap_or(&table[0]).0
}

pub(super) fn read(json: &Value) -> Sampler {
    let (minification, mipmaps) = setting(&MIN_FILTERS, &json["minFilter"]);
    Sampler {
        wrap: ["wrapS", "wrapT"].map(|axis| setting(&WRAP_MODES, &json[axis])),
        magnification: setting(&MAG_FILTERS, &json["magFilter"]),
        minification,
        mipmaps,
    }
}

pub(super) fn to_json(sampler: Sampler) -> Value {
    json!({
        "wrapS": constant(&WRAP_MODES, sampler.wrap[0]),
        "wrapT": constant(&WRAP_MODES, sampler.wrap[1]),
        "magFilter": constant(&MAG_FILTERS, sampler.magnification),
        "minFilter": constant(&MIN_FILTERS, (sampler.minification, sampler.mipmaps)),
    })
}

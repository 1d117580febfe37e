//! The shapes whose words need sorting out before their constructor is called.

use orrery_geometry::input::{Diagnostic, quote};
use orrery_geometry::subdivision::Scheme;

use super::{Arguments, Shape};
use crate::shapes::{
    Asteroid, Boundary, Cuboid, Isosurface, Number, Patch, Plane, ROUGHNESS, Relief, Subdivide,
    Volume,
};

pub fn plane(words: &mut Arguments) -> Result<Shape, Diagnostic> {
    let [width, depth] = side_lengths(words);
    Plane::new(width, depth, words.number()).map(Shape::Plane)
}

pub fn cuboid(words: &mut Arguments) -> Result<Shape, Diagnostic> {
    Cuboid::new(side_lengths(words), words.number()).map(Shape::Cuboid)
}

/// The level may come before or after the file.
pub fn patch(words: &mut Arguments) -> Result<Shape, Diagnostic> {
    let level_first = words.next_is_number().then(|| words.number());
    let file = words.file();
    Patch::new(file, level_first.unwrap_or_else(|| words.number())).map(Shape::Patch)
}

pub fn asteroid(words: &mut Arguments) -> Result<Shape, Diagnostic> {
    let [radius, level] = words.numbers();
    let option = |name, default| {
        words
            .option(name)
            .map_or(Number::Value(default), Number::Word)
    };
    let methods = [Relief::Fbm, Relief::Midpoint].map(|method| (method.name(), method));
    let method = match words.option("method") {
        Some(word) => choice("--method", &word, &methods)?,
        None => Relief::Fbm,
    };
    let roughness = option("roughness", ROUGHNESS);
    Asteroid::new(radius, level, option("seed", 1.0), method, roughness).map(Shape::Asteroid)
}

pub fn isosurface(words: &mut Arguments) -> Result<Shape, Diagnostic> {
    // Without quotes, a formula with spaces is several words.
    let formula: Vec<String> = (2..words.remaining()).map(|_| words.word()).collect();
    Isosurface::new(formula.join(" "), words.number(), words.number()).map(Shape::Isosurface)
}

pub fn subdivide(words: &mut Arguments) -> Result<Shape, Diagnostic> {
    let schemes = [
        ("loop", Scheme::Loop),
        ("catmull-clark", Scheme::CatmullClark),
        ("doo-sabin", Scheme::DooSabin),
    ];
    let mut scheme = choice("the scheme", &words.word(), &schemes)?;
    if let Some(word) = words.option("weights") {
        let weights = [("warren", Scheme::Loop), ("cosine", Scheme::LoopCosine)];
        let weighted = choice("--weights", &word, &weights)?;
        if scheme != Scheme::Loop {
            return Err(Diagnostic::error("--weights applies only to `loop`")
                .hint("leave it out for the other schemes"));
        }
        scheme = weighted;
    }
    let layout = words.option("layout").map(|word| {
        let unknown = Diagnostic::error(format!("unknown layout {}", quote(&word)));
        word.parse().map_err(|known: String| unknown.hint(known))
    });
    Ok(Shape::Subdivide(Subdivide {
        scheme,
        file: words.file(),
        layout: layout.transpose()?,
        levels: words.number().at_least("LEVELS", 0)? as u32,
    }))
}

pub fn volume(words: &mut Arguments) -> Result<Shape, Diagnostic> {
    let spacing = words.option("spacing").map(Number::Word);
    let edges = [Boundary::Open, Boundary::Closed].map(|edge| (edge.name(), edge));
    let edge = words
        .option("edge")
        .map(|word| choice("--edge", &word, &edges));
    Volume::new(words.file(), words.number(), spacing, edge.transpose()?).map(Shape::Volume)
}

/// With fewer than three arguments, one length serves for all sides.
fn side_lengths<const N: usize>(words: &mut Arguments) -> [Number; N] {
    if words.remaining() >= 3 {
        return words.numbers();
    }
    let length = words.number();
    std::array::from_fn(|_| length.clone())
}

fn choice<T: Copy>(name: &str, word: &str, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
    let mut known = choices.iter();
    if let Some(&(_, chosen)) = known.find(|choice| choice.0.eq_ignore_ascii_case(word)) {
        return Ok(chosen);
    }
    let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
    let message = format!(
        "{name} must be {}, found {}",
        names.join(" or "),
        quote(word)
    );
    Err(Diagnostic::error(message))
}

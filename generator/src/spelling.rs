//! Suggestions for mistyped names, by Damerau-Levenshtein distance.

/// The name among `known` that `written` is most likely a typo for.
#[doc(hidden)]
pub fn nearest_name<'a>(
    written: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    // No name is this long, and the distance takes quadratic time.
    const LONGEST: usize = 40;
    let written: String = written
        .chars()
        .take(LONGEST)
        .flat_map(char::to_lowercase)
        .collect();
    let scored = known.into_iter().map(|name| {
        (
            strsim::damerau_levenshtein(&written, &name.to_lowercase()),
            name,
        )
    });
    scored
        .min_by_key(|&(distance, name)| (distance, !written.starts_with(name)))
        .map(|(_, name)| name)
}

/// Like [`nearest_name`], but only if that is at most `typos` edits away.
fn nearest_within<'a>(
    written: &str,
    known: impl IntoIterator<Item = &'a str>,
    typos: usize,
) -> Option<&'a str> {
    let nearest = nearest_name(written, known)?;
    let is_near = written.len().abs_diff(nearest.len()) <= typos
        && strsim::damerau_levenshtein(&written.to_lowercase(), &nearest.to_lowercase()) <= typos;
    is_near.then_some(nearest)
}

/// The word of a small vocabulary, such as an element's attributes, that is worth suggesting for `written`.
#[doc(hidden)]
pub fn near_name<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let known: Vec<&str> = known.into_iter().collect();
    let allowed = match written.chars().count() {
        // Any letter is one typo from any other, so that says nothing where there are several.
        0..=1 if known.iter().filter(|name| name.len() == 1).count() > 1 => 0,
        0..=5 => 1,
        6..=9 => 2,
        _ => 3,
    };
    nearest_within(written, known, allowed)
}

/// Lists the `known` names, which are `plural` ("shapes"), after suggesting one if it is near `written`.
#[doc(hidden)]
pub fn choices_hint(written: &str, plural: &str, known: &[&str]) -> String {
    let list = known.join(", ");
    match near_name(written, known.iter().copied()) {
        Some(near) => format!("did you mean `{near}`? The {plural} are {list}"),
        None => format!("the {plural} are {list}"),
    }
}

/// Suggests a name that is near `written`, or else lists the `known` ones; `None` if there are none.
#[doc(hidden)]
pub fn name_hint<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    const MOST_LISTED: usize = 40;
    let mut known: Vec<&str> = known.into_iter().collect();
    if let Some(near) = near_name(written, known.iter().copied()) {
        return Some(format!("did you mean `{near}`?"));
    }
    known.sort_unstable();
    known.dedup();
    if known.len() > MOST_LISTED {
        known.truncate(MOST_LISTED);
        known.push("…");
    }
    (!known.is_empty()).then(|| format!("the known names are {}", known.join(", ")))
}

/// How many letters of a mistyped name may be wrong.
#[doc(hidden)]
pub const MAX_TYPOS: usize = 2;

/// Stricter than [`near_name`], for words that may well be meant as written: `cone.3d` is no typo for `cube.3d`.
#[doc(hidden)]
pub fn likely_name<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LETTERS_PER_TYPO: usize = 4;
    let allowed = MAX_TYPOS.min(written.len() / LETTERS_PER_TYPO);
    nearest_within(written, known, allowed)
}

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

/// How many letters of a mistyped name may be wrong.
#[doc(hidden)]
pub const MAX_TYPOS: usize = 2;

/// Like [`nearest_name`], but only if `written` could be a typo for it.
#[doc(hidden)]
pub fn likely_name<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let nearest = nearest_name(written, known)?;
    let is_alike = written.len().abs_diff(nearest.len()) <= MAX_TYPOS;
    let allowed = MAX_TYPOS.min(written.len() / 4);
    (is_alike
        && strsim::damerau_levenshtein(&written.to_lowercase(), &nearest.to_lowercase()) <= allowed)
        .then_some(nearest)
}

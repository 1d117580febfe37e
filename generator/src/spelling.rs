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

/// Like [`nearest_name`], but only if that is near enough to be worth suggesting.
#[doc(hidden)]
pub fn near_name<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let known: Vec<&str> = known.into_iter().collect();
    let nearest = nearest_name(written, known.iter().copied())?;
    let allowed = match written.chars().count() {
        // Any letter is one typo from any other, so that says nothing where there are several.
        0..=1 if known.iter().filter(|name| name.len() == 1).count() > 1 => 0,
        0..=5 => 1,
        6..=9 => 2,
        _ => 3,
    };
    let is_near = written.len().abs_diff(nearest.len()) <= allowed
        && strsim::damerau_levenshtein(&written.to_lowercase(), &nearest.to_lowercase()) <= allowed;
    is_near.then_some(nearest)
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

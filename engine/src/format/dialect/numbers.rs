//! Numbers as people type them.

/// Whether `text` is digits with at most a minus and a point, as nearly every number is.
#[inline]
pub fn is_plain(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let whole = digits
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    match &digits[whole..] {
        [] => whole > 0,
        [b'.', fraction @ ..] => {
            whole + fraction.len() > 0 && fraction.iter().all(u8::is_ascii_digit)
        }
        _ => false,
    }
}

/// The number that `text` means, and why that is a guess if it is one. `None` if no number starts it.
pub fn mend(text: &str) -> Option<(String, Option<&'static str>)> {
    let mut text = text.trim().replace(['\u{2212}', '\u{2013}'], "-");
    let mut doubt = None;
    let comma = text.split_once(',').filter(|(whole, fraction)| {
        !whole.contains('.') && fraction.starts_with(|c: char| c.is_ascii_digit())
    });
    if let Some((whole, fraction)) = comma {
        text = format!("{whole}.{fraction}");
        doubt = Some("write decimals with a point, and thousands with no mark");
    }
    let (_, length) = fast_float2::parse_partial::<f64, _>(&text)
        .ok()
        .filter(|(value, _)| value.is_finite())?;
    if !["", "f", "F", ","].contains(&text[length..].trim()) {
        doubt = Some("remove what follows the number; arithmetic goes inside ${...}");
    }
    text.truncate(length);
    Some((text, doubt))
}

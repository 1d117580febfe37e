//! Numbers as people type them.

const TYPESET_MINUS_SIGNS: [char; 2] = ['\u{2212}', '\u{2013}'];
/// These suffixes come with numbers that were copied from C source.
const HARMLESS_SUFFIXES: [&str; 4] = ["", "f", "F", ","];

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

pub struct Mended {
    pub number: String,
    /// A hint for a warning, if the number is a guess.
    pub doubt: Option<&'static str>,
}

/// The number that `text` means; `None` if no number starts it.
pub fn mend(text: &str) -> Option<Mended> {
    let mut number = text.trim().replace(TYPESET_MINUS_SIGNS, "-");
    let mut doubt = None;
    if let Some((whole, fraction)) = number.split_once(',')
        && !whole.contains('.')
        && fraction.starts_with(|c: char| c.is_ascii_digit())
    {
        number = format!("{whole}.{fraction}");
        doubt = Some("write decimals with a point, and thousands with no mark");
    }

    let (value, length) = fast_float2::parse_partial::<f64, _>(&number).ok()?;
    if !HARMLESS_SUFFIXES.contains(&number[length..].trim()) {
        doubt = Some("remove what follows the number; arithmetic goes inside ${...}");
    }
    number.truncate(length);
    value.is_finite().then_some(Mended { number, doubt })
}

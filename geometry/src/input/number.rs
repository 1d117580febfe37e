//! Numbers as programs print them.

/// Reads a whole word as a number: decimal, C's hexadecimal, or any C library's NaN and infinity.
pub fn parse(word: &str) -> Option<f64> {
    if let Ok(value) = fast_float2::parse(word) {
        return Some(value);
    }
    let lower = word.to_ascii_lowercase().replace('\u{2212}', "-");
    let sign = if lower.starts_with('-') { -1.0 } else { 1.0 };
    let digits = lower.strip_prefix(['-', '+']).unwrap_or(&lower);
    if digits.starts_with("nan(") || digits.starts_with("1.#") {
        return Some(f64::NAN);
    }
    match digits.strip_prefix("0x") {
        Some(hex) => hexadecimal(hex).map(|value| sign * value),
        None => fast_float2::parse(lower.strip_suffix('f').unwrap_or(&lower)).ok(),
    }
}

/// Like [`parse`], for a value that must fit single precision.
pub fn finite(word: &str) -> Option<f64> {
    parse(word).filter(|&value| (value as f32).is_finite())
}

/// Like [`parse`], but also with the decimal comma that `printf` writes in many locales.
///
/// It suits only formats in which commas separate nothing.
pub(crate) fn in_any_locale(word: &str) -> Option<f64> {
    parse(word).or_else(|| parse(&word.replacen(',', ".", 1)))
}

fn hexadecimal(text: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_once('p').unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mut digits = whole.chars().chain(fraction.chars());
    let value = digits.try_fold(0.0, |value, digit| {
        Some(value * 16.0 + f64::from(digit.to_digit(16)?))
    })?;
    let shift = f64::from(exponent.parse::<i32>().ok()?) - 4.0 * fraction.len() as f64;
    (whole.len() + fraction.len() > 0).then(|| value * shift.exp2())
}

/// The shortest text that reads back as `value`.
pub(crate) fn shortest(buffer: &mut zmij::Buffer, value: f32) -> &[u8] {
    // Adding zero turns -0 into 0.
    let text = buffer.format(value + 0.0);
    text.strip_suffix(".0").unwrap_or(text).as_bytes()
}

/// Appends `values` as one line.
pub(crate) fn print_row(out: &mut Vec<u8>, values: &[f32]) {
    for (index, &value) in values.iter().enumerate() {
        out.extend_from_slice(shortest(&mut zmij::Buffer::new(), value));
        out.push(if index + 1 == values.len() {
            b'\n'
        } else {
            b' '
        });
    }
}

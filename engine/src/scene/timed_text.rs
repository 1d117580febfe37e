//! Text with numbers in it that change with time, and the formats of such numbers.

use std::fmt;
use std::str::FromStr;

use orrery_generator::arithmetic::{TIME, date};
use orrery_geometry::input::{Diagnostic, quote};

use super::animation_curve::{AnimationCurve, Definition};

/// The greatest width and precision of a format.
const MOST_DIGITS: usize = 40;
/// With no precision, a number has this many decimals, less its trailing zeros.
pub const DEFAULT_DECIMALS: usize = 2;

/// As wide as a digit, so that a padded counter does not shift as it grows.
const FIGURE_SPACE: &str = "\u{2007}";

/// How a number of days from J2000 is shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Calendar {
    Date,
    DateAndTime,
}

impl Calendar {
    pub fn name(self) -> &'static str {
        match self {
            Self::Date => "date",
            Self::DateAndTime => "datetime",
        }
    }
}

/// The part after the colon in `${t:+06.2f}`, as in Python's and Rust's formats.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct NumberFormat {
    pub has_plus: bool,
    pub pads_with_zeros: bool,
    pub width: usize,
    pub precision: Option<usize>,
    /// If this is set, nothing else is.
    pub calendar: Option<Calendar>,
}

impl NumberFormat {
    pub fn of_calendar(calendar: Calendar) -> Self {
        Self {
            calendar: Some(calendar),
            ..Self::default()
        }
    }

    pub fn apply(&self, number: f64) -> String {
        match self.calendar {
            Some(Calendar::Date) => date::date(number),
            Some(Calendar::DateAndTime) => date::date_and_time(number),
            None => self.digits(number),
        }
    }

    fn digits(&self, number: f64) -> String {
        let decimals = self.precision.unwrap_or(DEFAULT_DECIMALS);
        let fixed = format!("{:.decimals$}", number.abs());
        let digits = match self.precision {
            Some(_) => &fixed,
            None => fixed.trim_end_matches('0').trim_end_matches('.'),
        };

        let is_negative = number < 0.0 && digits.contains(|digit| ('1'..='9').contains(&digit));
        let sign = match (is_negative, self.has_plus) {
            (true, _) => "-",
            (false, true) => "+",
            (false, false) => "",
        };
        let padding = self.width.saturating_sub(sign.len() + digits.len());
        if self.pads_with_zeros {
            format!("{sign}{}{digits}", "0".repeat(padding))
        } else {
            format!("{}{sign}{digits}", " ".repeat(padding))
        }
    }

    fn parse(text: &str) -> Option<Self> {
        let calendars = [Calendar::Date, Calendar::DateAndTime];
        if let Some(calendar) = calendars
            .into_iter()
            .find(|calendar| calendar.name() == text)
        {
            return Some(Self::of_calendar(calendar));
        }
        let count = |digits: &str| {
            let is_plain = digits.bytes().all(|byte| byte.is_ascii_digit());
            digits
                .parse()
                .ok()
                .filter(|&count| is_plain && count <= MOST_DIGITS)
        };
        let unsigned = text.strip_prefix('+').unwrap_or(text);
        let layout = unsigned.strip_suffix(['f', 'd']).unwrap_or(unsigned);
        let (width, precision) = match layout.split_once('.') {
            Some((width, precision)) => (width, Some(count(precision)?)),
            None => (layout, unsigned.ends_with('d').then_some(0)),
        };
        Some(Self {
            has_plus: text.starts_with('+'),
            pads_with_zeros: width.starts_with('0'),
            width: if width.is_empty() { 0 } else { count(width)? },
            precision,
            calendar: None,
        })
    }
}

impl FromStr for NumberFormat {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        Self::parse(text.trim()).ok_or_else(|| {
            Diagnostic::error(format!("{} is no number format", quote(text))).hint(format!(
                "${{{TIME}:.1f}} has one decimal, ${{{TIME}:03d}} is a whole number of three digits, \
                 ${{{TIME}:+.2f}} has a sign, and ${{{TIME}:date}} is a date. The limit is {MOST_DIGITS} digits"
            ))
        })
    }
}

impl fmt::Display for NumberFormat {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(calendar) = self.calendar {
            return out.write_str(calendar.name());
        }
        if self.has_plus {
            out.write_str("+")?;
        }
        if self.pads_with_zeros {
            out.write_str("0")?;
        }
        if self.width > 0 {
            write!(out, "{}", self.width)?;
        }
        self.precision
            .map_or(Ok(()), |precision| write!(out, ".{precision}f"))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum TextPart {
    Literal(String),
    Number(AnimationCurve, NumberFormat),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct TimedText(pub Vec<TextPart>);

impl TimedText {
    /// `None` while one of its numbers has no value.
    pub fn at(&self, time: f64) -> Option<String> {
        let parts = self.0.iter().map(|part| match part {
            TextPart::Literal(text) => Some(text.clone()),
            TextPart::Number(curve, format) => {
                Some(format.apply(curve.at(time)?).replace(' ', FIGURE_SPACE))
            }
        });
        parts.collect()
    }

    pub fn curves(&self) -> impl Iterator<Item = &AnimationCurve> {
        self.0.iter().filter_map(|part| match part {
            TextPart::Literal(_) => None,
            TextPart::Number(curve, _) => Some(curve),
        })
    }

    /// As a scene file spells it; `None` if one of its numbers is no formula.
    pub fn template(&self) -> Option<String> {
        let parts = self.0.iter().map(|part| match part {
            TextPart::Literal(text) => Some(text.replace('$', "$$")),
            TextPart::Number(curve, format) => match curve.definition() {
                Definition::Formula(formula) => Some(format!("${{{formula}:{format}}}")),
                Definition::Keys { .. } | Definition::Closure(_) => None,
            },
        });
        parts.collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formats_agree_with_python_except_on_minus_zero() {
        for (format, number, text) in [
            (".1f", 2.26, "2.3"),
            ("+08.2f", -1.5, "-0001.50"),
            ("+.0f", 7.2, "+7"),
            ("03d", 6.6, "007"),
            ("6.1", 10.0, "  10.0"),
            (".1f", -0.01, "0.0"),
            ("", 100.0, "100"),
            ("", 1.0 / 3.0, "0.33"),
            ("", 0.001, "0"),
            ("date", 366.0, "2001-01-01"),
            ("datetime", -0.75, "1999-12-31 18:00"),
        ] {
            let parsed: NumberFormat = format.parse().unwrap();
            assert_eq!(parsed.apply(number), text);
            assert_eq!(parsed.to_string().parse().ok(), Some(parsed));
        }
        for wrong in ["x", ".f", "999d", "++1", "1.-1"] {
            assert!(wrong.parse::<NumberFormat>().is_err(), "{wrong}");
        }
    }
}

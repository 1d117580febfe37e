//! ISO 8601 dates as days from J2000, which is noon on 1 January 2000.
//!
//! Dates are in UTC and in the Gregorian calendar, also before it was introduced. The conversions are those of Howard
//! Hinnant's "chrono-Compatible Low-Level Date Algorithms", whose years start in March so that a leap day comes last.

use std::time::{SystemTime, UNIX_EPOCH};

use orrery_geometry::input::{Diagnostic, quote};

/// The name of the current date.
pub const TODAY: &str = "today";
/// The length of `2000-01-01`.
pub const DAY_LENGTH: usize = 10;

const MINUTES_PER_DAY: i64 = 24 * 60;
const SECONDS_PER_DAY: f64 = 86_400.0;
/// The calendar repeats after 400 years.
const DAYS_PER_ERA: i64 = 146_097;
/// From 1 March of the year 0 to 1 January 2000.
const DAYS_BEFORE_2000: i64 = 730_425;
/// J2000 is at noon.
const NOON: f64 = 0.5;
/// In minutes. It keeps a rounding error from showing the minute before.
const ROUNDING_SLACK: f64 = 1e-3;

/// Days from 1 January 2000.
fn days_from_civil(year: i64, month: i64, day: i64) -> i64 {
    let year = year - i64::from(month <= 2);
    let year_of_era = year.rem_euclid(400);
    let day_of_year = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
    let day_of_era = 365 * year_of_era + year_of_era / 4 - year_of_era / 100 + day_of_year;
    year.div_euclid(400) * DAYS_PER_ERA + day_of_era - DAYS_BEFORE_2000
}

/// The year, the month and the day that are `days` from 1 January 2000.
fn civil_from_days(days: i64) -> [i64; 3] {
    let era = (days + DAYS_BEFORE_2000).div_euclid(DAYS_PER_ERA);
    let day_of_era = (days + DAYS_BEFORE_2000).rem_euclid(DAYS_PER_ERA);
    let leap_days = day_of_era / 1460 - day_of_era / 36_524 + day_of_era / 146_096;
    let year_of_era = (day_of_era - leap_days) / 365;
    let day_of_year = day_of_era - (365 * year_of_era + year_of_era / 4 - year_of_era / 100);
    let months_from_march = (5 * day_of_year + 2) / 153;
    let day = day_of_year - (153 * months_from_march + 2) / 5 + 1;
    let month = (months_from_march + 2) % 12 + 1;
    [400 * era + year_of_era + i64::from(month <= 2), month, day]
}

/// Takes one of the `marks`, if there are any, and then `count` digits off the start of `rest`.
fn take_field(rest: &mut &str, marks: &[char], count: usize) -> Option<i64> {
    let unmarked = match marks {
        [] => rest,
        _ => rest.strip_prefix(marks)?,
    };
    let (digits, after) = unmarked.split_at_checked(count)?;
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    *rest = after;
    digits.parse().ok()
}

/// Takes `T12:30`, `T12:30:15` or `T12:30:15.5`, with or without a `Z`. Returns the hour, the minute and the second.
fn take_time(text: &mut &str) -> Option<(i64, i64, f64)> {
    let mut rest = *text;
    let hour = take_field(&mut rest, &['T', ' '], 2)?;
    let minute = take_field(&mut rest, &[':'], 2)?;
    let mut second = 0.0;
    if let Some(whole) = take_field(&mut rest, &[':'], 2) {
        second = whole as f64;
        if rest.starts_with('.')
            && let Ok((fraction, length)) = fast_float2::parse_partial::<f64, _>(rest)
        {
            second += fraction;
            rest = &rest[length..];
        }
    }
    *text = rest.strip_prefix('Z').unwrap_or(rest);
    Some((hour, minute, second))
}

/// The length and the value of the date that starts `text`, if something of that form does.
pub fn leading(text: &str) -> Option<(usize, Result<f64, Diagnostic>)> {
    let mut rest = text;
    let year = take_field(&mut rest, &[], 4)?;
    let month = take_field(&mut rest, &['-'], 2)?;
    let day = take_field(&mut rest, &['-'], 2)?;
    let (hour, minute, second) = take_time(&mut rest).unwrap_or_default();
    let length = text.len() - rest.len();

    let days = days_from_civil(year, month, day);
    let fault = if !(1..=12).contains(&month) {
        "write the year, the month and then the day".into()
    } else if civil_from_days(days) != [year, month, day] {
        format!("month {month} of {year} has no day {day}")
    } else if hour >= 24 || minute >= 60 || second >= 60.0 {
        "a time runs from 00:00 to 23:59:59".into()
    } else {
        let seconds = (60 * (60 * hour + minute)) as f64 + second;
        return Some((length, Ok(days as f64 - NOON + seconds / SECONDS_PER_DAY)));
    };
    let error = Diagnostic::error(format!("there is no date {}", quote(&text[..length])));
    Some((length, Err(error.hint(fault))))
}

/// `None` unless the whole of `text` has the form of a date.
pub fn parse(text: &str) -> Option<Result<f64, Diagnostic>> {
    let (length, days) = leading(text)?;
    (length == text.len()).then_some(days)
}

/// The midnight at which the current day began.
pub fn today() -> f64 {
    let elapsed = SystemTime::now().duration_since(UNIX_EPOCH);
    let days = elapsed.unwrap_or_default().as_secs_f64() / SECONDS_PER_DAY;
    days_from_civil(1970, 1, 1) as f64 + days.floor() - NOON
}

/// As in `2026-12-25 18:30`. Years before 0 and after 9999 show as those.
pub fn date_and_time(days: f64) -> String {
    let minutes = ((days + NOON) * MINUTES_PER_DAY as f64 + ROUNDING_SLACK).floor() as i64;
    let [first, end] = [0, 10_000].map(|year| days_from_civil(year, 1, 1) * MINUTES_PER_DAY);
    let minutes = minutes.clamp(first, end - 1);
    let [year, month, day] = civil_from_days(minutes.div_euclid(MINUTES_PER_DAY));
    let hour = minutes.rem_euclid(MINUTES_PER_DAY) / 60;
    let minute = minutes.rem_euclid(60);
    format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}")
}

/// As in `2026-12-25`.
pub fn date(days: f64) -> String {
    date_and_time(days)[..DAY_LENGTH].into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_agree_with_published_julian_days() {
        const J2000: f64 = 2_451_545.0;
        for (text, julian_day) in [
            ("2000-01-01T12:00", J2000),
            ("1957-10-04T19:26:24Z", 2_436_116.31),
            ("1858-11-17", 2_400_000.5),
            ("1970-01-01 00:00:43.2", 2_440_587.500_5),
            ("1600-12-31", 2_305_812.5),
        ] {
            let days = parse(text).unwrap().unwrap();
            assert!((J2000 + days - julian_day).abs() < 1e-8, "{text}");
        }
    }

    #[test]
    fn every_day_of_eight_centuries_follows_the_one_before_and_prints_as_it_is_written() {
        let mut expected = parse("1600-01-01").unwrap().unwrap();
        for year in 1600..2400 {
            let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
            let february = 28 + u32::from(is_leap);
            let lengths = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
            for (month, length) in (1..).zip(lengths) {
                let written = |day: u32| format!("{year}-{month:02}-{day:02}");
                for text in (1..=length).map(written) {
                    assert_eq!(parse(&text), Some(Ok(expected)));
                    assert_eq!(date(expected + 0.999), text);
                    expected += 1.0;
                }
                assert!(parse(&written(0)).unwrap().is_err());
                assert!(parse(&written(length + 1)).unwrap().is_err());
            }
        }
    }

    #[test]
    fn every_minute_of_a_day_prints_as_it_is_written() {
        for minute in 0..MINUTES_PER_DAY {
            let text = format!("1986-02-09 {:02}:{:02}", minute / 60, minute % 60);
            assert_eq!(date_and_time(parse(&text).unwrap().unwrap()), text);
        }
        assert_eq!(date(f64::MAX), "9999-12-31");
        assert_eq!(date(f64::MIN), "0000-01-01");
    }

    #[test]
    fn other_forms_are_no_dates_and_impossible_ones_are_errors() {
        for text in ["", "2026-1-5", "2026-01-05T", "2026-01-051", "2026-é1-05"] {
            assert_eq!(parse(text), None, "{text}");
        }
        for text in ["2026-25-12", "2026-00-10", "2026-01-05T24:00"] {
            assert!(parse(text).unwrap().is_err(), "{text}");
        }
    }
}

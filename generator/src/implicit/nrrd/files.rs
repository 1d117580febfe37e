//! The three forms of an NRRD header's `data file`: a name, a numbered pattern, or a list.

use orrery_geometry::input::Diagnostic;

use super::header::Header;

/// The axes that each of several files spans, unless the field says otherwise: a file is a slice.
const DEFAULT_AXES: &str = "2";

/// The files that `field` names, in order. Each holds an equal part of a volume of this `size`.
pub(super) fn names(
    header: &Header,
    field: &str,
    size: [usize; 3],
) -> Result<Vec<String>, Diagnostic> {
    let words: Vec<&str> = field.split_whitespace().collect();
    match words[..] {
        ["LIST", ref axes @ ..] if axes.len() <= 1 => {
            let start = header.source.span_of(field).end;
            let later = header
                .source
                .lines()
                .filter(|line| header.source.span_of(line).start > start);
            let names: Vec<String> = later.map(String::from).collect();
            check_count(header, field, names.len(), axes, size)?;
            Ok(names)
        }
        ["SKIPLIST"] | ["SKIPLIST", _] => {
            let error = header.source.error(field, "`SKIPLIST` is not supported");
            Err(error.hint("use `LIST`, with one `byte skip` for all the files"))
        }
        [pattern, first, last, step, ref axes @ ..] if pattern.contains('%') && axes.len() <= 1 => {
            let [first, last, step] = [first, last, step].map(|word| {
                let number = word.parse::<i32>().map(i64::from);
                number.map_err(|_| header.wrong(word, "a whole number"))
            });
            let (first, last, step) = (first?, last?, step?);
            let steps = (last - first).checked_div(step).filter(|&steps| steps >= 0);
            let steps = steps.ok_or_else(|| {
                header.wrong(field, "a step from the first number towards the last")
            })?;
            check_count(header, field, steps as usize + 1, axes, size)?;

            let names = (0..=steps).map(|index| numbered(pattern, first + index * step));
            let names: Option<Vec<String>> = names.collect();
            names.ok_or_else(|| header.wrong(pattern, "a name with a number such as %d or %03d"))
        }
        _ => Ok(vec![field.into()]),
    }
}

/// A file holds a row, a slice or a slab of slices, as it spans 1, 2 or 3 `axes`.
fn check_count(
    header: &Header,
    field: &str,
    count: usize,
    axes: &[&str],
    [_, rows, slices]: [usize; 3],
) -> Result<(), Diagnostic> {
    let fits = match *axes.first().unwrap_or(&DEFAULT_AXES) {
        "1" => count == rows * slices,
        "2" => count == slices,
        "3" => slices.is_multiple_of(count),
        other => return Err(header.wrong(other, "1, 2 or 3 axes to a file")),
    };
    if fits {
        return Ok(());
    }
    let message =
        format!("a list of {count} data files does not fit {slices} slices of {rows} rows");
    Err(header.source.error(field, message))
}

/// What C's `printf` makes of `pattern` and `number`; `None` unless it has a plain integer conversion.
fn numbered(pattern: &str, number: i64) -> Option<String> {
    let (before, rest) = pattern.split_once('%')?;
    let (flags, after) = rest.split_once(['d', 'i', 'u'])?;
    let width = match flags.trim_start_matches('.') {
        "" => 0,
        digits => usize::from(digits.parse::<u8>().ok()?),
    };
    Some(if flags.starts_with(['0', '.']) {
        format!("{before}{number:0width$}{after}")
    } else {
        format!("{before}{number:width$}{after}")
    })
}

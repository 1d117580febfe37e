//! Prints a scene's messages briefly: those of one kind as one, worst first, on about one screen.

use std::cmp::Reverse;
use std::ffi::OsStr;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use orrery_geometry::input::{Diagnostic, Severity};

/// Warnings and notes are shortened until all fits in this many lines. The first error of a kind never is.
const MOST_LINES: usize = 21;
/// The list of a kind's other cases stops once it has this many characters.
const LIST_WIDTH: usize = 70;
const FOOTER: &str = "--all-messages prints each message in full";

static PRINTS_ALL: AtomicBool = AtomicBool::new(false);

/// From now on, this process prints every message in full, in the order of files and lines.
pub fn print_all_messages() {
    PRINTS_ALL.store(true, Ordering::Relaxed);
}

#[derive(Clone, Copy, PartialEq)]
enum Length {
    Full,
    /// Without excerpts of the source, and with one line of the hint.
    Short,
    OneLine,
}

/// The messages of one kind.
struct Fold<'a> {
    first: &'a Diagnostic,
    others: Vec<&'a Diagnostic>,
    length: Length,
}

/// A message's own wording, and the texts and names that it quotes.
fn split(message: &str) -> (String, Vec<&str>) {
    let mut wording = String::new();
    let mut quoted = Vec::new();
    let mut rest = message;
    while let Some(start) = rest.find(['"', '`']) {
        let mark = &rest[start..=start];
        let Some(length) = rest[start + 1..].find(mark) else {
            break;
        };
        let (piece, after) = rest[start..].split_at(length + 2);
        wording += &rest[..start];
        quoted.push(piece);
        rest = after;
    }
    (wording + rest, quoted)
}

/// Cuts a last clause of the form "; VERB PATH" after its verb. The path has no quotes, and may have spaces.
fn without_final_path(wording: &str) -> String {
    if let Some((opening, clause)) = wording.rsplit_once("; ")
        && let Some((verb, object)) = clause.split_once(' ')
        && Path::new(object).extension().is_some_and(is_one_word)
    {
        return format!("{opening}; {verb}");
    }
    wording.into()
}

fn is_one_word(text: &OsStr) -> bool {
    text.to_string_lossy().chars().all(char::is_alphanumeric)
}

/// What messages of one kind share: their words, without quotations, numbers or a final path.
///
/// Errors also share the first line of their hint, so that folding hides no suggestion.
fn kind(entry: &Diagnostic) -> (Severity, String, Option<&str>) {
    let (wording, _) = split(&entry.message);
    let wording = without_final_path(&wording);
    let is_number = |word: &str| word.contains(|letter: char| letter.is_ascii_digit());
    let words = wording.split_whitespace().filter(|word| !is_number(word));
    let hint = entry.hint.as_deref().filter(|_| entry.is_error());
    let advice = hint.and_then(|hint| hint.lines().next());
    (entry.severity, words.collect(), advice)
}

fn fold<'a>(entries: &[&'a Diagnostic]) -> Vec<Fold<'a>> {
    let mut kinds = Vec::new();
    let mut folds: Vec<Fold> = Vec::new();
    for &entry in entries {
        let kind = kind(entry);
        if let Some(index) = kinds.iter().position(|known| *known == kind) {
            folds[index].others.push(entry);
        } else {
            kinds.push(kind);
            folds.push(Fold {
                first: entry,
                others: Vec::new(),
                length: Length::Full,
            });
        }
    }
    folds.sort_by_key(|fold| Reverse(fold.first.severity));
    folds
}

impl Fold<'_> {
    /// What tells `other` from the first: a quotation, and its place.
    fn case(&self, other: &Diagnostic) -> String {
        let (_, common) = split(&self.first.message);
        let (_, quoted) = split(&other.message);
        let own = quoted.iter().find(|piece| !common.contains(piece));
        let first_file = self.first.place.as_ref().map(|place| &place.file);
        let place = other.place.as_ref().map(|place| {
            let name = place.file.file_name().unwrap_or_default().display();
            match place.line {
                0 => name.to_string(),
                line if first_file == Some(&place.file) => format!("line {line}"),
                line => format!("{name}:{line}"),
            }
        });
        match (own, place) {
            (Some(own), Some(place)) => format!("{own} ({place})"),
            (Some(own), None) => (*own).into(),
            (None, place) => place.unwrap_or_else(|| other.message.clone()),
        }
    }

    fn list_of_others(&self) -> String {
        let mut list = self.case(self.others[0]);
        for other in &self.others[1..] {
            if list.len() >= LIST_WIDTH {
                return list + ", …";
            }
            list += &format!(", {}", self.case(other));
        }
        list
    }

    fn lines(&self) -> Vec<String> {
        let text = self.first.to_string();
        let mut lines: Vec<String> = text.lines().map(String::from).collect();
        if self.length != Length::Full {
            lines.truncate(1);
        }
        if self.length == Length::Short {
            let hint = self.first.hint.as_deref().and_then(opening_sentences);
            lines.extend(hint.map(|hint| format!("  hint: {hint}")));
        }

        let count = self.others.len();
        if count > 0 && self.length == Length::OneLine {
            lines[0] += &format!(" (and {count} more like it)");
        } else if count > 0 {
            lines.push(format!(
                "  and {count} more like it: {}",
                self.list_of_others()
            ));
        }
        lines
    }
}

/// The whole sentences on a hint's first line.
fn opening_sentences(hint: &str) -> Option<&str> {
    match hint.split_once('\n') {
        Some((line, _)) => Some(line.rsplit_once(". ")?.0),
        None => Some(hint),
    }
}

/// Shortens the last and least of the folds first.
fn shorten(folds: &mut [Fold]) {
    let mut total: usize = folds.iter().map(|fold| fold.lines().len()).sum();
    for length in [Length::Short, Length::OneLine] {
        for fold in folds.iter_mut().rev() {
            if total > MOST_LINES && !fold.first.is_error() {
                total -= fold.lines().len();
                fold.length = length;
                total += fold.lines().len();
            }
        }
    }
}

/// Prints to standard error.
pub fn print<'a>(entries: impl IntoIterator<Item = &'a Diagnostic>) {
    let entries: Vec<&Diagnostic> = entries.into_iter().collect();
    if PRINTS_ALL.load(Ordering::Relaxed) {
        return entries.into_iter().for_each(Diagnostic::print);
    }

    let mut folds = fold(&entries);
    shorten(&mut folds);
    for fold in &folds {
        fold.first.severity.print(&fold.lines().join("\n"));
    }
    if folds.len() < entries.len() || folds.iter().any(|fold| fold.length != Length::Full) {
        Diagnostic::note(FOOTER).print();
    }
}

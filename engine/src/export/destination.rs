//! The kind of output that a file name asks for.

use std::path::{Path, PathBuf};

use image::ImageFormat;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::{format_by_extension, unused_name};

use super::image_format;

/// The width in a pattern, such as the 04 of `%04d`, has at most this many digits.
const MAX_WIDTH_DIGITS: usize = 2;

#[derive(Clone, Debug, PartialEq)]
pub enum Destination {
    Still(PathBuf),
    Numbered(Pattern),
    Gif(PathBuf),
    Video(PathBuf, Container),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Container {
    Mp4,
    WebM,
}

/// A name with `%d` or `%04d` in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    before: String,
    /// The number is padded with zeros to this many digits.
    width: usize,
    after: String,
    /// False where the `%` and the `d` may well belong to words, as in `100%done`.
    is_unambiguous: bool,
}

impl Pattern {
    /// Finds the last pattern in `name`, preferring an unambiguous one.
    fn find(name: &str) -> Option<Self> {
        let found = name
            .match_indices('%')
            .filter_map(|(at, _)| Self::at(name, at));
        found.max_by_key(|pattern| pattern.is_unambiguous)
    }

    fn at(name: &str, percent: usize) -> Option<Self> {
        let (digits, after) = name[percent + 1..].split_once('d')?;
        if digits.len() > MAX_WIDTH_DIGITS || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        Some(Self {
            before: name[..percent].into(),
            width: digits.parse().unwrap_or(0),
            after: after.into(),
            is_unambiguous: digits.starts_with('0') || !after.starts_with(char::is_alphabetic),
        })
    }
}

impl Destination {
    /// An ambiguous name is taken as a pattern only if there are `several` frames to name.
    pub fn of(path: &Path, several: bool) -> Result<Self, Diagnostic> {
        let containers = [("mp4", Container::Mp4), ("webm", Container::WebM)];
        if let Some(container) = format_by_extension(path, &containers) {
            return Ok(Self::Video(path.into(), container));
        }
        if ImageFormat::from_path(path).ok() == Some(ImageFormat::Gif) {
            return Ok(Self::Gif(path.into()));
        }
        image_format(path)?;

        Ok(match path.to_str().and_then(Pattern::find) {
            Some(pattern) if pattern.is_unambiguous || several => Self::Numbered(pattern),
            _ => Self::Still(path.into()),
        })
    }

    /// The file that holds frame `number`.
    pub fn path(&self, number: usize) -> PathBuf {
        match self {
            Self::Numbered(Pattern {
                before,
                width,
                after,
                ..
            }) => format!("{before}{number:0width$}{after}").into(),
            Self::Still(path) | Self::Gif(path) | Self::Video(path, _) => path.clone(),
        }
    }

    pub fn keeps_transparency(&self) -> bool {
        match self {
            Self::Gif(_) => true,
            Self::Video(_, container) => *container == Container::WebM,
            _ => image_format(&self.path(0)) == Ok(ImageFormat::Png),
        }
    }
}

/// `NAME-diff.png` beside the file `NAME`, for a difference image of this `size`.
///
/// The user did not choose this name. A file that has it is replaced only if it is an image of the
/// same size, as an earlier comparison leaves; otherwise the name gets a number.
pub fn difference_path(beside: &Path, size: (u32, u32)) -> PathBuf {
    let stem = beside.file_stem().unwrap_or_default().display();
    let usual = beside.with_file_name(format!("{stem}-diff.png"));
    if usual.symlink_metadata().is_err() || image::image_dimensions(&usual).ok() == Some(size) {
        return usual;
    }
    unused_name(|number| beside.with_file_name(format!("{stem}-diff-{number}.png")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percent_sign_is_a_pattern_only_where_it_is_meant_as_one() {
        for (name, several, seventh) in [
            ("50%dark.png", false, "50%dark.png"),
            ("my%20drawing.png", false, "my%20drawing.png"),
            ("5%+1d.png", false, "5%+1d.png"),
            ("9%done/a.png", false, "9%done/a.png"),
            ("f%d.png", false, "f7.png"),
            ("f%03dleft.png", false, "f007left.png"),
            ("f%dleft.png", true, "f7left.png"),
            ("%02d-at-50%.png", true, "07-at-50%.png"),
            ("%d-100%done.png", true, "7-100%done.png"),
        ] {
            assert_eq!(
                Destination::of(Path::new(name), several).unwrap().path(7),
                Path::new(seventh)
            );
        }
    }
}

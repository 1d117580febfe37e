//! Finding a file that is not where a scene names it. Names were relative to wherever the author
//! happened to start their engine.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use orrery_geometry::input::{Diagnostic, quote};
use orrery_geometry::limits::FILE_BYTES;

use super::{BUILT_IN, Files, Stamp, lock};

/// Folders above the scene from which its name for a file is tried.
const ANCESTORS: usize = 6;
/// Folders up, and then down, in the search by name.
const REACH: usize = 2;
const MOST_ENTRIES: usize = 100_000;
const MOST_TIME: Duration = Duration::from_secs(2);

/// The files near a folder by lower-case name, each with its steps in all and its steps up.
pub(super) type Listing = HashMap<String, Vec<((usize, usize), PathBuf)>>;

pub enum Lost {
    /// The places tried.
    Nowhere(Vec<PathBuf>),
    /// Differing files that are equally near.
    Ambiguous(Vec<PathBuf>),
}

impl Lost {
    /// `what` is "model", "texture" and so on.
    pub fn explain(&self, what: &str, name: &Path) -> Diagnostic {
        let name = quote(&name.to_string_lossy());
        let list = |paths: &[PathBuf]| {
            paths
                .iter()
                .map(|path| format!("\n  {}", path.display()))
                .collect::<String>()
        };
        match self {
            Self::Nowhere(tried) => Diagnostic::error(format!("cannot find the {what} {name}")).hint(format!(
                "put it beside the scene, or name its folder with --assets DIR. Tried:{}\n  and by name, {REACH} folders up and down from the scene",
                list(tried)
            )),
            Self::Ambiguous(found) => Diagnostic::error(format!("the {what} {name} could be any of {} different files", found.len()))
                .hint(format!("write the path of the one you mean:{}", list(found))),
        }
    }
}

/// `folder` and the folders above it, as far as the root of its repository.
fn upwards(folder: &Path) -> Vec<PathBuf> {
    let here = if folder.as_os_str().is_empty() {
        Path::new(".")
    } else {
        folder
    };
    let Ok(start) = here.canonicalize() else {
        return Vec::new();
    };
    let mut folders: Vec<PathBuf> = Vec::new();
    for above in start.ancestors().take(ANCESTORS + 1) {
        if folders
            .last()
            .is_some_and(|below| below.join(".git").exists() || above.parent().is_none())
        {
            break;
        }
        folders.push(above.to_owned());
    }
    folders
}

/// Nearest folders first, so that running out of entries or time loses the least likely files.
fn list(starts: impl Iterator<Item = (usize, PathBuf)>) -> Listing {
    let mut listing = Listing::default();
    let mut entries = 0;
    let began = Instant::now();
    let mut listed = foldhash::HashSet::default();
    for (ups, start) in starts {
        let mut pending = VecDeque::from([(start, 0)]);
        while let Some((folder, downs)) = pending.pop_front() {
            if !listed.insert(folder.clone()) {
                continue;
            }
            for entry in std::fs::read_dir(&folder).into_iter().flatten().flatten() {
                entries += 1;
                if entries > MOST_ENTRIES || began.elapsed() > MOST_TIME {
                    return listing;
                }
                let name = entry.file_name().to_string_lossy().to_lowercase();
                if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    listing
                        .entry(name)
                        .or_default()
                        .push(((ups + downs, ups), entry.path()));
                } else if downs < REACH && !name.starts_with('.') {
                    pending.push_back((entry.path(), downs + 1));
                }
            }
        }
    }
    listing
}

impl Files {
    /// The file that `name` means in a scene in `folder`, with a note if it had to be searched for.
    pub fn find(&self, name: &Path, folder: &Path) -> Result<(PathBuf, Option<Diagnostic>), Lost> {
        let mut tried = Vec::new();
        let mut first_of = |folders: &[PathBuf]| {
            folders.iter().map(|folder| folder.join(name)).find(|path| {
                let known = tried.iter().any(|other: &PathBuf| {
                    std::path::absolute(other).ok() == std::path::absolute(path).ok()
                });
                if !known {
                    tried.push(path.clone());
                }
                !known && self.stamp(path) != Stamp::Missing
            })
        };
        if let Some(path) =
            first_of(&[folder.to_owned(), PathBuf::new()]).or_else(|| first_of(&self.extra))
        {
            return Ok((path, None));
        }
        let above = if folder.starts_with(BUILT_IN) {
            Vec::new()
        } else {
            upwards(folder)
        };
        let path = match first_of(&above) {
            Some(path) => path,
            None => self
                .by_name(name, folder, above)?
                .ok_or(Lost::Nowhere(tried))?,
        };
        let note = format!(
            "{} is not where it is named; took {}",
            quote(&name.to_string_lossy()),
            path.display()
        );
        Ok((path, Some(Diagnostic::note(note))))
    }

    fn by_name(
        &self,
        name: &Path,
        folder: &Path,
        above: Vec<PathBuf>,
    ) -> Result<Option<PathBuf>, Lost> {
        let starts = self
            .extra
            .iter()
            .map(|extra| (0, extra.clone()))
            .chain(above.into_iter().take(REACH + 1).enumerate());
        let listing = lock(&self.listings)
            .entry(folder.to_owned())
            .or_insert_with(|| Arc::new(list(starts)))
            .clone();
        let Some(namesakes) = name
            .file_name()
            .and_then(|name| listing.get(&name.to_string_lossy().to_lowercase()))
        else {
            return Ok(None);
        };
        // Among equally near files, the one whose folders match more of the written path wins.
        let rank = |(distance, path): &((usize, usize), PathBuf)| {
            let shared = path
                .iter()
                .rev()
                .zip(name.iter().rev())
                .take_while(|(a, b)| a.eq_ignore_ascii_case(b))
                .count();
            (
                *distance,
                usize::MAX - shared,
                path.file_name() != name.file_name(),
            )
        };
        let best = namesakes.iter().map(rank).min();
        let mut nearest: Vec<PathBuf> = namesakes
            .iter()
            .filter(|entry| Some(rank(entry)) == best)
            .map(|entry| entry.1.clone())
            .collect();
        nearest.sort();
        if nearest.windows(2).any(|pair| {
            self.read(&pair[0], FILE_BYTES).ok() != self.read(&pair[1], FILE_BYTES).ok()
        }) {
            return Err(Lost::Ambiguous(nearest));
        }
        Ok(nearest.into_iter().next())
    }
}

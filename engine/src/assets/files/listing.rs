//! An index of the files near a scene, by name, made by a bounded breadth-first search.

use std::collections::VecDeque;
use std::fs::{self, DirEntry};
use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};
use orrery_generator::{MOST_SLIPS, likely_name};

/// The search by name goes this many folders up, and from each of those this many down.
pub(super) const REACH: usize = 2;
// A scene in a home folder or on a network drive must not set off an endless search. The limits are
// counts, so that the result does not depend on the speed of the disk.
pub(super) const MAX_ENTRIES: usize = 100_000;
const MAX_FOLDERS: usize = 10_000;

/// The files near a folder, by lower-case name.
pub(super) type Listing = HashMap<String, Vec<Nearby>>;

pub(super) struct Nearby {
    pub path: PathBuf,
    pub distance: Distance,
}

/// A distance in folders. The fields are compared in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Distance {
    steps: usize,
    steps_up: usize,
}

/// The listed file whose name is within a small edit distance of `name`.
pub(super) fn similar(listing: &Listing, name: &str) -> Option<PathBuf> {
    let is_alike = |other: &&str| other.len().abs_diff(name.len()) <= MOST_SLIPS;
    let mut names: Vec<&str> = listing
        .keys()
        .map(String::as_str)
        .filter(is_alike)
        .collect();
    names.sort_unstable();
    let nearest = likely_name(name, names)?;
    listing[nearest]
        .iter()
        .min_by_key(|file| file.distance)
        .map(|file| file.path.clone())
}

/// The entries of `folder` in order of name, unless there are more than `limit`.
///
/// A partial listing would not be reproducible, since the file system chooses the order.
fn sorted_entries(folder: &Path, limit: usize) -> Option<Vec<DirEntry>> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut entries: Vec<DirEntry> = entries.take(limit + 1).collect();
    entries.sort_by_cached_key(DirEntry::file_name);
    (entries.len() <= limit).then_some(entries)
}

/// Lists the files under each start, which is paired with its number of steps up. Nearest folders come first,
/// so reaching a limit loses the least likely files.
pub(super) fn list(
    starts: impl Iterator<Item = (usize, PathBuf)>,
    mut entries_left: usize,
) -> Listing {
    let mut listing = Listing::default();
    let mut listed = HashSet::default();

    for (steps_up, start) in starts {
        let mut pending = VecDeque::from([(start, 0)]);
        while let Some((folder, steps_down)) = pending.pop_front() {
            if listed.len() == MAX_FOLDERS || !listed.insert(folder.clone()) {
                continue;
            }
            let Some(entries) = sorted_entries(&folder, entries_left) else {
                return listing;
            };
            entries_left -= entries.len();

            for entry in entries {
                let name = entry.file_name().to_string_lossy().to_lowercase();
                if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    let distance = Distance {
                        steps: steps_up + steps_down,
                        steps_up,
                    };
                    listing.entry(name).or_default().push(Nearby {
                        path: entry.path(),
                        distance,
                    });
                } else if steps_down < REACH && !name.starts_with('.') {
                    pending.push_back((entry.path(), steps_down + 1));
                }
            }
        }
    }
    listing
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_that_reaches_its_limit_has_whole_folders_in_order_of_name() {
        let root = tempfile::tempdir().unwrap();
        for name in ["d", "b", "e", "a", "c"] {
            let folder = root.path().join(name);
            fs::create_dir(&folder).unwrap();
            fs::write(folder.join(format!("{name}1")), "").unwrap();
            fs::write(folder.join(format!("{name}2")), "").unwrap();
        }

        // The five folders, the files of two of them, and half of the next.
        let listing = list([(0, root.path().into())].into_iter(), 5 + 4 + 1);
        let mut names: Vec<&String> = listing.keys().collect();
        names.sort();
        assert_eq!(names, ["a1", "a2", "b1", "b2"]);
    }
}

//! Finding a file that is not where a scene names it. Names were relative to wherever the author
//! happened to start their engine.

use std::cmp::Reverse;
use std::path::{Path, PathBuf, absolute};
use std::sync::Arc;

use orrery_geometry::input::{Diagnostic, quote};
use orrery_geometry::limits::FILE_BYTES;
use orrery_geometry::output::real_path;

use super::listing::{Listing, MAX_ENTRIES, Nearby, REACH, list, similar};
use super::source::{BUILT_IN, Files, lock};

/// The file's relative path is tried from this many folders above the scene.
const ANCESTORS: usize = 6;
pub struct Found {
    pub path: PathBuf,
    /// Says so if the file had to be searched for.
    pub remark: Option<Diagnostic>,
}

impl Found {
    fn elsewhere(name: &Path, path: PathBuf) -> Self {
        let message = format!(
            "{} is not where it is named; took {}",
            quote_path(name),
            path.display()
        );
        Self {
            path,
            remark: Some(Diagnostic::note(message)),
        }
    }
}

pub struct Lost {
    tried: Vec<PathBuf>,
    /// A file nearby whose name is nearly the same.
    similar: Option<PathBuf>,
}

impl Lost {
    /// `what` is "model", "texture" and so on.
    pub fn explain(&self, what: &str, name: &Path) -> Diagnostic {
        let error = Diagnostic::error(format!("cannot find the {what} {}", quote_path(name)));
        let guess = self.similar.as_ref().map_or(String::new(), |path| {
            format!("did you mean {}? If not, ", path.display())
        });
        error.hint(format!("{guess}put it beside the scene, or name its folder with --assets DIR. Tried:{}\n  and by name, {REACH} folders up and down from the scene", listed(&self.tried)))
    }
}

/// A long path loses its start, since the file's own name is what tells it from the next.
fn quote_path(path: &Path) -> String {
    const LONGEST: usize = 58;
    let text = path.to_string_lossy();
    match text.char_indices().nth_back(LONGEST) {
        Some((start, _)) if start > 0 => quote(&format!("…{}", &text[start..])),
        _ => quote(&text),
    }
}

fn listed(paths: &[PathBuf]) -> String {
    paths
        .iter()
        .map(|path| format!("\n  {}", path.display()))
        .collect()
}

/// The numbers in a path's folders, such as the phase in `fase3/models`.
fn folder_numbers(path: &Path) -> Vec<u64> {
    let folders = path.parent().unwrap_or(path).to_string_lossy();
    folders
        .split(|c: char| !c.is_ascii_digit())
        .filter_map(|digits| digits.parse().ok())
        .collect()
}

/// Chooses among different files that are equally near: the one from the scene's own course phase, or else the latest.
fn likeliest(files: &[PathBuf], scene_folder: &Path) -> Option<PathBuf> {
    let phase = folder_numbers(&real_path(scene_folder).join("scene")).pop();
    let likeliest = files.iter().max_by_key(|path| {
        let numbers = folder_numbers(path);
        (numbers.last() == phase.as_ref(), numbers)
    });
    likeliest.cloned()
}

/// `folder` and the folders above it, as far as the root of its repository.
fn upwards(folder: &Path) -> Vec<PathBuf> {
    let here = if folder.as_os_str().is_empty() {
        Path::new(".")
    } else {
        folder
    };
    let start = real_path(here);
    if !start.is_dir() {
        return Vec::new();
    };

    let mut folders: Vec<PathBuf> = Vec::new();
    for above in start.ancestors().take(ANCESTORS + 1) {
        let is_file_system_root = above.parent().is_none();
        if folders
            .last()
            .is_some_and(|below| below.join(".git").exists() || is_file_system_root)
        {
            break;
        }
        folders.push(above.to_owned());
    }
    folders
}

impl Files {
    /// The file that `name` means in a scene in `folder`.
    pub fn find(&self, name: &Path, folder: &Path) -> Result<Found, Lost> {
        let mut tried = Vec::new();
        let working_folder = PathBuf::new();
        let expected = [
            &[folder.to_owned(), working_folder][..],
            &self.extra_folders,
        ]
        .concat();
        if let Some(path) = self.first_in(&expected, name, &mut tried) {
            return Ok(Found { path, remark: None });
        }

        let above = if folder.starts_with(BUILT_IN) {
            Vec::new()
        } else {
            upwards(folder)
        };
        if let Some(path) = self.first_in(&above, name, &mut tried) {
            return Ok(Found::elsewhere(name, path));
        }

        let listing = self.listing(folder, above);
        let file_name = name
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let found = listing
            .get(&file_name)
            .and_then(|namesakes| self.choose(name, folder, namesakes));
        found.ok_or_else(|| Lost {
            tried,
            similar: similar(&listing, &file_name),
        })
    }

    fn first_in(
        &self,
        folders: &[PathBuf],
        name: &Path,
        tried: &mut Vec<PathBuf>,
    ) -> Option<PathBuf> {
        for path in folders.iter().map(|folder| folder.join(name)) {
            if tried
                .iter()
                .any(|other| absolute(other).ok() == absolute(&path).ok())
            {
                continue;
            }
            if self.stamp(&path).exists() {
                return Some(path);
            }
            tried.push(path);
        }
        None
    }

    fn listing(&self, folder: &Path, above: Vec<PathBuf>) -> Arc<Listing> {
        let extra = self.extra_folders.iter().map(|extra| (0, extra.clone()));
        let starts = extra.chain(above.into_iter().take(REACH + 1).enumerate());
        let mut listings = lock(&self.listings);
        listings
            .entry(folder.to_owned())
            .or_insert_with(|| Arc::new(list(starts, MAX_ENTRIES)))
            .clone()
    }

    fn choose(&self, name: &Path, folder: &Path, namesakes: &[Nearby]) -> Option<Found> {
        // Among equally near files, the one whose folders match more of the written path wins.
        let rank = |Nearby { path, distance }: &Nearby| {
            let parts = path.iter().rev().zip(name.iter().rev());
            let matching = parts.take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
            let differs_in_case = path.file_name() != name.file_name();
            (*distance, Reverse(matching), differs_in_case)
        };
        let best = namesakes.iter().map(rank).min();
        let mut nearest: Vec<PathBuf> = namesakes
            .iter()
            .filter(|file| Some(rank(file)) == best)
            .map(|file| file.path.clone())
            .collect();
        nearest.sort();

        let contents = |path: &PathBuf| self.read(path, FILE_BYTES).ok();
        if nearest
            .windows(2)
            .all(|pair| contents(&pair[0]) == contents(&pair[1]))
        {
            return Some(Found::elsewhere(name, nearest.into_iter().next()?));
        }

        let path = likeliest(&nearest, folder)?;
        let message = format!(
            "{} could be any of {} different files; took {}",
            quote_path(name),
            nearest.len(),
            path.display()
        );
        let warning = Diagnostic::warning(message).hint(format!(
            "write the path of the one you mean:{}",
            listed(&nearest)
        ));
        Some(Found {
            path,
            remark: Some(warning),
        })
    }
}

//! Rescue files: while a file has unsaved edits, a copy with those edits lies beside it.
//!
//! The copy is written ahead, because many endings give a program no time to write: a crash in a
//! driver, a lost X display, a closed Windows console, logging off, or a power cut.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use foldhash::HashMap;
use orrery_geometry::input::{Diagnostic, FileStamp};
use orrery_geometry::output::{abandon_writing_and_exit, write_whole};

use crate::assets::files::{IN_MEMORY, is_on_disk, lock};
use crate::format::edit::name_beside;

/// The pause after each write, so that a drag does not write in every frame.
const WRITE_INTERVAL: Duration = Duration::from_millis(50);

/// A write or a removal that failed is tried again after this long. On Windows, a virus scanner that is
/// reading the file makes both fail.
const RETRY_INTERVAL: Duration = Duration::from_secs(1);

const NAMELESS_SCENE: &str = "scene.xml";

/// The rescue files of the open window, for the signal handler.
static CURRENT: Mutex<Weak<Files>> = Mutex::new(Weak::new());

/// The contents of each file that has unsaved edits.
type Edits = HashMap<PathBuf, Arc<[u8]>>;

/// Keeps the rescue files up to date on a thread of its own. Dropping it leaves them, and says where.
pub struct Rescue {
    files: Arc<Files>,
    wake_writer: SyncSender<()>,
}

#[derive(Default)]
struct Files {
    wanted: Mutex<Edits>,
    /// By the path of the edited file. It stays locked during a write.
    written: Mutex<HashMap<PathBuf, RescueFile>>,
}

struct RescueFile {
    path: PathBuf,
    contents: Arc<[u8]>,
    stamp: FileStamp,
}

/// Makes Ctrl+C, a hangup and SIGTERM say where the rescue files are, and remove temporary files.
pub fn catch_termination() {
    let handler = || {
        if let Some(files) = lock(&CURRENT).upgrade() {
            files.hand_over();
        }
        abandon_writing_and_exit()
    };
    // This fails under `nohup`, which is right: hangups must then stay ignored.
    if let Err(cause) = ctrlc::try_set_handler(handler) {
        log::info!("signals are left as they are: {cause}");
    }
}

impl Rescue {
    pub fn start() -> Self {
        let files = Arc::new(Files::default());
        *lock(&CURRENT) = Arc::downgrade(&files);

        let (wake_writer, wakes) = sync_channel(1);
        let shared = files.clone();
        std::thread::spawn(move || {
            let mut is_failing = false;
            while wakes.recv_timeout(RETRY_INTERVAL) != Err(RecvTimeoutError::Disconnected) {
                let errors = shared.update();
                if let Some(error) = errors.first().filter(|_| !is_failing) {
                    log::warn!("no rescue file: {error}");
                }
                is_failing = !errors.is_empty();
                std::thread::sleep(WRITE_INTERVAL);
            }
        });
        Self { files, wake_writer }
    }

    /// Replaces the edits to keep. A file that is no longer among them loses its rescue file.
    pub fn keep(&self, edits: Edits) {
        *lock(&self.files.wanted) = edits;
        // If the channel is full, the writer will wake anyway.
        let _ = self.wake_writer.try_send(());
    }

    /// Removes the rescue files, and waits until they are gone.
    pub fn discard(&self) {
        lock(&self.files.wanted).clear();
        self.files.update();
    }

    /// Finishes the rescue files and says where they are. They are the user's from then on.
    pub fn hand_over(&self) {
        self.files.hand_over();
    }
}

impl Drop for Rescue {
    fn drop(&mut self) {
        self.hand_over();
    }
}

impl Files {
    /// Brings the disk in line with the wanted edits. Returns what went wrong.
    fn update(&self) -> Vec<Diagnostic> {
        let mut written = lock(&self.written);
        let wanted = lock(&self.wanted).clone();

        // A rescue file that the user has changed or moved is no longer ours to replace or remove.
        written.retain(|_, file| FileStamp::of(&file.path) == file.stamp);
        written.retain(|original, file| {
            wanted.contains_key(original) || std::fs::remove_file(&file.path).is_err()
        });

        let mut errors = Vec::new();
        for (original, contents) in wanted {
            let outcome = match written.get(&original) {
                Some(file) if file.contents == contents => continue,
                Some(file) => RescueFile::write(file.path.clone(), &contents),
                None => RescueFile::create(&original, &contents),
            };
            match outcome {
                Ok(file) => _ = written.insert(original, file),
                Err(error) => errors.push(error),
            }
        }
        errors
    }

    fn hand_over(&self) {
        let errors = self.update();
        let written = {
            let mut written = lock(&self.written);
            let wanted = std::mem::take(&mut *lock(&self.wanted));
            // The others are outdated, and only still there because they could not be removed.
            written.retain(|original, _| wanted.contains_key(original));
            std::mem::take(&mut *written)
        };

        // Messages come last, since the terminal may be gone.
        for file in written.values() {
            Diagnostic::warning(format!("unsaved edits are kept in {}", file.path.display()))
                .print();
        }
        errors.iter().for_each(Diagnostic::print);
    }
}

impl RescueFile {
    /// Creates it beside the `original`, or else in the system's folder for temporary files.
    fn create(original: &Path, contents: &Arc<[u8]>) -> Result<Self, Diagnostic> {
        let write_beside = |file: &Path| Self::write(name_beside(file, "mine"), contents);
        if is_on_disk(original)
            && let Ok(file) = write_beside(original)
        {
            return Ok(file);
        }
        let name = if original == Path::new(IN_MEMORY) {
            NAMELESS_SCENE.as_ref()
        } else {
            original.file_name().unwrap_or_default()
        };
        write_beside(&std::env::temp_dir().join(name))
    }

    fn write(path: PathBuf, contents: &Arc<[u8]>) -> Result<Self, Diagnostic> {
        write_whole(&path, |file| {
            file.write_all(contents)?;
            file.sync_all()
        })?;
        Ok(Self {
            stamp: FileStamp::of(&path),
            contents: contents.clone(),
            path,
        })
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn edits(path: &Path, text: &str) -> Edits {
        [(path.into(), text.as_bytes().into())]
            .into_iter()
            .collect()
    }

    #[test]
    fn a_rescue_file_follows_the_edits_and_never_touches_the_users_files() {
        let folder = tempfile::tempdir().unwrap();
        let scene = folder.path().join("a.xml");
        let numbered = |number: u32| folder.path().join(format!("a.mine-{number}.xml"));
        let read = |number| fs::read_to_string(numbered(number)).ok();
        fs::write(numbered(1), "older").unwrap();

        let files = Files::default();
        let keep = |edits: Edits| {
            *lock(&files.wanted) = edits;
            assert_eq!(files.update(), []);
        };
        keep(edits(&scene, "first"));
        keep(edits(&scene, "second"));
        assert_eq!(read(2).unwrap(), "second");

        fs::write(numbered(2), "changed by hand").unwrap();
        keep(edits(&scene, "third"));
        assert_eq!(read(3).unwrap(), "third");

        keep(Edits::default());
        assert_eq!(read(1).unwrap(), "older");
        assert_eq!(read(2).unwrap(), "changed by hand");
        assert_eq!(read(3), None);
    }

    #[test]
    fn a_panic_leaves_the_latest_edits() {
        let folder = tempfile::tempdir().unwrap();
        let scene = folder.path().join("a.xml");
        let outcome = std::panic::catch_unwind(|| {
            let rescue = Rescue::start();
            rescue.keep(edits(&scene, "first"));
            rescue.keep(edits(&scene, "second"));
            panic!("a fault in the window");
        });
        assert!(outcome.is_err());
        let kept = fs::read_to_string(folder.path().join("a.mine-1.xml"));
        assert_eq!(kept.unwrap(), "second");
    }
}

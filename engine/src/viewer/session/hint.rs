//! A hint about F1, which is shown until the user first opens the inspector or the list of keys.

use std::path::PathBuf;
use std::{env, fs};

pub const TEXT: &str = "F1 opens the editor, and ? lists the keys";

/// The path of an empty file that records this, in the system's folder for application state.
fn marker() -> Option<PathBuf> {
    let named = |variable: &str| {
        env::var_os(variable)
            .filter(|value| !value.is_empty())
            .map(PathBuf::from)
    };
    let folder = if cfg!(windows) {
        named("LOCALAPPDATA")?
    } else if cfg!(target_os = "macos") {
        named("HOME")?.join("Library/Application Support")
    } else {
        named("XDG_STATE_HOME").or_else(|| Some(named("HOME")?.join(".local/state")))?
    };
    Some(folder.join("orrery").join("hint-seen"))
}

pub fn is_wanted() -> bool {
    marker().is_none_or(|marker| !marker.exists())
}

pub fn remember() {
    let Some(marker) = marker().filter(|marker| !marker.exists()) else {
        return;
    };
    let written =
        fs::create_dir_all(marker.with_file_name("")).and_then(|()| fs::write(&marker, ""));
    if let Err(cause) = written {
        log::info!("the hint will show again: {cause}");
    }
}

//! `engine new`.

use std::io::Write;
use std::path::PathBuf;

use orrery_geometry::input::Diagnostic;
use orrery_geometry::output::{cannot_write, print_line, stage};

use super::failure::Outcome;

const STARTER: &str = include_str!("starter.xml");

#[derive(clap::Args)]
pub struct Arguments {
    /// The scene to write; it must not exist yet
    #[arg(value_name = "FILE.xml")]
    file: PathBuf,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut path = arguments.file.clone();
    if path.extension().is_none() {
        path.set_extension("xml");
    }

    let written = stage(&path).and_then(|staged| {
        staged.file().write_all(STARTER.as_bytes())?;
        staged.commit_new()
    });
    match written {
        Ok(()) => Ok(print_line(format_args!(
            "wrote {0}; open it with `engine {0}`",
            path.display()
        ))?),
        Err(_) if path.symlink_metadata().is_ok() => {
            let error =
                Diagnostic::error("there is a file of this name already, and it is left as it is");
            Err(error.in_file(&path).hint("choose another name").into())
        }
        Err(cause) => Err(cannot_write(&path, &cause).into()),
    }
}

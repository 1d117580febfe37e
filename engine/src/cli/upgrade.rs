//! `engine upgrade`.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use orrery_geometry::input::{Source, read_file};
use orrery_geometry::limits::FILE_BYTES;
use orrery_geometry::output::write_whole;

use super::{Failure, Outcome};
use crate::format::{dialect, upgrade};
use crate::report::Report;

#[derive(clap::Args)]
pub struct Arguments {
    /// The scene; files that it includes are left as they are
    scene: PathBuf,
    /// The file to write, which may be SCENE itself
    #[arg(short, long, value_name = "OUT.xml")]
    output: PathBuf,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let source = Arc::new(Source::decode(
        &arguments.scene,
        read_file(&arguments.scene, FILE_BYTES)?,
    ));
    let mut report = Report::default();
    let tree = dialect::read(&source, &mut report).map_err(|error| report.add(error));
    report.print();
    let mut tree = tree
        .ok()
        .filter(|_| !report.has_errors())
        .ok_or(Failure::Reported)?;
    upgrade::relocate(&mut tree, &arguments.output);
    Ok(write_whole(&arguments.output, |file| {
        file.write_all(upgrade::print(&tree).as_bytes())
    })?)
}

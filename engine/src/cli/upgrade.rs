//! `engine upgrade`.

use std::path::PathBuf;

use super::failure::Outcome;
use crate::digest;
use crate::export::upgrade;

#[derive(clap::Args)]
pub struct Arguments {
    /// The scene; files that it includes are left as they are
    scene: PathBuf,
    /// The file to write, which may be SCENE itself
    #[arg(short, long, value_name = "OUT.xml")]
    output: PathBuf,
}

pub fn run(arguments: &Arguments) -> Outcome {
    digest::print(&upgrade(&arguments.scene, &arguments.output)?);
    Ok(())
}

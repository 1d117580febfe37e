//! What the unit tests share.

use std::path::PathBuf;

use proptest::test_runner::{Config, RngSeed};

use crate::api::{Loaded, Request, Scene};
use crate::assets::files::BUILT_IN;

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Loads a scene from memory; no other file is near it.
pub fn try_load(text: impl AsRef<[u8]>) -> Loaded {
    try_load_files(&[("a.xml", text.as_ref())])
}

/// Loads the first of these files, which lie in one folder.
pub fn try_load_files(files: &[(&str, &[u8])]) -> Loaded {
    let path_of = |name: &str| PathBuf::from(BUILT_IN).join(name);
    let edited = files
        .iter()
        .map(|&(name, bytes)| (path_of(name), bytes.into()));
    Request {
        path: path_of(files[0].0),
        edited: edited.collect(),
        ..Request::default()
    }
    .load()
}

pub fn messages(loaded: &Loaded) -> String {
    loaded
        .report
        .entries()
        .iter()
        .map(|entry| format!("{entry}\n"))
        .collect()
}

pub fn load(text: &str) -> Scene {
    let loaded = try_load(text);
    assert!(!loaded.report.has_errors(), "{}", messages(&loaded));
    loaded.scene.unwrap()
}

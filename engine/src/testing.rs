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
    let path = PathBuf::from(BUILT_IN).join("a.xml");
    let edited = [(path.clone(), text.as_ref().into())].into_iter().collect();
    Request {
        path,
        edited,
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

//! Patch, SWP, NRRD and TIFF files, and generator commands.
#![no_main]

use std::path::{Path, PathBuf};

use orrery_generator::{Inputs, Recipe};
use orrery_geometry::input::Diagnostic;

struct Given<'a>(&'a [u8]);

impl Inputs for Given<'_> {
    fn read(&self, name: &Path, _: u64) -> Result<(PathBuf, Vec<u8>), Diagnostic> {
        Ok((name.into(), self.0.into()))
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = Recipe::from_command(&String::from_utf8_lossy(bytes));
    // Huge step counts are legal, and merely slow.
    let huge = bytes.split(u8::is_ascii_whitespace).any(|word| {
        str::from_utf8(word)
            .is_ok_and(|word| word.parse::<f64>().is_ok_and(|n| n > 300.0 && n < 1e7))
    });
    let recipes = ["patch a 2", "swp a", "volume a 60", "volume a 60 --edge closed", "volume a.tif 60"];
    for recipe in recipes.into_iter().filter(|_| !huge) {
        _ = recipe
            .parse::<Recipe>()
            .and_then(|recipe| recipe.build(&Given(bytes), &mut Vec::new()))
            .map_err(|error| error.to_string());
    }
});

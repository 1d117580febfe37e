//! A glTF file that plays its first clip: nodes, instances, skins, morph targets and keys.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| orrery_engine::fuzzing::playing_model(bytes));

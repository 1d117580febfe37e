//! Scene XML in every dialect.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| orrery_engine::fuzzing::scene(bytes));

//! The geometry library against formulas and invariants.

mod cages;
mod companions;
mod curves;
mod damage;
mod downloads;
mod exchange;
mod inference;
mod layouts;
mod samples;
mod scans;
mod students;
mod subdivision;

/// The same cases on every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

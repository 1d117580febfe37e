//! Writes models.

fn main() -> std::process::ExitCode {
    orrery_generator::cli::main()
}

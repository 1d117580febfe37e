//! Shows scenes. The demo and its files are built in, so that it runs from any folder.

fn main() -> std::process::ExitCode {
    orrery_engine::main(&[])
}

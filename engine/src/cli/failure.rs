//! How a command fails, and the exit status that it then has.

use std::process::ExitCode;

use clap::error::ErrorKind;
use orrery_geometry::input::Diagnostic;

use crate::digest;
use crate::report::Error;

/// Why a command did not succeed.
pub enum Failure {
    Error(Error),
    /// The command line is wrong, or asks only for help.
    Usage(clap::Error),
    /// The reasons have been printed.
    Reported,
}

impl Failure {
    /// The outcome of a command that has printed its verdict already.
    pub fn unless(passes: bool) -> Outcome {
        passes.then_some(()).ok_or(Self::Reported)
    }

    pub fn report(self) -> ExitCode {
        match self {
            Self::Error(error) => {
                digest::print(error.diagnostics());
                ExitCode::FAILURE
            }
            Self::Usage(error) => {
                let _ = error.print();
                ExitCode::from(error.exit_code() as u8)
            }
            Self::Reported => ExitCode::FAILURE,
        }
    }
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Error(error.into())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub type Outcome<T = ()> = Result<T, Failure>;

/// Ends the program with exit status 2.
pub fn wrong_usage(message: &str) -> ! {
    clap::Error::raw(ErrorKind::ArgumentConflict, format!("{message}\n")).exit()
}

//! How a command ends: its exit status, and the error that it reports.

use std::io;

use super::terminal;
use crate::{config::Diagnostic, home::FileError};

/// An exit status. From 64 on, these are the values of sysexits.h.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    NotFound = 1,
    Usage = 2,
    NoInput = 66,
    NoUser = 67,
    System = 71,
    Output = 74,
    TryAgain = 75,
    Config = 78,
}

impl Status {
    /// `doctor` found a fault. This shares its number with a name that `resolve` did not find.
    pub const FAULT: Self = Self::NotFound;
}

/// Why a command could not do its work.
pub enum Failure {
    Config(Diagnostic),
    /// Standard output could not be written.
    Output(io::Error),
    Other(Status, String),
}

impl Failure {
    pub fn system(error: io::Error) -> Self {
        Self::Other(Status::System, error.to_string())
    }

    /// Writes the error to standard error, and gives the status to exit with.
    pub fn report(self) -> Status {
        match self {
            Self::Config(diagnostic) => {
                terminal::diagnostic(&diagnostic);
                Status::Config
            }
            // The reader, such as `head`, has seen enough.
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => Status::Success,
            Self::Output(error) => {
                Self::Other(Status::Output, format!("cannot write the output: {error}")).report()
            }
            Self::Other(status, message) => {
                terminal::remark("error", &message);
                status
            }
        }
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        let is_reading = matches!(error, FileError::Read { .. });
        Self::Other(if is_reading { Status::NoInput } else { Status::Output }, error.to_string())
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Config(diagnostic)
    }
}

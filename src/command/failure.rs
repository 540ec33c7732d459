//! How a subcommand can end.

use std::{fmt, io};

use crate::jobs::Tally;
use crate::{Error, ErrorKind};

pub type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Clone, Copy)]
pub enum Ending {
    Complete,
    /// Some geometry was left out or is at fault, and has been reported on standard error.
    Incomplete,
    /// Solids clash, and that was to fail.
    Clash,
}

impl From<&Tally> for Ending {
    fn from(tally: &Tally) -> Self {
        if tally.is_complete() { Self::Complete } else { Self::Incomplete }
    }
}

#[derive(Debug)]
pub enum Failure {
    Error(Error),
    Usage(String),
}

impl Failure {
    pub fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Error(error) if is_closed_pipe(error))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// Names the output in an error that came of writing it.
pub fn writing(to: impl fmt::Display, error: impl Into<Error>) -> Error {
    let error: Error = error.into();
    if error.kind() == ErrorKind::Io { error.because("cannot write") } else { error }.in_file(to)
}

/// Whether whoever was reading has seen enough.
pub fn is_closed_pipe(error: &Error) -> bool {
    error.io_error().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

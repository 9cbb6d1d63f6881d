//! Exit codes, and the failures that carry them.

use std::process::ExitCode;

use joulesmith::{Error, ErrorKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Done = 0,
    No = 1,
    BadInput = 2,
    Limit = 3,
    Internal = 4,
}

impl Exit {
    pub(crate) fn answer(yes: bool) -> Self {
        if yes { Self::Done } else { Self::No }
    }

    /// Ends the command with this code and an error.
    pub(crate) fn fail<T>(self, message: impl std::fmt::Display, help: &str) -> Result<T> {
        Err(Failure {
            exit: self,
            message: format!("error: {message}\n  = help: {help}"),
        })
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

pub(crate) struct Failure {
    pub(crate) exit: Exit,
    pub(crate) message: String,
}

pub(crate) type Result<T = Exit, E = Failure> = std::result::Result<T, E>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let exit = match error.kind() {
            ErrorKind::Unrealizable => Exit::No,
            ErrorKind::Input => Exit::BadInput,
            ErrorKind::Limit => Exit::Limit,
            _ => Exit::Internal,
        };
        let message = error.to_string();
        Self { exit, message }
    }
}

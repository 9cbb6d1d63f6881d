//! The parts of the page that passed a limit.

use joulesmith::{Error, ErrorKind};
use serde::Serialize;

/// The parts that passed a limit, each with the message.
#[derive(Default, Serialize)]
pub(crate) struct Omissions(Vec<(&'static str, String)>);

impl Omissions {
    /// Only a limit is excused: a failed check must not end in a page that looks sound.
    pub(crate) fn excuse<T>(
        &mut self,
        part: &'static str,
        result: Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        match result {
            Err(error) if error.kind() == ErrorKind::Limit => {
                self.0.push((part, error.to_string()));
                Ok(None)
            }
            other => other.map(Some),
        }
    }
}

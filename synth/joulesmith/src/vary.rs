//! How the least battery follows a constant, such as a panel's area.

use joulesmith_source::{Diagnostic, Limit};

use crate::error::Error;
use crate::problem::Problem;

/// Each value takes a `size` of its own.
const MOST_VALUES: usize = 1000;

impl Problem {
    /// The least capacity, if any is enough, at the first of the `values` of a `constant` and at each one
    /// where it changes. They are written as in the spec. `progress` is told which is next.
    pub fn size_varying<V: ToString>(
        &self,
        constant: &str,
        values: impl IntoIterator<Item = V>,
        progress: impl Fn(&V),
    ) -> Result<Vec<(V, Option<u64>)>, Error> {
        let values = Vec::from_iter(values.into_iter().take(MOST_VALUES + 1));
        if values.len() > MOST_VALUES {
            let message = format!("`{constant}` may be varied over at most {MOST_VALUES} values");
            return Err(Diagnostic::limit(Limit::Expansion, message)
                .help("narrow the range, or let the spec multiply the constant by a larger step")
                .into());
        }
        let mut changes: Vec<(V, Option<u64>)> = Vec::new();
        for value in values {
            progress(&value);
            let (loader, text) = (self.loader.clone().for_sizing(), value.to_string());
            let problem = (loader.set(constant, text)).build(self.source().clone(), &self.path)?;
            let least = problem.size()?.least_capacity();
            if changes.last().is_none_or(|&(_, last)| last != least) {
                changes.push((value, least));
            }
        }
        Ok(changes)
    }
}

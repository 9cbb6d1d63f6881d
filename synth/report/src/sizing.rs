//! The part of the page that says how small the battery may be.

use joulesmith::{Error, Problem};
use joulesmith_source::{Diagnostic, Limit};
use serde_json::{Value, json};

use crate::figure;

/// The curve takes dozens of solves, which a report on a larger game should not wait for.
const MOST_EDGES: u64 = 1_000_000;
/// The most points that are listed beside the plot.
const MOST_ROWS: usize = 8;

/// Refuses a game that is too large to solve dozens of times.
pub(crate) fn check_size(problem: &Problem) -> Result<(), Error> {
    if problem.engine().effort().work <= MOST_EDGES {
        return Ok(());
    }
    let message = format!("a report finds the curve only for games of up to {MOST_EDGES} edges");
    let error = Diagnostic::limit(Limit::Report, message);
    Err(error.help("run `joulesmith size`").into())
}

/// `credit` is what the start needs at the problem's own capacity.
pub(crate) fn describe(problem: &Problem, credit: Option<u64>) -> Result<Value, Error> {
    check_size(problem)?;
    let sizing = problem.size()?;
    let (curve, amount) = (sizing.curve(), |level| problem.amount(level));
    let hidden = MOST_ROWS - 1..curve.len().saturating_sub(1);
    let shown = (0..curve.len()).filter(|at| !hidden.contains(at));
    Ok(json!({
        "least": sizing.least_capacity().map(amount),
        "plot": figure::curve(problem, curve, credit),
        // Capacities with their least initial levels: the first few, and the last.
        "rows": Vec::from_iter(shown.map(|at| [curve[at].capacity, curve[at].initial_credit].map(amount))),
        "hidden_rows": hidden.len(),
    }))
}

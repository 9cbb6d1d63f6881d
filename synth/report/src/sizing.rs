//! The part of the page that says how small the battery may be.

use joulesmith::{Error, Problem};
use joulesmith_source::{Diagnostic, Limit};
use serde::Serialize;

use crate::figure::{self, Figure};

/// The curve takes dozens of solves, which a report on a larger game should not wait for.
const MOST_EDGES: u64 = 1_000_000;
/// The most points that are listed beside the plot.
const MOST_ROWS: usize = 8;

#[derive(Serialize)]
pub(crate) struct Sizing {
    least: Option<String>,
    plot: Option<Figure>,
    /// Capacities with their least initial levels: the first few, and the last.
    rows: Vec<[String; 2]>,
    hidden_rows: usize,
}

/// Refuses a game that is too large to solve dozens of times.
pub(crate) fn check_size(problem: &Problem) -> Result<(), Error> {
    if problem.engine().effort().work <= MOST_EDGES {
        return Ok(());
    }
    let message = format!("a report finds the curve only for games of up to {MOST_EDGES} edges");
    Err(Diagnostic::limit(Limit::Report, message)
        .help("run `joulesmith size`")
        .into())
}

impl Sizing {
    /// `credit` is what the start needs at the problem's own capacity.
    pub(crate) fn new(problem: &Problem, credit: Option<u64>) -> Result<Self, Error> {
        check_size(problem)?;
        let sizing = problem.size()?;
        let curve = sizing.curve();
        let hidden = MOST_ROWS - 1..curve.len().saturating_sub(1);
        let shown = curve
            .iter()
            .enumerate()
            .filter(|(index, _)| !hidden.contains(index));
        Ok(Self {
            least: sizing
                .least_capacity()
                .map(|capacity| problem.amount(capacity)),
            plot: figure::curve(problem, curve, credit),
            rows: shown
                .map(|(_, point)| {
                    [point.capacity, point.initial_credit].map(|amount| problem.amount(amount))
                })
                .collect(),
            hidden_rows: hidden.len(),
        })
    }
}

//! The steady surplus per step that a design can sustain while it meets its goals.

use joulesmith_explicit::step_edges;
use joulesmith_games::mean_payoff::{self, Ratio};
use joulesmith_ir::{Engine, Listing, Objective};
use joulesmith_source::Diagnostic;

use crate::context::Context;
use crate::error::Error;
use crate::options::lead;

/// The answer of [`Problem::mean_payoff`](crate::Problem::mean_payoff). A value is `None` where the
/// goals cannot be met.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MeanPayoff {
    /// The best long-run average of energy per step, from the start.
    pub value: Option<Ratio>,
    /// Each state's name and value, for graph form and PGSolver files.
    pub values: Option<Vec<(String, Option<Ratio>)>>,
}

pub(crate) fn values(listing: &dyn Listing) -> Result<MeanPayoff, Error> {
    let Some(graph) = listing.graph() else {
        return Ok(MeanPayoff {
            value: value_at_start(listing)?,
            values: None,
        });
    };
    let values = mean_payoff::values(&graph.game)?;
    let named = (graph.game.states()).map(|state| (graph.names.of(state), values[state.index()]));
    Ok(MeanPayoff {
        value: values[graph.start.index()],
        values: Some(named.collect()),
    })
}

fn value_at_start(listing: &dyn Listing) -> Result<Option<Ratio>, Error> {
    let counted = step_edges(listing);
    let (game, start) = (listing.game(), listing.start());
    let value = mean_payoff::value_per_step(game, start, |edge| counted[edge.index()]);
    Ok(value?)
}

pub(crate) fn is_kept(engine: &dyn Engine, average: Ratio) -> Result<bool, Error> {
    Ok(engine.credits(Objective::All(lead(average)))?(engine.start()).is_some())
}

/// Why no controller keeps `average`.
pub(crate) fn refusal(
    context: &Context,
    listing: &dyn Listing,
    average: Ratio,
) -> Result<Error, Error> {
    let refusal = Diagnostic::error(format!(
        "no controller for `{}` keeps an average of {} a step",
        context.name,
        context.amount(average)
    ));
    let refusal = match value_at_start(listing)? {
        None => refusal.note("the goals cannot be met at any average").help("`joulesmith explain` shows why"),
        Some(value) if value == average => refusal
            .note("that is exactly the best average, and only a controller with infinite memory reaches it")
            .help("ask for any average below it"),
        Some(value) => refusal.note(format!("the best average is {}", context.amount(value))).help("ask for less"),
    };
    Ok(Error::unrealizable(&context.source, refusal))
}

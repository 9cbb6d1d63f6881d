//! Settles which controller is emitted for a game that is won.
//!
//! A model's controller wishes for what its manners or its reward ask. If those wishes win unaided,
//! they are its decision. Otherwise a shield grants them, and the solver's strategy stands behind it.

mod budget;
mod builder;
mod context;
mod tabulate;
mod tolerance;

use joulesmith_games::{Strategy, check};
use joulesmith_ir::{BestRewards, Conduct, Draft, Listing, Machine, Request, Saving};
use joulesmith_source::{Diagnostic, Limits};

use crate::compile::raw_strategy::{self, misfit};
use crate::steps::counted;
use budget::{Attempt, Slack};
use builder::Builder;
use context::Context;

/// The controller that `request` asks for. `strategy` wins from the requested level.
pub(crate) fn design(
    listing: &dyn Listing,
    strategy: &Strategy,
    saving: Saving,
    request: &Request,
    limits: &Limits,
) -> Result<Machine, Diagnostic> {
    let context = Context::new(listing, strategy, request, limits)?;
    log::info!("listed the safe moves, and found any best reward");
    let builder = Builder::new(&context, strategy, saving)?;
    log::info!("ranked the moves");
    let make = |slack, tests| builder.machine(slack, tests);
    let exact = (make(Slack::default(), 0)?.machine).ok_or_else(|| misfit("leaves a choice"))?;
    let mut machine = budget::fit(exact, request, || builder.conducts(), &make)?;
    if let Some(mut concession) = machine.concession {
        concession.reward = builder.loss(&machine);
        machine.concession = Some(concession);
    }
    Ok(machine)
}

/// The controller of a graph or an automaton with no shield, which plays `strategy` as `exact` does.
pub(crate) fn play(
    listing: &dyn Listing,
    strategy: &Strategy,
    exact: Draft,
    request: &Request,
) -> Result<Machine, Diagnostic> {
    let saving = exact.saving.clone();
    let make = |mut slack: Slack, _| {
        let (game, capacity) = counted(listing, request.counter)?;
        let rounded = raw_strategy::rounded(&game, strategy, slack.lateness + 1);
        let (starved, mut machine) = (check(&game, capacity, &rounded).is_err(), None);
        if !starved {
            let mut draft = raw_strategy::draft(listing, &rounded, request)?;
            // Its credits stay exact.
            (draft.saving, slack.roughness) = (saving.clone(), 0);
            machine.insert(draft.lower()).concession = slack.concession();
        }
        Ok(Attempt { machine, starved })
    };
    budget::fit(exact.lower(), request, || vec![Conduct::default()], &make)
}

/// Each reward term's average under the best safe moves, if there is a reward.
pub(crate) fn best_rewards(
    listing: &dyn Listing,
    strategy: &Strategy,
    request: &Request,
    limits: &Limits,
) -> Result<Option<BestRewards>, Diagnostic> {
    let context = Context::new(listing, strategy, request, limits)?;
    let has_capacity = context.capacity.limit().is_some();
    let best = context.optimum.as_ref().zip(context.manners());
    Ok(best.map(|(optimum, manners)| optimum.best(&manners, has_capacity)))
}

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
use joulesmith_ir::{BestRewards, Concession, Conduct, Draft, Listing, Machine, Request, Saving};
use joulesmith_source::{Diagnostic, Limits};

use crate::compile::{format_1, raw_strategy};
use crate::steps::counted;
use budget::{Attempt, Slack};
use builder::Builder;
use context::Context;

/// Whether the controller plays the solver's strategy, as a graph's or an automaton's does without a shield.
pub(crate) fn keeps_strategy(listing: &dyn Listing, request: &Request) -> bool {
    listing.system().is_none() && !request.shield
}

/// The controller that `request` asks for. `strategy` wins from the requested level.
pub(crate) fn design(
    listing: &dyn Listing,
    strategy: &Strategy,
    mut saving: Saving,
    request: &Request,
    limits: &Limits,
) -> Result<Machine, Diagnostic> {
    let over_budget = |machine: &Machine| {
        request
            .max_table_bytes
            .filter(|&most| machine.table_bytes() as u64 > most)
    };
    if !keeps_strategy(listing, request) {
        let context = Context::new(listing, strategy, request, limits)?;
        log::info!("listed the safe moves, and found any best reward");
        let builder = Builder::new(&context, strategy, saving)?;
        log::info!("ranked the moves");
        let exact = builder
            .machine(Slack::default(), 0)?
            .machine
            .ok_or_else(|| raw_strategy::misfit("leaves a choice"))?;
        let Some(most) = over_budget(&exact) else {
            return Ok(exact);
        };
        let machine = budget::fit(
            &exact,
            most,
            (&builder.conducts(), !request.preferences.rewards.is_empty()),
            &|slack, tests| builder.machine(slack, tests),
        )?;
        return Ok(builder.appraised(machine));
    }
    let released = format_1::draft(listing, strategy, request)?;
    saving.format_1 = Some(released.format_1());
    let lower = |draft| {
        Draft {
            saving: saving.clone(),
            ..draft
        }
        .lower()
    };
    let exact = lower(released);
    let Some(most) = over_budget(&exact) else {
        return Ok(exact);
    };
    let (game, capacity) = counted(listing, request.counter)?;
    budget::fit(
        &exact,
        most,
        (&[Conduct::default()], false),
        &|Slack { lateness, .. }, _| {
            let rounded = raw_strategy::rounded(&game, strategy, lateness + 1);
            if check(&game, capacity, &rounded).is_err() {
                return Ok(Attempt {
                    machine: None,
                    starved: true,
                });
            }
            let concession = Some(Concession {
                lateness,
                roughness: 0,
                conduct: Conduct::default(),
                reward: None,
            });
            let machine = lower(raw_strategy::draft(listing, &rounded, request)?);
            Ok(Attempt {
                machine: Some(Machine {
                    concession,
                    ..machine
                }),
                starved: false,
            })
        },
    )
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
    Ok(best
        .map(|(optimum, manners)| optimum.best(listing, &manners, &context.subgame, has_capacity)))
}

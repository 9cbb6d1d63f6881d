//! Settles which controller is emitted for a game that is won.
//!
//! A model's controller wishes for what its manners or its reward ask. If those wishes win unaided,
//! they are its decision. Otherwise a shield grants them, and the solver's strategy stands behind it.

mod budget;
mod stage;
mod studio;
mod tabulate;

use joulesmith_games::{Strategy, check};
use joulesmith_ir::{Listing, Machine, Request, Saving, meaning};
use joulesmith_source::{Diagnostic, Limits};

use crate::compile::{format_1, paper};
use crate::steps::counted;
use stage::Stage;
use studio::Studio;

/// The controller that `request` asks for. `strategy` wins from the requested level.
pub(crate) fn design(
    world: &dyn Listing,
    strategy: &Strategy,
    request: &Request,
    limits: &Limits,
) -> Result<Machine, Diagnostic> {
    let released = format_1::draft(world, strategy, request)?;
    let saving = Saving {
        fingerprint: meaning(world, request.counter),
        slots: Vec::new(),
        format_1: Some(released.format_1()),
    };
    if world.system().is_some() || request.shield {
        drop(released);
        let stage = Stage::new(world, strategy, request, limits)?;
        let studio = Studio::new(&stage, strategy)?;
        return budget::fit(request, stage.scene.bound, |grain| {
            studio.machine(grain, &saving).map(Some)
        });
    }
    // A graph or an automaton keeps the solver's strategy.
    let mut exact = Some(released);
    budget::fit(request, strategy.bound(), |grain| {
        let draft = match exact.take() {
            Some(draft) => Some(draft),
            None => {
                let (game, capacity) = counted(world, request.counter)?;
                let rounded = paper::rounded(&game, strategy, grain);
                let wins = check(&game, capacity, &rounded).is_ok();
                wins.then(|| paper::draft(world, &rounded, request))
                    .transpose()?
            }
        };
        Ok(draft.map(|mut draft| {
            draft.saving = saving.clone();
            draft.lower()
        }))
    })
}

/// Each reward term's average under the best safe moves, if there is a reward.
pub(crate) fn best_rewards(
    world: &dyn Listing,
    strategy: &Strategy,
    request: &Request,
    limits: &Limits,
) -> Result<Option<Vec<f64>>, Diagnostic> {
    let stage = Stage::new(world, strategy, request, limits)?;
    let (Some(manners), Some(process)) = (stage.manners(), stage.process()?) else {
        return Ok(None);
    };
    Ok(Some(process.averages(&process.policy(world, &manners))))
}

//! Energy parity games with no capacity, as in the paper of Chatterjee and Doyen.
//!
//! `regions` is the paper's Algorithm 1. It rests on `good_for_energy`, which rests on `energy`.
//! It leaves a `plan` of the winning region, which `extract` turns into rows along `route`s.
//! `split` and `sweep` are shortcuts, which `tuning` switches on.

mod energy;
mod extract;
mod good_for_energy;
mod plan;
mod regions;
mod route;
mod split;
mod subgame;
mod sweep;
#[cfg(test)]
mod tests;
mod tight;
mod tuning;

use crate::solution::LOST;
use crate::{Game, Player, Solution, SolveError, Spoiler, Strategy};
pub(crate) use good_for_energy::ZeroCycles;
use subgame::Status;
pub(crate) use tuning::Tuning;

/// The least credit of every state.
pub(crate) fn solve(game: &Game, tuning: Tuning) -> Result<Solution, SolveError> {
    let (subgame, regions) = regions::solve(game, tuning, ZeroCycles::ByPriority)?;
    let mut credits = vec![LOST; game.state_count()];
    for &state in &regions.won.states {
        credits[state.index()] = subgame.level(state) as u64;
    }
    Ok(Solution { credits })
}

/// Whether some credit wins each state, under a rule for cycles of weight 0.
pub(crate) fn winners(game: &Game, zero_cycles: ZeroCycles) -> Result<Vec<bool>, SolveError> {
    let mut won = vec![true; game.state_count()];
    let (_, regions) = regions::solve(game, Tuning::DEFAULT, zero_cycles)?;
    for state in regions.lost {
        won[state.index()] = false;
    }
    Ok(won)
}

/// A strategy that wins from every state's least credit.
pub(crate) fn strategy(game: &Game, tuning: Tuning) -> Result<Strategy, SolveError> {
    let (subgame, regions) = regions::solve(game, tuning, ZeroCycles::ByPriority)?;
    extract::strategy(subgame, &regions.won)
}

/// A memoryless strategy that beats every level below a state's credit.
pub(crate) fn spoiler(game: &Game, tuning: Tuning) -> Result<Spoiler, SolveError> {
    let (mut subgame, regions) = regions::solve(game, tuning, ZeroCycles::ByPriority)?;
    // On tight edges a level below the credit stays below it, and is negative where the credit is
    // 0. The credits are least, so the environment gets there or wins on priorities.
    subgame.mark(&regions.lost, Status::Outside);
    let won = &regions.won.states;
    let answers = tight::solve(&mut subgame, won, |credit| credit == 0);
    for (state, (winner, choice)) in won.iter().zip(answers) {
        assert_eq!(winner, Player::Environment, "no lower credit wins");
        if let Some(edge) = choice {
            subgame.choices[state.index()] = edge;
        }
    }
    Ok(Spoiler::memoryless(game, |state| {
        Some(subgame.choices[state.index()])
    }))
}

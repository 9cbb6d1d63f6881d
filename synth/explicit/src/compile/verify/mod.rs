//! Checks a machine, as it will be emitted, against its world.
//!
//! At every position that the machine calls winning, for every input and every level from the
//! credit up, its step must be one of the world's ([`step`]). Its decisions are then a strategy for
//! the world's game ([`rows`]), which the checker of `joulesmith-games` must accept. Inputs and
//! levels are taken a box at a time ([`reach`], [`formulas`]).

mod formulas;
mod reach;
mod rows;
mod shape;
mod step;

use std::borrow::Cow;

use joulesmith_games::{Capacity, StateId, Violation};
use joulesmith_ir::{Counter, Listing, Machine};

use rows::Rows;
use step::Steps;

/// What is wrong with a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Flaw {
    #[error("its {0}")]
    Shape(&'static str),
    #[error("it has a credit for values that are no position")]
    StrayCredit,
    #[error("at state {}, it does not admit exactly the inputs that keep the assumptions", .0.0)]
    Assumptions(StateId),
    #[error("at state {}, it takes an action that is not allowed", .0.0)]
    Forbidden(StateId),
    #[error("at state {}, it gets the energy or the next values wrong", .0.0)]
    Effect(StateId),
    #[error("at state {}, inputs with the same effect get different moves", .0.0)]
    Ambiguous(StateId),
    #[error("a step from state {} does not follow the game's edges", .0.0)]
    Path(StateId),
    #[error(transparent)]
    Loses(#[from] Violation),
}

pub(crate) fn verify(world: &dyn Listing, machine: &Machine) -> Result<(), Flaw> {
    shape::check(world, machine)?;
    let (game, capacity) = match machine.counter {
        Counter::Battery(capacity) => (Cow::Borrowed(world.game()), capacity),
        Counter::Lead {
            numerator,
            denominator,
        } => {
            let game = crate::compile::lead_game(world, numerator, denominator);
            let game = game.map_err(|_| Flaw::Shape("lead passes 64 bits"))?;
            (Cow::Owned(game), Capacity::Unbounded)
        }
    };
    let mut rows = Rows::new(&game);
    let mut steps = Steps::new(world, &game, machine);
    let mut winning = 0;
    for position in world.positions() {
        let values = world.values(position);
        if let Some(credit) = machine.credit_at(&values) {
            winning += 1;
            steps.check(position, &values, credit, &mut rows)?;
        }
    }
    if !shape::credits_at_most(machine, winning) {
        return Err(Flaw::StrayCredit);
    }
    let strategy = rows.finish(machine.bound);
    Ok(joulesmith_games::check(&game, capacity, &strategy)?)
}

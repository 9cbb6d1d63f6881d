//! Checks a machine, as it will be printed, against its game.
//!
//! At every position that the machine calls winning, for every input and every level from the
//! credit up, its step must be one of the game's ([`step`]). Its decisions are then moves in that
//! game ([`grants`]), which the checker of `joulesmith-games` must accept. Inputs and levels are
//! taken a box at a time, by an evaluator that has no code in common with the explorer's.
//!
//! A shield is checked against every wish ([`shield`]), so what makes the wishes is not checked.

mod grants;
mod judge;
mod shield;
mod step;

use joulesmith_games::{Priority, StateId, Strategy, Violation, check_permit};
use joulesmith_ir::machine::{Evaluator, Undefined};
use joulesmith_ir::support::{shape, stack_for};
use joulesmith_ir::{Listing, Machine, volume};
use joulesmith_source::side_by_side;

pub(crate) use grants::Grants;
use shield::Moves;
use step::Steps;

/// What is wrong with a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Flaw {
    #[error("its {0}")]
    Shape(&'static str),
    #[error("it has a credit for values that are no position")]
    StrayCredit,
    #[error("at state {}, its rough credit is too low or missing", .0.0)]
    Rough(StateId),
    #[error("at state {}, it does not admit exactly the inputs that keep the assumptions", .0.0)]
    Assumptions(StateId),
    #[error("at state {}, it does not admit exactly the outcomes that are possible", .0.0)]
    Outcomes(StateId),
    #[error("at state {}, it takes an action that is not allowed", .0.0)]
    Forbidden(StateId),
    #[error("at state {}, it gets the energy or the next values wrong", .0.0)]
    Effect(StateId),
    #[error("a step from state {} does not follow the game's edges", .0.0)]
    Path(StateId),
    #[error("at state {}, it refuses a move that can be safe", .0.0)]
    Refuses(StateId),
    #[error("at state {}, its shield does not count a step's priority", .0.0)]
    Uncounted(StateId),
    #[error(transparent)]
    Loses(#[from] Violation),
}

impl From<Undefined> for Flaw {
    fn from(_: Undefined) -> Self {
        Self::Shape("code computes something that has no value")
    }
}

/// How decisions are judged where positions have the same moves, and so share a turn of the game.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Turns {
    /// Whatever one of them decides must win for all. A strategy on the game does that, and it takes less memory.
    Shared,
    /// Each position answers for its own.
    Apart,
}

/// A machine with rough credits is checked from those of `witness`, which need not be trusted.
pub(crate) fn check(
    listing: &dyn Listing,
    machine: &Machine,
    witness: Option<&Strategy>,
) -> Result<(), Flaw> {
    let (memory, credited) = check_reachable(listing, machine, witness, Turns::Shared)?;
    let is_tight = credits_at_most(machine, memory.as_deref(), credited)?;
    is_tight.then_some(()).ok_or(Flaw::StrayCredit)
}

/// Whether at most `limit` values of the variables, within their types and with this `memory`, have a credit.
fn credits_at_most(
    machine: &Machine,
    memory: Option<&[i64]>,
    mut limit: u128,
) -> Result<bool, Undefined> {
    let mut evaluator = Evaluator::new(machine);
    evaluator.set_variables(&[]);
    let hidden = &mut evaluator.variables[machine.signature.variables.len()..];
    std::iter::zip(hidden, memory.unwrap_or_default())
        .for_each(|(span, &value)| *span = (value, value));
    evaluator.each_part(|part| {
        if part.credit()?.is_none() {
            return Ok(true);
        }
        let left = volume(&part.variables[..machine.position_width()])
            .and_then(|volume| limit.checked_sub(volume));
        limit = left.unwrap_or(0);
        Ok(left.is_some())
    })
}

/// All of the check that is about positions. Returns the memory of the values at which credits can be
/// asked for, unless that is any, and how many positions with it have a credit.
pub(crate) fn check_reachable(
    listing: &dyn Listing,
    machine: &Machine,
    witness: Option<&Strategy>,
    turns: Turns,
) -> Result<(Option<Vec<i64>>, u128), Flaw> {
    let start = listing.values(listing.start());
    shape::check(machine, listing.signature(), listing.memory(), &start).map_err(Flaw::Shape)?;
    let (game, capacity) = (crate::steps::counted(listing, machine.gauge.counter))
        .map_err(|_| Flaw::Shape("lead passes 64 bits"))?;
    let (mut grants, mut evaluator) = (Grants::new(&game), Evaluator::new(machine));
    let mut winning = listing.positions();
    // With rough credits and no fallback, only `resume` reads them at values that it was given.
    let declared = machine.signature.variables.len();
    let memory =
        Some(&start[declared..]).filter(|_| machine.gauge.is_rough && machine.fallback.is_none());
    let mut credited = 0;
    for &position in &winning {
        let values = listing.values(position);
        evaluator.set_variables(&values);
        let own = evaluator.credit().map_err(|_| Undefined)?;
        if own > Some(machine.gauge.bound) {
            return Err(Flaw::Shape("credits pass its bound"));
        }
        let is_given = memory.is_none_or(|memory| values[declared..] == *memory);
        credited += u128::from(own.is_some() && is_given);
        let claim = match machine.gauge.is_rough {
            true => witness.and_then(|witness| witness.credit(position)),
            false => own,
        };
        let is_read = is_given || machine.entries.shield.is_some();
        if own < claim || claim.is_none() && own.is_some() && is_read {
            return Err(Flaw::Rough(position));
        }
        // Each step is shown to leave a claim, so this keeps the battery at its minimum.
        if claim.is_some_and(|credit| credit < machine.gauge.counter.floor(listing.minimum())) {
            return Err(Flaw::Shape("credits are below the battery's minimum"));
        }
        if let Some(credit) = claim {
            grants.claim(position, credit);
        }
    }
    winning.retain(|&position| grants.credit(position).is_some());
    let check_all = |positions: &[StateId]| {
        let (mut grants, mut moves) = (grants.clone(), Moves::new(machine, turns));
        let mut steps = Steps::new(listing, &game, machine);
        for &position in positions {
            steps.check(position, &mut grants, &mut moves)?;
        }
        Ok::<_, Flaw>((grants, moves))
    };
    // Each of two threads takes half of the positions.
    let (first, second) = winning.split_at(winning.len() / 2);
    let stack = stack_for(start.len() + machine.signature.inputs.len());
    let (second, first) = side_by_side(stack, || check_all(second), || check_all(first));
    let ((grants, moves), (more_grants, more_moves)) = (first?, second?);
    let permit = grants.join(more_grants).finish(machine.gauge.bound);
    let safety_alone = (turns == Turns::Apart).then_some(Priority(0));
    check_permit(&game, capacity, &permit, safety_alone)?;
    if let Some((moves, more)) = moves.zip(more_moves) {
        moves
            .join(more)
            .check(listing, &winning, &permit, capacity)?;
    }
    Ok((memory.map(Vec::from), credited))
}

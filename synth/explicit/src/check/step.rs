//! Checks that each step of a machine from one position is a step of the game.

use joulesmith_games::{Game, Grant, Player, StateId};
use joulesmith_ir::machine::{Evaluator, Halt};
use joulesmith_ir::support::shape::stray_choices;
use joulesmith_ir::{Bounds, Case, Choice, Listing, Machine, Move, corner};

use super::Flaw;
use super::grants::Grants;
use super::judge::{Way, follow};
use super::shield::Moves;
use crate::gaps::gaps;

pub(super) struct Steps<'a> {
    listing: &'a dyn Listing,
    /// The listing's game, with the counter's changes as weights.
    game: &'a Game,
    machine: &'a Machine,
    whole: Vec<Bounds>,
    evaluator: Evaluator<'a>,
    /// What to try if the machine judges actions that it did not decide on.
    wishes: Vec<Choice>,
    effects: Effects,
}

/// What the picked action was found to do.
#[derive(Default)]
struct Effects {
    next: Vec<i64>,
    /// One for each box of outcomes.
    ways: Vec<Way>,
}

/// One case of one position.
struct Here<'a> {
    listing: &'a dyn Listing,
    game: &'a Game,
    machine: &'a Machine,
    position: StateId,
    case: &'a Case,
    corner: Vec<i64>,
    moves: Vec<Move>,
}

/// Why a part of a region has not passed.
enum Stop {
    Halt(Halt),
    Flaw(Flaw),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

/// `result` as the evaluator takes it. A flaw is a no, and is kept in `found`.
fn passes(result: Result<(), Stop>, found: &mut Result<(), Flaw>) -> Result<bool, Halt> {
    match result {
        Ok(()) => {}
        Err(Stop::Halt(halt)) => return Err(halt),
        Err(Stop::Flaw(flaw)) => *found = Err(flaw),
    }
    Ok(found.is_ok())
}

/// The first flaw that `visit` finds in any part of the evaluator's region.
fn each_part(
    evaluator: &mut Evaluator,
    mut visit: impl FnMut(&mut Evaluator) -> Result<(), Stop>,
) -> Result<(), Flaw> {
    let mut found = Ok(());
    evaluator.each_part(|part| passes(visit(part), &mut found))?;
    found
}

impl<'a> Steps<'a> {
    pub(super) fn new(listing: &'a dyn Listing, game: &'a Game, machine: &'a Machine) -> Self {
        let every_choice = |_| machine.signature.choices().chain(stray_choices(machine));
        Self {
            listing,
            game,
            machine,
            whole: machine.signature.input_bounds(),
            evaluator: Evaluator::new(machine),
            wishes: Vec::from_iter(machine.entries.allowed.iter().flat_map(every_choice)),
            effects: Effects::default(),
        }
    }

    /// Checks all steps from `position` at its credit or above, and notes where they lead.
    pub(super) fn check(
        &mut self,
        position: StateId,
        grants: &mut Grants,
        moves: &mut Option<Moves>,
    ) -> Result<(), Flaw> {
        let (listing, evaluator, effects) = (self.listing, &mut self.evaluator, &mut self.effects);
        let credit = grants.credit(position).unwrap_or(0);
        evaluator.set_variables(&listing.values(position));
        evaluator.set_levels(credit, self.machine.gauge.bound);
        let cases = listing.cases(position);
        for gap in gaps(&self.whole, cases.iter().map(|case| &case.inputs[..])) {
            evaluator.inputs = gap;
            let refuses =
                evaluator.each_part(|part| {
                    let found = part.breach()?;
                    Ok(found.is_some()
                        && found == listing.moves(position, &corner(&part.inputs)).err())
                });
            refuses?.then_some(()).ok_or(Flaw::Assumptions(position))?;
        }
        for case in &cases {
            evaluator.inputs.clone_from(&case.inputs);
            let corner = corner(&case.inputs);
            let admits = evaluator.each_part(|part| Ok(part.breach()?.is_none()))?;
            let allowed = listing.moves(position, &corner).ok().filter(|_| admits);
            let here = Here {
                listing,
                game: self.game,
                machine: self.machine,
                position,
                case,
                corner,
                moves: allowed.ok_or(Flaw::Assumptions(position))?,
            };
            each_part(evaluator, |part| {
                here.decision(part, effects, grants, moves)
            })?;
            for wish in &self.wishes {
                evaluator.pick(wish);
                each_part(evaluator, |part| here.wish(part, effects, moves))?;
            }
        }
        moves.iter_mut().for_each(Moves::end_position);
        Ok(())
    }
}

impl Here<'_> {
    fn require(&self, holds: bool, flaw: fn(StateId) -> Flaw) -> Result<(), Stop> {
        holds.then_some(()).ok_or(Stop::Flaw(flaw(self.position)))
    }

    fn decision(
        &self,
        part: &mut Evaluator,
        effects: &mut Effects,
        grants: &mut Grants,
        moves: &mut Option<Moves>,
    ) -> Result<(), Stop> {
        part.pick_by(self.machine.entries.decide)?;
        let branches = self.picked(part, effects)?;
        let (from, to) = part.counter_levels();
        let turn = self.case.turn(self.game, self.position);
        for step in branches {
            if let Some(edge) = step.edge {
                grants.add(turn, Grant { from, to, edge }, step.reply, step.next);
            }
        }
        if let Some(moves) = moves {
            moves.add(&effects.ways, Some((from, to)));
        }
        Ok(())
    }

    fn wish(
        &self,
        part: &mut Evaluator,
        effects: &mut Effects,
        moves: &mut Option<Moves>,
    ) -> Result<(), Stop> {
        if !part.is_allowed()? {
            let can_be_safe =
                (self.covering(&part.choice)).is_some_and(|branches| self.can_be_safe(branches));
            return self.require(!can_be_safe, Flaw::Refuses);
        }
        self.picked(part, effects)?;
        if let Some(moves) = moves {
            moves.add(&effects.ways, None);
        }
        Ok(())
    }

    /// The game's moves for `choice`, one for each box of outcomes.
    fn covering(&self, choice: &Choice) -> Option<&[Move]> {
        let mut each = self.moves.chunk_by(|a, b| a.choice == b.choice);
        each.find(|branches| {
            (self.listing).covers(self.position, &self.corner, &branches[0], choice)
        })
    }

    /// The game's moves for the picked action, if the machine gets all of their `effects` right.
    fn picked(&self, part: &mut Evaluator, effects: &mut Effects) -> Result<&[Move], Stop> {
        let branches = self.covering(&part.choice);
        let branches = branches.ok_or(Stop::Flaw(Flaw::Forbidden(self.position)))?;
        self.require(self.admits_just(part, branches)?, Flaw::Outcomes)?;
        effects.ways.clear();
        for step in branches {
            let way = follow(self.game, self.position, self.case, step);
            let (way, mut found) = (way.ok_or(Stop::Flaw(Flaw::Path(self.position)))?, Ok(()));
            part.throughout(&step.outcomes, |part| {
                let compared = self.compare(part, &mut effects.next, way, branches);
                passes(compared, &mut found)
            })?;
            found.map_err(Stop::Flaw)?;
            effects.ways.push(way);
        }
        Ok(branches)
    }

    /// Whether the outcomes that the machine takes for possible are those of `branches`.
    fn admits_just(&self, part: &mut Evaluator, branches: &[Move]) -> Result<bool, Halt> {
        let signature = &self.machine.signature;
        if signature.outcome_count == 0 {
            return Ok(true);
        }
        let possible = branches.iter().map(|step| &step.outcomes[..]);
        let gaps = gaps(&signature.bounds(signature.outcomes()), possible.clone());
        let impossible = gaps.iter().map(|gap| (&gap[..], false));
        for (outcomes, is_possible) in possible.map(|outcomes| (outcomes, true)).chain(impossible) {
            let agrees = |part: &mut Evaluator| Ok(part.outcome_breach()?.is_none() == is_possible);
            if !part.throughout(outcomes, agrees)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Compares what the picked action does with the `way` of one of its `branches`.
    fn compare(
        &self,
        part: &mut Evaluator,
        next: &mut Vec<i64>,
        way: Way,
        branches: &[Move],
    ) -> Result<(), Stop> {
        let entries = &self.machine.entries;
        part.advance(self.machine.position_width(), next)?;
        self.require(part.value(entries.change)? == way.change, Flaw::Effect)?;
        self.require(*next == self.listing.values(way.next), Flaw::Effect)?;
        let waits = entries.waits();
        if !waits.is_empty() {
            self.require(part.priority()? == way.priority, Flaw::Uncounted)?;
        }
        let is_unwatched = entries.shield.is_some()
            && way.priority.winner() == Player::Environment
            && waits.iter().all(|wait| wait.priority != way.priority);
        // A move to a lost position is never granted, so nothing need count it.
        let can_starve = is_unwatched && self.can_be_safe(branches);
        self.require(!can_starve, Flaw::Uncounted)
    }

    /// Whether some level makes the move with these `branches` safe.
    fn can_be_safe(&self, branches: &[Move]) -> bool {
        let gauge = self.machine.gauge;
        branches.iter().all(|step| {
            let credit = self.machine.credit_at(&self.listing.values(step.next));
            let figures = credit.zip(gauge.counter.change(step.energy));
            figures.is_some_and(|(credit, change)| {
                i128::from(gauge.bound) + i128::from(change) >= credit.into()
            })
        })
    }
}

//! Checks that each step of a machine from one position is a step of the game.

use joulesmith_games::{Game, Grant, Player, StateId};
use joulesmith_ir::machine::{Evaluator, Halt};
use joulesmith_ir::support::shape::stray_choices;
use joulesmith_ir::{Bounds, Case, Choice, Listing, Machine, Move, corner};

use super::Flaw;
use super::grants::Grants;
use super::judge::{Judge, Way};
use super::shield::{Arc, Moves};
use crate::gaps::gaps;

pub(super) struct Steps<'a> {
    judge: Judge<'a>,
    machine: &'a Machine,
    whole: Vec<Bounds>,
    evaluator: Evaluator<'a>,
    /// What to try if the machine judges actions that it did not decide on.
    wishes: Vec<Choice>,
    next: Vec<i64>,
    ways: Vec<Way>,
}

/// One case of one position.
struct Here<'a> {
    judge: Judge<'a>,
    machine: &'a Machine,
    position: StateId,
    case: &'a Case,
    corner: Vec<i64>,
    moves: Vec<Move>,
}

impl<'a> Steps<'a> {
    pub(super) fn new(listing: &'a dyn Listing, game: &'a Game, machine: &'a Machine) -> Self {
        Self {
            judge: Judge { listing, game },
            machine,
            whole: machine.signature.input_bounds(),
            evaluator: Evaluator::new(machine),
            wishes: machine
                .entries
                .allowed
                .map(|_| {
                    machine
                        .signature
                        .choices()
                        .chain(stray_choices(machine))
                        .collect()
                })
                .unwrap_or_default(),
            next: Vec::new(),
            ways: Vec::new(),
        }
    }

    /// Checks all steps from `position` at its credit or above, and notes where they lead.
    pub(super) fn check(
        &mut self,
        position: StateId,
        grants: &mut Grants,
        moves: &mut Option<Moves>,
    ) -> Result<(), Flaw> {
        let (listing, credit) = (self.judge.listing, grants.credit(position).unwrap_or(0));
        self.evaluator.set_variables(&listing.values(position));
        self.evaluator.set_levels(credit, self.machine.gauge.bound);
        let cases = listing.cases(position);
        for gap in gaps(&self.whole, &cases) {
            self.evaluator.inputs = gap;
            let refuses =
                self.evaluator.each_part(|part| {
                    let found = part.breach()?;
                    Ok(found.is_some()
                        && found == listing.moves(position, &corner(&part.inputs)).err())
                });
            if !refuses? {
                return Err(Flaw::Assumptions(position));
            }
        }
        for case in &cases {
            self.evaluator.inputs = case.bounds();
            let corner = corner(&self.evaluator.inputs);
            let admits = self
                .evaluator
                .each_part(|part| Ok(part.breach()?.is_none()))?;
            let allowed = listing.moves(position, &corner).ok().filter(|_| admits);
            let here = Here {
                judge: self.judge,
                machine: self.machine,
                position,
                case,
                corner,
                moves: allowed.ok_or(Flaw::Assumptions(position))?,
            };
            self.decisions(&here, grants, moves)?;
            self.wishes(&here, moves)?;
        }
        moves.iter_mut().for_each(Moves::end_position);
        Ok(())
    }

    fn decisions(
        &mut self,
        here: &Here,
        grants: &mut Grants,
        moves: &mut Option<Moves>,
    ) -> Result<(), Flaw> {
        let turn = here
            .case
            .edge
            .map_or(here.position, |edge| here.judge.game.target(edge));
        each_part(&mut self.evaluator, |part| {
            part.pick_by(here.machine.entries.decide)?;
            Ok(here
                .picked(part, &mut self.next, &mut self.ways)?
                .map(|branches| {
                    let (from, to) = part.counter_levels();
                    for (step, &way) in branches.iter().zip(&self.ways) {
                        if let Some(edge) = step.edge {
                            grants.add(turn, Grant { from, to, edge }, step.reply, step.next);
                        }
                        moves
                            .iter_mut()
                            .for_each(|it| it.add(Arc::decided(step.next, way, (from, to))));
                    }
                }))
        })
    }

    fn wishes(&mut self, here: &Here, moves: &mut Option<Moves>) -> Result<(), Flaw> {
        for wish in &self.wishes {
            self.evaluator.pick(wish);
            each_part(&mut self.evaluator, |part| {
                if part.is_allowed()? {
                    return Ok(here.picked(part, &mut self.next, &mut self.ways)?.map(
                        |branches| {
                            for (step, &way) in branches.iter().zip(&self.ways) {
                                moves
                                    .iter_mut()
                                    .for_each(|it| it.add(Arc::wished(step.next, way)));
                            }
                        },
                    ));
                }
                let can_be_safe = here
                    .covering(wish)
                    .is_some_and(|branches| here.can_be_safe(branches));
                Ok(if can_be_safe {
                    Err(Flaw::Refuses(here.position))
                } else {
                    Ok(())
                })
            })?;
        }
        Ok(())
    }
}

/// The first flaw that `visit` finds in any part of the evaluator's region.
fn each_part(
    evaluator: &mut Evaluator,
    mut visit: impl FnMut(&mut Evaluator) -> Result<Result<(), Flaw>, Halt>,
) -> Result<(), Flaw> {
    let mut found = Ok(());
    evaluator.each_part(|part| {
        found = visit(part)?;
        Ok(found.is_ok())
    })?;
    found
}

impl Here<'_> {
    /// The game's moves for `choice`, one for each box of outcomes.
    fn covering(&self, choice: &Choice) -> Option<&[Move]> {
        let covers = |own: &&[Move]| {
            self.judge
                .listing
                .covers(self.position, &self.corner, &own[0], choice)
        };
        self.moves
            .chunk_by(|a, b| a.choice == b.choice)
            .find(covers)
    }

    /// The game's moves for the picked action, if the machine gets all of their effects right. Their
    /// `ways` are filled in.
    fn picked(
        &self,
        part: &mut Evaluator,
        next: &mut Vec<i64>,
        ways: &mut Vec<Way>,
    ) -> Result<Result<&[Move], Flaw>, Halt> {
        let Some(branches) = self.covering(&part.choice) else {
            return Ok(Err(Flaw::Forbidden(self.position)));
        };
        if !self.admits_just(part, branches)? {
            return Ok(Err(Flaw::Outcomes(self.position)));
        }
        ways.clear();
        for step in branches {
            let Some(way) = self.judge.follow(self.position, self.case, step) else {
                return Ok(Err(Flaw::Path(self.position)));
            };
            let mut found = Ok(());
            let is_right = part.throughout(&step.outcomes, |part| {
                found = self.compare(part, next, (step, way), branches)?;
                Ok(found.is_ok())
            })?;
            if !is_right {
                return Ok(found.map(|()| branches));
            }
            ways.push(way);
        }
        Ok(Ok(branches))
    }

    /// Whether the outcomes that the machine takes for possible are those of `branches`.
    fn admits_just(&self, part: &mut Evaluator, branches: &[Move]) -> Result<bool, Halt> {
        let signature = &self.machine.signature;
        if signature.outcome_count == 0 {
            return Ok(true);
        }
        let case = |step: &Move| Case {
            inputs: step
                .outcomes
                .iter()
                .map(|&(low, high)| low..=high)
                .collect(),
            edge: None,
        };
        let gaps = gaps(
            &signature.bounds(signature.outcomes()),
            &Vec::from_iter(branches.iter().map(case)),
        );
        let possible = branches.iter().map(|step| (&step.outcomes, true));
        for (outcomes, is_possible) in possible.chain(gaps.iter().map(|gap| (gap, false))) {
            if !part.throughout(outcomes, |part| {
                Ok(part.outcome_breach()?.is_none() == is_possible)
            })? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Compares what the picked action does with `step`, which is one of its `branches`.
    fn compare(
        &self,
        part: &mut Evaluator,
        next: &mut Vec<i64>,
        (step, way): (&Move, Way),
        branches: &[Move],
    ) -> Result<Result<(), Flaw>, Halt> {
        let (machine, position) = (self.machine, self.position);
        part.advance(machine.position_width(), next)?;
        if part.value(machine.entries.change)? != way.change
            || *next != self.judge.listing.values(step.next)
        {
            return Ok(Err(Flaw::Effect(position)));
        }
        let waits = machine.entries.waits();
        let is_counted = waits.iter().any(|wait| wait.priority == way.priority);
        // A move to a lost position is never granted, so nothing need count it.
        let unwatched = machine.entries.shield.is_some()
            && way.priority.winner() == Player::Environment
            && !is_counted;
        if !waits.is_empty() && part.priority()? != way.priority
            || unwatched && self.can_be_safe(branches)
        {
            return Ok(Err(Flaw::Uncounted(position)));
        }
        Ok(Ok(()))
    }

    /// Whether some level makes the move with these `branches` safe.
    fn can_be_safe(&self, branches: &[Move]) -> bool {
        branches.iter().all(|step| {
            let (gauge, values) = (self.machine.gauge, self.judge.listing.values(step.next));
            let figures = self
                .machine
                .credit_at(&values)
                .zip(gauge.counter.change(step.energy));
            figures.is_some_and(|(credit, change)| {
                i128::from(gauge.bound) + i128::from(change) >= credit.into()
            })
        })
    }
}

//! The order in which a controller calls its functions. The templates and the runtime follow it.

use joulesmith_games::{Phase, Player, Priority};

use super::eval::Evaluator;
use super::value::Halt;
use crate::{Bounds, Breach, Choice, FunctionId, GoalId, Outcome, Ranks, Subject, halves};

/// What a step changes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Effects {
    /// The variables and the memory after it.
    pub values: Vec<i64>,
    /// What it adds to the counter.
    pub change: i64,
}

/// The least level from which `change` leaves at least `needed`, unless that is negative.
pub fn paying(change: i64, needed: i64) -> Option<u64> {
    let level = i128::from(needed) - i128::from(change);
    (needed >= 0).then_some(level.max(0) as u64)
}

/// The least level from which an overdue wait for the priority `odd` tolerates a step. `ranks` are
/// its values before and after the step.
pub fn tolerating(
    odd: Priority,
    priority: Priority,
    change: i64,
    ranks: Option<[Ranks<i64>; 2]>,
) -> Option<u64> {
    if priority < odd {
        return Some(0);
    }
    let [before, after] = ranks?;
    let keeps_rank = after.rank < before.rank || after.rank == before.rank && priority != odd;
    paying(change, after.spare).filter(|_| keeps_rank)
}

impl<'m> Evaluator<'m> {
    /// The first assumption that the inputs break, if they break any.
    pub fn breach(&mut self) -> Result<Option<Breach>, Halt> {
        self.first_broken(&self.machine.entries.assumptions)
    }

    /// The same for the outcomes, after the picked action.
    pub fn outcome_breach(&mut self) -> Result<Option<Breach>, Halt> {
        self.first_broken(&self.machine.entries.outcome_assumptions)
    }

    fn first_broken(
        &mut self,
        assumptions: &[(GoalId, FunctionId)],
    ) -> Result<Option<Breach>, Halt> {
        for &(goal, keeps) in assumptions {
            if self.value(keeps)? == 0 {
                return Ok(Some(Breach::Assumption(goal)));
            }
        }
        Ok(None)
    }

    /// The least level that is known to win at the variables.
    pub fn credit(&mut self) -> Result<Option<u64>, Halt> {
        Ok(u64::try_from(self.value(self.machine.entries.credit)?).ok())
    }

    /// The values of `ranks` at the variables.
    pub fn ranks(&mut self, ranks: Ranks<FunctionId>) -> Result<Ranks<i64>, Halt> {
        Ok(Ranks {
            rank: self.value(ranks.rank)?,
            spare: self.value(ranks.spare)?,
        })
    }

    /// Makes `choice` the picked action.
    pub fn pick(&mut self, choice: &Choice) {
        self.choice.action = choice.action;
        self.choice.args.clone_from(&choice.args);
        self.choice.outputs.clone_from(&choice.outputs);
    }

    /// Picks the outcome that `function` names.
    pub fn pick_by(&mut self, function: FunctionId) -> Result<&'m Outcome, Halt> {
        let index = usize::try_from(self.value(function)?).ok();
        let outcome = index.and_then(|index| self.machine.outcomes.get(index));
        let outcome = outcome.ok_or(Halt::Undefined)?;
        self.pick(&outcome.choice);
        Ok(outcome)
    }

    /// Whether `test` holds throughout a box of `outcomes`, which is cut as it needs. It stops at the
    /// first no.
    pub fn throughout(
        &mut self,
        outcomes: &[Bounds],
        mut test: impl FnMut(&mut Self) -> Result<bool, Halt>,
    ) -> Result<bool, Halt> {
        if outcomes.is_empty() {
            return test(self);
        }
        let first = self.inputs.len() - outcomes.len();
        let (before, mut pending, mut verdict) =
            (self.inputs.clone(), vec![outcomes.to_vec()], Ok(true));
        while matches!(verdict, Ok(true))
            && let Some(part) = pending.pop()
        {
            self.inputs[first..].copy_from_slice(&part);
            match test(self) {
                Err(Halt::Cut(Subject::Input(id), at)) if id.index() >= first => {
                    pending.extend(halves(&part, id.index() - first, at))
                }
                result => verdict = result,
            }
        }
        self.inputs = before;
        verdict
    }

    /// Whether some outcome can follow the picked action, and `test` holds for each that can.
    fn whatever_follows(
        &mut self,
        mut test: impl FnMut(&mut Self) -> Result<bool, Halt>,
    ) -> Result<bool, Halt> {
        let (signature, mut any) = (&self.machine.signature, false);
        let all = self.throughout(&signature.bounds(signature.outcomes()), |this| {
            if this.outcome_breach()?.is_some() {
                return Ok(true);
            }
            any = true;
            test(this)
        })?;
        Ok(all && any)
    }

    /// Whether the picked action is allowed.
    pub fn is_allowed(&mut self) -> Result<bool, Halt> {
        let offered = self
            .machine
            .entries
            .offered
            .map_or(Ok(1), |it| self.value(it))?;
        Ok(offered != 0 && self.whatever_follows(Self::keeps_guarantees)?)
    }

    /// Whether the picked action would be allowed if these outcomes were sure.
    pub(super) fn keeps_guarantees(&mut self) -> Result<bool, Halt> {
        Ok(self.value(self.machine.entries.allowed.ok_or(Halt::Undefined)?)? != 0)
    }

    /// The priority of the step, or 0 if the controller has no use for it.
    pub fn priority(&mut self) -> Result<Priority, Halt> {
        let value = self
            .machine
            .entries
            .priority
            .map_or(Ok(0), |it| self.value(it))?;
        Ok(Priority(value.try_into().map_err(|_| Halt::Undefined)?))
    }

    /// What the picked action changes. The variables must have one value each.
    pub fn effects(&mut self) -> Result<Effects, Halt> {
        let (entries, mut values) = (&self.machine.entries, Vec::new());
        self.advance(self.variables.len(), &mut values)?;
        let priority = self.priority()?;
        if let Some(shield) = &entries.shield {
            for wait in &shield.waits {
                let count = &mut values[wait.variable.index()];
                if priority == wait.priority {
                    *count = (*count + 1).min(shield.patience.into());
                } else if priority < wait.priority && priority.winner() == Player::Controller {
                    *count = 0;
                }
            }
        }
        Ok(Effects {
            values,
            change: self.value(entries.change)?,
        })
    }

    /// The least that the picked action adds to the counter, if it is safe. With `waits`, they must
    /// tolerate it too.
    pub fn granted(&mut self, waits: bool) -> Result<Option<i64>, Halt> {
        let mut least = i64::MAX;
        let is_granted = self.is_allowed()?
            && self.whatever_follows(|this| {
                let change = this.paid(waits)?;
                least = least.min(change.unwrap_or(least));
                Ok(change.is_some())
            })?;
        Ok(is_granted.then_some(least))
    }

    /// What the step with these outcomes adds to the counter, if that leaves enough.
    pub(super) fn paid(&mut self, waits: bool) -> Result<Option<i64>, Halt> {
        let (machine, effects) = (self.machine, self.effects()?);
        let mut next = Self::new(machine);
        next.set_variables(&effects.values);
        let mut least = paying(effects.change, next.value(machine.entries.credit)?);
        if let Some(shield) = machine.entries.shield.as_ref().filter(|_| waits) {
            for wait in &shield.waits {
                if self.variables[wait.variable.index()].0 >= shield.patience.into() {
                    let ranks = wait.ranks.map(|it| Ok([self.ranks(it)?, next.ranks(it)?]));
                    let from = tolerating(
                        wait.priority,
                        self.priority()?,
                        effects.change,
                        ranks.transpose()?,
                    );
                    least = least.zip(from).map(|(least, from)| least.max(from));
                }
            }
        }
        Ok(least
            .is_some_and(|least| self.has_level(least))
            .then_some(effects.change))
    }

    /// Picks the action of a step on lawful inputs: the firmware's `wish` if it is granted, or else
    /// the controller's own, or else the decision.
    pub fn choose_action(&mut self, wish: Option<&Choice>) -> Result<Outcome, Halt> {
        let entries = &self.machine.entries;
        if let Some(choice) = wish {
            self.pick(choice);
            if self.granted(true)?.is_some() {
                let (choice, phase) = (choice.clone(), Phase::GoodForEnergy);
                return Ok(Outcome { choice, phase });
            }
        }
        if let Some(wish) = entries.wish {
            let outcome = self.pick_by(wish)?;
            if self.granted(true)?.is_some() {
                return Ok(outcome.clone());
            }
        }
        self.pick_by(entries.decide).cloned()
    }
}

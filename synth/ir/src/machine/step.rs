//! The parts of a step, over a region of inputs and levels.

use joulesmith_games::{Phase, Priority};

use super::control::{Attempt, Call, Facts, Pick, Routine};
use super::eval::Evaluator;
use super::value::Halt;
use crate::{
    Bounds, Breach, Choice, Decision, FunctionId, GoalId, Ranks, Subject, VariableId, halves,
};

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

    /// Picks the decision that `function` names.
    pub fn pick_by(&mut self, function: FunctionId) -> Result<&'m Decision, Halt> {
        let index = usize::try_from(self.value(function)?).ok();
        let decision = index.and_then(|index| self.machine.decisions.get(index));
        let decision = decision.ok_or(Halt::Undefined)?;
        self.pick(&decision.choice);
        Ok(decision)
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

    /// Whether the picked action is allowed.
    pub fn is_allowed(&mut self) -> Result<bool, Halt> {
        let offered = self.machine.entries.offered;
        let offered = offered.map_or(Ok(1), |function| self.value(function))?;
        Ok(offered != 0 && self.whatever_follows(Self::keeps_guarantees)?)
    }

    /// Whether the picked action would be allowed if these outcomes were sure.
    pub(super) fn keeps_guarantees(&mut self) -> Result<bool, Halt> {
        Ok(self.value(self.machine.entries.allowed.ok_or(Halt::Undefined)?)? != 0)
    }

    /// The priority of the step, or 0 if the controller has no use for it.
    pub fn priority(&mut self) -> Result<Priority, Halt> {
        let priority = self.machine.entries.priority;
        let value = priority.map_or(Ok(0), |function| self.value(function))?;
        Ok(Priority(value.try_into().map_err(|_| Halt::Undefined)?))
    }

    /// What the picked action changes. The variables must have one value each.
    pub fn effects(&mut self) -> Result<Effects, Halt> {
        let (entries, mut values) = (&self.machine.entries, Vec::new());
        self.advance(self.variables.len(), &mut values)?;
        if !entries.waits().is_empty() {
            let mut call = Call::new(entries, Routine::Count);
            call.run(self)?;
            for (variable, count) in call.counts {
                values[variable.index()] = count;
            }
        }
        Ok(Effects {
            values,
            change: self.value(entries.change)?,
        })
    }

    /// Whether the picked action passes `routine`.
    pub(super) fn passes(&mut self, routine: Routine) -> Result<bool, Halt> {
        Call::new(&self.machine.entries, routine).run(self)
    }

    /// The first of `candidates` that passes `test` and is sure to add the most to the counter.
    fn thriftiest(
        &mut self,
        candidates: &[Decision],
        test: Routine,
    ) -> Result<Option<Decision>, Halt> {
        let mut best = None;
        for decision in candidates {
            self.pick(&decision.choice);
            let mut least = i64::MAX;
            let passes = self.passes(test)?
                && self.whatever_follows(|this| {
                    least = least.min(this.value(this.machine.entries.change)?);
                    Ok(true)
                })?;
            if passes && best.is_none_or(|(_, most)| least > most) {
                best = Some((decision, least));
            }
        }
        Ok(best.map(|(decision, _)| decision.clone()))
    }

    /// Picks the action of the first attempt that succeeds, and says whether it had a test to pass.
    pub(super) fn first_of<'a>(
        &mut self,
        attempts: impl IntoIterator<Item = &'a Attempt>,
        wish: Option<&Choice>,
    ) -> Result<(Decision, bool), Halt> {
        let decisions = &self.machine.decisions;
        for &Attempt { pick, test } in attempts {
            let picked = match pick {
                Pick::Wish => wish.cloned().map(|choice| Decision {
                    choice,
                    phase: Phase::GoodForEnergy,
                }),
                Pick::Function(function) => Some(self.pick_by(function)?.clone()),
                Pick::Decision(id) => Some(decisions[id.index()].clone()),
                Pick::Thriftiest(count) => {
                    self.thriftiest(&decisions[..count], test.ok_or(Halt::Undefined)?)?
                }
            };
            let Some(decision) = picked else { continue };
            self.pick(&decision.choice);
            if test.map_or(Ok(true), |test| self.passes(test))? {
                return Ok((decision, test.is_some()));
            }
        }
        Err(Halt::Undefined)
    }

    /// Picks the action of a step on admissible inputs, which may be the firmware's `wish`.
    pub fn choose_action(&mut self, wish: Option<&Choice>) -> Result<Decision, Halt> {
        let attempts = &self.machine.entries.attempts;
        let (decision, _) = self.first_of(attempts.step_with.iter().chain(&attempts.step), wish)?;
        Ok(decision)
    }
}

impl Facts for Evaluator<'_> {
    /// It is at the next values, and has what the step adds to the counter.
    type Next = (Self, i64);

    fn count(&self, variable: VariableId) -> i64 {
        self.variables[variable.index()].0
    }

    fn value(&mut self, function: FunctionId) -> Result<i64, Halt> {
        self.value(function)
    }

    fn next(&mut self) -> Result<Self::Next, Halt> {
        let (effects, mut next) = (self.effects()?, Self::new(self.machine));
        next.set_variables(&effects.values);
        Ok((next, effects.change))
    }

    fn next_value(
        &mut self,
        (next, _): &mut Self::Next,
        function: FunctionId,
    ) -> Result<i64, Halt> {
        next.value(function)
    }

    fn leaves(&mut self, &(_, change): &Self::Next, needed: i64) -> bool {
        paying(change, needed).is_some_and(|least| self.has_level(least))
    }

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
}

//! The interpreter of a [`Machine`]: the calls that every back end reproduces.

use std::hash::{Hash, Hasher};

use super::control::Routine;
use super::eval::Evaluator;
use super::program::Machine;
use super::step::Effects;
use super::value::Halt;
use crate::{Breach, Choice, Decision};

/// Why a [`Run`] refused a call. The run is then unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RunFault {
    /// The inputs cannot occur.
    #[error("the inputs are out of range or break an assumption")]
    Breach(Breach),
    /// The level is below the position's credit.
    #[error("the level is too low: {needed} is needed")]
    TooLow {
        /// The least level that wins.
        needed: u64,
    },
    /// No level is known to win from these values.
    #[error("the controller is not known to win from this state")]
    NotWinning,
    /// A step waits for its outcomes and this is another call, or the other way round.
    #[error("`step` and `observe` must take turns")]
    OutOfTurn,
    /// There are more or fewer values than the signature declares.
    #[error("expected {expected} values, found {found}")]
    Arity {
        /// How many the signature declares.
        expected: usize,
        /// How many were given.
        found: usize,
    },
    /// The machine failed at something, which a checked one never does.
    #[error("the controller is faulty: {0}")]
    Faulty(&'static str),
}

impl From<Halt> for RunFault {
    fn from(_: Halt) -> Self {
        Self::Faulty("a function has no value")
    }
}

impl Machine {
    /// The least level that is known to win at `values`, which include the memory.
    pub fn credit_at(&self, values: &[i64]) -> Option<u64> {
        let mut evaluator = Evaluator::new(self);
        evaluator.set_variables(values);
        evaluator.credit().ok().flatten()
    }

    /// Whether all values that have a credit win. Rough credits may be left free where no play comes.
    pub fn judges_any_values(&self) -> bool {
        !self.gauge.is_rough || self.fallback.is_some() || self.memory.len() == self.extra_memory
    }

    /// Passes the priority, the patience and the count of each wait in `values` to `visit`, which
    /// returns the new count.
    pub fn each_wait(&self, values: &mut [i64], visit: &mut dyn FnMut(u32, u32, u32) -> u32) {
        let Some(shield) = &self.entries.shield else {
            return;
        };
        for wait in &shield.waits {
            let count = &mut values[wait.variable.index()];
            let revised = visit(wait.priority.0, shield.patience, *count as u32);
            *count = revised.min(shield.patience).into();
        }
    }

    fn within_types(&self, values: &[i64]) -> bool {
        std::iter::zip(self.variables(), values)
            .all(|(variable, value)| self.signature.range(variable.ty).contains(value))
    }
}

fn arity(expected: usize, found: usize) -> Result<(), RunFault> {
    let fault = RunFault::Arity { expected, found };
    (expected == found).then_some(()).ok_or(fault)
}

/// A machine in some state. Two runs are equal when all that they hold is.
#[derive(Clone, Debug)]
pub struct Run<'a> {
    machine: &'a Machine,
    values: Vec<i64>,
    level: u64,
    /// Whether a fallback has left it where it is not known to win.
    adrift: bool,
    /// The inputs and the choice of a step that waits for its outcomes.
    pending: Option<(Vec<i64>, Choice)>,
}

impl<'a> Run<'a> {
    /// The machine at its start.
    pub fn new(machine: &'a Machine) -> Self {
        Self {
            machine,
            values: machine.variables().map(|variable| variable.init).collect(),
            level: machine.gauge.initial_level,
            adrift: false,
            pending: None,
        }
    }

    /// Starts from the first of the variables and the memory. The rest are as at the start.
    pub fn resume(machine: &'a Machine, values: &[i64], level: u64) -> Result<Self, RunFault> {
        let mut run = Self::new(machine);
        arity(run.values.len().min(values.len()), values.len())?;
        run.values[..values.len()].copy_from_slice(values);
        if !machine.within_types(&run.values) {
            return Err(RunFault::NotWinning);
        }
        run.set_level(level, run.credit())?;
        Ok(run)
    }

    /// Takes one step on the sensed `inputs`. If there are outcomes, [`observe`](Self::observe) ends it.
    pub fn step(&mut self, inputs: &[i64]) -> Result<Decision, RunFault> {
        self.step_with(inputs, None)
    }

    /// Takes one step, with the firmware's `wish` if it can be granted.
    pub fn step_with(
        &mut self,
        inputs: &[i64],
        wish: Option<&Choice>,
    ) -> Result<Decision, RunFault> {
        let mut evaluator = self.admit(inputs)?;
        let decision = evaluator.choose_action(wish)?;
        match self.machine.signature.outcome_count {
            0 => self.conclude(evaluator.effects()?)?,
            _ => self.pending = Some((inputs.into(), decision.choice.clone())),
        }
        Ok(decision)
    }

    /// Ends a step with its outcomes.
    pub fn observe(&mut self, outcomes: &[i64]) -> Result<(), RunFault> {
        let (mut evaluator, signature) = (self.after_step(outcomes)?, &self.machine.signature);
        let breach = match signature.stray_outcome(&crate::corner(&evaluator.inputs)) {
            None => evaluator.outcome_breach()?,
            stray => stray,
        };
        breach.map_or(Ok(()), |breach| Err(RunFault::Breach(breach)))?;
        match self.adrift {
            true => self.drift(evaluator.effects()?),
            false => self.conclude(evaluator.effects()?)?,
        }
        Ok(())
    }

    /// Ends a step whatever its outcomes, and says whether the guarantees stand after it.
    pub fn observe_anyway(&mut self, outcomes: &[i64]) -> Result<bool, RunFault> {
        if self.pending.is_none() {
            return Ok(false);
        }
        let mut evaluator = self.after_step(outcomes)?;
        let is_safe = evaluator.keeps_guarantees()? && evaluator.passes(Routine::Pays)?;
        let stands = is_safe && !self.is_dark();
        self.drift(evaluator.effects()?);
        Ok(stands)
    }

    /// The step that waits, with these `outcomes`.
    fn after_step(&self, outcomes: &[i64]) -> Result<Evaluator<'a>, RunFault> {
        let (inputs, choice) = self.pending.as_ref().ok_or(RunFault::OutOfTurn)?;
        arity(self.machine.signature.outcome_count, outcomes.len())?;
        let mut evaluator = self.at(inputs)?;
        let points = outcomes.iter().map(|&value| (value, value));
        evaluator.inputs.splice(inputs.len().., points);
        evaluator.pick(choice);
        Ok(evaluator)
    }

    /// Applies the `effects` of a step that the checker has vouched for.
    fn conclude(&mut self, effects: Effects) -> Result<(), RunFault> {
        if !self.machine.within_types(&effects.values) {
            return Err(RunFault::Faulty("a variable leaves its type"));
        }
        if i128::from(self.level) + i128::from(effects.change) < 0 {
            return Err(RunFault::Faulty("the level runs flat"));
        }
        self.apply(effects);
        Ok(())
    }

    /// Applies the `effects` of any other step.
    fn drift(&mut self, effects: Effects) {
        self.apply(effects);
        self.adrift = self.credit().is_none_or(|credit| self.level < credit);
    }

    /// Whether a step would grant `wish`.
    pub fn permits(&self, inputs: &[i64], wish: &Choice) -> bool {
        self.admit(inputs).is_ok_and(|mut evaluator| {
            evaluator.pick(wish);
            evaluator.passes(Routine::Grant) == Ok(true)
        })
    }

    /// Takes a step whatever the inputs, and says whether the guarantees stand after it.
    pub fn step_anyway(&mut self, inputs: &[i64]) -> Result<(Decision, bool), RunFault> {
        let is_dark = self.is_dark();
        if !is_dark && let Ok(decision) = self.step(inputs) {
            return Ok((decision, true));
        }
        let machine = self.machine;
        let fallback = (machine.fallback).ok_or(RunFault::Faulty("it has no fallback"))?;
        let last_resort = &machine.decisions[fallback.decision.index()];
        if self.pending.is_some() {
            return Ok((last_resort.clone(), false));
        }
        let mut evaluator = self.at(inputs)?;
        let (decision, is_safe) = evaluator.first_of(&machine.entries.attempts.fallback, None)?;
        match machine.signature.outcome_count {
            0 => self.drift(evaluator.effects()?),
            _ => {
                (self.pending, self.adrift) = (Some((inputs.into(), decision.choice.clone())), true)
            }
        }
        Ok((decision, is_safe && !is_dark))
    }

    fn apply(&mut self, Effects { values, change }: Effects) {
        let level = self.level.saturating_add_signed(change);
        self.level = level.min(self.machine.gauge.bound);
        (self.values, self.pending) = (values, None);
    }

    fn at(&self, inputs: &[i64]) -> Result<Evaluator<'a>, RunFault> {
        let signature = &self.machine.signature;
        arity(signature.sensed().len(), inputs.len())?;
        let mut evaluator = Evaluator::new(self.machine);
        evaluator.set_variables(&self.values);
        evaluator.set_levels(self.level, self.level);
        let sensed = inputs.iter().map(|&value| (value, value));
        evaluator.inputs = sensed
            .chain(signature.bounds(signature.outcomes()))
            .collect();
        Ok(evaluator)
    }

    /// Tests the inputs' ranges, then the assumptions.
    fn admit(&self, inputs: &[i64]) -> Result<Evaluator<'a>, RunFault> {
        let mut evaluator = self.at(inputs)?;
        let breach = match self.machine.signature.stray_input(inputs) {
            _ if self.pending.is_some() => return Err(RunFault::OutOfTurn),
            _ if self.adrift => return Err(RunFault::NotWinning),
            None => evaluator.breach()?,
            stray => stray,
        };
        breach.map_or(Ok(evaluator), |breach| Err(RunFault::Breach(breach)))
    }

    /// Whether the gauge has shown less than the harvest promises, and the battery is not back yet.
    fn is_dark(&self) -> bool {
        let mut evaluator = Evaluator::new(self.machine);
        evaluator.set_variables(&self.values);
        (self.machine.entries.is_dark).is_some_and(|is_dark| evaluator.value(is_dark) == Ok(1))
    }

    /// Sets the level to any from the current position's credit up. It saturates at the bound. Under a
    /// harvest it takes any reading, and lowers the level only to start afresh after a broken promise.
    pub fn sync_energy(&mut self, level: u64) -> Result<(), RunFault> {
        if self.pending.is_some() {
            return Err(RunFault::OutOfTurn);
        }
        let Some(harvest) = self.machine.harvest else {
            return self.set_level(level, self.needed_energy());
        };
        let sure = level.saturating_sub(harvest.gauge_error);
        let is_short = level.saturating_add(harvest.income.shortfall) < self.level;
        if sure > self.level || self.is_dark() || is_short && self.machine.fallback.is_some() {
            _ = self.set_level(sure, self.needed_energy());
        }
        if let Some(owed) = harvest.owed {
            let most = self.level + harvest.gauge_error;
            self.values[owed.index()] = most.saturating_sub(level) as i64;
        }
        Ok(())
    }

    /// The least level that is known to win from here. Where credits are rough, that may be the counter.
    pub fn needed_energy(&self) -> Option<u64> {
        match self.machine.gauge.is_rough && !self.adrift {
            true => self.credit().map(|credit| credit.min(self.level)),
            false => self.credit(),
        }
    }

    fn set_level(&mut self, level: u64, needed: Option<u64>) -> Result<(), RunFault> {
        let needed = needed.ok_or(RunFault::NotWinning)?;
        if level < needed {
            return Err(RunFault::TooLow { needed });
        }
        (self.level, self.adrift) = (level.min(self.machine.gauge.bound), false);
        Ok(())
    }

    /// See [`Machine::each_wait`].
    pub fn each_wait(&mut self, visit: &mut dyn FnMut(u32, u32, u32) -> u32) {
        self.machine.each_wait(&mut self.values, visit);
    }

    /// The least level that wins at the current position.
    pub fn credit(&self) -> Option<u64> {
        self.machine.credit_at(&self.values)
    }

    /// Whether a fallback has left it where it is not known to win.
    pub fn is_adrift(&self) -> bool {
        self.adrift
    }

    /// The inputs and the choice of the step that waits for its outcomes, if one does.
    pub fn pending(&self) -> Option<&(Vec<i64>, Choice)> {
        self.pending.as_ref()
    }

    /// The counter.
    pub fn level(&self) -> u64 {
        self.level
    }

    /// The signature's variables, then the memory.
    pub fn values(&self) -> &[i64] {
        &self.values
    }

    /// The machine that runs.
    pub fn machine(&self) -> &'a Machine {
        self.machine
    }
}

impl PartialEq for Run<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.level, self.adrift, &self.values, &self.pending)
            == (other.level, other.adrift, &other.values, &other.pending)
    }
}

impl Eq for Run<'_> {}

impl Hash for Run<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.level, self.adrift, &self.values, &self.pending).hash(state);
    }
}

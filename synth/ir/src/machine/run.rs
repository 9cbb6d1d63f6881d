//! The interpreter of a [`Machine`]: the calls that every back end reproduces.

use std::hash::{Hash, Hasher};

use super::eval::Evaluator;
use super::program::Machine;
use super::value::Halt;
use crate::{Breach, Outcome};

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

impl<'m> Evaluator<'m> {
    /// The first assumption that the inputs break, if they break any.
    pub fn breach(&mut self) -> Result<Option<Breach>, Halt> {
        let machine = self.machine;
        for &(goal, keeps) in &machine.entries.assumptions {
            if self.value(keeps)? == 0 {
                return Ok(Some(Breach::Assumption(goal)));
            }
        }
        Ok(None)
    }

    /// Decides, and makes that the picked action.
    pub fn decide(&mut self) -> Result<&'m Outcome, Halt> {
        let machine = self.machine;
        let index = usize::try_from(self.value(machine.entries.decide)?).ok();
        let outcome = index.and_then(|index| machine.outcomes.get(index));
        let outcome = outcome.ok_or(Halt::Undefined)?;
        self.choice.action = outcome.choice.action;
        self.choice.args.clone_from(&outcome.choice.args);
        Ok(outcome)
    }

    /// The least level that is known to win at the variables.
    pub fn credit(&mut self) -> Result<Option<u64>, Halt> {
        Ok(u64::try_from(self.value(self.machine.entries.credit)?).ok())
    }
}

impl Machine {
    /// The least level that is known to win at `values`, which include the memory.
    pub fn credit_at(&self, values: &[i64]) -> Option<u64> {
        let mut evaluator = Evaluator::new(self);
        evaluator.set_variables(values);
        evaluator.credit().ok().flatten()
    }

    fn within_types(&self, values: &[i64]) -> bool {
        std::iter::zip(self.variables(), values)
            .all(|(variable, value)| self.signature.range(variable.ty).contains(value))
    }
}

fn arity(expected: usize, found: usize) -> Result<(), RunFault> {
    (expected == found)
        .then_some(())
        .ok_or(RunFault::Arity { expected, found })
}

/// A machine in some state. Two runs are equal when their values and levels are.
#[derive(Clone, Debug)]
pub struct Run<'a> {
    machine: &'a Machine,
    values: Vec<i64>,
    level: u64,
}

impl<'a> Run<'a> {
    /// The machine at its start.
    pub fn new(machine: &'a Machine) -> Self {
        Self {
            machine,
            values: machine.variables().map(|variable| variable.init).collect(),
            level: machine.gauge.initial_level,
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
        run.sync_energy(level)?;
        Ok(run)
    }

    /// Takes one step.
    pub fn step(&mut self, inputs: &[i64]) -> Result<&'a Outcome, RunFault> {
        let machine = self.machine;
        let mut evaluator = self.admit(inputs)?;
        let outcome = evaluator.decide()?;
        let (change, mut next) = (evaluator.value(machine.entries.change)?, Vec::new());
        evaluator.advance(&mut next)?;
        if !machine.within_types(&next) {
            return Err(RunFault::Faulty("a variable leaves its type"));
        }
        let level = (i128::from(self.level) + i128::from(change)).min(machine.gauge.bound.into());
        self.level = u64::try_from(level).map_err(|_| RunFault::Faulty("the level runs flat"))?;
        self.values = next;
        Ok(outcome)
    }

    /// Tests the inputs' ranges, then the assumptions.
    fn admit(&self, inputs: &[i64]) -> Result<Evaluator<'a>, RunFault> {
        let signature = &self.machine.signature;
        arity(signature.inputs.len(), inputs.len())?;
        let mut evaluator = Evaluator::new(self.machine);
        evaluator.set_variables(&self.values);
        evaluator.set_levels(self.level, self.level);
        evaluator.inputs.extend(inputs.iter().map(|&it| (it, it)));
        let breach = match signature.stray_input(inputs) {
            None => evaluator.breach()?,
            stray => stray,
        };
        breach.map_or(Ok(evaluator), |breach| Err(RunFault::Breach(breach)))
    }

    /// Sets the level to any from the current position's credit up. It saturates at the bound.
    pub fn sync_energy(&mut self, level: u64) -> Result<(), RunFault> {
        let needed = self.credit().ok_or(RunFault::NotWinning)?;
        if level < needed {
            return Err(RunFault::TooLow { needed });
        }
        self.level = level.min(self.machine.gauge.bound);
        Ok(())
    }

    /// The least level that wins at the current position.
    pub fn credit(&self) -> Option<u64> {
        self.machine.credit_at(&self.values)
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
        self.level == other.level && self.values == other.values
    }
}

impl Eq for Run<'_> {}

impl Hash for Run<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.level, &self.values).hash(state);
    }
}

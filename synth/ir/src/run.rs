//! The interpreter of a [`Machine`]: the meaning that every back end reproduces.

use std::hash::{Hash, Hasher};

use crate::{Breach, Choice, Counter, EvalError, Expr, InputId, Machine, Outcome, Scope, Variable};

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

impl From<EvalError> for RunFault {
    fn from(_: EvalError) -> Self {
        Self::Faulty("an expression has no value")
    }
}

impl Counter {
    /// What a step of this `energy` adds to the counter, unless that passes 64 bits.
    pub fn change(self, energy: i64) -> Option<i64> {
        match self {
            Self::Battery(_) => Some(energy),
            Self::Lead {
                numerator,
                denominator,
            } => (i128::from(denominator) * i128::from(energy) - i128::from(numerator))
                .try_into()
                .ok(),
        }
    }
}

impl Machine {
    /// The signature's variables, then the memory.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> + Clone {
        self.signature.variables.iter().chain(&self.memory)
    }

    /// The least level that is known to win at `values`, which include the memory.
    pub fn credit_at(&self, values: &[i64]) -> Option<u64> {
        u64::try_from(self.diagram.walk(self.credit, values, &[], 0)).ok()
    }

    fn scope<'a>(&'a self, variables: &'a [i64], inputs: &'a [i64], level: u64) -> Scope<'a> {
        Scope {
            definitions: &self.dynamics.definitions,
            diagram: &self.diagram,
            variables,
            inputs,
            choice: None,
            level,
        }
    }

    /// The first half of a step: tests the inputs' ranges, then the assumptions.
    pub fn admit(&self, values: &[i64], inputs: &[i64], level: u64) -> Result<(), RunFault> {
        arity(self.signature.inputs.len(), inputs.len())?;
        for (id, (input, value)) in std::iter::zip(&self.signature.inputs, inputs).enumerate() {
            if !self.signature.range(input.ty).contains(value) {
                return Err(RunFault::Breach(Breach::Range(InputId(id as u32))));
            }
        }
        let scope = self.scope(values, inputs, level);
        for (goal, assumption) in &self.dynamics.assumptions {
            if scope.eval(assumption)? == 0 {
                return Err(RunFault::Breach(Breach::Assumption(*goal)));
            }
        }
        Ok(())
    }

    /// The second half of a step: writes the values after `choice` to `next`, and returns the
    /// step's energy.
    pub fn apply(
        &self,
        values: &[i64],
        inputs: &[i64],
        level: u64,
        choice: &Choice,
        next: &mut Vec<i64>,
    ) -> Result<i64, RunFault> {
        let scope = Scope {
            choice: Some(choice),
            ..self.scope(values, inputs, level)
        };
        let common = &self.dynamics.every_step;
        let own = (self.dynamics.effects.get(choice.action.index()))
            .ok_or(RunFault::Faulty("an action has no effect"))?;
        let energy = |expr: &Option<Expr>| expr.as_ref().map_or(Ok(0), |expr| scope.eval(expr));
        let energy = energy(&common.energy)?
            .checked_add(energy(&own.energy)?)
            .ok_or(RunFault::Faulty("a step's energy passes 64 bits"))?;

        next.clear();
        next.extend_from_slice(values);
        for (id, expr) in self.dynamics.updates(own) {
            next[id.index()] = scope.eval(expr)?;
        }
        Ok(energy)
    }

    fn within_types(&self, values: &[i64]) -> bool {
        std::iter::zip(self.variables(), values)
            .all(|(variable, value)| self.signature.range(variable.ty).contains(value))
    }
}

fn arity(expected: usize, found: usize) -> Result<(), RunFault> {
    if expected == found {
        Ok(())
    } else {
        Err(RunFault::Arity { expected, found })
    }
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
            level: machine.initial_level,
        }
    }

    /// Starts afresh from values of the signature's variables, with the memory as at the start.
    pub fn resume(machine: &'a Machine, state: &[i64], level: u64) -> Result<Self, RunFault> {
        arity(machine.signature.variables.len(), state.len())?;
        let mut run = Self::new(machine);
        run.values[..state.len()].copy_from_slice(state);
        if !machine.within_types(&run.values) {
            return Err(RunFault::NotWinning);
        }
        run.sync_energy(level)?;
        Ok(run)
    }

    /// Takes one step.
    pub fn step(&mut self, inputs: &[i64]) -> Result<&'a Outcome, RunFault> {
        let machine = self.machine;
        machine.admit(&self.values, inputs, self.level)?;
        let leaf = (machine.diagram).walk(machine.decision, &self.values, inputs, self.level);
        let outcome = usize::try_from(leaf)
            .ok()
            .and_then(|leaf| machine.outcomes.get(leaf))
            .ok_or(RunFault::Faulty("the decision has no outcome"))?;

        let mut next = Vec::new();
        let energy = machine.apply(&self.values, inputs, self.level, &outcome.choice, &mut next)?;
        if !machine.within_types(&next) {
            return Err(RunFault::Faulty("a variable leaves its type"));
        }
        let change = (machine.counter.change(energy))
            .ok_or(RunFault::Faulty("a step's change passes 64 bits"))?;
        let level = (i128::from(self.level) + i128::from(change)).min(machine.bound.into());
        self.level = u64::try_from(level).map_err(|_| RunFault::Faulty("the level runs flat"))?;
        self.values = next;
        Ok(outcome)
    }

    /// Sets the level to any from the current position's credit up. It saturates at the bound.
    pub fn sync_energy(&mut self, level: u64) -> Result<(), RunFault> {
        let needed = self.credit().ok_or(RunFault::NotWinning)?;
        if level < needed {
            return Err(RunFault::TooLow { needed });
        }
        self.level = level.min(self.machine.bound);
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

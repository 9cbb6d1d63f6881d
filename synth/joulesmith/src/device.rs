//! One view of compiled and interpreted controllers.

use std::hash::Hash;

use joulesmith_games::Phase;
use joulesmith_ir::Machine;
use joulesmith_runtime::{Observe, Reflect};

/// A controller that can be simulated: a generated `Controller`, or an [`Interpreter`].
pub trait Device: Clone + Eq + Hash + sealed::Sealed {
    /// The inputs of one step.
    type Inputs;

    #[doc(hidden)]
    fn encode(inputs: Self::Inputs) -> Vec<i64>;
    #[doc(hidden)]
    fn advance(&mut self, inputs: &[i64]) -> Result<(Vec<i64>, Phase), String>;
    #[doc(hidden)]
    fn conclude(&mut self, outcomes: &[i64]) -> Result<(), String>;
    /// `step_anyway`, or `step` if there is no fallback.
    #[doc(hidden)]
    fn advance_anyway(&mut self, inputs: &[i64]) -> Result<(Vec<i64>, Phase, bool), String>;
    #[doc(hidden)]
    fn conclude_anyway(&mut self, outcomes: &[i64]) -> Result<bool, String>;
    #[doc(hidden)]
    fn sync(&mut self, level: u64) -> Result<(), String>;
    #[doc(hidden)]
    fn counter(&self) -> u64;
    #[doc(hidden)]
    fn variables(&self) -> Vec<i64>;
    #[doc(hidden)]
    fn visit_waits(&mut self, visit: &mut dyn FnMut(u32, u32, u32) -> u32);
}

/// A [`Device`] whose spec has outcomes.
pub trait Observer: Device {
    /// The outcomes of one step.
    type Outcomes;

    #[doc(hidden)]
    fn encode_outcomes(outcomes: Self::Outcomes) -> Vec<i64>;
}

impl<C: Reflect + Observe + Eq + Hash> Observer for C {
    type Outcomes = C::Outcomes;

    fn encode_outcomes(outcomes: C::Outcomes) -> Vec<i64> {
        collect(|out| C::write_outcomes(outcomes, out))
    }
}

impl Observer for Interpreter<'_> {
    type Outcomes = Vec<i64>;

    fn encode_outcomes(outcomes: Vec<i64>) -> Vec<i64> {
        outcomes
    }
}

mod sealed {
    #[allow(unnameable_types, reason = "it seals `Device`")]
    pub trait Sealed {}
    impl<C: super::Reflect> Sealed for C {}
    impl Sealed for super::Interpreter<'_> {}
}

const OTHER_INPUTS: &str = "it takes other inputs than the spec has";

/// The numbers of the `action` that a controller has just taken, and its phase.
fn taken<C: Reflect>(controller: &C, action: C::Action) -> (Vec<i64>, Phase) {
    let phase = match controller.phase() {
        joulesmith_runtime::Phase::Attractor => Phase::Attractor,
        _ => Phase::GoodForEnergy,
    };
    (collect(|out| C::write_action(action, out)), phase)
}

fn reason(fault: impl ToString) -> String {
    fault.to_string()
}

fn collect(write: impl FnOnce(&mut dyn FnMut(i64))) -> Vec<i64> {
    let mut values = Vec::new();
    write(&mut |value| values.push(value));
    values
}

impl<C: Reflect + Eq + Hash> Device for C {
    type Inputs = C::Inputs;

    fn encode(inputs: C::Inputs) -> Vec<i64> {
        collect(|out| C::write_inputs(inputs, out))
    }

    fn advance(&mut self, inputs: &[i64]) -> Result<(Vec<i64>, Phase), String> {
        let action = self.step(C::inputs_from(inputs).ok_or(OTHER_INPUTS)?);
        Ok(taken(self, action.map_err(reason)?))
    }

    fn advance_anyway(&mut self, inputs: &[i64]) -> Result<(Vec<i64>, Phase, bool), String> {
        let outside = self.step_outside(C::inputs_from(inputs).ok_or(OTHER_INPUTS)?);
        let ((action, phase), stands) = match outside {
            Some((action, stands)) => (taken(self, action), stands),
            None => (self.advance(inputs)?, true),
        };
        Ok((action, phase, stands))
    }

    fn conclude_anyway(&mut self, outcomes: &[i64]) -> Result<bool, String> {
        (self.observe_outside(outcomes)).map_or_else(|| self.conclude(outcomes).map(|()| true), Ok)
    }

    fn sync(&mut self, level: u64) -> Result<(), String> {
        self.sync_energy(level).map_err(reason)
    }

    fn conclude(&mut self, outcomes: &[i64]) -> Result<(), String> {
        let result = self.observe_values(outcomes);
        (result.ok_or("it takes other outcomes than the spec has")?).map_err(reason)
    }

    fn counter(&self) -> u64 {
        self.energy() + C::SHORTFALL
    }

    fn variables(&self) -> Vec<i64> {
        collect(|out| C::write_state(self.state(), out))
    }

    fn visit_waits(&mut self, visit: &mut dyn FnMut(u32, u32, u32) -> u32) {
        self.each_wait(visit);
    }
}

/// A controller that runs without being compiled, from
/// [`Synthesis::controller`](crate::Synthesis::controller).
///
/// Its inputs are numbers in the spec's order: a boolean is 0 or 1, and a variant is its index. So are
/// its outcomes, which may also follow the inputs in one list.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Interpreter<'m> {
    run: joulesmith_ir::Run<'m>,
}

impl<'m> Interpreter<'m> {
    pub(crate) fn new(machine: &'m Machine) -> Self {
        let run = joulesmith_ir::Run::new(machine);
        Self { run }
    }

    /// The energy counter, less the shortfall of a harvest.
    pub fn energy(&self) -> u64 {
        let shortfall = self.run.machine().shortfall();
        self.run.level().saturating_sub(shortfall)
    }

    /// The action of the step that waits for its outcomes, as in `send(power=2)`.
    pub fn pending(&self) -> Option<String> {
        let (_, choice) = self.run.pending()?;
        Some(self.run.machine().signature.show_choice(choice))
    }

    /// The spec's variables, in order.
    pub fn state(&self) -> &[i64] {
        &self.run.values()[..self.run.machine().signature.variables.len()]
    }
}

impl Device for Interpreter<'_> {
    type Inputs = Vec<i64>;

    fn encode(inputs: Vec<i64>) -> Vec<i64> {
        inputs
    }

    fn advance(&mut self, inputs: &[i64]) -> Result<(Vec<i64>, Phase), String> {
        let decision = self.run.step(inputs).map_err(reason)?;
        Ok((decision.choice.numbers().collect(), decision.phase))
    }

    fn conclude(&mut self, outcomes: &[i64]) -> Result<(), String> {
        self.run.observe(outcomes).map_err(reason)
    }

    fn advance_anyway(&mut self, inputs: &[i64]) -> Result<(Vec<i64>, Phase, bool), String> {
        let taken = match self.run.machine().fallback {
            Some(_) => self.run.step_anyway(inputs),
            None => self.run.step(inputs).map(|decision| (decision, true)),
        };
        let (decision, stands) = taken.map_err(reason)?;
        Ok((decision.choice.numbers().collect(), decision.phase, stands))
    }

    fn conclude_anyway(&mut self, outcomes: &[i64]) -> Result<bool, String> {
        match self.run.machine().fallback {
            Some(_) => self.run.observe_anyway(outcomes).map_err(reason),
            None => self.conclude(outcomes).map(|()| true),
        }
    }

    fn sync(&mut self, level: u64) -> Result<(), String> {
        self.run.sync_energy(level).map_err(reason)
    }

    fn counter(&self) -> u64 {
        self.run.level()
    }

    fn variables(&self) -> Vec<i64> {
        self.state().to_vec()
    }

    fn visit_waits(&mut self, visit: &mut dyn FnMut(u32, u32, u32) -> u32) {
        self.run.each_wait(visit);
    }
}

//! What all generated controllers have in common.

use crate::Fault;

/// What a controller was doing in its last step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Phase {
    /// Gaining or holding energy. A controller reports this before its first step.
    #[default]
    GoodForEnergy,
    /// Forcing the play to a goal.
    Attractor,
}

/// A generated controller, for code that drives any of them.
///
/// ```
/// use joulesmith_runtime::{Controller, Fault};
///
/// fn lowest_level<C: Controller>(mut controller: C, trace: &[C::Inputs]) -> Result<u64, Fault> {
///     let mut lowest = controller.energy();
///     for &inputs in trace {
///         controller.step(inputs)?;
///         lowest = lowest.min(controller.energy());
///     }
///     Ok(lowest)
/// }
/// ```
pub trait Controller: Clone {
    /// What the environment picks at every step.
    type Inputs: Copy;
    /// What the controller picks at every step.
    type Action: Copy;
    /// The spec's variables.
    type State: Copy;

    /// Tells this controller's saved states from those of other specs.
    const FINGERPRINT: u32;

    /// Picks the action for `inputs` and moves on one step.
    ///
    /// # Errors
    ///
    /// An input is out of range or breaks a safety assumption. The controller is then unchanged.
    fn step(&mut self, inputs: Self::Inputs) -> Result<Self::Action, Fault>;

    /// The energy counter.
    fn energy(&self) -> u64;

    /// The phase of the last step.
    fn phase(&self) -> Phase;

    /// The spec's variables.
    fn state(&self) -> Self::State;

    /// Sets the counter to a measured level, which saturates at the counter's bound.
    ///
    /// # Errors
    ///
    /// The level is too low to win from here. The controller is then unchanged.
    fn sync_energy(&mut self, level: u64) -> Result<(), Fault>;
}

/// A controller's values as numbers, for simulators. Firmware that does not call it pays nothing.
///
/// Values come in the spec's order. A boolean is 0 or 1, and a variant is its index.
pub trait Reflect: Controller {
    /// The spec's name.
    const NAME: &'static str;

    /// What its counter holds above [`Controller::energy`], for a harvest that may be late.
    #[doc(hidden)]
    const SHORTFALL: u64 = 0;

    /// The inputs with these values, if there is one for each input and its Rust type holds it.
    fn inputs_from(values: &[i64]) -> Option<Self::Inputs>;

    /// Passes each input to `out`.
    fn write_inputs(inputs: Self::Inputs, out: &mut dyn FnMut(i64));

    /// Passes the action's index to `out`, then each of its params.
    fn write_action(action: Self::Action, out: &mut dyn FnMut(i64));

    /// Passes each variable to `out`.
    fn write_state(state: Self::State, out: &mut dyn FnMut(i64));

    /// Passes the priority, the patience and the count of each of the shield's waits to `visit`, which
    /// returns the new count. The controller wins whatever they are.
    #[doc(hidden)]
    fn each_wait(&mut self, _visit: &mut dyn FnMut(u32, u32, u32) -> u32) {}

    /// Calls [`Observe::observe`], if the controller has outcomes and these are values for them.
    #[doc(hidden)]
    fn observe_values(&mut self, _values: &[i64]) -> Option<Result<(), Fault>> {
        None
    }

    /// Calls `step_anyway`, if the controller has a fallback.
    #[doc(hidden)]
    fn step_outside(&mut self, _inputs: Self::Inputs) -> Option<(Self::Action, bool)> {
        None
    }

    /// Calls `observe_anyway`, if the controller has that and these are values for its outcomes.
    #[doc(hidden)]
    fn observe_outside(&mut self, _values: &[i64]) -> Option<bool> {
        None
    }
}

/// A generated controller whose spec has outcomes. Each step ends with a call of `observe`.
pub trait Observe: Controller {
    /// What the environment picks after the action.
    type Outcomes: Copy;

    /// Ends the step with its `outcomes`.
    ///
    /// # Errors
    ///
    /// No step waits for them, or they are out of range or break a safety assumption. The controller
    /// is then unchanged.
    fn observe(&mut self, outcomes: Self::Outcomes) -> Result<(), Fault>;

    /// The action of the step that waits for its outcomes, if one does.
    fn pending(&self) -> Option<Self::Action>;

    /// Passes each outcome to `out` as a number.
    #[doc(hidden)]
    fn write_outcomes(outcomes: Self::Outcomes, out: &mut dyn FnMut(i64));
}

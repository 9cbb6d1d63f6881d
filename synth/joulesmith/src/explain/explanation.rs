//! Why no controller exists, as data.

use joulesmith_ir::GoalId;

use crate::context::Context;
use crate::trace::Trace;

/// The kind of failure: the first of these that applies.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The battery is large enough, but starts too empty.
    #[non_exhaustive]
    InitialTooLow {
        /// The least initial level that wins.
        needed: u64,
    },
    /// A larger battery wins.
    #[non_exhaustive]
    CapacityTooSmall {
        /// The least capacity that wins. The spec's initial level is kept if any capacity wins
        /// with it.
        needed: u64,
        /// The least initial level at that capacity.
        initial_credit: u64,
    },
    /// The goals can be met, but energy drains at any capacity.
    Drain,
    /// The goals cannot be met even with free energy.
    Goals,
}

/// A goal of the spec.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Goal {
    /// Its place among the spec's goals: the assumptions, then the guarantees.
    pub index: usize,
    /// Its name, or else its text.
    pub name: String,
}

impl Goal {
    pub(super) fn new(context: &Context, id: GoalId) -> Self {
        let index = id.index();
        let name = context.engine.signature().goals[index].name.clone();
        Self { index, name }
    }
}

/// A liveness assumption on which the design relies for energy.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deadline {
    /// The assumption.
    pub assumption: Goal,
    /// Its `whenever`, as the spec would write it.
    pub whenever: String,
    /// Its `eventually`, as the spec would write it.
    pub eventually: String,
    /// The longest `within`, up to 64, with which the spec is realizable.
    pub within: u32,
}

/// What rules out an action.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// This part of its `when` is false.
    When(String),
    /// It would break this guarantee.
    Guarantee(Goal),
}

/// Why an action is not allowed at a dead end.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Obstacle {
    /// The action, with its params if the reason depends on them.
    pub action: String,
    /// How many other values of those params have the same reason.
    pub others: u64,
    /// What rules it out.
    pub reason: Reason,
}

/// How the losing run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The last step takes the battery below zero.
    Flat,
    /// In the last step no action is allowed.
    Stuck,
    /// The steps from `from` on, counted from 0, repeat for ever and lose energy each time.
    #[non_exhaustive]
    Drains {
        /// The loop's first step.
        from: usize,
        /// The energy lost in each round.
        loss: u128,
    },
    /// The steps from `from` on, counted from 0, repeat for ever without meeting the goals.
    #[non_exhaustive]
    Starves {
        /// The loop's first step.
        from: usize,
    },
    /// The run is too long to show to its end.
    Unfinished,
}

/// Why a problem is unrealizable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation<'p> {
    pub(super) context: &'p Context,
    /// The kind of failure.
    pub cause: Cause,
    /// Guarantees that cannot be kept together on this battery, though without any one of them the
    /// rest can. It is empty if the device fails with no guarantee at all, and `None` for a game
    /// without named guarantees.
    pub conflict: Option<Vec<Goal>>,
    /// For [`Cause::Goals`], such a set with free energy.
    pub conflict_with_free_energy: Option<Vec<Goal>>,
    /// Liveness assumptions that would make the spec realizable if they had a deadline.
    pub deadlines: Vec<Deadline>,
    /// The environment's spoiling strategy against the controller's best try.
    pub trace: Trace,
    /// How that run ends.
    pub ending: Ending,
    /// What rules out each action, if the run of a spec in model form ends [stuck](Ending::Stuck).
    pub obstacles: Vec<Obstacle>,
}

impl<'p> Explanation<'p> {
    /// One that has found nothing but its cause and its run.
    pub(super) fn new(context: &'p Context, cause: Cause, trace: Trace, ending: Ending) -> Self {
        Self {
            context,
            cause,
            conflict: None,
            conflict_with_free_energy: None,
            deadlines: Vec::new(),
            trace,
            ending,
            obstacles: Vec::new(),
        }
    }
}

//! A controller in the form that is checked and then printed.

use joulesmith_games::{Capacity, Phase};

use crate::{
    Choice, Definitions, Diagram, Effect, Expr, GoalId, NodeId, Signature, Variable, VariableId,
};

/// How a controller follows its device from step to step.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dynamics {
    /// Lists and named expressions.
    pub definitions: Definitions,
    /// What the inputs must keep, in the order to test it. None reads the action.
    pub assumptions: Vec<(GoalId, Expr)>,
    /// What applies whatever the action, the updates of the memory included.
    pub every_step: Effect,
    /// One for each action. Its `set` entries replace those of `every_step`; energies add up.
    pub effects: Vec<Effect>,
}

impl Dynamics {
    /// The `set` entries that apply in a step whose action has the effect `own`.
    pub fn updates<'a>(&'a self, own: &'a Effect) -> impl Iterator<Item = &'a (VariableId, Expr)> {
        let replaced = |id: VariableId| own.set.iter().any(|entry| entry.0 == id);
        let common = self.every_step.set.iter();
        common
            .filter(move |entry| !replaced(entry.0))
            .chain(&own.set)
    }
}

/// What a leaf of the decision stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Outcome {
    /// The action to return.
    pub choice: Choice,
    /// The phase to report.
    pub phase: Phase,
}

/// What the counter measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Counter {
    /// The level of a battery of this capacity.
    Battery(Capacity),
    /// The lead over an average of `numerator / denominator` a step: a step's change is
    /// `denominator * energy - numerator`.
    Lead {
        /// The average's numerator.
        numerator: i64,
        /// The average's denominator, above 0.
        denominator: i64,
    },
}

/// A complete controller.
///
/// A step checks the inputs' ranges and then the assumptions, walks the decision, adds the change
/// to the counter up to its bound, and sets all variables at once. From every state that the
/// controller can reach, no expression fails and every value stays within its type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Machine {
    /// The names and types.
    pub signature: Signature,
    /// Hidden variables, numbered on from the signature's.
    pub memory: Vec<Variable>,
    /// How variables and energy change.
    pub dynamics: Dynamics,
    /// The nodes of the decision, of the credits, and of every lookup.
    pub diagram: Diagram,
    /// The root whose leaves index `outcomes`.
    pub decision: NodeId,
    /// What the decision can come to.
    pub outcomes: Vec<Outcome>,
    /// The root, over variables and memory alone, whose leaves are least winning levels. It is
    /// negative for all values, within their types, that are not known to win.
    pub credit: NodeId,
    /// What the counter measures.
    pub counter: Counter,
    /// The counter's highest value.
    pub bound: u64,
    /// The least level that wins at the start.
    pub initial_credit: u64,
    /// The level at which a new controller starts, from `initial_credit` to `bound`.
    pub initial_level: u64,
}

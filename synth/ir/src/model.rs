//! A spec that has been read and checked.

use joulesmith_games::{Game, StateId};
use joulesmith_source::Span;

use crate::{Definitions, Effect, Expr, Signature};

/// The forms of a goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GoalKind {
    /// At every step.
    Always(Expr),
    /// Each trigger has a response in that step or later.
    Response {
        /// The `whenever`.
        trigger: Expr,
        /// The `eventually`.
        response: Expr,
        /// The most steps that the response may come after the trigger.
        within: Option<u32>,
    },
    /// At least once.
    Eventually(Expr),
    /// Again and again.
    InfinitelyOften(Expr),
    /// From some step on, always.
    EventuallyAlways(Expr),
    /// The response again and again, if the trigger is.
    Fairness {
        /// The `if_infinitely_often`.
        trigger: Expr,
        /// The `infinitely_often`.
        response: Expr,
    },
}

impl GoalKind {
    /// The expression that triggers the goal, if it has one, and the one that it asks for.
    pub fn parts(&self) -> (Option<&Expr>, &Expr) {
        match self {
            Self::Always(wanted)
            | Self::Eventually(wanted)
            | Self::InfinitelyOften(wanted)
            | Self::EventuallyAlways(wanted) => (None, wanted),
            Self::Response {
                trigger, response, ..
            }
            | Self::Fairness { trigger, response } => (Some(trigger), response),
        }
    }
}

/// A goal of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Goal {
    /// What it asks.
    pub kind: GoalKind,
    /// Where it was written.
    pub span: Span,
}

/// When an action is allowed, and what it does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// Its `when`.
    pub when: Option<Expr>,
    /// Its `energy` and `set`.
    pub effect: Effect,
    /// Where its name was written.
    pub span: Span,
}

/// A spec in model form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    /// The names and types.
    pub signature: Signature,
    /// Lists and named expressions.
    pub definitions: Definitions,
    /// What applies whatever the action.
    pub every_step: Effect,
    /// One for each of the signature's actions.
    pub rules: Vec<Rule>,
    /// One for each of the signature's goals.
    pub goals: Vec<Goal>,
}

/// A game given state by state: a spec in graph form, or a PGSolver file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    /// The spec's name.
    pub name: String,
    /// The unit of energy.
    pub unit: Option<String>,
    /// The game, with states in file order, or by rising id for a PGSolver file.
    pub game: Game,
    /// Where plays start.
    pub start: StateId,
    /// What the states are called.
    pub names: StateNames,
    /// For each edge, its label. Empty if no edge has one.
    pub labels: Vec<Option<String>>,
}

/// What the states of a [`Graph`] are called.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StateNames {
    /// By the names of a graph-form spec.
    Words(Vec<String>),
    /// By the vertex ids of a PGSolver file.
    Numbers(Vec<u64>),
}

impl StateNames {
    /// The name of `state`.
    pub fn of(&self, state: StateId) -> String {
        match self {
            Self::Words(words) => words[state.index()].clone(),
            Self::Numbers(numbers) => numbers[state.index()].to_string(),
        }
    }
}

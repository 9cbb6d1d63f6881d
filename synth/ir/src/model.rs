//! A spec that has been read and checked.

use joulesmith_games::{Game, StateId};

use crate::formula::truth;
use crate::{
    Definitions, Duty, Effect, Goal, GoalId, GoalKind, Rule, Signature, System, Variable, goal,
};

/// A spec in model form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    /// The names and types.
    pub signature: Signature,
    /// How long a step takes, if the spec says so in whole nanoseconds. Only messages use it.
    pub period: Option<std::time::Duration>,
    /// A hidden variable for each `prev`, numbered on from the signature's. `every_step` sets them.
    pub memory: Vec<Variable>,
    /// Lists and named expressions.
    pub definitions: Definitions,
    /// What applies whatever the action.
    pub every_step: Effect,
    /// One for each of the signature's actions.
    pub rules: Vec<Rule>,
    /// One for each of the signature's goals.
    pub goals: Vec<Goal>,
}

impl Model {
    /// What its steps mean.
    pub fn lower(&self) -> System {
        let mut system = System {
            past: self.memory.len(),
            definitions: self.definitions.clone(),
            every_step: self.every_step.clone(),
            rules: self.rules.clone(),
            ..System::new(self.signature.clone(), self.memory.clone())
        };
        goal::lower(&self.goals, &mut system);
        system
    }

    /// Makes a goal ask for something else. It keeps its id and its name.
    pub fn replace(&mut self, goal: GoalId, kind: GoalKind) {
        self.signature.goals[goal.index()].liveness = kind.duty() != Duty::Enforced;
        self.goals[goal.index()].kind = kind;
    }

    /// The model in which these goals ask for nothing.
    pub fn without(&self, goals: impl IntoIterator<Item = GoalId>) -> Self {
        let mut model = self.clone();
        for goal in goals {
            model.replace(goal, GoalKind::Always(truth(true)));
        }
        model
    }
}

/// A game given state by state: a spec in graph form, or a PGSolver file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    /// The spec's name.
    pub name: String,
    /// The unit of energy.
    pub unit: Option<String>,
    /// The least level that the battery may have.
    pub minimum: u64,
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

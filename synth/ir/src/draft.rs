//! A controller as formulas and decision diagrams, before it is given machine types.

use joulesmith_games::{Capacity, Phase, Priority};

use crate::{Choice, DecisionId, Diagram, Expr, GoalId, NodeId, System, VariableId};

/// What a leaf of the decision stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decision {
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

impl Counter {
    /// Its least value on a device whose battery must stay at `minimum` or above.
    pub fn floor(self, minimum: u64) -> u64 {
        match self {
            Self::Battery(_) => minimum,
            Self::Lead { .. } => 0,
        }
    }

    /// The most that it can hold, if it has a limit.
    pub fn ceiling(self) -> Option<u64> {
        match self {
            Self::Battery(capacity) => capacity.limit(),
            Self::Lead { .. } => None,
        }
    }

    /// The numerator and the denominator of the average that it leads. A battery's is 0.
    pub fn average(self) -> [i64; 2] {
        match self {
            Self::Battery(_) => [0, 1],
            Self::Lead {
                numerator,
                denominator,
            } => [numerator, denominator],
        }
    }

    /// The energy of a step that adds `change`.
    pub fn energy(self, change: i64) -> i64 {
        let [numerator, denominator] = self.average().map(i128::from);
        ((i128::from(change) + numerator) / denominator) as i64
    }

    /// What a step of this `energy` adds to the counter.
    pub fn wide_change(self, energy: i64) -> i128 {
        let [numerator, denominator] = self.average().map(i128::from);
        denominator * i128::from(energy) - numerator
    }

    /// The same, unless it passes 64 bits.
    pub fn change(self, energy: i64) -> Option<i64> {
        self.wide_change(energy).try_into().ok()
    }
}

/// The levels that a controller works with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gauge {
    /// What the counter measures.
    pub counter: Counter,
    /// The counter's highest value.
    pub bound: u64,
    /// The least level that wins at the start.
    pub initial_credit: u64,
    /// The level at which a new controller starts, from `initial_credit` to `bound`.
    pub initial_level: u64,
    /// Whether its credits may be too high. They then say nothing of values that are no position, but
    /// for those with the memory of the start, or if it has a fallback. It still wins from the true ones.
    pub is_rough: bool,
}

/// What grants or refuses a wish. Its tables are diagrams in a draft, and functions in a machine.
///
/// A wish is granted if it is allowed, leaves at least the next position's credit, and is tolerated
/// by every [`Wait`] that has reached `patience`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shield<T> {
    /// Whether the firmware may make wishes.
    pub open: bool,
    /// The value at which a wait is overdue, and saturates.
    pub patience: u32,
    /// One for each odd priority that a step can have.
    pub waits: Vec<Wait<T>>,
}

/// A counter of the steps that had an odd priority since one had a smaller even one.
///
/// When it is overdue it tolerates a step of a smaller priority. It also tolerates one that leaves
/// the next position's spare level and does not raise the rank, which a step of its own priority
/// must lower.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wait<T> {
    /// The odd priority.
    pub priority: Priority,
    /// The extra memory that holds the count.
    pub variable: VariableId,
    /// Without them it tolerates only smaller priorities.
    pub ranks: Option<Ranks<T>>,
}

/// Two functions of the position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ranks<T> {
    /// How often the strategy can still see the odd priority before a smaller one.
    pub rank: T,
    /// The level from which that holds, or a negative number if it holds from none.
    pub spare: T,
}

/// What `step_anyway` picks from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fallback {
    /// So many of the first decisions are all the choices, in file order.
    pub choices: usize,
    /// The one that is taken if none is safe.
    pub decision: DecisionId,
}

/// The values from which a controller knows whether it wins. Each holds all of the later ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Coverage {
    /// All that its calls can lead to.
    #[default]
    Whole,
    /// All that `resume` can lead to.
    Resumed,
    /// What it leads to from variables that some run has.
    Revisited,
    /// What runs reach.
    Reached,
}

/// How a controller's state is saved.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Saving {
    /// A hash of what the state means.
    pub fingerprint: u32,
    /// A hash of the winning positions and their credits. With the same one, a saved state wins.
    pub region: u32,
    /// The same for those that runs reach, which is all that some controllers know.
    pub reached_region: u32,
    /// The counts that follow the memory, each with the variable that holds it, if this controller
    /// has one. Which there are depends on the spec's goals alone.
    pub slots: Vec<Option<VariableId>>,
    /// What a controller that saved in format 1 was like, if one could be made for this spec.
    pub format_1: Option<Format1>,
}

/// What is needed to read a saved state of format 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format1 {
    /// Its fingerprint, which covers its strategy.
    pub fingerprint: u32,
    /// Its counter's highest value.
    pub bound: u64,
}

/// How closely a controller follows its manners or its reward. Each takes smaller tables than the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Conduct {
    /// It follows them, behind a shield if need be.
    #[default]
    Wishful,
    /// It follows them unless the solver's strategy serves a liveness goal, and so needs no shield.
    Dutiful,
    /// It plays the solver's strategy.
    Plain,
}

/// What a controller gave up to fit its tables into a budget.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Concession {
    /// It may do what it would have done with so much less on its counter.
    pub lateness: u64,
    /// Its credits may be too high by so much, but not at the start.
    pub roughness: u64,
    /// What is left of its manners or its reward.
    pub conduct: Conduct,
    /// About how much less it earns a step than with no budget, if there is a reward.
    pub reward: Option<f64>,
}

/// A root of the diagram that tells people what a controller does. Nothing that runs reads this.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    /// The goals whose turn it describes, or none if it holds when it is no goal's turn.
    pub goals: Vec<GoalId>,
    /// Its root.
    pub root: NodeId,
    /// A leaf's remainder by this is the index of a decision. A negative leaf passes the turn on.
    pub modulus: i64,
}

impl Section {
    /// The section that holds when it is no goal's turn.
    pub fn last(root: NodeId) -> Self {
        Self {
            goals: Vec::new(),
            root,
            modulus: i64::MAX,
        }
    }

    /// The decision that `leaf` stands for, unless it passes the turn on.
    pub fn decision(&self, leaf: i64) -> Option<DecisionId> {
        (leaf >= 0).then(|| DecisionId((leaf % self.modulus) as u32))
    }
}

/// A complete controller, as an engine writes it down.
#[derive(Clone, Debug)]
pub struct Draft {
    /// How variables and energy change.
    pub system: System,
    /// So many of the last pieces of memory are *extra*. They are no part of the position, and
    /// the controller wins whatever their values.
    pub extra_memory: usize,
    /// The nodes of the decision, of the credits, and of every lookup.
    pub diagram: Diagram,
    /// The root whose leaves index `decisions`.
    pub decision: NodeId,
    /// What it can decide.
    pub decisions: Vec<Decision>,
    /// The root, over variables and memory alone, whose leaves are least winning levels. It is
    /// negative for all values, within their types, that are not known to win.
    pub credit: NodeId,
    /// Its levels.
    pub gauge: Gauge,
    /// The index of a decision that it would rather take. It needs a shield.
    pub wish: Option<Expr>,
    /// Whether the wish stands in for the decision. It then needs none.
    pub wish_decides: bool,
    /// What it does while nothing is overdue.
    pub sections: Vec<Section>,
    /// What grants wishes, if there are any.
    pub shield: Option<Shield<NodeId>>,
    /// What it does when the world breaks an assumption.
    pub fallback: Option<Fallback>,
    /// How its state is saved.
    pub saving: Saving,
}

//! A controller as formulas and decision diagrams, before it is given machine types.

use joulesmith_games::{Capacity, Phase};

use crate::{Choice, Diagram, NodeId, System};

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
}

/// A complete controller, as an engine writes it down.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Draft {
    /// How variables and energy change.
    pub system: System,
    /// The nodes of the decision, of the credits, and of every lookup.
    pub diagram: Diagram,
    /// The root whose leaves index `outcomes`.
    pub decision: NodeId,
    /// What the decision can come to.
    pub outcomes: Vec<Outcome>,
    /// The root, over variables and memory alone, whose leaves are least winning levels. It is
    /// negative for all values, within their types, that are not known to win.
    pub credit: NodeId,
    /// Its levels.
    pub gauge: Gauge,
}

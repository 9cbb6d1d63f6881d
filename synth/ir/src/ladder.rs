//! A wish that spends more as the gauge shows more.

use crate::{Choice, Diagram, NodeId, VariableId};

/// The unit of [`Thresholds::surprise`].
pub const QUARTERS: i64 = 4;

/// Policies from the thriftiest up, of which a score picks one.
#[derive(Clone, Debug)]
pub struct Ladder {
    /// Its leaves index `choices`.
    pub diagram: Diagram,
    /// The root of each policy.
    pub rungs: Vec<NodeId>,
    /// What they can come to.
    pub choices: Vec<Choice>,
    /// Which is taken.
    pub thresholds: Thresholds,
}

/// The score is the battery's level, and what the clocks and the last step's harvest add to that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Thresholds {
    /// The least score for each rung but the first, in rising order.
    pub scores: Vec<i64>,
    /// What each clock adds.
    pub lifts: Vec<Lift>,
    /// The weight of what the gauge has shown above the counted income since the last step, in [`QUARTERS`].
    pub surprise: i64,
}

/// What a variable that only tells the time adds to the score.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lift {
    /// The variable.
    pub clock: VariableId,
    /// So many of its values, from the lowest up, share an amount.
    pub width: i64,
    /// The amounts.
    pub amounts: Vec<i64>,
}

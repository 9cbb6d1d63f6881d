//! The ranking of safe moves, which each engine evaluates in its own way.
//!
//! Of the moves that earn the most, a goal that is owed keeps those that leave it nearest to being
//! served. [`Thrift`] picks among what is left. Where goals want different moves, the highest [`Class`]
//! wins, and within it the oldest goal.

use crate::Urge;

/// A reason to like a move less. The least value is liked best.
#[derive(Clone, Copy)]
pub enum Thrift {
    /// Whether it needs more than the credit. Waiting that costs more than it brings the device
    /// nearer to safety ends on an empty battery.
    EatsSpare,
    /// What it costs with the worst outcomes.
    WorstCost,
    /// What it costs with the best.
    BestCost,
    /// Whether a goal names its action.
    IsNamed,
}

impl Thrift {
    /// Each settles the ties of the one before. The order of the file settles the rest.
    pub const ORDER: [Self; 4] = [
        Self::EatsSpare,
        Self::WorstCost,
        Self::BestCost,
        Self::IsNamed,
    ];
}

/// Whose claim goes first, from the last to the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Class {
    Standing,
    /// A request that takes further steps.
    UnderWay,
    /// The same for one that has been asked for since the start.
    Founding,
    /// A request that is served in this step.
    Served,
}

impl Class {
    pub const ALL: [Self; 4] = [Self::Standing, Self::UnderWay, Self::Founding, Self::Served];

    pub fn of(urge: Urge, is_served: bool) -> Self {
        match urge {
            Urge::Standing => Self::Standing,
            _ if is_served => Self::Served,
            Urge::Founding => Self::Founding,
            Urge::Request => Self::UnderWay,
        }
    }
}

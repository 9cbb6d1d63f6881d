//! Counts how a run serves each goal.

use joulesmith_ir::{Duty, Mark, Side};

use crate::brief::Brief;

/// How a run served one goal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GoalTally {
    /// The goal's name, or else its text.
    pub name: String,
    /// Whether it is an assumption rather than a guarantee.
    pub assumed: bool,
    /// The steps at which what it asks for held.
    pub met: usize,
    /// The most steps in a row for which it was owed and not met.
    pub longest_wait: usize,
}

/// One goal during a run.
pub(super) struct Watch {
    pub(super) tally: GoalTally,
    pub(super) duty: Duty,
    /// The steps for which it has been owed.
    pub(super) wait: usize,
}

impl Watch {
    pub(super) fn all(brief: &Brief) -> Vec<Self> {
        let goals = brief.engine.signature().goals.iter().enumerate();
        goals
            .map(|(index, goal)| {
                let unwritten = if goal.liveness {
                    Duty::Recurring
                } else {
                    Duty::Enforced
                };
                let duty = brief
                    .engine
                    .system()
                    .map_or(unwritten, |it| it.watches[index].duty);
                let tally = GoalTally {
                    name: goal.name.clone(),
                    assumed: goal.side == Side::Assume,
                    met: 0,
                    longest_wait: 0,
                };
                Self {
                    tally,
                    duty,
                    wait: 0,
                }
            })
            .collect()
    }

    pub(super) fn record(&mut self, mark: Mark) {
        let done = self.duty == Duty::Once && self.tally.met > 0;
        if mark.met {
            self.tally.met += 1;
            self.wait = 0;
        } else if !done && (self.wait > 0 || mark.triggered != Some(false)) {
            self.wait += 1;
            self.tally.longest_wait = self.tally.longest_wait.max(self.wait);
        }
    }
}

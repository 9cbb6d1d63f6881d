//! Counts how a run serves each goal.

use joulesmith_ir::{GoalKind, Mark, Side};

use crate::Problem;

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

/// When a goal is owed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Duty {
    /// A safety goal: the rules of the game see to it.
    Enforced,
    /// Until it has been met.
    Once,
    /// After each trigger, or always if it has none.
    Recurring,
    /// At every step from some point on.
    Lasting,
}

/// One goal during a run.
pub(super) struct Watch {
    pub(super) tally: GoalTally,
    pub(super) duty: Duty,
    /// The steps for which it has been owed.
    pub(super) wait: usize,
}

impl Watch {
    pub(super) fn all(problem: &Problem) -> Vec<Self> {
        let goals = problem.world().signature().goals.iter().enumerate();
        goals
            .map(|(index, goal)| {
                let duty = match problem.model().map(|model| &model.goals[index].kind) {
                    _ if !goal.liveness => Duty::Enforced,
                    Some(GoalKind::Eventually(_)) => Duty::Once,
                    Some(GoalKind::EventuallyAlways(_)) => Duty::Lasting,
                    _ => Duty::Recurring,
                };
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

//! Counts how a run serves each goal.

use joulesmith_ir::{Duty, GoalKind, Mark, Side};

use crate::context::Context;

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
    /// The requests that were served, and the steps that they waited in all.
    served: usize,
    waited: usize,
}

impl GoalTally {
    /// The mean wait of the requests that were served, if any was.
    ///
    /// A request opens when the goal comes to be owed, and later triggers join it. One that is
    /// served in its own step waited 0.
    pub fn mean_wait(&self) -> Option<f64> {
        (self.served > 0).then(|| self.waited as f64 / self.served as f64)
    }
}

/// One goal during a run.
pub(super) struct Watch {
    pub(super) tally: GoalTally,
    pub(super) duty: Duty,
    /// Whether it is of a kind that is never waited for, though it has a trigger.
    holds: bool,
    /// The steps for which it has been owed.
    pub(super) wait: usize,
}

impl Watch {
    pub(super) fn all(context: &Context) -> Vec<Self> {
        let goals = context.engine.signature().goals.iter().enumerate();
        let watches = goals.map(|(index, goal)| {
            let duty = match context.engine.system() {
                Some(system) => system.watches[index].duty,
                None if goal.liveness => Duty::Recurring,
                None => Duty::Enforced,
            };
            let tally = GoalTally {
                name: goal.name.clone(),
                assumed: goal.side == Side::Assume,
                met: 0,
                longest_wait: 0,
                served: 0,
                waited: 0,
            };
            let kind = context.model.as_ref().map(|model| &model.goals[index].kind);
            Self {
                holds: matches!(kind, Some(GoalKind::Hold { .. })),
                tally,
                duty,
                wait: 0,
            }
        });
        watches.collect()
    }

    /// Whether it asks for one event, which has come.
    pub(super) fn is_done(&self) -> bool {
        self.duty == Duty::Once && self.tally.met > 0
    }

    pub(super) fn record(&mut self, mark: Mark) {
        let done = self.is_done();
        if self.holds {
            self.tally.met += usize::from(mark.met);
        } else if mark.met {
            // A goal that is reached and kept is not asked for anew at each step.
            let kept = done || self.duty == Duty::Lasting && self.tally.met > 0;
            if self.wait > 0 || !kept && mark.triggered != Some(false) {
                self.tally.served += 1;
                self.tally.waited += self.wait;
            }
            self.tally.met += 1;
            self.wait = 0;
        } else if !done && leaves_owed(mark, self.wait > 0) {
            self.wait += 1;
            self.tally.longest_wait = self.tally.longest_wait.max(self.wait);
        }
    }
}

/// Whether a goal is owed after a step with this `mark`.
pub(super) fn leaves_owed(mark: Mark, was_owed: bool) -> bool {
    !mark.met && (was_owed || mark.triggered != Some(false))
}

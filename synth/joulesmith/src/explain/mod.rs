//! Why no controller exists, as data. Its wording is in its `Display`.

mod cause;
mod conflict;
mod deadline;
mod duel;
mod wording;

use joulesmith_ir::GoalId;
use joulesmith_source::Diagnostic;

use crate::{Error, Format, Problem, Trace};

/// A failed synthesis looks for conflicts and deadlines only up to this many edges, since each
/// takes several solves.
const QUICK_EDGES: usize = 100_000;

/// The kind of failure: the first of these that applies.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The battery is large enough, but starts too empty.
    #[non_exhaustive]
    InitialTooLow {
        /// The least initial level that wins.
        needed: u64,
    },
    /// A larger battery wins.
    #[non_exhaustive]
    CapacityTooSmall {
        /// The least capacity that wins. The spec's initial level is kept if any capacity wins
        /// with it.
        needed: u64,
        /// The least initial level at that capacity.
        initial_credit: u64,
    },
    /// The goals can be met, but energy drains at any capacity.
    Drain,
    /// The goals cannot be met even with free energy.
    Goals,
}

/// A goal of the spec.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Goal {
    /// Its place among the spec's goals: the assumptions, then the guarantees.
    pub index: usize,
    /// Its name, or else its text.
    pub name: String,
}

/// A liveness assumption on which the design relies for energy.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deadline {
    /// The assumption.
    pub assumption: Goal,
    /// Its `whenever`, as the spec would write it.
    pub whenever: String,
    /// Its `eventually`, as the spec would write it.
    pub eventually: String,
    /// The longest `within`, up to 64, with which the spec is realizable.
    pub within: u32,
}

/// How the losing run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The last step takes the battery below zero.
    Flat,
    /// In the last step no action is allowed.
    Stuck,
    /// The steps from `from` on, counted from 0, repeat for ever and lose energy each time.
    #[non_exhaustive]
    Drains {
        /// The loop's first step.
        from: usize,
        /// The energy lost in each round.
        loss: u128,
    },
    /// The steps from `from` on, counted from 0, repeat for ever without meeting the goals.
    #[non_exhaustive]
    Starves {
        /// The loop's first step.
        from: usize,
    },
    /// The run is too long to show to its end.
    Unfinished,
}

/// Why a problem is unrealizable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation<'p> {
    problem: &'p Problem,
    /// The kind of failure.
    pub cause: Cause,
    /// Guarantees that cannot be kept together on this battery, though without any one of them the
    /// rest can. It is empty if the device fails with no guarantee at all, and `None` for a game
    /// without named guarantees.
    pub conflict: Option<Vec<Goal>>,
    /// For [`Cause::Goals`], such a set with free energy.
    pub conflict_with_free_energy: Option<Vec<Goal>>,
    /// Liveness assumptions that would make the spec realizable if they had a deadline.
    pub deadlines: Vec<Deadline>,
    /// The environment's spoiling strategy against the controller's best try.
    pub trace: Trace,
    /// How that run ends.
    pub ending: Ending,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    Quick,
    Full,
}

impl Problem {
    /// Why no controller exists, or `None` if one does.
    pub fn explain(&self) -> Result<Option<Explanation<'_>>, Error> {
        let verdict = self.solve()?;
        if verdict.is_realizable() {
            return Ok(None);
        }
        self.explanation(verdict.initial_credit(), Depth::Full)
            .map(Some)
    }

    fn explanation(&self, credit: Option<u64>, depth: Depth) -> Result<Explanation<'_>, Error> {
        self.check_cases()?;
        let cause = cause::find(self, credit)?;
        let (trace, ending) = duel::play(self, &cause)?;
        let mut explanation = Explanation {
            problem: self,
            cause,
            conflict: None,
            conflict_with_free_energy: None,
            deadlines: Vec::new(),
            trace,
            ending,
        };
        if let Some(model) = self
            .model()
            .filter(|_| depth == Depth::Full || self.game().edge_count() <= QUICK_EDGES)
        {
            let mut suspects = conflict::guarantees(model);
            if explanation.cause == Cause::Goals {
                suspects = conflict::minimize(self, model, suspects, conflict::Energy::Free)?;
                explanation.conflict_with_free_energy = Some(self.goals(&suspects));
            } else {
                explanation.deadlines = deadline::find(self, model)?;
            }
            suspects = conflict::minimize(self, model, suspects, conflict::Energy::Real)?;
            explanation.conflict = Some(self.goals(&suspects));
        }
        Ok(explanation)
    }

    fn goal(&self, id: GoalId) -> Goal {
        Goal {
            index: id.index(),
            name: self.world().signature().goals[id.index()].name.clone(),
        }
    }

    fn goals(&self, ids: &[GoalId]) -> Vec<Goal> {
        ids.iter().map(|&id| self.goal(id)).collect()
    }

    /// The short form of the explanation, for a start that needs `credit`.
    pub(crate) fn refusal(&self, credit: Option<u64>) -> Error {
        // Who solves benchmark games wants the verdict at once, and the verdict must not hang on
        // an explanation that passes a limit.
        let wanted = self.format == Format::Yaml && self.game().edge_count() <= 20 * QUICK_EDGES;
        let diagnostic = match wanted.then(|| self.explanation(credit, Depth::Quick)) {
            Some(Ok(explanation)) => explanation.summary(),
            _ => Diagnostic::error(format!("`{}` is unrealizable", self.name())),
        };
        Error::unrealizable(
            &self.source,
            diagnostic.note("`joulesmith explain` shows a run in which the controller loses"),
        )
    }
}

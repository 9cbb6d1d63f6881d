//! Whether a problem has a controller, and from which level.

use joulesmith_games::Solution;

use crate::{Error, Problem};

/// The answer of [`Problem::solve`].
#[derive(Debug)]
pub struct Verdict<'p> {
    problem: &'p Problem,
    solution: Solution,
}

impl Problem {
    /// Decides whether a controller exists, without building one.
    pub fn solve(&self) -> Result<Verdict<'_>, Error> {
        Ok(Verdict {
            problem: self,
            solution: joulesmith_games::solve(self.game(), self.capacity)?,
        })
    }
}

impl Verdict<'_> {
    /// Whether a controller wins, from the initial level if one was given.
    pub fn is_realizable(&self) -> bool {
        self.problem.affords(self.initial_credit())
    }

    /// The least level that wins at the start, whatever initial level was given.
    pub fn initial_credit(&self) -> Option<u64> {
        self.solution.credit(self.problem.start())
    }

    /// Each state's name and least winning level, for graph form and PGSolver files.
    pub fn credits(&self) -> Option<impl Iterator<Item = (String, Option<u64>)>> {
        let graph = self.problem.graph()?;
        Some(
            graph
                .game
                .states()
                .map(|state| (graph.names.of(state), self.solution.credit(state))),
        )
    }

    /// The credits of all states of [`Problem::game`].
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The short form of the explanation, if the problem is unrealizable.
    pub fn refusal(&self) -> Option<Error> {
        (!self.is_realizable()).then(|| self.problem.refusal(self.initial_credit()))
    }
}

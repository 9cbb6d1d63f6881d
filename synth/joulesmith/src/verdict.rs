//! Whether a problem has a controller, and from which level.

use std::fmt;

use joulesmith_explicit::Levels;
use joulesmith_games::Solution;
use joulesmith_ir::Listing;

use crate::brief::Brief;
use crate::error::Error;
use crate::explain;

/// The answer of [`Problem::solve`](crate::Problem::solve).
pub struct Verdict<'p> {
    brief: &'p Brief,
    world: &'p dyn Listing,
    levels: Levels,
}

impl<'p> Verdict<'p> {
    pub(crate) fn new(brief: &'p Brief, world: &'p dyn Listing) -> Result<Self, Error> {
        let levels = Levels::new(world.game(), brief.battery.capacity, world.minimum())?;
        Ok(Self {
            brief,
            world,
            levels,
        })
    }

    /// Whether a controller wins, from the initial level if one was given.
    pub fn is_realizable(&self) -> bool {
        self.brief.affords(self.initial_credit())
    }

    /// The least level that wins at the start, whatever initial level was given.
    pub fn initial_credit(&self) -> Option<u64> {
        self.levels.credit(self.world.start())
    }

    /// Each state's name and least winning level, for graph form and PGSolver files.
    pub fn credits(&self) -> Option<impl Iterator<Item = (String, Option<u64>)>> {
        let graph = self.world.graph()?;
        Some(
            graph
                .game
                .states()
                .map(|state| (graph.names.of(state), self.levels.credit(state))),
        )
    }

    /// The credits of all states of [`Problem::game`](crate::Problem::game). They count from the
    /// [minimum](crate::Problem::minimum).
    pub fn solution(&self) -> &Solution {
        &self.levels.solution
    }

    /// The short form of the explanation, if the problem is unrealizable.
    pub fn refusal(&self) -> Option<Error> {
        (!self.is_realizable()).then(|| explain::refusal(self.brief, self.initial_credit()))
    }
}

impl fmt::Debug for Verdict<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Verdict")
            .field("problem", self.brief)
            .field("solution", &self.levels.solution)
            .finish()
    }
}

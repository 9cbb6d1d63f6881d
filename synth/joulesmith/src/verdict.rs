//! Whether a problem has a controller, and from which level.

use std::fmt;
use std::sync::OnceLock;

use joulesmith_explicit::Levels;
use joulesmith_games::Solution;
use joulesmith_ir::{EngineKind, Listing};

use crate::context::Context;
use crate::error::Error;
use crate::explain;
use crate::listed::Listed;

/// The answer of [`Problem::solve`](crate::Problem::solve).
pub struct Verdict<'p> {
    context: &'p Context,
    listed: &'p Listed,
    credit: Option<u64>,
    levels: OnceLock<Levels>,
}

fn levels(context: &Context, listing: &dyn Listing) -> Result<Levels, Error> {
    let capacity = context.battery.capacity;
    Ok(Levels::new(listing.game(), capacity, listing.minimum())?)
}

impl<'p> Verdict<'p> {
    pub(crate) fn new(context: &'p Context, listed: &'p Listed) -> Result<Self, Error> {
        let (engine, known) = (&context.engine, OnceLock::new());
        let credit = if engine.kind() == EngineKind::Explicit && !context.is_overdrawn(&**engine) {
            let listing = listed.get(context)?.listing();
            let levels = levels(context, listing)?;
            known.get_or_init(|| levels).credit(listing.start())
        } else {
            context.credit(&**engine)?
        };
        Ok(Self {
            context,
            listed,
            credit,
            levels: known,
        })
    }

    /// Whether a controller wins, from the initial level if one was given.
    pub fn is_realizable(&self) -> bool {
        self.context.affords(self.initial_credit())
    }

    /// The least level that wins at the start, whatever initial level was given.
    pub fn initial_credit(&self) -> Option<u64> {
        self.credit
    }

    /// Each state's name and least winning level, for graph form and PGSolver files.
    pub fn credits(&self) -> Option<impl Iterator<Item = (String, Option<u64>)>> {
        let levels = self.levels.get()?;
        let graph = self.listed.expect(self.context).listing().graph()?;
        let states = graph.game.states();
        Some(states.map(|state| (graph.names.of(state), levels.credit(state))))
    }

    /// The credits of all states of [`Problem::game`](crate::Problem::game). They count from the
    /// [minimum](crate::Problem::minimum).
    ///
    /// # Panics
    ///
    /// If [`Problem::list_states`](crate::Problem::list_states) fails.
    pub fn solution(&self) -> &Solution {
        let solve = || {
            levels(self.context, self.listed.expect(self.context).listing())
                .expect("a capacity bounds every level")
        };
        &self.levels.get_or_init(solve).solution
    }

    /// The short form of the explanation, if the problem is unrealizable.
    pub fn refusal(&self) -> Option<Error> {
        (!self.is_realizable()).then(|| explain::refusal(self.context, self.initial_credit()))
    }
}

impl fmt::Debug for Verdict<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Verdict")
            .field("problem", self.context)
            .field("initial_credit", &self.credit)
            .finish()
    }
}

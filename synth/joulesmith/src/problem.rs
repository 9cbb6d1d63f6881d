//! The front door: an input that has been read, and everything that can be asked of it.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use joulesmith_explicit::Explicit;
use joulesmith_games::mean_payoff::Ratio;
use joulesmith_games::sizing::Sizing;
use joulesmith_games::{Capacity, Game, StateId};
use joulesmith_ir::{Engine, EngineKind, Graph, Listing};
use joulesmith_source::Source;

use crate::context::Context;
use crate::convert::{self, Target};
use crate::error::{Error, render_all};
use crate::explain::{self, Explanation};
use crate::format::Format;
use crate::listed::Listed;
use crate::mean_payoff::{self, MeanPayoff};
use crate::options::Options;
use crate::synthesis::Synthesis;
use crate::verdict::Verdict;
use crate::warn;

/// A device, or a bare game, ready to be solved. [`Loader`](crate::Loader) reads one with options.
pub struct Problem {
    pub(crate) context: Context,
    pub(crate) format: Format,
    pub(crate) listed: Listed,
    pub(crate) tables: Vec<PathBuf>,
    /// How it was read, and from where, to read it again with a change.
    pub(crate) loader: crate::Loader,
    pub(crate) path: PathBuf,
}

impl Problem {
    /// The spec's name.
    pub fn name(&self) -> &str {
        &self.context.name
    }

    /// The format in which it was written.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The battery's capacity.
    pub fn capacity(&self) -> Capacity {
        self.context.battery.capacity
    }

    /// The initial level, if one was given.
    pub fn initial(&self) -> Option<u64> {
        self.context.battery.initial
    }

    /// The level from which those of the game count: the minimum, and a harvest's shortfall.
    #[doc(hidden)]
    pub fn floor(&self) -> u64 {
        match self.engine_kind() {
            EngineKind::Explicit => self.listing().minimum(),
            _ => self.engine().signature().minimum,
        }
    }

    /// The least level that the battery may have. Every level and capacity includes it.
    pub fn minimum(&self) -> u64 {
        let harvest = self.context.harvest.as_ref();
        self.floor() - harvest.map_or(0, |harvested| harvested.income.shortfall)
    }

    /// The engine that solves it.
    pub fn engine_kind(&self) -> EngineKind {
        self.engine().kind()
    }

    /// Lists the game, if the engine has not. After that, the calls that need it cannot panic.
    pub fn list_states(&self) -> Result<(), Error> {
        self.listed.get(&self.context).map(drop)
    }

    /// An amount of energy with the spec's unit, as in `9 J`.
    pub fn amount(&self, amount: impl fmt::Display) -> String {
        self.context.amount(amount)
    }

    /// The sentence to put under a table of levels, if they count a multiple such as `100 mJ`.
    #[doc(hidden)]
    pub fn unit_note(&self) -> Option<String> {
        crate::trace::unit_note(self.context.unit.as_deref())
    }

    /// The game behind the problem, for use with `joulesmith-games`. Its levels count from the
    /// [minimum](Self::minimum), and from the [shortfall](crate::Promise::shortfall) of a harvest.
    ///
    /// # Panics
    ///
    /// If [`list_states`](Self::list_states) fails.
    pub fn game(&self) -> &Game {
        self.listing().game()
    }

    /// The state of [`game`](Self::game) at which plays start.
    ///
    /// # Panics
    ///
    /// If [`list_states`](Self::list_states) fails.
    pub fn start(&self) -> StateId {
        self.listing().start()
    }

    /// Decides whether a controller exists, without building one.
    pub fn solve(&self) -> Result<Verdict<'_>, Error> {
        Verdict::new(&self.context, &self.listed)
    }

    /// Builds and checks a controller. If there is none, the error says why in a few lines, and
    /// [`explain`](Self::explain) says more.
    pub fn synthesize(&self) -> Result<Synthesis<'_>, Error> {
        self.synthesize_with(&Options::new())
    }

    /// Like [`synthesize`](Self::synthesize), with options.
    pub fn synthesize_with(&self, options: &Options) -> Result<Synthesis<'_>, Error> {
        match (Synthesis::new(self, options)?, options.mean_payoff) {
            (Ok(synthesis), _) => Ok(synthesis),
            (Err(credit), None) => Err(explain::refusal(&self.context, credit)),
            (Err(_), Some(average)) => {
                let listing = self.listed.get(&self.context)?.listing();
                Err(mean_payoff::refusal(&self.context, listing, average)?)
            }
        }
    }

    /// Why no controller exists, or `None` if one does.
    pub fn explain(&self) -> Result<Option<Explanation<'_>>, Error> {
        explain::explain(&self.context)
    }

    /// Names that are never used, actions that are never allowed, goals that never trigger, and
    /// liveness assumptions that no environment can keep or that a controller can win by blocking.
    /// Each is a message with excerpts of the spec.
    ///
    /// ```
    /// let problem = joulesmith::Problem::from_yaml("
    ///     inputs: {link: bool}
    ///     actions: {sleep: , upload: {when: link}}
    ///     assume: [{name: the link is back, infinitely_often: link and not link}]
    ///     guarantee: [{infinitely_often: upload}]
    /// ")?;
    /// assert!(problem.solve()?.is_realizable());
    /// assert!(problem.warnings()[0].contains("no environment can keep the assumption `the link is back`"));
    /// # Ok::<(), joulesmith::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<String> {
        warn::warnings(&self.context, None)
    }

    /// The least capacity that wins, and the least initial level at each capacity above it. The
    /// problem's own capacity and initial level play no part.
    pub fn size(&self) -> Result<Sizing, Error> {
        match &self.context.harvest {
            Some(harvested) if let Some(known) = &harvested.sizing => Ok(known.clone()),
            Some(harvested) => self.size_under(&harvested.harvest.weather),
            None => (self.engine().size()).map_err(|error| self.context.error(error)),
        }
    }

    /// The exact mean-payoff parity value. The capacity plays no part.
    pub fn mean_payoff(&self) -> Result<MeanPayoff, Error> {
        mean_payoff::values(self.averaged()?.listing())
    }

    /// Whether a controller with finite memory keeps an average of `average` a step. The value
    /// itself may take infinite memory; any average below it does not.
    pub fn keeps_average(&self, average: Ratio) -> Result<bool, Error> {
        mean_payoff::is_kept(&**self.averaged()?, average)
    }

    /// Builds and checks a controller that meets the goals and keeps an average of `average` a
    /// step. Its counter measures its lead over that average, not a battery.
    pub fn synthesize_mean_payoff(&self, average: Ratio) -> Result<Synthesis<'_>, Error> {
        self.synthesize_with(&Options::new().mean_payoff(average))
    }

    /// The game in another format. Its states have the same credits there, less the minimum
    /// if the format has no place for that.
    ///
    /// # Panics
    ///
    /// If [`list_states`](Self::list_states) fails.
    pub fn convert(&self, target: Target) -> String {
        let game = match target {
            Target::Dot => self.whole_game(),
            _ => self.listed.expect(&self.context).clone(),
        };
        convert::write(&game, self.context.battery, target)
    }

    /// Winners and moves in PGSolver's solution format, with the vertex ids of
    /// [`convert`](Self::convert). A move that depends on the level is left out.
    pub fn solution_file(&self) -> Result<String, Error> {
        convert::solution_file(self.listed.get(&self.context)?, self.capacity())
    }

    /// The game with the spec's words on its states and edges.
    #[doc(hidden)]
    pub fn drawing(&self) -> Graph {
        convert::drawing(self.listed.expect(&self.context)).into_owned()
    }

    /// The listed game with every value of every input.
    #[doc(hidden)]
    pub fn whole_game(&self) -> Arc<Explicit> {
        self.listed.whole(&self.context)
    }

    #[doc(hidden)]
    pub fn engine(&self) -> &dyn Engine {
        &*self.context.engine
    }

    #[doc(hidden)]
    pub fn source(&self) -> &Source {
        &self.context.source
    }

    /// The files that its tables were read from.
    #[doc(hidden)]
    pub fn table_files(&self) -> &[PathBuf] {
        &self.tables
    }

    /// Those of the [`warnings`](Self::warnings) that reading alone has found.
    #[doc(hidden)]
    pub fn reading_warnings(&self) -> Vec<String> {
        render_all(&self.context.warnings, self.source())
    }

    /// The game to take averages of.
    fn averaged(&self) -> Result<&Arc<Explicit>, Error> {
        match &self.context.harvest {
            Some(harvested) => Err(self.context.error(harvested.has_no_average())),
            None => self.listed.get(&self.context),
        }
    }

    fn listing(&self) -> &dyn Listing {
        self.listed.expect(&self.context).listing()
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.context.fmt(f)
    }
}

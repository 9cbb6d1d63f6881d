//! Picks the engine for a model. It goes by sizes and by counted work, never by the clock.
//!
//! A short try at listing comes first. After that both engines work in turns, and the first to finish
//! wins. A few wide variables suit listing, and many narrow ones suit diagrams, so the likelier engine gets
//! the longer turns. An engine that passes its limits leaves the problem to the other.

mod controller;
mod race;

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use joulesmith_explicit::{Explicit, explore};
use joulesmith_games::Capacity;
use joulesmith_ir::{Effort, Engine, EngineKind, Faults, System};
use joulesmith_source::{Diagnostic, Kind, Limits};
use joulesmith_symbolic::Symbolic;

pub(crate) use controller::{Maker, controller, for_rewards};
use race::{Lister, Race, Task};

/// A model is wide if all but so many of its variables and inputs have so few values together.
const WIDE: usize = 4;
const FEW_VALUES: u64 = 64;

/// The work of the first try at listing: a few hundredths of a second's.
const HEAD_START: u64 = 1 << 19;
/// Diagrams that have lost after this much work, about a tenth of a second's, did not lose by chance.
const FAIR_TRY: u64 = 1 << 20;
/// Each edge of a spec with hundreds of variables is slow to list, and the full limits would take it
/// many minutes to pass. So for a spec whose states are past counting, the edges times the variables that
/// a step sets stay below this.
const LAST_RESORT: u64 = 1 << 30;

/// What a problem is loaded for.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Battery(Capacity),
    Sizing,
}

/// An engine that has done its first task.
#[derive(Clone)]
pub(crate) enum Built {
    Explicit(Arc<Explicit>),
    /// The same, where both the model's shape and a try at diagrams say that it suits listing.
    Suited(Arc<Explicit>),
    Symbolic(Arc<Symbolic>),
}

impl Built {
    pub(crate) fn engine(&self) -> Arc<dyn Engine> {
        match self {
            Self::Explicit(engine) | Self::Suited(engine) => engine.clone(),
            Self::Symbolic(engine) => engine.clone(),
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Engines {
    pub(crate) asked: Option<EngineKind>,
    pub(crate) limits: Limits,
    pub(crate) on_states: Option<Arc<dyn Fn(u64) + Send + Sync>>,
    pub(crate) on_nodes: Option<Arc<dyn Fn(u64) + Send + Sync>>,
}

// A `Problem` holds these, and users pass it to `catch_unwind`. No answer depends on a callback's state.
impl UnwindSafe for Engines {}
impl RefUnwindSafe for Engines {}

impl Engines {
    /// Whoever sets a limit on listing expects a refusal past it.
    fn forced(&self) -> Option<EngineKind> {
        let (own, usual) = (self.limits, Limits::default());
        let lists =
            (own.states, own.edges, own.inputs) != (usual.states, usual.edges, usual.inputs);
        self.asked.or(lists.then_some(EngineKind::Explicit))
    }

    fn report_states(&self, states: u64) {
        self.on_states.iter().for_each(|report| report(states));
    }

    /// The engine that answers questions about `system`.
    pub(crate) fn pick(&self, system: System, purpose: Purpose) -> Result<Built, Diagnostic> {
        let forced = self.forced();
        let is_unbounded = matches!(purpose, Purpose::Battery(Capacity::Unbounded));
        if forced.map_or(is_unbounded, |kind| kind == EngineKind::Explicit) {
            let why = forced.map_or("the battery has no capacity", |_| "it was asked for");
            return Ok(Built::Explicit(listed(self.list(system)?, why)));
        }
        let (states, is_wide) = (Effort::at_most(&system).states, is_wide(&system));
        let mut limits = self.limits;
        if states == i64::MAX as u64 {
            let most = LAST_RESORT / (4 + system.every_step.set.len() as u64);
            (limits.edges, limits.inputs) = (limits.edges.min(most), limits.inputs.min(most));
        }
        let task = match purpose {
            Purpose::Battery(_) => Task::Verdict,
            Purpose::Sizing => Task::Sizing,
        };
        let mut lister = Lister::new(self, limits, system.clone(), task);
        if forced.is_none()
            && let Some(game) = lister.try_within(HEAD_START)?
        {
            return Ok(Built::Explicit(listed(game, "the game is small")));
        }
        let race = Race::new(lister);
        // The listing's work, in eighths of the diagrams'.
        let eighths = match states <= limits.states {
            _ if is_wide => 12,
            true => 4,
            false => 1,
        };
        if forced.is_none() {
            race.allow(move |work| HEAD_START + work * eighths / 8);
        }
        let solve = |engine: Symbolic| {
            match purpose {
                Purpose::Battery(capacity) => drop(engine.credits(capacity.into())?),
                Purpose::Sizing => drop(engine.size()?),
            }
            let why = forced.map(|_| "it was asked for");
            let why = why.unwrap_or("it was done before the game was listed");
            log::info!("solved the game with the symbolic engine, since {why}");
            Ok(Built::Symbolic(Arc::new(engine)))
        };
        let refusal = match race.diagrams(system).and_then(solve) {
            Err(error) if error.kind == Kind::Limit && forced.is_none() => error,
            built => return built,
        };
        let is_suited = is_wide && race.rival_work() > FAIR_TRY;
        let (finished, why) = (race.finish(u64::MAX), "diagrams did not finish first");
        match finished.map(|game| game.expect("a listing with no bound on its work ends")) {
            Ok(game) if is_suited => Ok(Built::Suited(listed(game, why))),
            Ok(game) => Ok(Built::Explicit(listed(game, why))),
            Err(error) if error.kind != Kind::Limit || error.message == refusal.message => {
                Err(error)
            }
            Err(error) => {
                let cause = format!("the symbolic engine gave up too: {}", refusal.message);
                let words = [cause].into_iter().chain(refusal.notes).chain(refusal.help);
                Err(error.note(Vec::from_iter(words).join("\n")))
            }
        }
    }

    pub(crate) fn list(&self, system: System) -> Result<Arc<Explicit>, Diagnostic> {
        let report = |states| self.report_states(states);
        let listing = explore(system, &self.limits, Faults::Report, &report)?;
        Ok(Arc::new(Explicit::of_model(listing, self.limits)))
    }
}

/// Logs that `game` was picked, and `why`.
fn listed(game: Arc<Explicit>, why: &str) -> Arc<Explicit> {
    let Effort { states, edges, .. } = game.effort();
    log::info!("listed {states} states and {edges} edges with the explicit engine, since {why}");
    game
}

fn is_wide(system: &System) -> bool {
    let signature = &system.signature;
    let variables = system.variables().map(|variable| variable.ty);
    let types = variables.chain(signature.inputs.iter().map(|input| input.ty));
    let mut counts = Vec::from_iter(types.map(|ty| signature.value_count(ty)));
    counts.sort_unstable();
    let narrow = counts.into_iter().rev().skip(WIDE);
    narrow.fold(1, u64::saturating_mul) <= FEW_VALUES
}

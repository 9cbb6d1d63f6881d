//! Picks the engine that makes a controller. It need not be the one that gave the verdict.
//!
//! A listed game gives the better controller, so it is preferred while that costs little time.

use std::sync::Arc;

use joulesmith_games::Capacity;
use joulesmith_ir::{Answer, Counter, Effort, Engine, EngineKind, Objective, Request, System};
use joulesmith_source::{Diagnostic, Kind, Limit};

use super::race::{Lister, Race, Task};
use crate::problem::Problem;

/// The work that a listed game's controller may always take: about a seventh of a second's.
const HEAD_START: u64 = 1 << 21;
/// The same where diagrams would do much worse, or cannot be used: about half a minute's.
const LONG_WAIT: u64 = 1 << 29;
/// Solving is at most about this part of making a controller on diagrams.
const PARTS_OF_A_CONTROLLER: u64 = 4;

/// The engine that makes a controller.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Maker {
    pub(crate) kind: EngineKind,
    /// Whether its model counts some inputs as their worst case.
    pub(crate) is_at_worst: bool,
}

/// Why a listed game gets the head start that it does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reason {
    /// It may not be listed, or has too many states to try.
    NoListing,
    NoDiagrams,
    /// Only a listed game has the best reward, and rounds its tables.
    BetterController,
    SlowDiagrams,
    /// Nothing speaks for either engine, so they race unless the game is small.
    Open,
}

impl Reason {
    /// What the log says of a game that was listed within its head start.
    fn wording(self) -> &'static str {
        match self {
            Self::NoListing | Self::Open => "the game is small",
            Self::NoDiagrams => "diagrams cannot be used",
            Self::BetterController => "only it has the best reward and rounds its tables",
            Self::SlowDiagrams => "diagrams have been slower",
        }
    }
}

/// One model, and the ways to its controller.
struct Ways<'a> {
    problem: &'a Problem,
    request: &'a Request<'a>,
    system: System,
    /// Whether the problem's own engine works on this model. Otherwise that has pinned some inputs.
    is_own: bool,
}

type Made = Result<(Answer, EngineKind), Diagnostic>;

/// A controller that tells all values of the inputs apart, or else one that counts some as their worst case.
pub(crate) fn controller(
    problem: &Problem,
    request: &Request,
) -> Result<(Answer, Maker), Diagnostic> {
    let context = &problem.context;
    let by = |is_at_worst| move |(answer, kind)| (answer, Maker { kind, is_at_worst });
    for ways in Ways::each(problem, request) {
        match ways.controller() {
            Err(error) if error.kind == Kind::Limit && !ways.is_own => {}
            made => return made.map(by(ways.is_own && context.exact.is_some())),
        }
    }
    make(&*context.engine, request).map(by(false))
}

/// The engine that knows most about the reward of that controller.
pub(crate) fn for_rewards(
    problem: &Problem,
    request: &Request,
) -> Result<Arc<dyn Engine>, Diagnostic> {
    if let Some(ways) = Ways::each(problem, request).next()
        && let Some(game) = ways.lister().try_within(ways.head_start())?
    {
        return Ok(game);
    }
    Ok(problem.context.engine.clone())
}

fn make(engine: &dyn Engine, request: &Request) -> Made {
    Ok((engine.controller(request)?, engine.kind()))
}

impl<'a> Ways<'a> {
    /// Those of the model as it was written, if that differs, and then those of the problem's own.
    fn each(problem: &'a Problem, request: &'a Request) -> impl Iterator<Item = Self> {
        let context = &problem.context;
        let exact = (context.exact.iter()).map(|exact| (exact.system.clone(), false));
        let own = context.lowered().map(|system| (system, true));
        exact.chain(own).map(move |(system, is_own)| Self {
            problem,
            request,
            system,
            is_own,
        })
    }

    fn controller(&self) -> Made {
        let (mut lister, reason) = (self.lister(), self.reason());
        let make_listed = |game: &dyn Engine, why: &str| {
            log::info!("picked the explicit engine for the controller, since {why}");
            make(game, self.request)
        };
        if reason != Reason::NoListing
            && let Some(game) = lister.try_within(self.head_start())?
        {
            return make_listed(&*game, reason.wording());
        }
        let race = Race::new(lister);
        let refusal = match (reason != Reason::NoDiagrams).then(|| self.by_diagrams(&race)) {
            Some(Err(error)) if error.kind == Kind::Limit && self.may_list() => Some(error),
            Some(made) => return made,
            None => None,
        };
        let too_many = || Diagnostic::limit(Limit::Inputs, "the inputs have too many values");
        match (race.finish(self.longest_wait()), refusal) {
            (Ok(Some(game)), _) => make_listed(&*game, "diagrams took longer than it should"),
            (_, Some(error)) | (Err(error), None) => Err(error),
            (Ok(None), None) => Err(too_many()),
        }
    }

    fn by_diagrams(&self, race: &Race) -> Made {
        let (context, most) = (&self.problem.context, self.longest_wait());
        let is_open = self.reason() == Reason::Open;
        log::info!(
            "turned to the symbolic engine for the controller, since listing is ruled out or slow"
        );
        if self.is_own && !self.is_listed() && !is_open {
            return make(&*context.engine, self.request);
        }
        // The problem's own diagrams have done work that depends on what it was asked before.
        let allow = |parts: u64| {
            if is_open {
                race.allow(move |work| most.min(HEAD_START / 2 + work * parts * 3 / 2));
            }
        };
        allow(PARTS_OF_A_CONTROLLER);
        let engine = race.diagrams(self.system.clone())?;
        drop(engine.credits(Objective::All(self.request.counter))?);
        log::info!("solved the game on diagrams");
        allow(1);
        make(&engine, self.request)
    }

    fn lister(&self) -> Lister {
        let context = &self.problem.context;
        let has_fallback = self.request.preferences.fallback.is_some();
        let task = Task::Controller { has_fallback };
        let mut lister = Lister::new(&context.engines, context.limits, self.system.clone(), task);
        if self.is_own && self.is_listed() {
            lister.set(self.problem.listed.expect(context).clone());
        }
        lister
    }

    fn reason(&self) -> Reason {
        let (context, request) = (&self.problem.context, self.request);
        let is_bounded = matches!(request.counter, Counter::Battery(Capacity::Bounded(_)));
        let is_keen = !request.preferences.rewards.is_empty() || request.max_table_bytes.is_some();
        let is_vast = Effort::at_most(&self.system).states > context.limits.states;
        match context.engines.forced() {
            Some(EngineKind::Symbolic) => Reason::NoListing,
            forced if forced.is_some() || !is_bounded => Reason::NoDiagrams,
            _ if is_vast && !self.is_listed() => Reason::NoListing,
            _ if is_keen => Reason::BetterController,
            _ if context.suits_listing => Reason::SlowDiagrams,
            _ => Reason::Open,
        }
    }

    /// The work that a listed game's controller may take without diagrams being tried.
    fn head_start(&self) -> u64 {
        match self.reason() {
            Reason::NoListing => 0,
            Reason::Open => HEAD_START,
            Reason::BetterController if !self.is_listed() => LONG_WAIT,
            _ => self.longest_wait(),
        }
    }

    /// A model that has a smaller one to stand in for it is not waited for long.
    fn longest_wait(&self) -> u64 {
        if self.is_own { u64::MAX } else { LONG_WAIT }
    }

    /// Whether the verdict came from a listed game.
    fn is_listed(&self) -> bool {
        self.problem.context.engine.kind() == EngineKind::Explicit
    }

    fn may_list(&self) -> bool {
        self.problem.context.engines.forced() != Some(EngineKind::Symbolic)
    }
}

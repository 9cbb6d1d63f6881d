//! Picks the engine that makes a controller. It need not be the one that gave the verdict.
//!
//! A listed game gives the better controller, so it is preferred while that costs little time.

use std::sync::Arc;

use joulesmith_games::Capacity;
use joulesmith_ir::{
    Answer, Counter, Effort, Engine, EngineKind, Faults, Objective, Request, System,
};
use joulesmith_source::{Diagnostic, Kind, Limit};
use joulesmith_symbolic::Symbolic;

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

/// One model, and the ways to its controller.
struct Ways<'a> {
    problem: &'a Problem,
    request: &'a Request<'a>,
    system: System,
    /// Whether the problem's own engine works on this model. Otherwise that has pinned some inputs.
    is_own: bool,
}

/// A controller that tells all values of the inputs apart, or else one that counts some as their worst case.
pub(crate) fn controller(
    problem: &Problem,
    request: &Request,
) -> Result<(Answer, Maker), Diagnostic> {
    let context = &problem.context;
    let by = |is_at_worst| move |(answer, kind)| (answer, Maker { kind, is_at_worst });
    if let Some(exact) = Ways::of_exact(problem, request) {
        match exact.controller() {
            Err(error) if error.kind == Kind::Limit => {}
            made => return made.map(by(false)),
        }
    }
    let made = match Ways::of_own(problem, request) {
        Some(own) => own.controller(),
        None => make(&*context.engine, request),
    };
    made.map(by(context.exact.is_some()))
}

/// The engine that knows most about the reward of that controller.
pub(crate) fn for_rewards(
    problem: &Problem,
    request: &Request,
) -> Result<Arc<dyn Engine>, Diagnostic> {
    if let Some(ways) = Ways::of_exact(problem, request).or_else(|| Ways::of_own(problem, request))
        && let Some(game) = ways.lister().try_within(ways.head_start())?
    {
        return Ok(game);
    }
    Ok(problem.context.engine.clone())
}

fn make(engine: &dyn Engine, request: &Request) -> Result<(Answer, EngineKind), Diagnostic> {
    Ok((engine.controller(request)?, engine.kind()))
}

impl<'a> Ways<'a> {
    fn of_exact(problem: &'a Problem, request: &'a Request) -> Option<Self> {
        let system = problem.context.exact.as_ref()?.system.clone();
        Some(Self {
            problem,
            request,
            system,
            is_own: false,
        })
    }

    fn of_own(problem: &'a Problem, request: &'a Request) -> Option<Self> {
        let system = problem.context.lowered()?;
        Some(Self {
            problem,
            request,
            system,
            is_own: true,
        })
    }

    fn controller(&self) -> Result<(Answer, EngineKind), Diagnostic> {
        let (mut lister, head_start) = (self.lister(), self.head_start());
        if head_start > 0
            && let Some(game) = lister.try_within(head_start)?
        {
            let why = match head_start {
                HEAD_START => "the game is small",
                _ => "diagrams cannot be used, would do worse, or have been slower",
            };
            log::info!("picked the explicit engine for the controller, since {why}");
            return make(&*game, self.request);
        }
        let race = Race::new(lister);
        let refusal = match self
            .may_use_diagrams()
            .then(|| self.by_diagrams(&race, head_start))
        {
            Some(Err(error)) if error.kind == Kind::Limit && self.may_list() => Some(error),
            Some(made) => return made,
            None => None,
        };
        let too_many = || Diagnostic::limit(Limit::Inputs, "the inputs have too many values");
        match (race.finish(self.longest_wait()), refusal) {
            (Ok(Some(game)), _) => {
                log::info!(
                    "picked the explicit engine for the controller, since diagrams took longer than it should"
                );
                make(&*game, self.request)
            }
            (_, Some(error)) | (Err(error), None) => Err(error),
            (Ok(None), None) => Err(too_many()),
        }
    }

    fn by_diagrams(
        &self,
        race: &Race,
        head_start: u64,
    ) -> Result<(Answer, EngineKind), Diagnostic> {
        let (context, most) = (&self.problem.context, self.longest_wait());
        let is_close = head_start == HEAD_START;
        log::info!(
            "turned to the symbolic engine for the controller, since listing is ruled out or slow"
        );
        if self.is_own && !self.is_listed() && !is_close {
            return make(&*context.engine, self.request);
        }
        // The problem's own diagrams have done work that depends on what it was asked before.
        let allow = |parts: u64| {
            if is_close {
                race.allow(move |work| most.min(HEAD_START / 2 + work * parts * 3 / 2));
            }
        };
        allow(PARTS_OF_A_CONTROLLER);
        let engine = Symbolic::new(
            self.system.clone(),
            &context.limits,
            Faults::Report,
            Some(race.progress()),
        )?;
        drop(engine.credits(Objective::All(self.request.counter))?);
        log::info!("solved the game on diagrams");
        allow(1);
        make(&engine, self.request)
    }

    fn lister(&self) -> Lister {
        let (context, has_fallback) = (
            &self.problem.context,
            self.request.preferences.fallback.is_some(),
        );
        let task = Task::Controller { has_fallback };
        let mut lister = Lister::new(&context.engines, context.limits, self.system.clone(), task);
        if self.is_own && self.is_listed() {
            lister.set(self.problem.listed.expect(context).clone());
        }
        lister
    }

    /// The work that a listed game's controller may take without diagrams being tried.
    fn head_start(&self) -> u64 {
        let (context, request) = (&self.problem.context, self.request);
        // Only a listed game has the best reward, and rounds its tables.
        let is_keen = !request.preferences.rewards.is_empty() || request.max_table_bytes.is_some();
        let is_vast = Effort::at_most(&self.system).states > context.limits.states;
        match self.is_listed() {
            _ if !self.may_list() => 0,
            _ if !self.may_use_diagrams() => self.longest_wait(),
            true if is_keen || context.suits_listing => self.longest_wait(),
            false if is_vast => 0,
            _ if is_keen => LONG_WAIT,
            _ => HEAD_START,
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

    fn may_use_diagrams(&self) -> bool {
        let is_bounded = matches!(self.request.counter, Counter::Battery(Capacity::Bounded(_)));
        (self.problem.context.engines.forced())
            .map_or(is_bounded, |kind| kind == EngineKind::Symbolic)
    }
}

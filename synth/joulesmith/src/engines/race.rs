//! Lets the two engines work in turns on one thread, until one is done.
//!
//! Diagrams report their work as they go, and each report lets a listing catch up. All work is counted in
//! branches of diagrams that take about as long. The rates come from `bench/run choice`.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use joulesmith_explicit::{Explicit, Search};
use joulesmith_ir::{Faults, Side, System, Transitions};
use joulesmith_source::{Diagnostic, Kind, Limits};
use joulesmith_symbolic::{Symbolic, Usage};

use super::Engines;

/// Four units of a search's effort take this much work, and one more for each variable that a step sets.
const WORK_PER_4_EFFORT: u64 = 5;
/// Making a controller takes this much for each move, and the second for each liveness guarantee.
const WORK_PER_MOVE: u64 = 56;
const WORK_PER_MOVE_AND_GOAL: u64 = 40;
/// Listing a game is about this part of sizing it, and at most this part of making its controller.
const PARTS_OF_SIZING: u64 = 4;
const PARTS_OF_A_CONTROLLER: u64 = 8;

/// What a game is listed for.
#[derive(Clone, Copy)]
pub(super) enum Task {
    Verdict,
    Sizing,
    Controller { has_fallback: bool },
}

/// A game that is listed a part at a time.
pub(super) struct Lister {
    engines: Engines,
    limits: Limits,
    system: System,
    task: Task,
    search: Option<Search>,
    /// The game, with the work that the task takes on it once it is listed.
    result: Option<Result<(Arc<Explicit>, u64), Diagnostic>>,
}

impl Lister {
    pub(super) fn new(engines: &Engines, limits: Limits, system: System, task: Task) -> Self {
        Self {
            engines: engines.clone(),
            limits,
            system,
            task,
            search: None,
            result: None,
        }
    }

    /// Takes a game that is listed already.
    pub(super) fn set(&mut self, game: Arc<Explicit>) {
        let work = match self.task {
            Task::Verdict | Task::Sizing => 0,
            Task::Controller { has_fallback } => {
                let goals = game.signature().liveness_goals(Side::Guarantee).len() as u64;
                let each = WORK_PER_MOVE + WORK_PER_MOVE_AND_GOAL * goals;
                game.controller_moves(has_fallback).saturating_mul(each)
            }
        };
        self.result = Some(Ok((game, work)));
    }

    /// The game, if the task can be done on it with so much `work` in all.
    pub(super) fn within(&mut self, work: u64) -> Result<Option<Arc<Explicit>>, Diagnostic> {
        if self.result.is_none()
            && let Err(error) = self.advance(work)
        {
            (self.search, self.result) = (None, Some(Err(error)));
        }
        let listed = self.result.clone().transpose()?;
        Ok(listed.and_then(|(game, needed)| (needed <= work).then_some(game)))
    }

    /// The same, but a game that passes a limit is just not there.
    pub(super) fn try_within(&mut self, work: u64) -> Result<Option<Arc<Explicit>>, Diagnostic> {
        match self.within(work) {
            Err(error) if error.kind == Kind::Limit => Ok(None),
            result => result,
        }
    }

    fn advance(&mut self, work: u64) -> Result<(), Diagnostic> {
        let parts = match self.task {
            Task::Verdict => 1,
            Task::Sizing => PARTS_OF_SIZING,
            Task::Controller { .. } => PARTS_OF_A_CONTROLLER,
        };
        let (signature, updates) = (&self.system.signature, self.system.every_step.set.len());
        let effort = work / parts / (WORK_PER_4_EFFORT + updates as u64) * 4;
        let mut search = match self.search.take() {
            Some(search) => search,
            // It begins by listing the choices, or by refusing so many.
            None if (effort..=self.limits.inputs).contains(&signature.all_choices()) => {
                return Ok(());
            }
            None => Search::new(self.system.clone(), &self.limits, Faults::Report)?,
        };
        if search.advance(effort, &|states| self.engines.report_states(states))? {
            let listing = search.finish()?;
            self.set(Arc::new(Explicit::of_model(listing, self.engines.limits)));
        } else {
            self.search = Some(search);
        }
        Ok(())
    }
}

/// A listing that runs beside diagrams.
pub(super) struct Race(Arc<Mutex<Runner>>);

struct Runner {
    lister: Lister,
    /// The listing's work, from that of the diagrams.
    allowance: Box<dyn Fn(u64) -> u64 + Send>,
    /// The allowance at which it next runs.
    next: u64,
    /// The work of the diagrams so far.
    rival_work: u64,
}

impl Race {
    pub(super) fn new(lister: Lister) -> Self {
        Self(Arc::new(Mutex::new(Runner {
            lister,
            allowance: Box::new(|_| 0),
            next: 1,
            rival_work: 0,
        })))
    }

    fn runner(&self) -> MutexGuard<'_, Runner> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// From now on, the listing may do `allowance` of the diagrams' work.
    pub(super) fn allow(&self, allowance: impl Fn(u64) -> u64 + Send + 'static) {
        let mut runner = self.runner();
        (runner.allowance, runner.next) = (Box::new(allowance), 1);
    }

    /// The symbolic engine for `system`. Until the race ends, it is stopped once the listing is ahead.
    pub(super) fn diagrams(&self, system: System) -> Result<Symbolic, Diagnostic> {
        let engines = self.runner().lister.engines.clone();
        let (race, limits) = (Arc::downgrade(&self.0), engines.limits);
        let progress = move |Usage { nodes, work }| {
            engines.on_nodes.iter().for_each(|report| report(nodes));
            match race.upgrade().map(Self) {
                Some(race) if race.runner().is_ahead(work) => ControlFlow::Break(()),
                _ => ControlFlow::Continue(()),
            }
        };
        Symbolic::new(system, &limits, Faults::Report, Some(Arc::new(progress)))
    }

    /// The work that the diagrams have done.
    pub(super) fn rival_work(&self) -> u64 {
        self.runner().rival_work
    }

    /// See [`Lister::within`].
    pub(super) fn finish(self, work: u64) -> Result<Option<Arc<Explicit>>, Diagnostic> {
        self.runner().lister.within(work)
    }
}

impl Runner {
    fn is_ahead(&mut self, work: u64) -> bool {
        self.rival_work = work;
        let allowance = (self.allowance)(work);
        if allowance < self.next {
            return false;
        }
        // A pause drops some work, so the turns get ever longer.
        self.next = allowance.saturating_add(allowance / 4);
        !matches!(self.lister.try_within(allowance), Ok(None))
    }
}

//! Picks the engine for a model. It goes by sizes and by counted work, never by the clock.
//!
//! A few wide variables suit listing, and many narrow ones suit diagrams. Where the sizes do not tell, a
//! short try at listing comes first. An engine that passes its limits leaves the problem to the other.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use joulesmith_explicit::{Explicit, explore};
use joulesmith_games::Capacity;
use joulesmith_ir::{Effort, Engine, EngineKind, Faults, Model, System};
use joulesmith_source::{Diagnostic, Kind, Limits};
use joulesmith_symbolic::{Progress, Symbolic};

/// A model is listed at once if all but so many of its variables and inputs have so few values together.
const WIDE: usize = 4;
const FEW_VALUES: u64 = 64;

/// The updates of variables that a short try at listing may compute: a few hundredths of a second's worth.
const GLANCE: u64 = 1 << 21;
/// A listed game gives a better controller, which is worth a try of some seconds.
const EFFORT_FOR_A_CONTROLLER: u64 = 128 * GLANCE;
/// Each edge of a spec with hundreds of variables is slow to list, and the full limits would take it
/// many minutes to pass. So a spec whose states are past counting gets some tens of seconds' worth.
const LAST_RESORT: u64 = 8192 * GLANCE;
/// The explorer tries up to this many moves for each edge that it may have, and each costs this many
/// updates besides its own.
const MOVES_PER_EDGE: u64 = 16;
const UPDATES_PER_MOVE: u64 = 4;

/// What a problem is loaded for.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Battery(Capacity),
    Sizing,
}

/// One engine, with the limits of its first task.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Attempt(EngineKind, Limits);

/// An engine that has done its first task.
#[derive(Clone)]
pub(crate) enum Built {
    Explicit(Arc<Explicit>),
    Symbolic(Arc<Symbolic>),
}

impl Built {
    pub(crate) fn engine(&self) -> Arc<dyn Engine> {
        match self {
            Self::Explicit(engine) => engine.clone(),
            Self::Symbolic(engine) => engine.clone(),
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Engines {
    pub(crate) asked: Option<EngineKind>,
    pub(crate) limits: Limits,
    pub(crate) on_states: Option<Progress>,
    pub(crate) on_nodes: Option<Progress>,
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

    fn full(&self, kind: EngineKind) -> Attempt {
        Attempt(kind, self.limits)
    }

    /// A try at listing that computes about so many `updates`.
    fn brief_listing(&self, system: &System, updates: u64) -> Attempt {
        let each = MOVES_PER_EDGE * (UPDATES_PER_MOVE + system.every_step.set.len() as u64);
        let mut limits = self.limits;
        (limits.edges, limits.inputs) = (
            limits.edges.min(updates / each),
            limits.inputs.min(updates / each),
        );
        Attempt(EngineKind::Explicit, limits)
    }

    /// The engine that answers questions about `model`.
    pub(crate) fn pick(&self, model: &Model, purpose: Purpose) -> Result<Built, Diagnostic> {
        let (system, [explicit, symbolic]) = (
            model.lower(),
            [EngineKind::Explicit, EngineKind::Symbolic].map(|it| self.full(it)),
        );
        let bound = Effort::at_most(&system);
        let mut matched = symbolic;
        // Diagrams get about the time that listing takes at worst, and at least a few glances.
        matched.1.edges = self
            .limits
            .edges
            .min((4 * GLANCE + bound.edges) / MOVES_PER_EDGE);
        let attempts = match self.forced() {
            Some(kind) => vec![self.full(kind)],
            None if matches!(purpose, Purpose::Battery(Capacity::Unbounded)) => vec![explicit],
            None if is_wide(&system) && bound.states <= self.limits.states => {
                vec![explicit, symbolic]
            }
            None if bound.states == i64::MAX as u64 => vec![
                self.brief_listing(&system, GLANCE),
                symbolic,
                self.brief_listing(&system, LAST_RESORT),
            ],
            None if matched == symbolic => {
                vec![self.brief_listing(&system, GLANCE), symbolic, explicit]
            }
            None => vec![
                self.brief_listing(&system, GLANCE),
                matched,
                explicit,
                symbolic,
            ],
        };
        self.first(&attempts, |attempt| self.build(&system, attempt, purpose))
    }

    /// An engine for a controller of `model` that is better than the `known` one, which may be for the
    /// same model. `is_keen` says that listing is worth a long wait.
    pub(crate) fn rather(
        &self,
        model: &Model,
        capacity: Capacity,
        (known, is_same): (EngineKind, bool),
        is_keen: bool,
    ) -> Result<Option<Arc<dyn Engine>>, Diagnostic> {
        if known == EngineKind::Explicit && is_same {
            return Ok(None);
        }
        let system = model.lower();
        let (bound, may_list) = (
            Effort::at_most(&system),
            self.forced() != Some(EngineKind::Symbolic),
        );
        let is_listed = known == EngineKind::Explicit;
        let attempts = [
            (may_list && (is_listed || bound.states <= self.limits.states))
                .then(|| self.brief_listing(&system, EFFORT_FOR_A_CONTROLLER)),
            (may_list
                && (is_keen || is_listed)
                && bound.edges / MOVES_PER_EDGE <= self.limits.edges)
                .then(|| self.full(EngineKind::Explicit)),
            (!is_listed && !is_same).then(|| self.full(EngineKind::Symbolic)),
        ];
        for attempt in attempts.into_iter().flatten() {
            match self.build(&system, attempt, Purpose::Battery(capacity)) {
                Err(error) if error.kind == Kind::Limit => {}
                built => return Ok(Some(built?.engine())),
            }
        }
        Ok(None)
    }

    /// Whether a task that diagrams cannot do may be left to listing.
    pub(crate) fn is_free(&self) -> bool {
        self.forced().is_none()
    }

    pub(crate) fn list(
        &self,
        system: System,
        limits: &Limits,
    ) -> Result<Arc<Explicit>, Diagnostic> {
        let progress = |states| self.on_states.iter().for_each(|report| report(states));
        Ok(Arc::new(Explicit::new(
            explore(system, limits, Faults::Report, &progress)?,
            self.limits,
        )))
    }

    fn build(
        &self,
        system: &System,
        Attempt(kind, limits): Attempt,
        purpose: Purpose,
    ) -> Result<Built, Diagnostic> {
        if kind == EngineKind::Explicit {
            return self.list(system.clone(), &limits).map(Built::Explicit);
        }
        let mut engine = Symbolic::new(
            system.clone(),
            &limits,
            Faults::Report,
            self.on_nodes.clone(),
        )?;
        match purpose {
            Purpose::Battery(capacity) => engine.credits(capacity.into()).map(drop),
            Purpose::Sizing => engine.size().map(drop),
        }?;
        engine.limit(&self.limits);
        Ok(Built::Symbolic(Arc::new(engine)))
    }

    /// The first result that passes no limit. Otherwise the last refusal of each engine.
    fn first<T>(
        &self,
        attempts: &[Attempt],
        run: impl Fn(Attempt) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let mut refusals = Vec::<(EngineKind, Diagnostic)>::new();
        for &attempt in attempts {
            match run(attempt) {
                Err(error) if error.kind == Kind::Limit => {
                    refusals.retain(|it| it.0 != attempt.0);
                    refusals.push((attempt.0, error));
                }
                result => return result,
            }
        }
        refusals.sort_by_key(|it| it.0 != EngineKind::Explicit);
        let both = refusals.into_iter().map(|it| it.1).reduce(|first, other| {
            match first.message == other.message {
                true => first,
                false => {
                    let words = [format!(
                        "the symbolic engine gave up too: {}",
                        other.message
                    )]
                    .into_iter()
                    .chain(other.notes)
                    .chain(other.help);
                    first.note(Vec::from_iter(words).join("\n"))
                }
            }
        });
        Err(both.expect("there was an attempt"))
    }
}

fn is_wide(system: &System) -> bool {
    let signature = &system.signature;
    let types = system
        .variables()
        .map(|it| it.ty)
        .chain(signature.inputs.iter().map(|it| it.ty));
    let mut counts = Vec::from_iter(types.map(|it| signature.value_count(it)));
    counts.sort_unstable();
    counts
        .into_iter()
        .rev()
        .skip(WIDE)
        .fold(1, u64::saturating_mul)
        <= FEW_VALUES
}

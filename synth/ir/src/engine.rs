//! What simulation, explanation, warnings and the report may ask of an engine.

use std::panic::RefUnwindSafe;

use joulesmith_games::sizing::{Point, Sizing};
use joulesmith_games::{Capacity, Priority, SolveError};
use joulesmith_source::{Diagnostic, Diagnostics, Limit, Limits};

use crate::{
    Bounds, Breach, Choice, Counter, Gauge, InputId, Machine, Mark, Position, Preferences,
    Signature, System,
};

/// A way to solve a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EngineKind {
    /// It lists every state. It suits a few wide variables.
    Explicit,
    /// It works on decision diagrams. It suits many narrow variables, and needs a capacity.
    Symbolic,
}

impl std::fmt::Display for EngineKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Explicit => "explicit",
            Self::Symbolic => "symbolic",
        })
    }
}

/// An allowed move, and what comes of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// What the controller does.
    pub choice: Choice,
    /// The outcomes that have this effect, as a box.
    pub outcomes: Vec<Bounds>,
    /// The change of energy.
    pub energy: i64,
    /// The position after it.
    pub next: Position,
    /// A run keeps the liveness goals if the least that recurs is even.
    pub priority: Priority,
}

/// What the controller has to achieve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    /// The goals, and a counter that never goes below its floor.
    All(Counter),
    /// The goals, with free energy.
    Goals,
    /// Only that some action is always allowed.
    Survival,
}

impl From<Capacity> for Objective {
    fn from(capacity: Capacity) -> Self {
        Self::All(Counter::Battery(capacity))
    }
}

/// A kind of run, in which both sides cooperate and energy is free.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Runs {
    /// It never ends.
    Endless,
    /// It never ends, and it breaks the liveness goals.
    Losing,
}

/// What to do about a faulty step, such as one that divides by zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Faults {
    /// It is an error in the spec, and so is a position that allows no input.
    Report,
    /// It is not allowed, and such a position is won. This is for a spec from which goals were
    /// dropped, which can lead where its author never meant to go.
    Avoid,
}

/// What kind of controller to make.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// What the counter measures.
    pub counter: Counter,
    /// The level at the start, or `None` for the least that wins. It saturates at the bound.
    pub initial_level: Option<u64>,
    /// Which of the winning controllers.
    pub preferences: &'a Preferences,
    /// Whether it takes the firmware's own wishes.
    pub shield: bool,
    /// The most bytes that its tables may take.
    pub max_table_bytes: Option<u64>,
}

impl Request<'_> {
    /// The levels of a controller that has exact credits.
    pub fn gauge(&self, initial_credit: u64, bound: u64) -> Gauge {
        Gauge {
            counter: self.counter,
            is_rough: false,
            bound,
            initial_credit,
            initial_level: self.initial_level.unwrap_or(initial_credit).min(bound),
        }
    }

    /// Whether the initial level is enough for a start that has this `credit`.
    pub fn affords(&self, credit: u64) -> bool {
        self.initial_level.is_none_or(|level| level >= credit)
    }

    /// The budget for tables, if `machine` passes it.
    pub fn passed_budget(&self, machine: &Machine) -> Option<u64> {
        (self.max_table_bytes).filter(|&most| machine.table_bytes() as u64 > most)
    }
}

/// What comes of a [`Request`].
#[derive(Debug)]
pub enum Answer {
    /// A controller that has passed the engine's checker.
    Controller(Box<Machine>),
    /// No controller wins from the initial level.
    None {
        /// The least level that wins, if any does.
        credit: Option<u64>,
    },
}

/// The best long-run average reward of any safe moves.
#[derive(Clone, Debug, PartialEq)]
pub struct BestRewards {
    /// Each term's average under the best moves that were found.
    pub terms: Vec<f64>,
    /// No safe moves have a higher sum. It is infinite if no bound is known.
    pub at_most: f64,
    /// Whether the terms' sum is proven to be within 0.1% of that.
    pub is_proven: bool,
}

/// The size of an engine's problem, by which further work is rationed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effort {
    /// The states of the game. An engine that lists none gives a bound.
    pub states: u64,
    /// The same for its edges.
    pub edges: u64,
    /// The edges of a listed game that takes about as long to solve.
    pub work: u64,
}

impl Effort {
    /// What listing `system` takes at most: all values of its variables, with all inputs and choices.
    pub fn at_most(system: &System) -> Self {
        let signature = &system.signature;
        let times = |product: u64, factor: u64| product.saturating_mul(factor).min(i64::MAX as u64);
        let widen = |product, ty| times(product, signature.value_count(ty));
        let variables = system.variables().map(|variable| variable.ty);
        let inputs = signature.inputs.iter().map(|input| input.ty);
        let states = variables.fold(1, widen);
        let edges = inputs.fold(times(states, signature.all_choices()), widen);
        Self {
            states,
            edges,
            work: edges,
        }
    }
}

/// The least level that wins at a position, if any does.
pub type Credits<'a> = Box<dyn Fn(Position) -> Option<u64> + 'a>;
/// The winning move for a position, inputs and a level. Below the credit it is the move for that.
/// Its outcomes are any of the possible ones.
pub type Mover<'a> = Box<dyn Fn(Position, &[i64], u64) -> Option<Step> + 'a>;
/// Inputs that beat the controller at a position and a level below its credit, and for each allowed
/// choice, the step whose outcomes do. Elsewhere they are any admissible ones.
pub type Spoiler<'a> = Box<dyn Fn(Position, u64) -> Option<(Vec<i64>, Vec<Step>)> + 'a>;
/// Another engine, unless its system has an error or passes a limit.
pub type Sibling = Result<Box<dyn Engine>, Diagnostic>;

/// The refusal for a game whose levels pass the solvers' numbers.
pub fn too_many_levels(error: SolveError) -> Diagnostic {
    Diagnostic::limit(Limit::Number, error.to_string())
        .help("measure energy in a larger unit, or give a capacity")
}

/// The sensed inputs of an engine whose [`cases`](Transitions::cases) may be too many to go through.
pub trait Sampler {
    /// Refuses inputs that are too many to try one by one.
    fn check_inputs(&self) -> Result<(), Diagnostic>;

    /// A few admissible inputs that between them cost the most and meet the assumptions.
    fn probes(&self, position: Position) -> Vec<Vec<i64>>;

    /// A box of admissible inputs, unless none has a chance. `chance` gives that of a range of one input,
    /// and `random` numbers from 0 to 1.
    fn draw(
        &self,
        position: Position,
        chance: &dyn Fn(InputId, Bounds) -> f64,
        random: &mut dyn FnMut() -> f64,
    ) -> Option<Vec<Bounds>>;
}

/// The steps of one device or game. A run needs no more than these.
pub trait Transitions {
    /// The names and types.
    fn signature(&self) -> &Signature;

    /// The formulas of its steps, if it has any.
    fn system(&self) -> Option<&System>;

    /// Whether any step gains or costs energy.
    fn has_energy(&self) -> bool;

    /// The first position.
    fn start(&self) -> Position;

    /// The signature's variables at `position`, then the memory.
    fn values(&self, position: Position) -> Vec<i64>;

    /// Every position, if the engine has them at hand.
    fn positions(&self) -> Option<Vec<Position>>;

    /// Disjoint boxes that cover the inputs that keep the safety assumptions, or those of them that
    /// are `within` a box. Unless it has a sampler, all inputs of a case have the same steps.
    fn cases(&self, position: Position, within: Option<&[Bounds]>) -> Vec<Vec<Bounds>>;

    /// What stands in for the cases in a run.
    fn sampler(&self) -> Option<&dyn Sampler>;

    /// The allowed steps under `inputs`, in file order. One may stand for many equivalent choices.
    /// A choice has one for each box of its possible outcomes. Any outcomes in `inputs` are ignored.
    fn steps(&self, position: Position, inputs: &[i64]) -> Result<Vec<Step>, Breach>;

    /// The step that `choice` takes under `inputs`, which hold the outcomes too, if it is allowed.
    fn step(
        &self,
        position: Position,
        inputs: &[i64],
        choice: &Choice,
    ) -> Result<Option<Step>, Breach>;

    /// What a step means for each of the signature's goals.
    fn marks(&self, position: Position, inputs: &[i64], choice: &Choice) -> Vec<Mark>;
}

/// The answers to the game that some [`Transitions`] make.
///
/// Every level that it takes or gives is the battery's, with the minimum in it.
pub trait Engine: Transitions + Send + Sync + RefUnwindSafe {
    /// Which engine it is.
    fn kind(&self) -> EngineKind;

    /// How large the problem is.
    fn effort(&self) -> Effort;

    /// What was found suspect on the way.
    fn warnings(&self) -> Diagnostics;

    /// An engine of the same kind for another system.
    fn sibling(&self, system: System, limits: &Limits, faults: Faults) -> Sibling;

    /// From which levels the controller wins.
    fn credits(&self, objective: Objective) -> Result<Credits<'_>, Diagnostic>;

    /// How the controller wins.
    fn mover(&self, objective: Objective) -> Result<Mover<'_>, Diagnostic>;

    /// How the environment wins.
    fn spoiler(&self, objective: Objective) -> Result<Spoiler<'_>, Diagnostic>;

    /// Whether the controller can meet the goals from any position, with free energy.
    fn wins_anywhere(&self) -> bool;

    /// Whether a position begins such a run.
    fn runs(&self, kind: Runs) -> Box<dyn Fn(Position) -> bool + '_>;

    /// The least capacity that wins at the start, from the `initial` level if there is one.
    fn least_capacity(&self, initial: Option<u64>) -> Result<Option<Point>, Diagnostic>;

    /// The least level that wins at the start, for every capacity.
    fn size(&self) -> Result<Sizing, Diagnostic>;

    /// `None` if there is no reward, no controller, or no way to tell.
    fn best_rewards(&self, request: &Request) -> Result<Option<BestRewards>, Diagnostic>;

    /// Makes a controller and checks it.
    fn controller(&self, request: &Request) -> Result<Answer, Diagnostic>;
}

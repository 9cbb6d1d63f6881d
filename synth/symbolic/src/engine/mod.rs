//! The engine: it holds the diagrams, and rations the work on them.

mod answers;
mod moves;
mod refusal;
mod samples;
mod transitions;

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use joulesmith_games::Capacity;
use joulesmith_games::sizing::Sizing;
use joulesmith_ir::support::automaton::Automaton;
use joulesmith_ir::support::intern::Interner;
use joulesmith_ir::support::layout::Layout;
use joulesmith_ir::support::sizes::CEILING;
use joulesmith_ir::support::with_stack_for;
use joulesmith_ir::{Counter, Faults, Objective, Position, System, Transitions};
use joulesmith_source::{Diagnostic, Diagnostics, Limit, Limits};

use crate::dd::{Budget, Dd};
use crate::game::{Game, Steps};
use crate::order;
use crate::reach::Reach;
use crate::solve::{Node, Rules, Solution, Solver, solve};
use crate::space::Space;

/// One task may look at this many branches for each that it may hold.
const WORK_PER_NODE: u64 = 15;
/// Looking at this many takes about as long as an edge of a listed game does.
const WORK_PER_EDGE: u64 = 16;

/// The greatest capacity. Sums of levels and costs then stop short of the number that stands for lost.
const MOST_CAPACITY: u64 = 1 << 62;

/// What the diagrams have taken so far.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// The branches that are held.
    pub nodes: u64,
    /// The branches that were looked at.
    pub work: u64,
}

/// What is told the usage now and then. If it breaks, the task fails as if it had passed a limit.
pub type Progress = Arc<dyn Fn(Usage) -> ControlFlow<()> + Send + Sync>;

/// The engine for a system whose positions are not listed. A position gets its number when it is met.
pub struct Symbolic {
    system: System,
    automaton: Automaton,
    layout: Layout,
    limits: Limits,
    space: Mutex<Space>,
    steps: Steps,
    goals: Node,
    /// The positions from which a fault can be reached.
    doomed: Dd,
    positions: Mutex<Interner<u64>>,
    known: Known,
}

/// The answers that are kept once they were asked for.
#[derive(Default)]
struct Known {
    /// By the battery's capacity.
    solutions: Mutex<BTreeMap<i64, Solution>>,
    sizing: OnceLock<Sizing>,
    /// The work up to the first solution.
    first_work: OnceLock<u64>,
    warnings: OnceLock<Diagnostics>,
    /// What probes aim at.
    aims: OnceLock<Option<(Dd, Vec<Dd>)>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn budget(limits: &Limits) -> Budget {
    let branches = limits.nodes.min(CEILING);
    Budget {
        branches,
        work: (branches * WORK_PER_NODE).min(limits.edges.saturating_mul(WORK_PER_EDGE)),
    }
}

impl Symbolic {
    /// The engine for `system`. Each task is limited by `nodes`, and by the time that `edges` would take.
    ///
    /// # Errors
    ///
    /// A limit is passed, or there are `faults` to report.
    pub fn new(
        mut system: System,
        limits: &Limits,
        faults: Faults,
        progress: Option<Progress>,
    ) -> Result<Self, Diagnostic> {
        let subjects = system.variables().count() + system.signature.inputs.len();
        with_stack_for(subjects, || {
            let order = order::of(&system);
            let automaton = Automaton::new(&mut system)?;
            let space = Space::new(&system, order, automaton.variable, progress);
            let built = space.within(budget(limits), || {
                let steps = Steps::new(&system, &space, faults);
                let game = Game {
                    system: &system,
                    automaton: &automaton,
                    space: &space,
                    steps: &steps,
                };
                let (goals, doomed) = (Node::of_goals(game), Reach::new(game).doomed());
                (steps, goals, doomed)
            });
            let refusal = |shortage| refusal::of(&shortage, &system, &automaton, &space, limits);
            let (steps, goals, doomed) = built.map_err(refusal)?;
            let (layout, mut positions) = (Layout::new(&system), Interner::default());
            positions.intern(&layout.initial);
            Ok(Self {
                system,
                automaton,
                layout,
                limits: *limits,
                space: space.into(),
                steps,
                goals,
                doomed: doomed?,
                positions: positions.into(),
                known: Known::default(),
            })
        })
    }

    /// Reads values off the diagrams.
    fn read<T>(&self, read: impl FnOnce(Game) -> T) -> T {
        read(Game {
            system: &self.system,
            automaton: &self.automaton,
            space: &locked(&self.space),
            steps: &self.steps,
        })
    }

    /// Does one task within the limits.
    pub(crate) fn task<T: Send>(
        &self,
        work: impl FnOnce(Game) -> T + Send,
    ) -> Result<T, Diagnostic> {
        let (system, automaton, limits) = (&self.system, &self.automaton, &self.limits);
        with_stack_for(self.steps.updates.0.len(), || {
            self.read(|game| {
                let result = game.space.within(budget(limits), || work(game));
                result.map_err(|cause| refusal::of(&cause, system, automaton, game.space, limits))
            })
        })
    }

    /// The point of `position`, with all else at its least.
    fn point(&self, game: Game, position: Position) -> Vec<i64> {
        game.space.point(&self.values(position), &[])
    }

    fn position(&self, values: &[i64]) -> Position {
        Position(locked(&self.positions).intern(&self.layout.pack(values)))
    }

    /// The battery's capacity, or `None` if energy is free.
    fn top(objective: Objective) -> Result<Option<i64>, Diagnostic> {
        let Objective::All(counter) = objective else {
            return Ok(None);
        };
        let Counter::Battery(Capacity::Bounded(top)) = counter else {
            let error =
                Diagnostic::error("the symbolic engine needs a battery that has a capacity");
            return Err(error.help(
                "use `--engine explicit` for a mean payoff, or if there is no `energy.capacity`",
            ));
        };
        if top > MOST_CAPACITY {
            let message = "the symbolic engine takes a capacity of up to 2^62";
            return Err(Diagnostic::limit(Limit::Number, message)
                .help("use a larger unit of energy, or `--engine explicit`"));
        }
        Ok(Some(top as i64))
    }

    /// Gives `work` the rules and the tree for `objective`, and the solution.
    fn solved<T: Send>(
        &self,
        objective: Objective,
        work: impl FnOnce(Rules, &Node, &Solution) -> T + Send,
    ) -> Result<T, Diagnostic> {
        let Some(top) = Self::top(objective)? else {
            return self.task(|game| {
                let rules = Rules::free(game);
                let tree = match objective {
                    Objective::Survival => &Node::uniform(game, Default::default()),
                    _ => &self.goals,
                };
                let credits = Solver::new(&rules).credits(tree);
                work(rules, tree, &Solution { credits, top: 0 })
            });
        };
        let known = locked(&self.known.solutions).get(&top).cloned();
        let solve = || self.task(|game| solve(game, &self.goals, top, None));
        let solution = known.map_or_else(solve, Ok)?;
        locked(&self.known.solutions).insert(top, solution.clone());
        (self.known.first_work).get_or_init(|| locked(&self.space).work());
        self.task(|game| work(Rules::new(game, top), &self.goals, &solution))
    }
}

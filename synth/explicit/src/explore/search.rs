//! Breadth-first search over positions.
//!
//! Threads expand slices of the queue side by side. Their batches enter the game in queue order,
//! so the game, the first error and the place where the search pauses are the same for any number of
//! threads.

use std::ops::Range;
use std::thread;

use joulesmith_ir::support::intern::Slices;
use joulesmith_ir::support::sizes::CEILING;
use joulesmith_ir::{Faults, System};
use joulesmith_source::{Diagnostic, Limit, Limits};

use super::batch::{End, Seen};
use super::expand::{Expander, Failure, MOVES_PER_BOX};
use super::listing::{ModelListing, Origin};
use super::partial_game::PartialGame;
use super::plan::Plan;
use super::{messages, trace};

/// The moves that a thread is given in one round: few enough for its batch to stay in cache.
const SLICE_WORK: u64 = 1 << 16;
/// A thread that was dealt harder positions than expected stops here, which bounds its batch.
const MOST_SLICE_WORK: u64 = 4 * SLICE_WORK;
/// The fewest moves that pay for starting a thread.
const THREAD_WORK: u64 = 1 << 13;
/// Merging is serial, so more threads than this gain nothing.
const MOST_THREADS: usize = 4;
/// Enough for the deepest expression in an unoptimized build.
const STACK_BYTES: usize = 16 << 20;
/// Progress is reported after this many further states.
const PROGRESS_STATES: u64 = 1 << 12;

/// A search that can pause, so that another engine gets its turn.
pub struct Search {
    system: System,
    plan: Plan,
    game: PartialGame,
    seen: Seen,
    /// The effort so far, with what was spent on positions that had to be left for later.
    spent: u64,
    pub(super) threads: usize,
}

/// An expander and its share of a round.
struct Worker<'a> {
    expander: Expander<'a>,
    positions: Range<usize>,
    /// Why the position after the batch's last one has no steps.
    failure: Option<Failure>,
}

impl Worker<'_> {
    /// Expands its positions, or fewer if they turn out to be much more work than expected.
    fn run(&mut self, keys: &Slices<u64>) {
        for position in self.positions.clone() {
            self.failure = self.expander.expand(keys.get(position as u32)).err();
            let batch = &self.expander.batch;
            if self.failure.is_some() || batch.effort() > MOST_SLICE_WORK {
                break;
            }
        }
    }
}

impl Search {
    /// A search from the start of `system`.
    pub fn new(system: System, limits: &Limits, faults: Faults) -> Result<Self, Diagnostic> {
        let plan = Plan::new(system.clone(), limits, faults)?;
        let (neutral, outcomes) = (plan.automaton.neutral, system.signature.outcome_count);
        Ok(Self {
            system,
            game: PartialGame::new(&plan.layout, neutral, outcomes),
            seen: Seen::new(&plan),
            plan,
            spent: 0,
            threads: thread::available_parallelism().map_or(1, |n| n.get().min(MOST_THREADS)),
        })
    }

    /// Searches from these `values` too. A position with a fault is then lost, and no error in the spec.
    pub(crate) fn also_from(&mut self, values: &[i64]) {
        self.plan.has_other_starts = true;
        self.game.position(&self.plan.layout.pack(values));
    }

    /// Goes on until it has spent so much `effort` in all, and says whether the game is complete. Effort
    /// counts the moves that are tried, and the boxes of inputs. Now and then, `progress` is told how many
    /// states there are.
    pub fn advance(&mut self, effort: u64, progress: &dyn Fn(u64)) -> Result<bool, Diagnostic> {
        let (plan, game, spent) = (&self.plan, &mut self.game, &mut self.spent);
        let worker = |_| Worker {
            expander: Expander::new(plan),
            positions: 0..0,
            failure: None,
        };
        let mut workers = Vec::from_iter((0..self.threads).map(worker));
        let mut reported = game.state_count();
        while game.expanded() < game.keys().len() && *spent < effort {
            let queue = game.expanded()..game.keys().len();
            let work_each = 1 + game.work / queue.start.max(1) as u64;
            let busy = share(&mut workers, queue, work_each, effort - *spent);
            run_round(busy, game.keys());
            'round: for worker in busy {
                // After a batch that stopped short, the later ones are out of turn.
                if worker.positions.start != game.expanded() {
                    break;
                }
                let (batch, mut before) = (&worker.expander.batch, 0);
                let ends = batch.ends.iter().map(End::effort);
                let ends = ends.chain(worker.failure.iter().map(|_| batch.effort()));
                for (index, end) in ends.enumerate() {
                    *spent += end - std::mem::replace(&mut before, end);
                    match &worker.failure {
                        _ if *spent > effort => {
                            *spent = effort;
                            break 'round;
                        }
                        Some(failure) if index == batch.ends.len() => {
                            return Err(trace::explain(plan, game, failure));
                        }
                        _ => game.add(batch, index),
                    }
                    check_size(plan, game)?;
                }
            }
            if game.state_count() >= reported + PROGRESS_STATES {
                reported = game.state_count();
                progress(reported);
            }
        }
        progress(game.state_count());
        (workers.iter()).for_each(|worker| self.seen.add(&worker.expander.seen));
        Ok(game.expanded() == game.keys().len())
    }

    /// The game, once it is complete.
    pub fn finish(self) -> Result<ModelListing, Diagnostic> {
        let warnings = messages::unused(&self.plan, &self.seen);
        let origin = Origin {
            system: self.system,
            effort: self.game.effort,
            moves: self.game.moves,
        };
        let broken = |error| Diagnostic::internal(format!("the explored game is broken: {error}"));
        let (game, meanings) = self.game.finish().map_err(broken)?;
        Ok(ModelListing {
            origin,
            system: self.plan.system,
            layout: self.plan.layout,
            choices: self.plan.choices,
            game,
            meanings,
            warnings,
        })
    }
}

/// Deals out the front of `queue`, and returns the workers that got some.
fn share<'w, 'a>(
    workers: &'w mut [Worker<'a>],
    queue: Range<usize>,
    work_each: u64,
    effort_left: u64,
) -> &'w mut [Worker<'a>] {
    let worth = (queue.len() as u64 * work_each / THREAD_WORK) as usize;
    let count = worth.clamp(1, workers.len().min(queue.len()));
    let length =
        (queue.len() / count).min(SLICE_WORK.min(effort_left).div_ceil(work_each) as usize);
    for (index, worker) in workers[..count].iter_mut().enumerate() {
        let start = queue.start + index * length;
        worker.positions = start..start + length;
        worker.failure = None;
        worker.expander.batch.clear();
        worker.expander.most_effort = effort_left;
    }
    &mut workers[..count]
}

/// A worker whose thread cannot start leaves an empty batch, and its positions stay in the queue.
fn run_round(workers: &mut [Worker<'_>], keys: &Slices<u64>) {
    match workers {
        [] => {}
        [only] => only.run(keys),
        [first, others @ ..] => thread::scope(|scope| {
            for worker in others {
                let builder = thread::Builder::new().stack_size(STACK_BYTES);
                if builder.spawn_scoped(scope, || worker.run(keys)).is_err() {
                    break;
                }
            }
            first.run(keys);
        }),
    }
}

fn check_size(plan: &Plan, game: &PartialGame) -> Result<(), Diagnostic> {
    let (limits, most) = (&plan.limits, plan.limits.edges.max(plan.limits.inputs));
    let (limit, what, which) = if game.state_count() > limits.states {
        (limits.states, "states", Limit::States)
    } else if game.edge_count() > limits.edges {
        (limits.edges, "edges", Limit::Edges)
    } else if game.cases.max(game.menu_items()) > most {
        (most, "edges before equal ones are merged", Limit::Edges)
    } else if game.work > most * MOVES_PER_BOX {
        (most * MOVES_PER_BOX, "moves to try", Limit::Edges)
    } else if game.keys().items.len() as u64 > CEILING {
        (CEILING, "words of state", Limit::States)
    } else {
        return Ok(());
    };
    Err(messages::too_large(plan, game, limit, what, which))
}

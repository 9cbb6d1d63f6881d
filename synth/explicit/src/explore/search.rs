//! Breadth-first search over positions.
//!
//! Threads expand slices of the queue side by side. Their batches enter the game in queue order,
//! so the game, and the first error, are the same for any number of threads.

use std::ops::Range;
use std::thread;

use joulesmith_ir::kit::intern::Slices;
use joulesmith_ir::kit::sizes::CEILING;
use joulesmith_source::{Diagnostic, Limit};

use super::arena::Arena;
use super::expand::{Expander, Failure, MOVES_PER_BOX};
use super::plan::Plan;
use super::world::ModelWorld;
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

pub(crate) fn threads() -> usize {
    thread::available_parallelism().map_or(1, |count| count.get().min(MOST_THREADS))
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
            if self.failure.is_some() || batch.work + batch.nodes.len() as u64 > MOST_SLICE_WORK {
                break;
            }
        }
    }
}

pub(crate) fn run(
    plan: Plan,
    threads: usize,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<ModelWorld, Diagnostic> {
    let mut arena = Arena::new(
        &plan.layout,
        plan.automaton.neutral,
        plan.system.signature.outcome_count,
    );
    let mut workers: Vec<_> = (0..threads)
        .map(|_| Worker {
            expander: Expander::new(&plan),
            positions: 0..0,
            failure: None,
        })
        .collect();
    let (mut work_each, mut reported) = (1, 0);
    while arena.expanded() < arena.keys().len() {
        let busy = share(
            &mut workers,
            arena.expanded()..arena.keys().len(),
            work_each,
        );
        run_round(busy, arena.keys());
        for worker in busy {
            // After a batch that stopped short, the later ones are out of turn.
            if worker.positions.start != arena.expanded() {
                break;
            }
            let batch = &worker.expander.batch;
            for index in 0..batch.ends.len() {
                arena.add(batch, index);
                check_size(&plan, &arena)?;
            }
            if let Some(failure) = &worker.failure {
                return Err(trace::explain(&plan, &arena, failure));
            }
            work_each = 1 + batch.work / batch.ends.len().max(1) as u64;
        }
        if arena.state_count() >= reported + PROGRESS_STATES {
            reported = arena.state_count();
            progress(reported);
        }
    }
    progress(arena.state_count());

    let seen: Vec<_> = workers.into_iter().map(|it| it.expander.seen).collect();
    let warnings = messages::unused(&plan, &seen);
    let (game, meanings) = arena
        .finish()
        .map_err(|error| Diagnostic::internal(format!("the explored game is broken: {error}")))?;
    Ok(ModelWorld::new(plan, game, meanings, warnings))
}

/// Deals out the front of `queue`, and returns the workers that got some.
fn share<'w, 'a>(
    workers: &'w mut [Worker<'a>],
    queue: Range<usize>,
    work_each: u64,
) -> &'w mut [Worker<'a>] {
    let worth = (queue.len() as u64 * work_each / THREAD_WORK) as usize;
    let count = worth.clamp(1, workers.len().min(queue.len()));
    let length = (queue.len() / count).min(SLICE_WORK.div_ceil(work_each) as usize);
    for (index, worker) in workers[..count].iter_mut().enumerate() {
        let start = queue.start + index * length;
        worker.positions = start..start + length;
        worker.failure = None;
        worker.expander.clear();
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

fn check_size(plan: &Plan, arena: &Arena) -> Result<(), Diagnostic> {
    let limits = &plan.limits;
    let (limit, what, which) = if arena.state_count() > limits.states {
        (limits.states, "states", Limit::States)
    } else if arena.edge_count() > limits.edges {
        (limits.edges, "edges", Limit::Edges)
    } else if arena.cases.max(arena.menu_items()) > limits.edges.max(limits.inputs) {
        let limit = limits.edges.max(limits.inputs);
        (limit, "edges before equal ones are merged", Limit::Edges)
    } else if arena.work > limits.edges.max(limits.inputs) * MOVES_PER_BOX {
        let limit = limits.edges.max(limits.inputs) * MOVES_PER_BOX;
        (limit, "moves to try", Limit::Edges)
    } else if arena.keys().items.len() as u64 > CEILING {
        (CEILING, "words of state", Limit::States)
    } else {
        return Ok(());
    };
    Err(messages::too_large(plan, arena, limit, what, which))
}

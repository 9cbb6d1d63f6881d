//! The parts of the page that describe a controller: its runs, its rules and its size.

use joulesmith::sim::{Bench, Run};
use joulesmith::{Error, Problem, Synthesis};
use serde::Serialize;

use crate::figure::{Figure, Timeline};
use crate::long_run::LongRun;
use crate::omissions::Omissions;
use crate::rules::Rulebook;
use crate::runs;
use crate::steps::Steps;

#[derive(Serialize)]
pub(crate) struct Controller {
    runs: Option<Runs>,
    long_run: Option<LongRun>,
    /// Whether random inputs have chances of their own.
    has_typical: bool,
    rules: Rulebook,
    nodes: usize,
    table_bytes: usize,
    concession: Option<String>,
    counter_bound: String,
    variables: usize,
    memory: usize,
}

#[derive(Serialize)]
struct Runs {
    typical: Shown,
    worst: Shown,
}

#[derive(Serialize)]
struct Shown {
    length: usize,
    lowest: String,
    /// For each goal, its longest wait.
    waits: Vec<usize>,
    /// For each goal, the steps at which it was met.
    met: Vec<usize>,
    plot: Figure,
    steps: Steps,
}

impl Controller {
    pub(crate) fn new(
        problem: &Problem,
        bench: Bench,
        synthesis: &Synthesis,
        omissions: &mut Omissions,
    ) -> Result<Self, Error> {
        let runs = runs::worst(bench, synthesis).and_then(|worst| {
            let steps = worst.trace().steps().len();
            Ok([runs::typical(bench, synthesis, steps)?, worst])
        });
        let runs = omissions.excuse("The runs", runs)?;
        let (machine, size) = (synthesis.machine(), synthesis.size());
        let show = |run: &Run| Shown {
            length: run.trace().steps().len(),
            lowest: problem.amount(run.lowest_level()),
            waits: run.goals().iter().map(|goal| goal.longest_wait).collect(),
            met: run.goals().iter().map(|goal| goal.met).collect(),
            plot: plot(problem, run),
            steps: Steps::new(run.trace(), problem.engine().has_energy(), None),
        };
        let long_run = runs
            .as_ref()
            .map(|_| LongRun::new(problem, bench, synthesis, omissions));
        Ok(Self {
            long_run: long_run.transpose()?,
            has_typical: bench.has_typical(),
            rules: Rulebook::new(problem, machine, runs.iter().flatten().map(Run::trace)),
            runs: runs.map(|[typical, worst]| Runs {
                typical: show(&typical),
                worst: show(&worst),
            }),
            nodes: size.nodes,
            table_bytes: size.table_bytes,
            concession: synthesis.concession(),
            counter_bound: problem.amount(size.counter_bound),
            variables: machine.signature.variables.len(),
            memory: machine.memory.len(),
        })
    }
}

pub(crate) fn plot(problem: &Problem, run: &Run) -> Figure {
    Timeline {
        problem,
        trace: run.trace(),
        levels: problem.engine().has_energy(),
        repeats: None,
    }
    .figure()
}

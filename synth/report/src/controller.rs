//! The parts of the page that describe a controller: its runs, its rules and its size.

use joulesmith::sim::{self, FailureKind, Run};
use joulesmith::{Error, Problem, Synthesis};
use joulesmith_source::{Diagnostic, Limit};
use serde::Serialize;

use crate::figure::{Figure, Timeline};
use crate::omissions::Omissions;
use crate::rules::Rulebook;
use crate::steps::Steps;

/// The steps of a run, and the longer runs that are tried while some guarantee is not yet met.
const SHORT: usize = 96;
const LONGER: [usize; 3] = [144, 240, 480];
const SEED: u64 = 0;

#[derive(Serialize)]
pub(crate) struct Controller {
    runs: Option<Runs>,
    rules: Rulebook,
    nodes: usize,
    table_bytes: usize,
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
        synthesis: &Synthesis,
        omissions: &mut Omissions,
    ) -> Result<Self, Error> {
        let runs = worst_run(problem, synthesis).and_then(|worst| {
            let steps = worst.trace().steps().len();
            Ok([
                sim::random(problem, synthesis.controller(), SEED, steps).map_err(error)?,
                worst,
            ])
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
        Ok(Self {
            rules: Rulebook::new(problem, machine, runs.iter().flatten().map(Run::trace)),
            runs: runs.map(|[typical, worst]| Runs {
                typical: show(&typical),
                worst: show(&worst),
            }),
            nodes: size.nodes,
            table_bytes: size.table_bytes,
            counter_bound: problem.amount(size.counter_bound),
            variables: machine.signature.variables.len(),
            memory: machine.memory.len(),
        })
    }
}

pub(crate) fn worst_run(problem: &Problem, synthesis: &Synthesis) -> Result<Run, Error> {
    let play = |steps| sim::adversarial(problem, synthesis.controller(), steps).map_err(error);
    let unserved = |run: &Run| {
        let mut goals = run.goals().iter();
        goals.any(|goal| !goal.assumed && goal.met == 0 && goal.longest_wait > SHORT / 2)
    };
    let mut run = play(SHORT)?;
    for steps in LONGER {
        if unserved(&run) {
            run = play(steps)?;
        }
    }
    Ok(run)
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

fn error(failure: sim::Failure) -> Error {
    match failure.kind() {
        FailureKind::Limit => Diagnostic::limit(Limit::States, failure.reason()),
        _ => Diagnostic::internal("the controller fails in simulation").note(failure.to_string()),
    }
    .into()
}

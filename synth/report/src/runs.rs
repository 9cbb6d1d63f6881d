//! Plays the runs that the page shows.

use joulesmith::sim::{self, Bench, FailureKind, Run};
use joulesmith::{Error, Synthesis};
use joulesmith_source::{Diagnostic, Limit};

/// The steps of a run, and the longer runs that are tried while some guarantee is not yet met.
const SHORT: usize = 96;
const LONGER: [usize; 3] = [144, 240, 480];
const SEED: u64 = 0;

pub(crate) fn typical(bench: Bench, synthesis: &Synthesis, steps: usize) -> Result<Run, Error> {
    sim::random(bench, synthesis.controller(), SEED, steps).map_err(error)
}

pub(crate) fn worst(bench: Bench, synthesis: &Synthesis) -> Result<Run, Error> {
    let play = |steps| sim::adversarial(bench, synthesis.controller(), steps).map_err(error);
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

fn error(failure: sim::Failure) -> Error {
    if let Some(error) = failure.error() {
        return error.clone();
    }
    match failure.kind() {
        FailureKind::Limit => Diagnostic::limit(Limit::States, failure.reason()),
        _ => Diagnostic::internal("the controller fails in simulation").note(failure.to_string()),
    }
    .into()
}

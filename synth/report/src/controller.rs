//! The parts of the page that describe a controller: its runs, its rules and its size.

use joulesmith::sim::{Bench, Run};
use joulesmith::{Error, Problem, Synthesis};
use serde_json::{Value, json};

use crate::figure::Timeline;
use crate::omissions::Omissions;
use crate::{long_run, rules, runs, steps};

pub(crate) fn describe(
    problem: &Problem,
    bench: Bench,
    synthesis: &Synthesis,
    omissions: &mut Omissions,
) -> Result<Value, Error> {
    let runs = runs::worst(bench, synthesis).and_then(|worst| {
        let steps = worst.trace().steps().len();
        Ok([runs::typical(bench, synthesis, steps)?, worst])
    });
    let runs = omissions.excuse("The runs", runs)?;
    let (machine, size) = (synthesis.machine(), synthesis.size());
    let long_run =
        (runs.as_ref()).map(|_| long_run::describe(problem, bench, synthesis, omissions));
    Ok(json!({
        "long_run": long_run.transpose()?,
        // Whether random inputs have chances of their own.
        "has_typical": bench.has_typical(),
        "rules": rules::describe(problem, machine, runs.iter().flatten().map(Run::trace)),
        "runs": runs.map(|[typical, worst]| json!({
            "typical": show(problem, &typical),
            "worst": show(problem, &worst),
        })),
        "nodes": size.nodes,
        "table_bytes": size.table_bytes,
        "concession": synthesis.concession(),
        "counter_bound": problem.amount(size.counter_bound),
        "variables": machine.signature.variables.len(),
        "memory": machine.memory.len(),
    }))
}

fn show(problem: &Problem, run: &Run) -> Value {
    let timeline = Timeline::of_run(problem, run);
    json!({
        "length": run.trace().steps().len(),
        "lowest": problem.amount(run.lowest_level()),
        "waits": Value::from_iter(run.goals().iter().map(|goal| goal.longest_wait)),
        "met": Value::from_iter(run.goals().iter().map(|goal| goal.met)),
        "plot": timeline.figure(),
        "steps": steps::table(&timeline),
    })
}

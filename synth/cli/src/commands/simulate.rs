//! `joulesmith simulate`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use joulesmith::sim::{FailureKind, Run, Simulator};
use serde_json::json;

use super::{number, trace_json};
use crate::console::Console;
use crate::exit::{Exit, Failure, Outcome};
use crate::input::{self, Input};

const DEFAULT_STEPS: u64 = 50;
/// The trace is kept in memory.
const MOST_STEPS: u64 = 10_000_000;

#[derive(Clone, Copy, ValueEnum)]
enum Environment {
    /// Random inputs that keep the assumptions
    Random,
    /// Inputs that drain the battery and delay the goals
    Adversarial,
}

#[derive(Args)]
pub(crate) struct Options {
    /// The steps to run [default: 50, or all of --inputs]
    #[arg(long, value_name = "N", value_parser = input::number)]
    steps: Option<u64>,
    /// The seed of the random environment
    #[arg(long, value_name = "S", value_parser = input::number, default_value_t = 0)]
    seed: u64,
    /// Who picks the inputs
    #[arg(long, default_value = "random")]
    env: Environment,
    /// Take the inputs from a CSV file with a column for each
    #[arg(long, value_name = "TRACE.csv", conflicts_with = "env")]
    inputs: Option<PathBuf>,
    /// Write the trace as CSV; `-` prints it in place of the table
    #[arg(short, long, visible_alias = "csv", value_name = "OUT.csv")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(options: Options, console: &Console) -> Outcome {
    let output = options.output.as_deref();
    options.input.protect_from(output)?;
    options
        .inputs
        .iter()
        .try_for_each(|inputs| input::protect(inputs, output))?;
    if options.steps > Some(MOST_STEPS) {
        return Err(Failure::new(
            Exit::Limit,
            format!("`--steps` is above the limit of {MOST_STEPS}"),
            "run several seeds instead",
        ));
    }
    let simulator = Simulator::new(options.input.load(console)?);
    let script = options
        .inputs
        .as_ref()
        .map(|path| simulator.read_csv(path))
        .transpose()?;
    let synthesis = simulator.problem().synthesize()?;
    let (controller, steps) = (
        synthesis.controller(),
        options.steps.unwrap_or(DEFAULT_STEPS) as usize,
    );
    console.doing("simulating");
    let result = match (script, options.env) {
        (Some(mut script), _) => {
            script.truncate(options.steps.map_or(usize::MAX, |steps| steps as usize));
            simulator.replay(controller, &script)
        }
        (None, Environment::Random) => simulator.random(controller, options.seed, steps),
        (None, Environment::Adversarial) => simulator.adversarial(controller, steps),
    };

    let trace = result
        .as_ref()
        .map_or_else(|failure| failure.trace(), Run::trace);
    if output.is_some() {
        console.deliver(output, &trace.to_csv())?;
    }
    if options.json {
        let goals = result.iter().flat_map(Run::goals).map(|goal| {
            let side = if goal.assumed { "assume" } else { "guarantee" };
            json!({"name": goal.name, "side": side, "met": goal.met, "longest_wait": goal.longest_wait})
        });
        console.print_json_and_warnings(&json!({
            "steps": trace.steps().len(),
            "initial_level": trace.initial_level(),
            "lowest_level": number(trace.lowest_level()),
            "goals": goals.collect::<Vec<_>>(),
            "failure": result.as_ref().err().map(|failure| failure.reason()),
            "trace": trace_json(trace),
        }))?;
    } else if output.is_none() {
        console.print(format_args!("{trace}\n"))?;
    }
    match result {
        Ok(run) if !options.json && output.is_none_or(|path| path != "-") => {
            console.print(run).map(|()| Exit::Done)
        }
        Ok(_) => Ok(Exit::Done),
        Err(failure) => {
            let (exit, help) = match failure.kind() {
                FailureKind::Inputs => (
                    Exit::No,
                    "the controller promises nothing for such inputs; mend the trace or the spec",
                ),
                _ => (
                    Exit::Internal,
                    "this is a bug in Joulesmith; please report it with the input",
                ),
            };
            let file = options
                .inputs
                .map(|path| format!("{}, ", path.display()))
                .unwrap_or_default();
            Err(Failure::new(
                exit,
                format!(
                    "{file}step {}: {}",
                    failure.trace().steps().len(),
                    failure.reason()
                ),
                help,
            ))
        }
    }
}

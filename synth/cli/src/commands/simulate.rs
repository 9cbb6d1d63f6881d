//! `joulesmith simulate`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use joulesmith::sim::{FailureKind, Run, Simulator};
use serde_json::{Value, json};

use super::flags::SynthesisFlags;
use super::{number, trace_json};
use crate::console::Console;
use crate::exit::{Exit, Result};
use crate::input::{self, Input};

const DEFAULT_STEPS: u64 = 50;
/// The trace is kept in memory.
const MOST_STEPS: u64 = 10_000_000;

#[derive(Clone, Copy, ValueEnum)]
enum Environment {
    /// Random inputs that keep the assumptions, with the chances of `typical`
    Random,
    /// Inputs that drain the battery and delay the goals
    Adversarial,
}

#[derive(Args)]
pub(crate) struct Options {
    /// The steps to run [default: all of --inputs or of the recorded harvest, or else 50]
    #[arg(long, value_name = "N", value_parser = input::number)]
    steps: Option<u64>,
    /// The seed of the random environment
    #[arg(long, value_name = "S", value_parser = input::number, default_value_t = 0)]
    seed: u64,
    /// Who picks the inputs
    #[arg(long, default_value = "random")]
    env: Environment,
    /// Take the inputs from a CSV file with a column for each
    #[arg(
        long,
        value_name = "TRACE.csv",
        conflicts_with = "env",
        group = "trace"
    )]
    inputs: Option<PathBuf>,
    /// Replay this file's harvest, which has the same columns, in place of the spec's
    #[arg(long, value_name = "FILE")]
    harvest: Option<PathBuf>,
    /// Write the trace as CSV; `-` prints it in place of the table
    #[arg(short, long, visible_alias = "csv", value_name = "OUT.csv")]
    output: Option<PathBuf>,
    /// Print only the figures, without the steps
    #[arg(long)]
    summary: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    synthesis: SynthesisFlags,
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(options: Options, console: &Console) -> Result {
    let output = options.output.as_deref();
    (options.inputs.iter().chain(&options.harvest))
        .try_for_each(|path| input::protect(path, output))?;
    let too_long = format!("`--steps` is above the limit of {MOST_STEPS}");
    let check_steps = |steps, help| match steps > MOST_STEPS {
        true => Exit::Limit.fail(&too_long, help),
        false => Ok(()),
    };
    check_steps(options.steps.unwrap_or(0), "run several seeds instead")?;
    let mut simulator = Simulator::new(options.synthesis.load(&options.input, output, console)?)
        .options(options.synthesis.options())
        .carry_on(true);
    if let Some(path) = &options.harvest {
        console.doing("reading the harvest");
        let harvest = simulator.read_harvest(path)?;
        console.warn(harvest.warnings());
        simulator = simulator.harvest(harvest);
    }
    let is_open_ended = options.steps.is_none() && options.inputs.is_none();
    let recorded = simulator.recorded_steps().filter(|_| is_open_ended);
    // Years of steps are no table to read.
    let is_short = options.summary || recorded.is_some() && !options.json;
    if !is_short || output.is_some() {
        let help = "the recording is longer; give `--steps`, or `--summary` and no `--output`";
        check_steps(recorded.unwrap_or(0) as u64, help)?;
    }
    let simulator = simulator.summary_only(is_short && output.is_none());
    let script = options.inputs.as_ref().map(|path| simulator.read_csv(path));
    let script = script.transpose()?;
    if let Some(script) = &script {
        console.warn(script.warnings());
    }
    console.doing("making the controller");
    let synthesis = (simulator.problem()).synthesize_with(&options.synthesis.options())?;
    let controller = synthesis.controller();
    let steps = recorded.unwrap_or(options.steps.unwrap_or(DEFAULT_STEPS) as usize);
    console.warn(&synthesis.shortfalls());
    console.doing("simulating");
    let result = match (script, options.env) {
        (Some(mut script), _) => {
            script.truncate(options.steps.map_or(usize::MAX, |steps| steps as usize));
            simulator.replay(controller, &script)
        }
        (None, Environment::Random) => simulator.random(controller, options.seed, steps),
        (None, Environment::Adversarial) => simulator.adversarial(controller, steps),
    };

    let shows_figures = options.json || output.is_none_or(|path| path != "-");
    let result = match result {
        Ok(run) if shows_figures => {
            console.doing("finding the best possible reward");
            Ok(simulator.with_best(run)?)
        }
        other => other,
    };
    if let Some(error) = result.as_ref().err().and_then(|failure| failure.error()) {
        return Err(error.clone().into());
    }

    let (trace, broken) = match &result {
        Ok(run) => {
            let outside = run.outside();
            (
                run.trace(),
                outside.map(|own| (own.first_step, &*own.reason, own.kind)),
            )
        }
        Err(failure) => {
            let trace = failure.trace();
            (
                trace,
                Some((trace.step_count(), failure.reason(), failure.kind())),
            )
        }
    };
    if output.is_some() {
        console.deliver(output, &trace.to_csv())?;
    }
    if options.json {
        let goals = result.iter().flat_map(Run::goals).map(|goal| {
            let side = if goal.assumed { "assume" } else { "guarantee" };
            json!({"name": goal.name, "side": side, "met": goal.met, "mean_wait": goal.mean_wait(), "longest_wait": goal.longest_wait})
        });
        let run = result.as_ref().ok();
        let actions = run.into_iter().flat_map(Run::actions);
        let actions = actions.map(|action| json!({"name": action.name, "taken": action.taken}));
        let mut answer = json!({
            "engine": synthesis.engine_kind().to_string(),
            "steps": trace.step_count(),
            "mean_payoff": options.synthesis.mean_payoff.map(|average| average.to_string()),
            "initial_level": trace.initial_level(),
            "lowest_level": number(trace.lowest_level()),
            "mean_level": run.and_then(Run::mean_level),
            "mean_energy": run.and_then(Run::mean_energy),
            "harvest": run.map(harvest_json),
            "reward": run.filter(|run| !run.rewards().is_empty()).map(reward_json),
            "actions": actions.collect::<Vec<_>>(),
            "goals": goals.collect::<Vec<_>>(),
            "failure": broken.as_ref().map(|(_, reason, _)| reason),
            "trace": (!options.summary).then(|| trace_json(trace)),
        });
        let outside = run.and_then(Run::outside);
        if outside.is_some() || run.is_some() && simulator.recorded_steps().is_some() {
            answer["steps_outside"] = outside.map_or(0, |counts| counts.steps).into();
            answer["missed_deadlines"] = outside.map_or(0, |counts| counts.missed_deadlines).into();
            answer["flat_steps"] = outside.map_or(0, |counts| counts.flat_steps).into();
        }
        console.print_json_and_warnings(&answer)?;
    } else if output.is_none() && !options.summary {
        console.print(format_args!("{trace}\n"))?;
    }
    if let Ok(run) = &result
        && shows_figures
        && !options.json
    {
        console.print(run)?;
    }
    let Some((step, reason, kind)) = broken else {
        return Ok(Exit::Done);
    };
    let file = options.inputs.or(options.harvest);
    let file = file.map_or(String::new(), |path| format!("{}, ", path.display()));
    let message = format!("{file}step {step}: {reason}");
    let help = match kind {
        FailureKind::Harvest => "raise `harvest.margin`, or add this weather to the recording",
        FailureKind::Inputs => {
            "the controller promises nothing for such inputs; mend the trace or the spec"
        }
        _ => {
            let help = "this is a bug in Joulesmith; please report it with the input";
            return Exit::Internal.fail(message, help);
        }
    };
    Exit::No.fail(message, help)
}

fn harvest_json(run: &Run) -> Value {
    let amount = |amount: u128| number(amount.try_into().unwrap_or(i128::MAX));
    json!({"total": amount(run.harvest()), "spilled": amount(run.spilled()), "spilled_share": run.spilled_share()})
}

fn reward_json(run: &Run) -> Value {
    let terms = run.rewards().iter();
    let terms = terms
        .map(|term| json!({"name": term.name, "average": term.average(), "best": term.best()}));
    json!({
        "average": run.average_reward(),
        "best": run.best_reward(),
        "best_proven": run.is_best_proven(),
        "best_at_most": run.best_reward_at_most(),
        "terms": terms.collect::<Vec<_>>(),
    })
}

//! `joulesmith size`.

use std::fmt::Write;

use clap::Args;
use joulesmith::Loader;
use serde_json::json;

use crate::console::Console;
use crate::exit::{Exit, Outcome};
use crate::input::Input;

#[derive(Args)]
pub(crate) struct Options {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(options: Options, console: &Console) -> Outcome {
    let problem = options
        .input
        .load_without_battery(Loader::new().for_sizing(), console)?;
    let sizing = problem.size()?;
    let (name, curve) = (problem.name(), sizing.curve());
    match sizing.least_capacity() {
        least if options.json => {
            let engine = problem.engine_kind().to_string();
            let curve = curve.iter().map(
                |point| json!({"capacity": point.capacity, "initial_credit": point.initial_credit}),
            );
            console.print_json_and_warnings(
                &json!({"least_capacity": least, "curve": curve.collect::<Vec<_>>(), "engine": engine}),
            )?;
        }
        None => console.print(format_args!(
            "No capacity is enough for {name}. `joulesmith explain` says why.\n"
        ))?,
        Some(least) => {
            let mut text = format!(
                "{name} needs a capacity of at least {}.\n\n",
                problem.amount(least)
            );
            text.push_str("    capacity  least initial level\n");
            for point in curve {
                let _ = writeln!(text, "{:>12}  {:>19}", point.capacity, point.initial_credit);
            }
            text.extend(problem.unit_note());
            console.print(format_args!(
                "{text}\nA larger capacity does not lower the initial level any further.\n"
            ))?;
        }
    }
    Ok(Exit::answer(sizing.least_capacity().is_some()))
}

//! `joulesmith mean-payoff`.

use clap::Args;
use joulesmith::{Loader, Ratio};
use serde::Serialize;

use super::Object;
use crate::console::Console;
use crate::exit::{Exit, Result};
use crate::input::Input;

#[derive(Args)]
pub(crate) struct Options {
    /// Fail unless the value is at least NU, such as 3/2
    #[arg(long, value_name = "NU", allow_hyphen_values = true)]
    at_least: Option<Ratio>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Answer {
    value: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    values: Option<Object<Option<String>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at_least: Option<bool>,
    needs_infinite_memory: bool,
}

pub(crate) fn run(options: Options, console: &Console) -> Result {
    let problem = options.input.load_without_battery(Loader::new(), console)?;
    let answer = problem.mean_payoff()?;
    let at_least = options.at_least.map(|wanted| answer.value >= Some(wanted));
    let is_kept = answer.value.map(|value| problem.keeps_average(value));
    let needs_infinite_memory = is_kept.transpose()? == Some(false);
    if options.json {
        let text = |value: Option<Ratio>| value.map(|value| value.to_string());
        let named = |(name, value)| (name, text(value));
        let values = (answer.values).map(|values| Object(values.into_iter().map(named).collect()));
        console.print_json_and_warnings(&Answer {
            value: text(answer.value),
            values,
            at_least,
            needs_infinite_memory,
        })?;
    } else {
        let name = problem.name();
        let mut text = match answer.value.map(|value| problem.amount(value)) {
            Some(value) => format!("{name} can sustain an average of {value} a step.\n"),
            None => format!("{name} cannot meet its goals at any average.\n"),
        };
        if needs_infinite_memory {
            text.push_str("Only infinite memory reaches exactly that; any lower average has a finite controller.\n");
        }
        if let (Some(wanted), Some(reached)) = (options.at_least, at_least) {
            let answer = if reached { "yes" } else { "no" };
            text += &format!("At least {}: {answer}.\n", problem.amount(wanted));
        }
        console.print(text)?;
    }
    Ok(Exit::answer(at_least.unwrap_or(answer.value.is_some())))
}

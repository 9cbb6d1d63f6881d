//! `joulesmith backtest`.

use clap::Args;
use joulesmith::{Loader, Year};
use serde_json::json;

use crate::console::Console;
use crate::exit::{Exit, Result};
use crate::input::Input;

#[derive(Args)]
pub(crate) struct Options {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(options: Options, console: &Console) -> Result {
    let problem = (options.input).load_without_battery(Loader::new().for_sizing(), console)?;
    let backtest = problem.backtest(|year, all| console.doing(format!("year {year} of {all}")))?;
    console.warn(&backtest.warnings);
    let year = |(number, year): (usize, &Year)| {
        json!({
            "year": number,
            "capacity": year.capacity,
            "margin": year.margin,
            "lowest_level": year.lowest_level,
            "missed_deadlines": year.missed_deadlines,
            "flat_steps": year.flat_steps,
            "reward": year.reward,
        })
    };
    if options.json {
        let years = Vec::from_iter((1..).zip(&backtest.years).map(year));
        console.print_json_and_warnings(&json!({"years": years, "margin": backtest.margin}))?;
    } else {
        console.print(&backtest)?;
    }
    Ok(Exit::Done)
}

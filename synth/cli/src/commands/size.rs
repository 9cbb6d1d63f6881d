//! `joulesmith size`.

use std::fmt::Write;

use clap::Args;
use joulesmith::{Loader, Problem};
use serde_json::{Value, json};

use super::{promise_json, promise_text};
use crate::console::Console;
use crate::exit::{Exit, Result};
use crate::input::{self, Input};

#[derive(Args)]
pub(crate) struct Options {
    /// Also give the least capacity for each whole value of a constant at which it changes
    #[arg(long, value_name = "CONSTANT=A..=B", value_parser = variation)]
    vary: Option<Variation>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone)]
struct Variation {
    constant: String,
    values: std::ops::RangeInclusive<i64>,
    /// What follows each value, such as ` mW`.
    unit: String,
}

fn variation(text: &str) -> Result<Variation, String> {
    const EXPECTED: &str = "expected a constant and a rising range of whole numbers, as in AREA=2..=10 or \"PANEL=5..=20 mW\"";
    let (constant, range) = input::assignment(text).map_err(|_| EXPECTED)?;
    let end = |text: &str| {
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let number = number.trim().replace('_', "").parse().map_err(|_| EXPECTED);
        number.map(|number| (number, unit.trim().to_owned()))
    };
    let (low, high) = range.split_once("..=").ok_or(EXPECTED)?;
    let ((low, first), (high, unit)) = (end(low)?, end(high)?);
    if low > high || !first.is_empty() && first != unit {
        return Err(EXPECTED.into());
    }
    Ok(Variation {
        constant,
        values: low..=high,
        unit: format!(" {unit}").trim_end().into(),
    })
}

/// A value of the varied constant.
struct Setting<'a>(i64, &'a str);

impl std::fmt::Display for Setting<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self(number, unit) = self;
        f.pad(&format!("{number}{unit}"))
    }
}

pub(crate) fn run(options: Options, console: &Console) -> Result {
    let problem = (options.input).load_without_battery(Loader::new().for_sizing(), console)?;
    let (sizing, promise) = (problem.size()?, problem.promise());
    let (name, curve, least) = (problem.name(), sizing.curve(), sizing.least_capacity());
    console.doing("finding the floor for a controller with foresight");
    let floor = problem.least_capacity_with_foresight()?;
    let varied = options.vary.as_ref().map(|variation| {
        let (constant, unit) = (&variation.constant, &variation.unit);
        let settings = variation.values.clone().map(|value| Setting(value, unit));
        let progress = |value: &_| console.doing(format!("sizing for {constant} = {value}"));
        problem.size_varying(constant, settings, progress)
    });
    let varied = varied.transpose()?;
    let any = (varied.iter().flatten()).fold(least, |any, &(_, own)| any.or(own));

    if options.json {
        let curve = curve.iter().map(
            |point| json!({"capacity": point.capacity, "initial_credit": point.initial_credit}),
        );
        let mut answer = promise_json(promise.as_ref());
        if answer.contains_key("recording") {
            answer.insert("least_capacity_with_foresight".into(), floor.into());
        }
        let row = |(Setting(value, _), least): &(Setting, _)| json!({"value": value, "least_capacity": least});
        answer.extend(varied.map(|rows| ("varied".into(), rows.iter().map(row).collect())));
        let mut all = json!({"least_capacity": least, "curve": Value::from_iter(curve), "engine": problem.engine_kind().to_string()});
        answer.into_iter().for_each(|(key, value)| all[key] = value);
        console.print_json_and_warnings(&all)?;
        return Ok(Exit::answer(any.is_some()));
    }
    let mut text = match least.map(|least| problem.amount(least)) {
        Some(least) if promise.is_some() => {
            format!("{name} is proven with a capacity of {least}.\n")
        }
        Some(least) => format!("{name} needs a capacity of at least {least}.\n"),
        None => format!("No capacity is enough for {name}. `joulesmith explain` says why.\n"),
    };
    if let Some(floor) = floor.map(|floor| problem.amount(floor)) {
        let _ = writeln!(
            text,
            "No controller can do with less than {floor}, even if it knows the weather to come."
        );
    }
    if least.is_some() {
        text.push_str("\n    capacity  least initial level\n");
        for point in curve {
            let _ = writeln!(text, "{:>12}  {:>19}", point.capacity, point.initial_credit);
        }
        text.extend(problem.unit_note());
        text.push_str("\nA larger capacity does not lower the initial level any further.\n");
        text.push_str(&promise_text(promise.as_ref()));
    }
    if let (Some(rows), Some(variation)) = (varied, &options.vary) {
        text.push_str(&table(&problem, &variation.constant, &rows));
    }
    console.print(text)?;
    Ok(Exit::answer(any.is_some()))
}

fn table(problem: &Problem, constant: &str, rows: &[(Setting, Option<u64>)]) -> String {
    let mut text = format!("\n{:>12}  least capacity\n", format!("from {constant}"));
    for (value, least) in rows {
        let least = least.map_or("none is enough".into(), |least| problem.amount(least));
        let _ = writeln!(text, "{value:>12}  {least:>14}");
    }
    text
}

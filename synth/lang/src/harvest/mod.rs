//! The keys of `harvest`. `formula` gives a row's energy, `reader` goes through the files,
//! `times` spaces their rows, and `slots` gathers them.

mod formula;
mod reader;
mod slots;
mod times;

use std::sync::Arc;

use joulesmith_ir::CERTAIN;
use joulesmith_ir::harvest::{GaugeError, Harvest, PARTS, Weather};
use joulesmith_source::{Diagnostic, Span};

use self::formula::Formula;
use self::reader::{File, Plan, Timing};
use crate::check::{Checker, Period, Place, parse};
use crate::files::file_name;
use crate::header::{self, Rounding};
use crate::report::{every, optional};
use crate::shape::{Field, required};
use crate::units::{Dimension, Quantity, Ratio};
use crate::yaml::Node;
use crate::{FileKind, Files, Overrides};

const EXAMPLE: &str = "harvest: {file: site.csv, columns: {light: GHI}, power: light * 0.02 mW}";

/// The keys of a recording, and then the two of a harvest that is written by hand.
const KEYS: [&str; 9] = [
    "file",
    "columns",
    "every",
    "time",
    "power",
    "energy",
    "margin",
    "at_least",
    "shortfall",
];

/// The spec's `harvest`, with the `gauge_error` of its `battery`.
pub(crate) fn read(
    field: Field,
    battery: Field,
    overrides: &Overrides,
    files: &dyn Files,
    checker: Checker,
) -> Option<Option<Harvest>> {
    let (checker, report) = (checker.at(Place::Constant), checker.report);
    let gauge = battery.and_then(|battery| battery.get("gauge_error"));
    if overrides.harvest_file.is_some() && field.is_none_or(|node| node.get("at_least").is_some()) {
        report.add(no_recording());
    }
    let Some(node) = field else {
        return optional(gauge.map(|gauge| {
            let message = "`gauge_error` is for a spec with a `harvest`";
            let help = "leave it out, and take the error off each reading before `sync_energy`";
            report.refuse(gauge.span(), message, help)
        }));
    };
    let gauge_error = gauge.map_or(Some(GaugeError::Units(0)), |node| {
        gauge_error(node, checker)
    });
    let [recorded @ .., at_least, shortfall] = node.fields("`harvest`", EXAMPLE, KEYS, report)?;
    let weather = match (
        recorded.into_iter().flatten().next(),
        at_least.or(shortfall),
    ) {
        (_, None) => recording(recorded, node.span(), overrides, files, checker),
        (None, Some(_)) => by_hand(at_least, shortfall, node.span(), checker),
        (Some(Node::Refused), _) | (_, Some(Node::Refused)) => None,
        (Some(recorded), Some(written)) => report.fail(
            Diagnostic::error("`harvest` mixes its two forms")
                .at(written.span(), "this is written by hand")
                .at(recorded.span(), "this is for a recording")
                .help("give `at_least` and `shortfall` alone, or leave them out"),
        ),
    };
    Some(Some(Harvest {
        weather: weather?,
        gauge_error: gauge_error?,
        span: node.span(),
    }))
}

pub(crate) fn no_recording() -> Diagnostic {
    Diagnostic::error("the spec has no recording for another file to replace")
        .help(format!("say how a file is read, as in `{EXAMPLE}`"))
}

fn gauge_error(node: &Node, checker: Checker) -> Option<GaugeError> {
    match checker.is_chance(&parse(node, checker.report)?) {
        true => share(node, "gauge_error", checker).map(GaugeError::Share),
        false => header::level(node, "gauge_error", Rounding::Up, checker).map(GaugeError::Units),
    }
}

/// The percentage under `key`, in hundredths and rounded up.
fn share(node: &Node, key: &str, checker: Checker) -> Option<u32> {
    let share = header::constant(node, checker)?;
    let hundredths = share.times(Quantity::whole(CERTAIN));
    let hundredths = checker.fitting(hundredths, node.span())?.value.ceil();
    let is_percentage = checker.is_chance(&parse(node, checker.report)?);
    let message = match hundredths.to_integer() {
        0 if share.value == Ratio::ZERO => return Some(0),
        _ if !is_percentage => format!("`{key}` is not a percentage"),
        count if (1..CERTAIN.into()).contains(&count) => return Some(count as u32),
        _ => format!("`{key}` must be at least 0% and below 100%"),
    };
    let help = "write one such as `20%`, or name a constant that is one";
    checker.refuse(node.span(), message, help)
}

/// How long a step takes, which the `key` at `span` needs.
fn period(key: &str, span: Span, checker: Checker) -> Option<Quantity> {
    match checker.symbols.period {
        Period::Given(period) => Some(period),
        Period::Refused => None,
        Period::Absent => {
            let help = "say how long a step takes, with a line such as `period: 10 min`";
            checker.refuse(span, format!("`{key}` needs the spec's `period`"), help)
        }
    }
}

fn by_hand(at_least: Field, shortfall: Field, span: Span, checker: Checker) -> Option<Weather> {
    let report = checker.report;
    let at_least = required(at_least, "`harvest`", span, "at_least: 0.3 mW", report);
    let rate = at_least.and_then(|node| rate(node, checker));
    let shortfall = required(shortfall, "`harvest`", span, "shortfall: 20 J", report)?;
    Some(Weather::AtLeast {
        shortfall: header::level(shortfall, "shortfall", Rounding::Up, checker)?,
        rate: rate?,
    })
}

/// A power, or a step's energy, in [`PARTS`] a step.
fn rate(node: &Node, checker: Checker) -> Option<u64> {
    let (span, amount) = (node.span(), header::constant(node, checker)?);
    let units = match amount.dimension {
        Dimension::NONE => Some(amount),
        Dimension::ENERGY => amount.over(checker.unit(span)?),
        Dimension::POWER => {
            let (period, unit) = (period("at_least", span, checker)?, checker.unit(span)?);
            amount.times(period).and_then(|energy| energy.over(unit))
        }
        found => return checker.wrong_dimension(Dimension::POWER, found, span),
    };
    if amount.value < Ratio::ZERO {
        let help = "a steady cost goes under `every_step`";
        return checker.refuse(span, "`at_least` cannot be negative", help);
    }
    let parts = || {
        units?
            .times(Quantity::whole(PARTS))?
            .value
            .to_integer()
            .try_into()
            .ok()
    };
    checker.fitting(parts(), span)
}

fn recording(
    [file, columns, row_time, time, power, energy, margin]: [Field; 7],
    span: Span,
    overrides: &Overrides,
    files: &dyn Files,
    checker: Checker,
) -> Option<Weather> {
    let report = checker.report;
    let needed = |field, example| required(field, "`harvest`", span, example, report);
    let names = needed(file, "file: site.csv").and_then(|node| file_names(node, checker));
    let margin = margin.map_or(Some(0), |node| share(node, "margin", checker));
    let timing = match (row_time, time) {
        (None, None) => Some(Timing::Step),
        (Some(node), None) => period("every", node.span(), checker)
            .and(header::duration(node, "every", "a row lasts", checker))
            .map(Timing::Every),
        (None, Some(node)) => period("time", node.span(), checker)
            .and(node.scalar("a column's name", report))
            .map(Timing::Column),
        (Some(first), Some(second)) => both(["every", "time"], [first, second], checker),
    };
    let columns = needed(columns, "columns: {light: GHI}");
    let formula = match (power, energy) {
        (Some(first), Some(second)) => both(["power", "energy"], [first, second], checker),
        (None, Some(node)) => Formula::check(node, Dimension::ENERGY, columns?, checker),
        (_, None) => {
            let node = needed(power, "power: light * 0.02 mW")?;
            Formula::check(node, Dimension::POWER, columns?, checker)
        }
    };
    let (formula, timing, mut names, margin) = (formula?, timing?, names?, margin?);
    if formula.is_power && matches!(timing, Timing::Step) {
        period("power", formula.span(), checker)?;
    }
    if let Some(name) = &overrides.harvest_file {
        names = vec![File {
            name: name.as_str().into(),
            kind: FileKind::Replacement,
            span: None,
        }];
    }
    let plan = Plan {
        formula,
        timing,
        checker,
    };
    let recording = Arc::new(plan.read(&names, files)?);
    Some(Weather::Recorded { recording, margin })
}

fn file_names(node: &Node, checker: Checker) -> Option<Vec<File>> {
    let report = checker.report;
    if node.one_or_more().is_empty() {
        return node.mismatch("a file's name", "name at least one file", report);
    }
    every(node.one_or_more().iter().map(|node| {
        Some(File {
            name: file_name(node, report)?.into(),
            kind: FileKind::Recording,
            span: Some(node.span()),
        })
    }))
}

/// The error for two keys of which one stands in place of the other.
fn both<T>([first, second]: [&str; 2], nodes: [&Node; 2], checker: Checker) -> Option<T> {
    if nodes.into_iter().any(Node::is_refused) {
        return None;
    }
    checker.fail(
        Diagnostic::error(format!("`harvest` has both `{first}` and `{second}`"))
            .at(nodes[1].span(), "")
            .at(nodes[0].span(), "")
            .help("keep one of them"),
    )
}

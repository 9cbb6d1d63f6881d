//! What both forms share: the name, the `energy` map, the patience and the period.

use std::path::Path;

use joulesmith_games::Capacity;
use joulesmith_ir::{Preferences, Sort};
use joulesmith_source::{Diagnostic, Source};

use crate::check::{Checker, Period, Place, parse};
use crate::report::Report;
use crate::shape::{self, Field};
use crate::syntax::{AstKind, too_fine};
use crate::units::{self, Dimension, Quantity, Ratio};
use crate::yaml::Node;
use crate::{Form, Overrides, Spec};

/// The spec's `name`, or else its file's stem.
pub(crate) fn name(field: Field, source: &Source, report: &Report) -> String {
    shape::text(field, report).unwrap_or_else(|| {
        let stem = Path::new(source.name()).file_stem().unwrap_or_default();
        stem.to_string_lossy().into_owned()
    })
}

pub(crate) struct Energy {
    capacity: Capacity,
    initial: Option<u64>,
    pub minimum: u64,
    pub reserve: u64,
    pub unit: Option<String>,
}

impl Energy {
    /// Reads the `energy` map and applies the overrides.
    pub(crate) fn read(field: Field, overrides: &Overrides, checker: Checker) -> Option<Self> {
        let report = checker.report;
        let keys = [
            "capacity",
            "initial",
            "minimum",
            "reserve",
            "unit",
            "gauge_error",
        ];
        // The harvest reads the last.
        let [capacity, initial, minimum, reserve, unit, _] = match field {
            Some(node) => node.fields("`energy`", "energy: {capacity: 60}", keys, report)?,
            None => [None; 6],
        };
        let own_capacity = match capacity {
            Some(Node::Scalar(word)) if word.text.trim() == "unbounded" => {
                Some(Capacity::Unbounded)
            }
            Some(node) if means_no_limit(node, checker) => node.mismatch(
                "a capacity",
                "for no limit, write `unbounded` or leave the key out",
                report,
            ),
            Some(node) => level(node, "capacity", Rounding::Down, checker).map(Capacity::Bounded),
            None => Some(Capacity::Unbounded),
        };
        let own_initial = initial.and_then(|node| level(node, "initial", Rounding::Down, checker));
        let floor = |field: Field, key| {
            let level = field.and_then(|node| level(node, key, Rounding::Up, checker));
            level.unwrap_or(0)
        };
        let energy = Self {
            capacity: overrides.capacity.or(own_capacity)?,
            initial: overrides.initial.or(own_initial),
            minimum: floor(minimum, "minimum"),
            reserve: floor(reserve, "reserve"),
            unit: shape::text(unit, report),
        };
        // A value that an override replaces has no place in the file.
        let capacity = capacity.filter(|_| overrides.capacity.is_none());
        let initial = initial.filter(|_| overrides.initial.is_none());
        let capacity = ("the capacity", energy.capacity.limit(), capacity);
        let initial = ("the initial level", energy.initial, initial);
        let minimum = ("the minimum", Some(energy.minimum), minimum);
        let reserve = ("the reserve", Some(energy.reserve), reserve);
        for pair in [
            [initial, capacity],
            [reserve, capacity],
            [minimum, capacity],
            [minimum, initial],
        ] {
            let [(low, Some(least), _), (high, Some(most), _)] = pair else {
                continue;
            };
            if least <= most {
                continue;
            }
            let mut error = Diagnostic::error(format!("{low} {least} is above {high} {most}"));
            for (what, _, node) in pair {
                error = match node {
                    Some(node) => error.at(node.span(), what),
                    None => error.note(format!("{what} comes from an override")),
                };
            }
            if checker.symbols.unit.is_some() {
                let unit = units::show_amount(1, energy.unit.as_deref());
                error = error.note(format!("both count units of {unit}"));
            }
            report.add(error.help(format!("lower {low}, or raise {high}")));
        }
        Some(energy)
    }

    pub(crate) fn into_spec(self, form: Form, preferences: Preferences) -> Spec {
        Spec {
            form,
            capacity: self.capacity,
            initial: self.initial,
            preferences,
            harvest: None,
            warnings: Vec::new(),
        }
    }
}

/// The spec's `patience`, or else the default.
pub(crate) fn patience(field: Field, checker: Checker) -> Option<u32> {
    let Some(node) = field else {
        return Some(Preferences::default().patience);
    };
    let steps = steps(node, "patience", Rounding::Down, checker)?;
    checker.report.take(u32::try_from(steps).map_err(|_| {
        Diagnostic::error(format!("`patience` cannot be above {}", u32::MAX))
            .at(node.span(), format!("this is {steps}"))
            .help("give fewer steps")
    }))
}

/// Whether `node` is one of the other words that people try for `unbounded`.
fn means_no_limit(node: &Node, checker: Checker) -> bool {
    let Node::Scalar(word) = node else {
        return false;
    };
    let words = ["unbounded", "unlimited", "infinite", "none", ".inf"];
    checker.symbols.find(&word.text).is_none()
        && crate::names::is_word(word.text.trim_start_matches('.'))
        && checker.report.nearest(&word.text, words).is_some()
}

/// What the `unit` of the `energy` map stands for, if it is a unit of energy and not only a label.
pub(crate) fn unit(energy: Field) -> Option<Quantity> {
    match energy?.get("unit")? {
        Node::Scalar(scalar) => units::energy_unit(&scalar.text),
        _ => None,
    }
}

pub(crate) fn period(field: Field, checker: Checker) -> Period {
    field.map_or(Period::Absent, |node| {
        duration(node, "period", "a step takes", checker).map_or(Period::Refused, Period::Given)
    })
}

/// The time under `key`, which says how long `what`.
pub(crate) fn duration(node: &Node, key: &str, what: &str, checker: Checker) -> Option<Quantity> {
    match constant(node, checker)? {
        Quantity { dimension, .. } if dimension != Dimension::TIME => {
            checker.wrong_dimension(Dimension::TIME, dimension, node.span())
        }
        time if time.value > Ratio::ZERO => Some(time),
        _ => {
            let help = format!("say how long {what}, as in `10 min`");
            checker.refuse(node.span(), format!("`{key}` must be above zero"), help)
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Rounding {
    Down,
    Up,
}

pub(crate) fn constant(node: &Node, checker: Checker) -> Option<Quantity> {
    checker.exact(&checker.at(Place::Constant).measure_in(node, Sort::Int)?)
}

/// An energy or an integer, in the spec's unit.
pub(crate) fn level(node: &Node, key: &str, rounding: Rounding, checker: Checker) -> Option<u64> {
    let unit = || checker.unit(node.span());
    count(node, key, rounding, (Dimension::ENERGY, &unit), checker)
}

/// A duration or an integer, in steps.
pub(crate) fn steps(node: &Node, key: &str, rounding: Rounding, checker: Checker) -> Option<u64> {
    let period = || match checker.symbols.period {
        Period::Given(period) => Some(period),
        Period::Refused => None,
        Period::Absent => checker.refuse(
            node.span(),
            format!("`{key}` is a duration, but the spec has no `period`"),
            "give a number of steps, or in model form, add a line such as `period: 10 min`",
        ),
    };
    count(node, key, rounding, (Dimension::TIME, &period), checker)
}

/// How many times a constant expression under `key` holds a unit. It may not be negative.
fn count(
    node: &Node,
    key: &str,
    rounding: Rounding,
    (dimension, unit): (Dimension, &dyn Fn() -> Option<Quantity>),
    checker: Checker,
) -> Option<u64> {
    let (span, amount) = (node.span(), constant(node, checker)?);
    let ast = parse(node, checker.report)?;
    // These have more likely lost their unit, or their whole, than ask to be rounded.
    let is_fraction = amount.dimension == Dimension::NONE && !amount.value.is_integer();
    if checker.is_chance(&ast) || is_fraction && matches!(ast.kind, AstKind::Quantity(_)) {
        let error = Diagnostic::error(format!("`{key}` is not an integer, and has no unit"));
        let help = "give it a unit, or multiply a share by its whole, as in `20% * CAPACITY`";
        return checker.fail(error.at(span, "").help(help));
    }
    let value = match amount.dimension {
        Dimension::NONE => amount.value,
        found if found == dimension => checker.fitting(amount.over(unit()?), span)?.value,
        found => return checker.wrong_dimension(dimension, found, span),
    };
    if value < Ratio::ZERO {
        return checker.fail(
            Diagnostic::error(format!("`{key}` cannot be negative"))
                .at(span, format!("this is {value}"))
                .help("give 0 or more"),
        );
    }
    let whole = match rounding {
        Rounding::Down => value.floor(),
        Rounding::Up => value.ceil(),
    };
    if is_fraction {
        let warning = Diagnostic::warning(format!("`{key}` is rounded to {whole}"));
        let help = "give it a unit, or make it a whole number";
        let label = format!("this is the plain number {value}");
        checker.report.add(warning.at(span, label).help(help));
    }
    let whole = i64::try_from(whole.to_integer()).map_err(|_| too_fine(span));
    checker.report.take(whole).map(i64::unsigned_abs)
}

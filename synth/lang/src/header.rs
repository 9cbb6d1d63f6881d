//! What both forms share: the name, the `energy` map and the patience.

use std::path::Path;

use joulesmith_games::Capacity;
use joulesmith_ir::{Preferences, Sort};
use joulesmith_source::{Diagnostic, Source};

use crate::check::Checker;
use crate::report::Report;
use crate::shape::{self, Field};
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
    pub reserve: u64,
    pub unit: Option<String>,
}

impl Energy {
    /// Reads the `energy` map and applies the overrides.
    pub(crate) fn read(field: Field, overrides: &Overrides, checker: Checker) -> Option<Self> {
        let report = checker.report;
        let keys = ["capacity", "initial", "reserve", "unit"];
        let [capacity, initial, reserve, unit] = match field {
            Some(node) => node.fields("`energy`", "energy: {capacity: 60}", keys, report)?,
            None => [None; 4],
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
            Some(node) => amount(node, "capacity", checker).map(Capacity::Bounded),
            None => Some(Capacity::Unbounded),
        };
        let own_initial = initial.and_then(|node| amount(node, "initial", checker));
        let energy = Self {
            capacity: overrides.capacity.or(own_capacity)?,
            initial: overrides.initial.or(own_initial),
            reserve: reserve
                .and_then(|node| amount(node, "reserve", checker))
                .unwrap_or(0),
            unit: shape::text(unit, report),
        };
        let most = energy.capacity.limit().unwrap_or(u64::MAX);
        // A value that an override replaces has no place in the file.
        let capacity = capacity.filter(|_| overrides.capacity.is_none());
        let initial = initial.filter(|_| overrides.initial.is_none());
        for (what, level, node) in [
            ("the initial level", energy.initial.unwrap_or(0), initial),
            ("the reserve", energy.reserve, reserve),
        ] {
            if level <= most {
                continue;
            }
            let mut error =
                Diagnostic::error(format!("{what} {level} is above the capacity {most}"));
            for (node, what) in [(node, what), (capacity, "the capacity")] {
                error = match node {
                    Some(node) => error.at(node.span(), what),
                    None => error.note(format!("{what} comes from an override")),
                };
            }
            report.add(error.help(format!("lower {what}, or raise the capacity")));
        }
        Some(energy)
    }

    pub(crate) fn into_spec(self, form: Form, preferences: Preferences) -> Spec {
        Spec {
            form,
            capacity: self.capacity,
            initial: self.initial,
            preferences,
            warnings: Vec::new(),
        }
    }
}

/// The spec's `patience`, or else the default.
pub(crate) fn patience(field: Field, checker: Checker) -> Option<u32> {
    let Some(node) = field else {
        return Some(Preferences::default().patience);
    };
    let steps = amount(node, "patience", checker)?;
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

/// A constant expression under `key` that may not be negative.
pub(crate) fn amount(node: &Node, key: &str, checker: Checker) -> Option<u64> {
    let value = checker.constant_in(node, Sort::Int)?;
    checker.report.take(u64::try_from(value).map_err(|_| {
        Diagnostic::error(format!("`{key}` cannot be negative"))
            .at(node.span(), format!("this is {value}"))
            .help("give 0 or more")
    }))
}

//! What both forms share: the name and the `energy` map.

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
    pub unit: Option<String>,
}

impl Energy {
    /// Reads the `energy` map and applies the overrides.
    pub(crate) fn read(field: Field, overrides: &Overrides, checker: Checker) -> Option<Self> {
        let report = checker.report;
        let keys = ["capacity", "initial", "unit"];
        let [capacity, initial, unit] = match field {
            Some(node) => node.fields("`energy`", "energy: {capacity: 60}", keys, report)?,
            None => [None; 3],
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
            unit: shape::text(unit, report),
        };
        if let (Some(level), Some(most)) = (energy.initial, energy.capacity.limit())
            && level > most
        {
            let mut error = Diagnostic::error(format!(
                "the initial level {level} is above the capacity {most}"
            ));
            for (node, overridden, what) in [
                (initial, overrides.initial.is_some(), "the initial level"),
                (capacity, overrides.capacity.is_some(), "the capacity"),
            ] {
                error = match node {
                    Some(node) if !overridden => error.at(node.span(), what),
                    _ => error.note(format!("{what} comes from an override")),
                };
            }
            return report.fail(error.help("lower the initial level, or raise the capacity"));
        }
        Some(energy)
    }

    pub(crate) fn into_spec(self, form: Form) -> Spec {
        Spec {
            form,
            capacity: self.capacity,
            initial: self.initial,
            preferences: Preferences::default(),
            warnings: Vec::new(),
        }
    }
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

//! Constants: scalars are folded into the expressions that read them, and lists become tables.

use std::collections::HashSet;

use joulesmith_ir::{Sort, Table, TableId};
use joulesmith_source::Diagnostic;

use super::outline::Outline;
use super::written::{Evaluator, Value, Written, bounds};
use super::{checker, order, tables};
use crate::check::{Constant, List, Meaning, Place, Role, Symbols};
use crate::report::{Report, did_you_mean, listed, quoted};
use crate::syntax::{Ast, AstKind, Name};
use crate::units::Dimension;
use crate::yaml::{self, Entry};
use crate::{Files, limits};

/// Evaluates each constant and table, or its override, after those that it reads.
pub(super) fn evaluate<'n>(
    outline: &Outline<'n>,
    overrides: &[(String, String)],
    files: &dyn Files,
    symbols: &mut Symbols<'n>,
    report: &Report,
) {
    let entries = &Vec::from_iter(outline.constants.iter().chain(outline.tables));
    let names = || entries.iter().map(|entry| &*entry.key.text);
    for (name, _) in overrides
        .iter()
        .filter(|(name, _)| names().all(|known| known != name))
    {
        report.add(no_such_constant(name, &names().collect::<Vec<_>>(), report));
    }
    let settings: Vec<_> = names()
        .map(|name| overrides.iter().rfind(|setting| setting.0 == name))
        .collect();
    // An override's text is not in the file, so its errors point at the constant instead.
    let blame = |at: usize| {
        let (setting, key) = (settings[at], &entries[at].key);
        move |error: &mut Diagnostic| {
            if let Some((name, value)) = setting {
                error.labels.clear();
                error.message = format!(
                    "in the override {}: {}",
                    quoted(&format!("{name}={value}")),
                    error.message
                );
                *error = error.clone().at(key.span, "the constant that it replaces");
            }
        }
    };
    let node = |at: usize| match settings[at] {
        Some((_, value)) if value.trim().is_empty() => {
            report.fail(Diagnostic::error("the value is empty").help("write `NAME=VALUE`"))
        }
        Some((_, value)) => yaml::read(value, &[], &mut |_| (), report),
        None => Some(entries[at].value.clone()),
    };
    let nodes: Vec<_> = (0..entries.len())
        .map(|at| report.reworded(|| node(at), blame(at)))
        .collect();
    let parse = |at: usize| match settings[at] {
        None if at >= outline.constants.len() => tables::read(entries[at], files, symbols, report),
        _ => Written::parse(nodes[at].as_ref()?, report),
    };
    let written: Vec<_> = (0..entries.len())
        .map(|at| report.reworded(|| parse(at), blame(at)))
        .collect();
    let mentions = (written.iter())
        .map(|it| {
            it.as_ref()
                .map_or_else(Vec::new, |it| mentions(it, entries, symbols))
        })
        .collect();
    let mut room = limits::LIST_ITEMS;
    let order = order::percentages_last(entries, mentions, report, |at| {
        let checker = checker(symbols, Place::Constant, report);
        let asts = written[at]
            .as_ref()
            .map_or(Vec::new(), Written::expressions);
        !asts.is_empty()
            && asts.iter().all(|ast| checker.is_chance(ast))
            && symbols.percentages.insert(&entries[at].key.text)
    });
    for at in order {
        let key = &entries[at].key;
        let mut evaluator = Evaluator {
            checker: checker(symbols, Place::Constant, report),
            truncation: None,
            room: &mut room,
        };
        let Some((value, scale)) =
            report.reworded(|| evaluator.value(written[at].as_ref()?), blame(at))
        else {
            continue;
        };
        if let Some(mut truncation) = evaluator.truncation
            && scale.is_none_or(|scale| scale.dimension == Dimension::NONE)
        {
            truncation.span = settings[at].map_or(truncation.span, |_| key.span);
            symbols.truncations.insert(&key.text, truncation);
        }
        let constant = match value {
            Value::Scalar(value, sort) => Constant::Scalar(value, sort, scale),
            Value::List(items, sort, axes) => {
                let tables = &mut symbols.definitions.tables;
                let list = List {
                    table: TableId(tables.len() as u32),
                    axes,
                    scale,
                    bounds: bounds(&items).unwrap_or_default(),
                };
                tables.push(Table {
                    name: key.text.to_string(),
                    sort: sort.unwrap_or(Sort::Int),
                    items,
                });
                Constant::List(list)
            }
        };
        symbols.define(&key.text, Role::Constant, Meaning::Constant(constant));
    }
}

/// The names that a constant reads, also through the bounds of the types that it ranges over.
fn mentions<'t>(written: &Written<'t>, entries: &[&'t Entry], symbols: &Symbols) -> Vec<Name<'t>> {
    let (mut names, mut types) = (Vec::new(), Vec::new());
    for ast in written.expressions() {
        ast.mentions(&mut names);
        ast.domains(&mut types);
    }
    let mut types: Vec<&str> = types;
    let (mut seen, mut in_bounds) = (HashSet::new(), Vec::new());
    while let Some(name) = types.pop() {
        let values = symbols.types.get(name).and_then(|it| it.written.as_ref());
        match values.filter(|_| seen.insert(name)) {
            Some(&Ast {
                kind: AstKind::Name(alias),
                ..
            }) => types.push(alias),
            Some(range) => {
                range.mentions(&mut in_bounds);
                range.domains(&mut types);
            }
            None => {}
        }
    }
    let declared = |name: Name| entries.iter().find(|it| it.key.text == name.text);
    names.extend(
        in_bounds
            .into_iter()
            .filter_map(declared)
            .map(|it| it.key.as_name()),
    );
    names
}

pub(crate) fn no_such_constant(name: &str, known: &[&str], report: &Report) -> Diagnostic {
    let otherwise = match known {
        [] => "only names under `constants` can be overridden, and this spec has none".to_owned(),
        _ => format!("the spec's constants are {}", listed(known.iter().copied())),
    };
    Diagnostic::error(format!("there is no constant {} to override", quoted(name))).help(
        did_you_mean(report.nearest(name, known.iter().copied()), otherwise),
    )
}

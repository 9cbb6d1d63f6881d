//! Constants: scalars are folded into the expressions that read them, and lists become tables.

use std::collections::HashSet;

use joulesmith_ir::{Sort, Table, TableId};
use joulesmith_source::Diagnostic;

use super::outline::Outline;
use super::written::{Evaluator, Value, Written, bounds};
use super::{order, tables};
use crate::check::{Checker, List, Meaning, Role, Symbols};
use crate::report::{Report, listed, quoted};
use crate::syntax::Name;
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
    let names = Vec::from_iter(entries.iter().map(|entry| &*entry.key.text));
    for (name, _) in overrides {
        if !names.contains(&name.as_str()) {
            report.add(no_such_constant(name, &names, report));
        }
    }
    let setting = |name: &&str| overrides.iter().rfind(|(own, _)| own == name);
    let settings = Vec::from_iter(names.iter().map(setting));
    // An override's text is not in the file, so its errors point at the constant instead.
    let blame = |at: usize| {
        let (setting, key) = (settings[at], &entries[at].key);
        move |error: &mut Diagnostic| {
            if let Some((name, value)) = setting {
                error.labels.clear();
                let setting = quoted(&format!("{name}={value}"));
                error.message = format!("in the override {setting}: {}", error.message);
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
    let read = |written: &Option<_>| Some(mentions(written.as_ref()?, entries, symbols));
    let mentions = written
        .iter()
        .map(|own| read(own).unwrap_or_default())
        .collect();
    let mut room = limits::LIST_ITEMS;
    let order = order::percentages_last(entries, mentions, report, |at| {
        let checker = Checker::new(symbols, report);
        let asts = Vec::from_iter(written[at].iter().flat_map(Written::expressions));
        !asts.is_empty()
            && asts.iter().all(|ast| checker.is_chance(ast))
            && symbols.percentages.insert(&entries[at].key.text)
    });
    for at in order {
        let key = &entries[at].key;
        let mut evaluator = Evaluator {
            checker: Checker::new(symbols, report),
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
        let meaning = match value {
            Value::Scalar(value, sort) => Meaning::Constant(value, sort, scale),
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
                Meaning::List(list)
            }
        };
        symbols.define(&key.text, Role::Constant, meaning);
    }
}

/// The names that a constant reads, also through the bounds of the types that it ranges over.
fn mentions<'t>(written: &Written<'t>, entries: &[&'t Entry], symbols: &Symbols) -> Vec<Name<'t>> {
    let (mut names, mut types) = (Vec::new(), Vec::<&str>::new());
    for ast in written.expressions() {
        ast.mentions(&mut names);
        ast.domains(&mut types);
    }
    let (mut seen, mut in_bounds) = (HashSet::new(), Vec::new());
    while let Some(name) = types.pop() {
        let values = symbols
            .types
            .get(name)
            .and_then(|named| named.written.as_ref());
        match values.filter(|_| seen.insert(name)) {
            Some(ast) if let Some(alias) = ast.as_name() => types.push(alias.text),
            Some(range) => {
                range.mentions(&mut in_bounds);
                range.domains(&mut types);
            }
            None => {}
        }
    }
    let declared = |name: Name| entries.iter().find(|entry| entry.key.text == name.text);
    let constants = in_bounds.into_iter().filter_map(declared);
    names.extend(constants.map(|entry| entry.key.as_name()));
    names
}

pub(crate) fn no_such_constant(name: &str, known: &[&str], report: &Report) -> Diagnostic {
    let otherwise = match known {
        [] => "only names under `constants` can be overridden, and this spec has none".to_owned(),
        _ => format!("the spec's constants are {}", listed(known)),
    };
    let help = report.suggest(name, known.iter().copied(), otherwise);
    Diagnostic::error(format!("there is no constant {} to override", quoted(name))).help(help)
}

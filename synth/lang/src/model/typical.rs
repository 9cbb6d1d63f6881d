//! How the inputs usually behave.

use std::collections::BTreeMap;
use std::sync::Arc;

use joulesmith_ir::{CERTAIN, Definitions, ExprKind, InputId, Odds, Type};
use joulesmith_source::Diagnostic;

use super::every;
use crate::check::{self, Array, Checker, Meaning, Place, Role, Typed};
use crate::names::spacing_help;
use crate::report::quoted;
use crate::shape::{Field, section};
use crate::syntax;
use crate::yaml::{Entry, Node, Scalar};

/// Values in rising order, each with its chance.
type Shares = Vec<(i64, Typed)>;

pub(super) fn read(field: Field, checker: Checker) -> Option<Vec<Odds>> {
    let entries = section(field, "`typical`", "typical: {sunny: 40%}", checker.report);
    if entries.is_empty() {
        return Some(Vec::new());
    }
    let definitions = Arc::new(checker.symbols.definitions.clone());
    let (mut all, mut seen) = (Vec::new(), BTreeMap::new());
    let read = entries.iter().map(|entry| {
        for_each_input(&entry.key, checker, &mut |checker, input, ty| {
            if let Some(first) = seen.insert(input, entry.key.span) {
                return checker.report.fail(
                    Diagnostic::error("an element has its chances twice")
                        .at(entry.key.span, "again here")
                        .at(first, "first here")
                        .help("list each element once"),
                );
            }
            all.push(odds(entry, input, ty, &definitions, checker)?);
            Some(())
        })
    });
    every(read).map(|_| all)
}

fn odds(
    entry: &Entry,
    input: InputId,
    ty: Type,
    definitions: &Arc<Definitions>,
    checker: Checker,
) -> Option<Odds> {
    let shares = shares(entry, ty, checker)?;
    every(
        shares
            .iter()
            .map(|it| is_known_in_time(&it.1, input, checker)),
    )?;
    let (fixed, varying): (Vec<_>, Vec<_>) = shares.iter().partition(|it| it.1.facts.is_constant());
    let sum = every(fixed.iter().map(|it| checker.value(&it.1.expr)))?
        .into_iter()
        .map(i128::from)
        .sum();
    let is_complete = varying.is_empty() && lists_all(&shares, ty, checker);
    let odds = Odds {
        input,
        shares: shares
            .into_iter()
            .map(|(value, chance)| (value, chance.expr))
            .collect(),
        whole: CERTAIN,
        definitions: definitions.clone(),
        span: entry.key.span,
    };
    checker
        .report
        .take(odds.check_sum(&entry.key.text, sum, is_complete))?;
    Some(odds)
}

/// Calls `visit` for each input that `key` names. The bare name of an array names all its elements.
fn for_each_input(
    key: &Scalar,
    checker: Checker,
    visit: &mut dyn FnMut(Checker, InputId, Type) -> Option<()>,
) -> Option<()> {
    let Checker {
        symbols, report, ..
    } = checker;
    let (name, subscripts) = report.take(syntax::element(key))?;
    let role = symbols
        .find(name.text)
        .map(|it| it.role)
        .filter(|&it| it == Role::Outcome);
    match (
        symbols
            .expect(name, role.unwrap_or(Role::Input), "input", report)?
            .meaning
            .as_ref()?,
        &subscripts[..],
    ) {
        (&Meaning::Value(ExprKind::Input(id), ty), []) => visit(checker, id, ty),
        (Meaning::Array(Array { first, shape, .. }), []) => {
            let count = symbols.volume(&shape.axes) as u32;
            (0..count).try_for_each(|at| visit(checker, InputId(first + at), shape.element))
        }
        (Meaning::Array(array), _) => {
            let fixed = checker.at(Place::Constant);
            fixed.for_each_target(
                name,
                array,
                &subscripts,
                &mut |inner, hits| match &hits[..] {
                    [hit] if hit.conditions.is_empty() => visit(
                        inner.at(checker.place),
                        InputId(hit.number),
                        array.shape.element,
                    ),
                    _ => report.fail(
                        Diagnostic::error("this index has no value")
                            .at(key.span, "")
                            .help("give a constant that is one of the array's indices"),
                    ),
                },
            )
        }
        _ => report.fail(check::no_array(name)),
    }
}

fn lists_all(shares: &Shares, ty: Type, checker: Checker) -> bool {
    let listed = shares.len() as u64;
    match ty {
        Type::Bool => listed == 2,
        Type::Int { low, high } => listed > high.abs_diff(low),
        Type::Enum(id) => shares.len() == checker.symbols.enums[id.index()].variants.len(),
    }
}

fn shares(Entry { key, value }: &Entry, ty: Type, checker: Checker) -> Option<Shares> {
    let example = match (value, ty) {
        (Node::Map(_, entries), _) => return listed(entries, &key.text, ty, checker),
        (_, Type::Bool) => return Some(vec![(1, chance(value, checker)?)]),
        (_, Type::Int { low, .. }) => low.to_string(),
        (_, Type::Enum(id)) => checker.symbols.enums[id.index()].variants[0].clone(),
    };
    value.mismatch(
        &format!("a map from the values of {} to chances", quoted(&key.text)),
        &format!("write it as in `{}: {{{example}: 40%}}`", key.text),
        checker.report,
    )
}

fn listed(entries: &[Entry], input: &str, ty: Type, checker: Checker) -> Option<Shares> {
    let report = checker.report;
    let mut seen = BTreeMap::new();
    let mut shares = every(entries.iter().map(|Entry { key, value: node }| {
        if let Some(help) = spacing_help(&key.text) {
            let error = Diagnostic::error(format!("{} has no chance", quoted(&key.text)));
            return report.fail(error.at(key.span, "").help(help));
        }
        let chance = chance(node, checker);
        let value = checker.member(&report.take(syntax::expression(key))?, ty, input)?;
        if let Some(first) = seen.insert(value, key.span) {
            return report.fail(
                Diagnostic::error(format!("a value of {} is listed twice", quoted(input)))
                    .at(key.span, "again here")
                    .at(first, "first here")
                    .help("give each value one chance"),
            );
        }
        Some((value, chance?))
    }))?;
    shares.sort_by_key(|share| share.0);
    Some(shares)
}

fn chance(node: &Node, checker: Checker) -> Option<Typed> {
    let report = checker.report;
    let text = node.scalar("a percentage", report)?.text.trim();
    if text.contains('.')
        && let Ok(number) = text.parse::<f64>()
    {
        let percent = if number <= 1.0 {
            number * 100.0
        } else {
            number
        };
        let percent = (percent.clamp(0.0, 100.0) * 100.0).round() / 100.0;
        return node.mismatch(
            "a percentage",
            &format!("write it as in `{percent}%`"),
            report,
        );
    }
    checker.chance(&check::parse(node, report)?)
}

/// Refuses a chance of `input` that reads more than the variables, and for an outcome, the choice.
fn is_known_in_time(chance: &Typed, input: InputId, checker: Checker) -> Option<()> {
    let (facts, is_sensed) = (&chance.facts, input < checker.symbols.first_outcome);
    let reads = [
        ("an outcome", facts.outcome),
        ("an input", facts.input),
        (
            "an action",
            facts.action.map(|it| it.1).filter(|_| is_sensed),
        ),
        ("an output", facts.output.filter(|_| is_sensed)),
    ];
    let Some((what, span)) = reads
        .into_iter()
        .find_map(|(what, span)| Some((what, span?)))
    else {
        return Some(());
    };
    let help = match is_sensed {
        true => "read state variables alone; one can hold what happened in the step before",
        false => "read only state variables, the action and the outputs",
    };
    let error = Diagnostic::error(format!(
        "a chance cannot read {what}, even through a define"
    ));
    checker
        .report
        .fail(error.at(span, format!("this reads {what}")).help(help))
}

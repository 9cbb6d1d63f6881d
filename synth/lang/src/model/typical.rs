//! How the inputs usually behave.

use std::collections::BTreeMap;
use std::sync::Arc;

use joulesmith_ir::{CERTAIN, ExprKind, InputId, Odds, Type};
use joulesmith_source::Diagnostic;

use super::every;
use crate::check::{self, Checker, Meaning, Role, Typed};
use crate::names::spacing_help;
use crate::report::quoted;
use crate::shape::{Field, section};
use crate::syntax::{self, Name};
use crate::yaml::{Entry, Node};

/// Values in rising order, each with its chance.
type Shares = Vec<(i64, Typed)>;

pub(super) fn read(field: Field, checker: Checker) -> Option<Vec<Odds>> {
    let entries = section(field, "`typical`", "typical: {sunny: 40%}", checker.report);
    if entries.is_empty() {
        return Some(Vec::new());
    }
    let definitions = Arc::new(checker.symbols.definitions.clone());
    every(entries.iter().map(|entry| {
        let (input, ty) = input(entry, checker)?;
        let shares = shares(entry, ty, checker)?;
        let (fixed, varying): (Vec<_>, Vec<_>) = shares.iter().partition(|it| !it.1.facts.variable);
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
    }))
}

fn input(Entry { key, .. }: &Entry, checker: Checker) -> Option<(InputId, Type)> {
    let name = Name {
        text: &key.text,
        span: key.span,
    };
    match checker
        .symbols
        .expect(name, Role::Input, "input", checker.report)?
        .meaning
    {
        Some(Meaning::Value(ExprKind::Input(id), ty)) => Some((id, ty)),
        _ => None,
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
    // As an expression, a fraction would be refused with advice that is meant for energy.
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
    let typed = checker.chance(&check::parse(node, report)?)?;
    let (what, span) = match (typed.facts.input, typed.facts.action) {
        (Some(span), _) => ("an input", span),
        (_, Some((_, span))) => ("an action", span),
        _ => return Some(typed),
    };
    report.fail(
        Diagnostic::error(format!(
            "a chance cannot read {what}, even through a define"
        ))
        .at(span, format!("this reads {what}, which is not picked yet"))
        .help("read state variables alone; one can hold what happened in the step before"),
    )
}

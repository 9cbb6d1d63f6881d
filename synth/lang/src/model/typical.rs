//! How the inputs usually behave.

use std::collections::BTreeMap;
use std::sync::Arc;

use joulesmith_ir::{CERTAIN, Definitions, ExprKind, InputId, Odds, Type};

use super::actions::unreadable;
use crate::check::{self, Array, Checker, Hit, Meaning, Place, Role, Typed};
use crate::names::{spacing_help, twice};
use crate::report::{every, quoted};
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
                let error = twice("an element has its chances twice", entry.key.span, first);
                return checker.fail(error.help("list each element once"));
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
    let chances = || shares.iter().map(|(_, chance)| chance);
    every(chances().map(|chance| is_known_in_time(chance, input, checker)))?;
    let fixed = chances().filter(|chance| chance.facts.is_constant());
    let fixed = every(fixed.map(|chance| checker.value(&chance.expr)))?;
    let is_complete = fixed.len() as u64 == checker.symbols.count(ty);
    let sum = fixed.into_iter().map(i128::from).sum();
    let shares = shares.into_iter();
    let odds = Odds {
        input,
        shares: shares.map(|(value, chance)| (value, chance.expr)).collect(),
        whole: CERTAIN,
        definitions: definitions.clone(),
        span: entry.key.span,
    };
    let checked = odds.check_sum(&entry.key.text, sum, is_complete);
    checker.report.take(checked).map(|()| odds)
}

/// Calls `visit` for each input that `key` names. The bare name of an array names all its elements.
fn for_each_input(
    key: &Scalar,
    checker: Checker,
    visit: &mut dyn FnMut(Checker, InputId, Type) -> Option<()>,
) -> Option<()> {
    let (symbols, report) = (checker.symbols, checker.report);
    let (name, subscripts) = report.take(syntax::element(key))?;
    let role = match symbols.find(name.text).map(|symbol| symbol.role) {
        Some(Role::Outcome) => Role::Outcome,
        _ => Role::Input,
    };
    let symbol = symbols.expect(name, role, "input", report)?;
    match (symbol.meaning.as_ref()?, &subscripts[..]) {
        (&Meaning::Value(ExprKind::Input(id), ty), []) => visit(checker, id, ty),
        (Meaning::Array(Array { first, shape, .. }), []) => {
            let count = symbols.volume(&shape.axes) as u32;
            (0..count).try_for_each(|at| visit(checker, InputId(first + at), shape.element))
        }
        (Meaning::Array(array), _) => {
            let mut visit_hit = |inner: Checker, hits: Vec<Hit>| match &hits[..] {
                [hit] if hit.conditions.is_empty() => {
                    let input = InputId(hit.number);
                    visit(inner.at(checker.place), input, array.shape.element)
                }
                _ => {
                    let help = "give a constant that is one of the array's indices";
                    report.refuse(key.span, "this index has no value", help)
                }
            };
            let fixed = checker.at(Place::Constant);
            fixed.for_each_target(name, array, &subscripts, &mut visit_hit)
        }
        _ => report.fail(check::no_array(name)),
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
            let message = format!("{} has no chance", quoted(&key.text));
            return report.refuse(key.span, message, help);
        }
        let chance = chance(node, checker);
        let value = checker.member(&report.take(syntax::expression(key))?, ty, input)?;
        if let Some(first) = seen.insert(value, key.span) {
            let message = format!("a value of {} is listed twice", quoted(input));
            return report.fail(twice(message, key.span, first).help("give each value one chance"));
        }
        Some((value, chance?))
    }))?;
    shares.sort_by_key(|&(value, _)| value);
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
        let help = format!("write it as in `{percent}%`");
        return node.mismatch("a percentage", &help, report);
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
            facts.action.map(|(_, span)| span).filter(|_| is_sensed),
        ),
        ("an output", facts.output.filter(|_| is_sensed)),
    ];
    let Some((what, Some(span))) = reads.into_iter().find(|(_, span)| span.is_some()) else {
        return Some(());
    };
    let help = match is_sensed {
        true => "read state variables alone; one can hold what happened in the step before",
        false => "read only state variables, the action and the outputs",
    };
    checker.fail(unreadable("a chance", what, span, &format!("this reads {what}")).help(help))
}

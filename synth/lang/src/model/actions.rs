//! When an action is allowed, and what it and `every_step` do.

use joulesmith_ir::{Effect, Expr, ExprKind, Rule, Sort, VariableId};
use joulesmith_source::Diagnostic;

use super::outline::ActionOutline;
use super::{every, optional};
use crate::check::{Checker, Meaning, Place, Role};
use crate::report::{did_you_mean, quoted};
use crate::shape::{Field, section};
use crate::yaml::{Entry, Node};

pub(super) fn every_step(field: Field, checker: Checker) -> Option<Effect> {
    let Some(node) = field else {
        return Some(Effect::default());
    };
    let [energy, set] = node.fields(
        "`every_step`",
        "every_step: {energy: -1}",
        ["energy", "set"],
        checker.report,
    )?;
    effect(energy, set, checker)
}

pub(super) fn rule(action: &ActionOutline, checker: Checker) -> Option<Rule> {
    let checker = checker.at(Place::Action(action.id));
    let when = action.when.map(|node| {
        let help = "`when` decides which actions can be picked; restrict the pick with an `always` guarantee";
        before_the_pick(node, "`when`", help, checker)
    });
    let effect = effect(action.energy, action.set, checker);
    Some(Rule {
        when: optional(when)?,
        effect: effect?,
        priority: None,
        span: action.name.span,
    })
}

/// A condition that is evaluated before an action is picked, and so may not name one.
pub(super) fn before_the_pick(
    node: &Node,
    what: &str,
    help: &str,
    checker: Checker,
) -> Option<Expr> {
    let typed = checker.check_in(node, Sort::Bool)?;
    let Some((action, span)) = typed.facts.action else {
        return Some(typed.expr);
    };
    let name = quoted(checker.symbols.actions[action.index()]);
    let error = Diagnostic::error(format!(
        "{what} cannot name an action, even through a define"
    ));
    checker.report.fail(
        error
            .at(
                span,
                format!("this reads the action {name}, which is not picked yet"),
            )
            .help(help),
    )
}

fn effect(energy: Field, set: Field, checker: Checker) -> Option<Effect> {
    let energy = energy.map(|node| Some(checker.check_in(node, Sort::Int)?.expr));
    let entries = section(set, "`set`", "set: {slot: slot + 1}", checker.report);
    let set = every(entries.iter().map(|entry| assignment(entry, checker)));
    Some(Effect {
        energy: optional(energy)?,
        set: set?,
    })
}

fn assignment(Entry { key, value }: &Entry, checker: Checker) -> Option<(VariableId, Expr)> {
    let Checker {
        symbols, report, ..
    } = checker;
    let name = quoted(&key.text);
    let (message, help) = match symbols.find(&key.text) {
        Some(symbol) if symbol.role == Role::Variable => {
            // Firmware can read a variable that no expression does.
            symbol.used.set(true);
            let Some(Meaning::Value(ExprKind::Variable(id), ty)) = symbol.meaning else {
                return None;
            };
            return Some((id, checker.check_in(value, ty.sort())?.expr));
        }
        Some(symbol) => (
            format!("{name} is {}, which cannot be set", symbol.role.noun()),
            "`set` takes the names under `state`".to_owned(),
        ),
        None if symbols.incomplete => return None,
        None => {
            let variables = symbols
                .all
                .iter()
                .filter(|symbol| symbol.role == Role::Variable);
            let help = match &*key.text {
                "energy" => "`energy` stands beside `set`, not inside it".to_owned(),
                text if text.contains([':', '=']) => {
                    "write an entry as `name: value`, with a space after the colon".to_owned()
                }
                text => did_you_mean(
                    report.nearest(text, variables.map(|symbol| symbol.name)),
                    "declare it under `state`",
                ),
            };
            (format!("unknown state variable {name}"), help)
        }
    };
    report.fail(Diagnostic::error(message).at(key.span, "").help(help))
}

//! When an action is allowed, and what it and `every_step` do.

use joulesmith_ir::{Effect, Expr, Rule, Sort};
use joulesmith_source::{Diagnostic, Span};

use super::assignments::{self, Update};
use super::outline::ActionOutline;
use super::rounding::{self, StepEnergy};
use crate::check::{Checker, Place, Typed};
use crate::report::{optional, quoted};
use crate::shape::Field;
use crate::yaml::Node;

/// What applies whatever the action.
#[derive(Default)]
pub(super) struct Common {
    pub effect: Effect,
    /// Its energy before it is rounded.
    energy: Option<Typed>,
    set: Vec<Update>,
}

pub(super) fn every_step(field: Field, checker: Checker) -> Option<Common> {
    let Some(node) = field else {
        return Some(Common::default());
    };
    let (example, keys) = ("every_step: {energy: -1}", ["energy", "set"]);
    let [energy, set] = node.fields("`every_step`", example, keys, checker.report)?;
    let energy = rounding::read(energy, checker);
    let set = assignments::read(set, &[], checker);
    let (energy, set) = (energy?, set?);
    let rounded = optional(energy.clone().map(|exact| rounding::down(exact, checker)))?;
    Some(Common {
        effect: effect(rounded, set.clone()),
        energy,
        set,
    })
}

/// `unit` is the text of `energy.unit`.
pub(super) fn rule(
    action: &ActionOutline,
    common: Option<&Common>,
    unit: Option<&str>,
    checker: Checker,
) -> Option<Rule> {
    let checker = checker.at(Place::Action(action.id));
    let when = action.when.map(|node| when(node, checker));
    let energy = rounding::read(action.energy, checker);
    let set = assignments::read(
        action.set,
        common.map_or(&[], |common| &common.set),
        checker,
    );
    let step = StepEnergy::new(common?.energy.as_ref(), energy?, checker)?;
    step.warn_of_waste(&action.name.text, unit);
    Some(Rule {
        when: optional(when)?,
        effect: effect(step.own_part()?, set?),
        priority: None,
        span: action.name.span,
    })
}

fn when(node: &Node, checker: Checker) -> Option<Expr> {
    let typed = checker.check_in(node, Sort::Bool)?;
    if let Some(span) = typed.facts.outcome {
        let label = "this is picked after the action";
        let help = "read the last step's with `prev(...)`, or make it an input if the device knows it beforehand";
        return checker.fail(unreadable("`when`", "an outcome", span, label).help(help));
    }
    let help =
        "`when` decides which actions can be picked; restrict the pick with an `always` guarantee";
    names_no_action(&typed, "`when`", help, checker).map(|()| typed.expr)
}

/// The error for a `reader` that is evaluated before `what` is picked.
pub(super) fn unreadable(reader: &str, what: &str, span: Span, label: &str) -> Diagnostic {
    let message = format!("{reader} cannot read {what}, even through a define");
    Diagnostic::error(message).at(span, label)
}

/// The rule of a spec that has outputs and no actions. `span` is that of the outputs.
pub(super) fn implicit(
    common: Option<&Common>,
    span: Span,
    unit: Option<&str>,
    checker: Checker,
) -> Option<Rule> {
    StepEnergy::new(common?.energy.as_ref(), None, checker)?.warn_of_waste("every_step", unit);
    Some(Rule {
        span,
        ..Rule::default()
    })
}

/// Refuses a condition that names an action, since it is evaluated before one is picked.
pub(super) fn names_no_action(
    typed: &Typed,
    what: &str,
    help: &str,
    checker: Checker,
) -> Option<()> {
    let Some((action, span)) = typed.facts.action else {
        return Some(());
    };
    let name = quoted(checker.symbols.actions[action.index()]);
    let message = format!("{what} cannot name an action, even through a define");
    let label = format!("this reads the action {name}, which is not picked yet");
    checker.fail(Diagnostic::error(message).at(span, label).help(help))
}

fn effect(energy: Option<Typed>, set: Vec<Update>) -> Effect {
    Effect {
        energy: energy.map(|energy| energy.expr),
        set: set
            .into_iter()
            .map(|(id, value)| (id, value.expr))
            .collect(),
    }
}

//! When an action is allowed, and what it and `every_step` do.

use joulesmith_ir::{Effect, Rule, Sort};
use joulesmith_source::{Diagnostic, Span};

use super::assignments::{self, Update};
use super::optional;
use super::outline::ActionOutline;
use super::rounding::{self, StepEnergy};
use crate::check::{Checker, Place, Typed};
use crate::report::quoted;
use crate::shape::Field;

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
    let [energy, set] = node.fields(
        "`every_step`",
        "every_step: {energy: -1}",
        ["energy", "set"],
        checker.report,
    )?;
    let (energy, set) = (
        rounding::read(energy, checker),
        assignments::read(set, &[], checker),
    );
    let (energy, set) = (energy?, set?);
    let rounded = optional(energy.clone().map(|it| rounding::down(it, checker)))?;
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
    let when = action.when.map(|node| {
    let help = "`when` decides which actions can be picked; restrict the pick with an `always` guarantee";
    let typed = checker.check_in(node, Sort::Bool)?;
if let Some(span) = typed.facts.outcome {
    let error = Diagnostic::error("`when` cannot read an outcome, even through a define").at(span, "this is picked after the action");
    return checker.report.fail(error.help("read the last step's with `prev(...)`, or make it an input if the device knows it beforehand"));
}
    names_no_action(&typed, "`when`", help, checker).map(|()| typed.expr)
});
    let energy = rounding::read(action.energy, checker);
    let set = assignments::read(action.set, common.map_or(&[], |it| &it.set), checker);
    let step = StepEnergy::new(common?.energy.as_ref(), energy?, checker)?;
    step.warn_of_waste(&action.name.text, unit);
    Some(Rule {
        when: optional(when)?,
        effect: effect(step.own_part()?, set?),
        priority: None,
        span: action.name.span,
    })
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

fn effect(energy: Option<Typed>, set: Vec<Update>) -> Effect {
    Effect {
        energy: energy.map(|it| it.expr),
        set: set.into_iter().map(|(id, it)| (id, it.expr)).collect(),
    }
}

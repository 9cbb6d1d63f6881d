//! When an action is allowed, and what it and `every_step` do.

use joulesmith_ir::{Effect, Expr, Rule, Sort};
use joulesmith_source::Diagnostic;

use super::assignments::{self, Update};
use super::optional;
use super::outline::ActionOutline;
use crate::check::{Checker, Place, Typed};
use crate::report::quoted;
use crate::shape::Field;
use crate::yaml::Node;

/// An effect, with what is known about its expressions.
#[derive(Default)]
pub(super) struct Change {
    energy: Option<Typed>,
    set: Vec<Update>,
}

impl Change {
    pub(super) fn into_effect(self) -> Effect {
        Effect {
            energy: self.energy.map(|it| it.expr),
            set: self.set.into_iter().map(|(id, it)| (id, it.expr)).collect(),
        }
    }
}

pub(super) fn every_step(field: Field, checker: Checker) -> Option<Change> {
    let Some(node) = field else {
        return Some(Change::default());
    };
    let [energy, set] = node.fields(
        "`every_step`",
        "every_step: {energy: -1}",
        ["energy", "set"],
        checker.report,
    )?;
    effect(energy, set, &[], checker)
}

pub(super) fn rule(
    action: &ActionOutline,
    common: Option<&Change>,
    checker: Checker,
) -> Option<Rule> {
    let checker = checker.at(Place::Action(action.id));
    let when = action.when.map(|node| {
        let help = "`when` decides which actions can be picked; restrict the pick with an `always` guarantee";
        before_the_pick(node, "`when`", help, checker)
    });
    let effect = effect(
        action.energy,
        action.set,
        common.map_or(&[], |it| &it.set),
        checker,
    );
    Some(Rule {
        when: optional(when)?,
        effect: effect?.into_effect(),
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

/// `common` is what `every_step` sets, where this is an action's effect.
fn effect(energy: Field, set: Field, common: &[Update], checker: Checker) -> Option<Change> {
    let energy = energy.map(|node| checker.check_in(node, Sort::Int));
    let set = assignments::read(set, common, checker);
    Some(Change {
        energy: optional(energy)?,
        set: set?,
    })
}

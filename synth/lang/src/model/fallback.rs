//! The action that is taken where no move is safe.

use joulesmith_ir::{Action, ActionId, Choice, ExprKind, Field};
use joulesmith_source::{Diagnostic, Span};

use super::values::Start;
use crate::check::{Checker, Meaning, Role};
use crate::names::repeated;
use crate::report::{every, optional, quoted};
use crate::shape::{self, required, section};
use crate::syntax::{self, Argument};
use crate::yaml::{Entry, Node};

const EXAMPLE: &str = "fallback: {action: sleep, outputs: {fan: false}}";

/// `actions` are those that the spec lists.
pub(super) fn read(node: &Node, actions: &[Action], checker: Checker) -> Option<Choice> {
    let report = checker.report;
    let [action, given] = match node {
        Node::Map(..) => node.fields("`fallback`", EXAMPLE, ["action", "outputs"], report)?,
        _ => [Some(node), None],
    };
    let needed = || required(action, "`fallback`", node.span(), "action: sleep", report);
    let action = match actions {
        [] => action.map(Some),
        _ => Some(needed()),
    };
    let action = optional(action.map(|node| call(node?, actions, checker)));
    let outputs = outputs(given, node.span(), checker)?;
    let (action, args) = action?.unwrap_or_default();
    Some(Choice {
        action,
        args,
        outputs,
    })
}

/// The value of each output, from the map that is `given` in the fallback at `whole`.
fn outputs(given: shape::Field, whole: Span, checker: Checker) -> Option<Vec<i64>> {
    let (symbols, report) = (checker.symbols, checker.report);
    let entries = section(given, "`outputs`", EXAMPLE, report);
    let declared =
        |entry: &Entry| symbols.expect(entry.key.as_name(), Role::Output, "output", report);
    every(entries.iter().map(declared))?;
    let values = symbols.with_role(Role::Output).map(|output| {
        let Some(entry) = entries.iter().find(|entry| entry.key.text == output.name) else {
            let name = quoted(output.name);
            let message = format!("`fallback` needs a value for the output {name}");
            let help = format!("give every output one, as in `{EXAMPLE}`");
            return report.refuse(whole, message, help);
        };
        let (element, axes) = match output.meaning.as_ref()? {
            Meaning::Value(_, ty) => (*ty, &[][..]),
            Meaning::Array(array) => (array.shape.element, &array.shape.axes[..]),
            _ => return None,
        };
        Start {
            name: output.name,
            element,
            type_span: output.span,
            checker,
        }
        .of(&entry.value, axes)
    });
    Some(every(values)?.concat())
}

fn call(node: &Node, actions: &[Action], checker: Checker) -> Option<(ActionId, Vec<i64>)> {
    let report = checker.report;
    let (name, arguments) = report.take(syntax::call(node.scalar("an action", report)?))?;
    let symbol = checker
        .symbols
        .expect(name, Role::Action, "action", report)?;
    let Some(Meaning::Value(ExprKind::Picked(id), _)) = symbol.meaning else {
        return None;
    };
    let action = &actions[id.index()];
    let given = report.take(by_param(action, &arguments, node.span()))?;
    let value = |(param, argument): (&Field, &Argument)| {
        checker.member(&argument.value, param.ty, &param.name)
    };
    Some((id, every(action.params.iter().zip(given).map(value))?))
}

/// The argument for each of the action's params.
fn by_param<'a, 't>(
    action: &Action,
    arguments: &'a [Argument<'t>],
    whole: Span,
) -> Result<Vec<&'a Argument<'t>>, Diagnostic> {
    let refuse = |problem: String, span| {
        let example = |param: &Field| format!("{}=...", param.name);
        let params = Vec::from_iter(action.params.iter().map(example));
        let help = match &params[..] {
            [] => format!("write `fallback: {}`", action.name),
            _ => format!("write `fallback: {}({})`", action.name, params.join(", ")),
        };
        Diagnostic::error(format!("{} {problem}", quoted(&action.name)))
            .at(span, "")
            .help(help)
    };
    let span = |argument: &Argument| argument.param.map_or(argument.value.span, |name| name.span);
    let mut given = vec![None; action.params.len()];
    for (place, argument) in arguments.iter().enumerate() {
        let slot = match argument.param {
            Some(name) => (action
                .params
                .iter()
                .position(|param| param.name == name.text))
            .ok_or_else(|| refuse(format!("has no param {}", quoted(name.text)), name.span))?,
            None if place < given.len() => place,
            None => return Err(refuse("has no param for this value".into(), span(argument))),
        };
        if let Some(first) = given[slot].replace(argument) {
            let name = &action.params[slot].name;
            return Err(repeated("param", name, span(argument), span(first)));
        }
    }
    let missing =
        |param: &Field| refuse(format!("needs a value for {}", quoted(&param.name)), whole);
    let pairs = given.into_iter().zip(&action.params);
    pairs
        .map(|(argument, param)| argument.ok_or_else(|| missing(param)))
        .collect()
}

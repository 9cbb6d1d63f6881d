//! The controller's choices, unless they are too many.

use crate::{Action, Choice, Signature, System};
use joulesmith_source::{Diagnostic, Limit};

use super::sizes::{greatest, way_out, with_list};

/// Every action with all values of its params, in file order.
pub fn list(system: &System, limit: u64) -> Result<Vec<Choice>, Diagnostic> {
    let signature = &system.signature;
    let count = |action: &Action| signature.choice_count(action);
    let with_params = signature
        .actions
        .iter()
        .filter(|it| it.params.len() + signature.outputs.len() > 0);
    if with_params.map(count).fold(0, u64::saturating_add) <= limit {
        return Ok(signature.choices().collect());
    }
    let what = if signature.outputs.is_empty() {
        "params"
    } else {
        "params and outputs"
    };
    let message = format!("the actions have more than {limit} combinations of {what}");
    let mut diagnostic = Diagnostic::limit(Limit::Inputs, message).help(way_out(
        &format!("narrow the {what}"),
        limit,
        "--max-inputs",
    ));
    let widest = std::iter::zip(&signature.actions, &system.rules).max_by_key(|it| count(it.0));
    if let Some((_, rule)) = widest {
        diagnostic = diagnostic.at(rule.span, "this action has the most");
    }
    Err(with_params_named(diagnostic, signature))
}

pub fn with_params_named(diagnostic: Diagnostic, signature: &Signature) -> Diagnostic {
    let params = signature.actions.iter().flat_map(|action| {
        action.params.iter().map(|param| {
            let name = format!("`{}` of `{}`", param.name, action.name);
            (name, signature.value_count(param.ty))
        })
    });
    let outputs = signature
        .outputs
        .iter()
        .map(|it| (format!("`{}`", it.name), signature.value_count(it.ty)));
    with_list(
        with_list(
            diagnostic,
            "the params with the most values",
            greatest(params),
        ),
        "the outputs with the most values",
        greatest(outputs),
    )
}

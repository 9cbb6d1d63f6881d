//! The controller's choices, unless they are too many.

use joulesmith_source::{Diagnostic, Limit};

use super::sizes::{way_out, with_greatest};
use crate::{Action, Choice, Field, Signature, System};

/// Every action with all values of its params, in file order.
pub fn list(system: &System, limit: u64) -> Result<Vec<Choice>, Diagnostic> {
    let signature = &system.signature;
    let count = |action: &Action| signature.choice_count(action);
    let is_plain = |action: &&Action| action.params.is_empty() && signature.outputs.is_empty();
    let with_params = signature.actions.iter().filter(|action| !is_plain(action));
    if with_params.map(count).fold(0, u64::saturating_add) <= limit {
        return Ok(signature.choices().collect());
    }
    let what = match signature.outputs.is_empty() {
        true => "params",
        false => "params and outputs",
    };
    let message = format!("the actions have more than {limit} combinations of {what}");
    let help = way_out(&format!("narrow the {what}"), limit, "--max-inputs");
    let mut diagnostic = Diagnostic::limit(Limit::Inputs, message).help(help);
    let rules = std::iter::zip(&signature.actions, &system.rules);
    if let Some((_, rule)) = rules.max_by_key(|(action, _)| count(action)) {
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
    let output = |field: &Field| (format!("`{}`", field.name), signature.value_count(field.ty));
    let outputs = signature.outputs.iter().map(output);
    let diagnostic = with_greatest(diagnostic, "the params with the most values", params);
    with_greatest(diagnostic, "the outputs with the most values", outputs)
}

//! A run as a table of bounded size.

use joulesmith_ir::Field;
use serde_json::{Value, json};

use crate::figure::Timeline;

/// The rows that are kept from the start and from the end of a long run.
const HEAD: usize = 32;
const TAIL: usize = 64;
/// The most variables and the most inputs that get a column.
const MOST_COLUMNS: usize = 24;

pub(crate) fn table(timeline: &Timeline) -> Value {
    let (trace, levels) = (timeline.trace, timeline.levels);
    let (signature, steps) = (trace.signature(), trace.steps());
    let hidden = HEAD..steps.len().saturating_sub(TAIL);
    let shown = (0..steps.len()).filter(|index| !hidden.contains(index));
    let rows = shown.map(|index| {
        let step = &steps[index];
        let values = trace.state(step).take(MOST_COLUMNS);
        let values = values.chain(trace.inputs(step).take(MOST_COLUMNS));
        let mut outcomes = Vec::from_iter(trace.outcomes(step).map(|(_, value)| value));
        outcomes.resize(signature.outcome_count.min(MOST_COLUMNS), String::new());
        json!({
            // The steps that are left out before this one.
            "skipped": if index == hidden.end { hidden.len() } else { 0 },
            "number": index + 1,
            "repeats": timeline.repeats.is_some_and(|from| index >= from),
            "lost": step.choice.is_none() || levels && trace.is_flat(step),
            "values": Value::from_iter(values.map(|(_, value)| value)),
            "action": step.choice.as_ref().map(|choice| signature.show_choice(choice)),
            "outcomes": outcomes,
            "phase": step.phase_name(),
            "energy": format!("{:+}", step.energy),
            "level": step.level.to_string(),
        })
    });
    let (inputs, outcomes) = (signature.sensed(), signature.outcomes());
    let variables = signature.variables.iter().take(MOST_COLUMNS);
    let names = |fields: &[Field]| {
        Value::from_iter(fields.iter().take(MOST_COLUMNS).map(|field| &*field.name))
    };
    let counts = [signature.variables.len(), inputs.len(), outcomes.len()];
    json!({
        "variables": Value::from_iter(variables.map(|variable| &*variable.name)),
        "inputs": names(inputs),
        "outcomes": names(outcomes),
        "hidden_columns": counts.iter().map(|count| count.saturating_sub(MOST_COLUMNS)).sum::<usize>(),
        "phases": levels && steps.iter().any(|step| step.phase.is_some()),
        "levels": levels,
        "rows": Value::from_iter(rows),
    })
}

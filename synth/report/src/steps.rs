//! A run as a table of bounded size.

use joulesmith::Trace;
use serde::Serialize;

/// The rows that are kept from the start and from the end of a long run.
const HEAD: usize = 32;
const TAIL: usize = 64;
/// The most variables and the most inputs that get a column.
const MOST_COLUMNS: usize = 24;

#[derive(Serialize)]
pub(crate) struct Steps {
    variables: Vec<String>,
    inputs: Vec<String>,
    hidden_columns: usize,
    phases: bool,
    levels: bool,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    /// The steps that are left out before this one.
    skipped: usize,
    number: usize,
    repeats: bool,
    lost: bool,
    values: Vec<String>,
    action: Option<String>,
    phase: Option<&'static str>,
    energy: String,
    level: String,
}

impl Steps {
    pub(crate) fn new(trace: &Trace, levels: bool, repeats: Option<usize>) -> Self {
        let (signature, steps) = (trace.signature(), trace.steps());
        let hidden = HEAD..steps.len().saturating_sub(TAIL);
        let shown = steps
            .iter()
            .enumerate()
            .filter(|(index, _)| !hidden.contains(index));
        let rows = shown.map(|(index, step)| {
            let values = trace
                .state(step)
                .take(MOST_COLUMNS)
                .chain(trace.inputs(step).take(MOST_COLUMNS));
            Row {
                skipped: if index == hidden.end { hidden.len() } else { 0 },
                number: index + 1,
                repeats: repeats.is_some_and(|from| index >= from),
                lost: step.choice.is_none() || levels && trace.is_flat(step),
                values: values.map(|(_, value)| value).collect(),
                action: step.choice.as_ref().map(|it| signature.show_choice(it)),
                phase: step.phase_name(),
                energy: format!("{:+}", step.energy),
                level: step.level.to_string(),
            }
        });
        let (variables, inputs) = (&signature.variables, &signature.inputs);
        Self {
            variables: variables
                .iter()
                .take(MOST_COLUMNS)
                .map(|variable| variable.name.clone())
                .collect(),
            inputs: inputs
                .iter()
                .take(MOST_COLUMNS)
                .map(|input| input.name.clone())
                .collect(),
            hidden_columns: variables.len().saturating_sub(MOST_COLUMNS)
                + inputs.len().saturating_sub(MOST_COLUMNS),
            phases: levels && steps.iter().any(|step| step.phase.is_some()),
            levels,
            rows: rows.collect(),
        }
    }
}

//! A run as a table of bounded size.

use joulesmith::Trace;
use joulesmith_ir::Field;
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
    outcomes: Vec<String>,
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
    outcomes: Vec<String>,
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
                outcomes: (trace
                    .outcomes(step)
                    .map(|it| it.1)
                    .chain(std::iter::repeat(String::new())))
                .take(signature.outcome_count.min(MOST_COLUMNS))
                .collect(),
                phase: step.phase_name(),
                energy: format!("{:+}", step.energy),
                level: step.level.to_string(),
            }
        });
        let (variables, inputs, outcomes) = (
            &signature.variables,
            signature.sensed(),
            signature.outcomes(),
        );
        let names = |fields: &[Field]| {
            fields
                .iter()
                .take(MOST_COLUMNS)
                .map(|it| it.name.clone())
                .collect()
        };
        Self {
            variables: variables
                .iter()
                .take(MOST_COLUMNS)
                .map(|variable| variable.name.clone())
                .collect(),
            inputs: names(inputs),
            outcomes: names(outcomes),
            hidden_columns: [variables.len(), inputs.len(), outcomes.len()]
                .map(|count| count.saturating_sub(MOST_COLUMNS))
                .iter()
                .sum(),
            phases: levels && steps.iter().any(|step| step.phase.is_some()),
            levels,
            rows: rows.collect(),
        }
    }
}

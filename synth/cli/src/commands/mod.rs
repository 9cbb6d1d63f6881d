//! One module for each command.

pub(crate) mod convert;
pub(crate) mod explain;
mod flags;
pub(crate) mod mean_payoff;
pub(crate) mod report;
pub(crate) mod simulate;
pub(crate) mod size;
pub(crate) mod solve;
pub(crate) mod synth;

use joulesmith::Trace;
use serde_json::{Map, Value, json};

/// Serializes pairs as a JSON object, in their order.
struct Object<V>(Vec<(String, V)>);

impl<V: serde::Serialize> serde::Serialize for Object<V> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

/// A large number as JSON; past 64 bits it loses precision rather than failing.
fn number(value: i128) -> Value {
    serde_json::Number::from_i128(value).map_or_else(|| json!(value as f64), Value::Number)
}

fn trace_json(trace: &Trace) -> Value {
    let signature = trace.signature();
    let typed = |ty, (name, text): (&str, String), value: i64| match ty {
        joulesmith_ir::Type::Bool => (name.to_owned(), json!(value != 0)),
        joulesmith_ir::Type::Int { .. } => (name.to_owned(), json!(value)),
        joulesmith_ir::Type::Enum(_) => (name.to_owned(), json!(text)),
    };
    let steps = trace.steps().iter().map(|step| {
        let state = signature.variables.iter().zip(trace.state(step)).zip(&step.state);
        let inputs = signature.inputs.iter().zip(trace.inputs(step)).zip(&step.inputs);
        json!({
            "state": state.map(|((variable, shown), &value)| typed(variable.ty, shown, value)).collect::<Map<_, _>>(),
            "inputs": inputs.map(|((input, shown), &value)| typed(input.ty, shown, value)).collect::<Map<_, _>>(),
            "action": trace.action(step),
            "phase": step.phase_name(),
            "energy": step.energy,
            "level": number(step.level),
        })
    });
    steps.collect()
}

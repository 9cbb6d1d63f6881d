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
use joulesmith_ir::{Field, Type};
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
    let typed = |ty, value: i64| match ty {
        Type::Bool => json!(value != 0),
        Type::Int { .. } => json!(value),
        Type::Enum(_) => json!(signature.show(ty, value)),
    };
    let object = |fields: &[Field], values: &[i64]| {
        let pairs = fields.iter().zip(values);
        Value::from_iter(pairs.map(|(it, &value)| (it.name.clone(), typed(it.ty, value))))
    };
    let steps = trace.steps().iter().map(|step| {
    let state = signature.variables.iter().zip(&step.state);
    let mut json = json!({
        "state": state.map(|(it, &value)| (it.name.clone(), typed(it.ty, value))).collect::<Map<_, _>>(),
        "inputs": object(&signature.inputs, &step.inputs),
        "action": trace.action(step),
        "phase": step.phase_name(),
        "energy": step.energy,
        "level": number(step.level),
    });
    if !signature.outputs.is_empty() {
        json["outputs"] = json!(step.choice.as_ref().map(|it| object(&signature.outputs, &it.outputs)));
    }
if signature.outcome_count > 0 {
    json["outcomes"] = object(signature.outcomes(), &step.outcomes);
}
json });
    steps.collect()
}

//! One module for each command.

pub(crate) mod backtest;
pub(crate) mod convert;
pub(crate) mod explain;
mod flags;
pub(crate) mod mean_payoff;
pub(crate) mod report;
pub(crate) mod simulate;
pub(crate) mod size;
pub(crate) mod solve;
pub(crate) mod synth;

use joulesmith::{Promise, Stretch, Trace};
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

/// The fields that an answer gains from a harvest.
fn promise_json(promise: Option<&Promise>) -> Map<String, Value> {
    let Some(promise) = promise else {
        return Map::new();
    };
    let own =
        json!({"text": promise.to_string(), "rate": promise.rate, "shortfall": promise.shortfall});
    let mut fields = Map::from_iter([("promise".into(), own)]);
    if let Some(recording) = &promise.recording {
        let stretch =
            |own: &Stretch| json!({"length": own.name, "total": own.total, "rows": own.rows});
        let darkest = Vec::from_iter(recording.darkest.iter().map(stretch));
        let (steps, total, gaps) = (recording.steps, recording.total, recording.gaps);
        let figures = json!({"steps": steps, "total": total, "gaps": gaps, "darkest": darkest});
        fields.insert("recording".into(), figures);
    }
    fields
}

/// The promise as a paragraph, with a line for each sentence.
fn promise_text(promise: Option<&Promise>) -> String {
    promise.map_or(String::new(), |promise| {
        format!("\n{}\n", promise.sentences().join("\n"))
    })
}

fn trace_json(trace: &Trace) -> Value {
    let signature = trace.signature();
    let typed = |ty, value: i64| match ty {
        Type::Bool => json!(value != 0),
        Type::Int { .. } => json!(value),
        Type::Enum(_) => json!(signature.show(ty, value)),
    };
    let entry = |name: &String, ty, value| (name.clone(), typed(ty, value));
    let object = |fields: &[Field], values: &[i64]| {
        let pairs = fields.iter().zip(values);
        Value::from_iter(pairs.map(|(field, &value)| entry(&field.name, field.ty, value)))
    };
    let steps = trace.steps().iter().map(|step| {
        let state = signature.variables.iter().zip(&step.state);
        let state = state.map(|(variable, &value)| entry(&variable.name, variable.ty, value));
        let mut json = json!({
            "state": Value::from_iter(state),
            "inputs": object(&signature.inputs, &step.inputs),
            "action": trace.action(step),
            "phase": step.phase_name(),
            "energy": step.energy,
            "level": number(step.level),
        });
        if !signature.outputs.is_empty() {
            let values = step.choice.as_ref().map(|choice| &choice.outputs);
            json["outputs"] = json!(values.map(|values| object(&signature.outputs, values)));
        }
        if signature.outcome_count > 0 {
            json["outcomes"] = object(signature.outcomes(), &step.outcomes);
        }
        json
    });
    steps.collect()
}

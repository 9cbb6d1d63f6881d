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

use clap::CommandFactory;
use joulesmith::Trace;
use serde_json::{Map, Value, json};

use crate::arguments::{Arguments, Command};
use crate::console::Console;
use crate::exit::{Exit, Outcome};

pub(crate) fn run(command: Command, console: &Console) -> Outcome {
    match command {
        Command::Synth(options) => synth::run(options, console),
        Command::Solve(options) => solve::run(options, console),
        Command::Simulate(options) => simulate::run(options, console),
        Command::Size(options) => size::run(options, console),
        Command::Explain(options) => explain::run(options, console),
        Command::MeanPayoff(options) => mean_payoff::run(options, console),
        Command::Report(options) => report::run(options, console),
        Command::Convert(options) => convert::run(options, console),
        Command::Schema => console
            .print(format_args!("{}\n", joulesmith::schema().trim_end()))
            .map(|()| Exit::Done),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "joulesmith", &mut script);
            console
                .print(String::from_utf8_lossy(&script))
                .map(|()| Exit::Done)
        }
    }
}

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

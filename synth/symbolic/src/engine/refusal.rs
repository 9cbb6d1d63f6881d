//! The message for diagrams that grew too large.

use joulesmith_ir::System;
use joulesmith_ir::support::automaton::Automaton;
use joulesmith_ir::support::sizes::{label, way_out, with_greatest};
use joulesmith_source::{Diagnostic, Limit, Limits};

use super::{WORK_PER_NODE, budget};
use crate::dd::Shortage;
use crate::space::{Axis, MOST_VALUES, Space};

pub(super) fn of(
    shortage: &Shortage,
    system: &System,
    automaton: &Automaton,
    space: &Space,
    limits: &Limits,
) -> Diagnostic {
    let name = |axis| match axis {
        Axis::Variable(id) => label(system, automaton.variable, id),
        Axis::Input(id) => format!("`{}`", system.signature.inputs[id.index()].name),
        Axis::Output(id) => format!("`{}`", system.signature.outputs[id.index()].name),
        Axis::Action => "the action".into(),
        Axis::Param(_) => "the action's params".into(),
        Axis::Level => "the level".into(),
    };
    let (message, advice, widths) = match shortage {
        Shortage::Values(depth) => {
            let name = name(space.axes[depth.0].0);
            let message =
                format!("the symbolic engine computes with up to {MOST_VALUES} values of {name}");
            return Diagnostic::limit(Limit::Nodes, message)
                .help("narrow it, or only compare it, or use `--engine explicit`");
        }
        Shortage::Room(widths) => (
            "take more than",
            "narrow these variables, or tie fewer of them together",
            widths,
        ),
        Shortage::Work(widths) => (
            "take more work than goes with",
            "narrow these variables, or use a larger unit of energy",
            widths,
        ),
    };
    let (limit, most, unit) = match shortage {
        Shortage::Work(_) if budget(limits).work < limits.nodes.saturating_mul(WORK_PER_NODE) => {
            (Limit::Edges, limits.edges, "edges")
        }
        _ => (Limit::Nodes, limits.nodes, "nodes"),
    };
    let message = format!("the decision diagrams {message} {most} {unit}");
    let help = way_out(advice, most, &format!("--max-{unit}"));
    let error = Diagnostic::limit(limit, message).help(help);
    let counts = (space.axes.iter().zip(widths)).map(|(&(axis, _), &width)| (name(axis), width));
    with_greatest(error, "what has the most nodes", counts)
}

//! Writes a game in graph form.

use std::fmt;

use joulesmith_games::{Capacity, Player, Priority};
use joulesmith_ir::Graph;

use crate::yaml::write_scalar;

/// A spec in graph form that reads back as `graph`, with this capacity and initial level.
pub fn write_graph(graph: &Graph, capacity: Capacity, initial: Option<u64>) -> String {
    let energy = [
        capacity.limit().map(|limit| format!("capacity: {limit}")),
        initial.map(|level| format!("initial: {level}")),
        (graph.minimum > 0).then(|| format!("minimum: {}", graph.minimum)),
        (graph.unit.as_ref()).map(|unit| format!("unit: {}", write_scalar(unit))),
    ];
    let energy = Vec::from_iter(energy.into_iter().flatten()).join(", ");
    fmt::from_fn(|out| {
        if !graph.name.trim().is_empty() {
            writeln!(out, "name: {}", write_scalar(&graph.name))?;
        }
        if !energy.is_empty() {
            writeln!(out, "energy: {{{energy}}}")?;
        }
        write_game(out, graph)
    })
    .to_string()
}

fn write_game(out: &mut fmt::Formatter, graph: &Graph) -> fmt::Result {
    let game = &graph.game;
    let name = |state| write_scalar(&graph.names.of(state)).into_owned();
    writeln!(out, "game:\n  initial: {}\n  states:", name(graph.start))?;
    for state in game.states() {
        let owner = match game.owner(state) {
            Player::Controller => "controller",
            Player::Environment => "environment",
        };
        let (key, Priority(priority)) = (name(state), game.priority(state));
        write!(
            out,
            "    {key}: {{owner: {owner}, priority: {priority}, edges: ["
        )?;
        for (count, edge) in game.edges(state).enumerate() {
            let gap = if count == 0 { "" } else { ", " };
            write!(out, "{gap}{{to: {}", name(game.target(edge)))?;
            if game.weight(edge) != 0 {
                write!(out, ", weight: {}", game.weight(edge))?;
            }
            if let Some(Some(label)) = graph.labels.get(edge.index()) {
                write!(out, ", label: {}", write_scalar(label))?;
            }
            write!(out, "}}")?;
        }
        writeln!(out, "]}}")?;
    }
    Ok(())
}

//! Graph form: the game, state by state.

mod states;
mod write;

use joulesmith_ir::Graph;
use joulesmith_source::Source;

pub(crate) use states::States;
pub use write::write_graph;

use crate::check::{Checker, Place, Symbols};
use crate::header::{self, Energy};
use crate::model::no_such_constant;
use crate::report::Report;
use crate::shape::required;
use crate::yaml::Node;
use crate::{Form, Overrides, Spec};

/// The keys that lead to the map of states.
pub(crate) const STATES_PATH: [&str; 2] = ["game", "states"];

/// `states` holds those that the YAML reader has handed over already.
pub(crate) fn read<'a>(
    source: &Source,
    root: &Node<'a>,
    mut states: States<'a, '_>,
    overrides: &Overrides,
    report: &Report,
) -> Option<Spec> {
    let [name, energy, game] = root.fields(
        "a spec in graph form",
        "game: ...",
        ["name", "energy", "game"],
        report,
    )?;
    for (name, _) in &overrides.constants {
        report.add(no_such_constant(name, &[], report));
    }
    let name = header::name(name, source, report);
    let energy = Energy::read(
        energy,
        overrides,
        Checker {
            symbols: &Symbols::default(),
            place: Place::Constant,
            report,
        },
    );
    let game = game?;
    let [initial, listed] = game.fields(
        "`game`",
        "game: {initial: q0, states: ...}",
        ["initial", "states"],
        report,
    )?;
    let initial = required(initial, "`game`", game.span(), "initial: q0", report)
        .and_then(|node| node.scalar("a state's name", report));
    let listed = required(listed, "`game`", game.span(), "states: {q0: ...}", report)?;
    states.add_rest(listed.entries("`states`", states::EXAMPLE, report)?);
    let (game, start, names, labels) = states.finish(initial)?;
    let energy = energy?;
    let graph = Graph {
        name,
        unit: energy.unit.clone(),
        game,
        start,
        names,
        labels,
    };
    Some(energy.into_spec(Form::Graph(graph)))
}

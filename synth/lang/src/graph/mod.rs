//! Graph form: the game, state by state.

mod states;
mod write;

use joulesmith_ir::{Graph, Preferences};
use joulesmith_source::{Diagnostic, Source};

pub(crate) use states::States;
pub use write::write_graph;

use crate::check::{Checker, Symbols};
use crate::harvest::no_recording;
use crate::header::{self, Energy};
use crate::model::no_such_constant;
use crate::report::Report;
use crate::shape::required;
use crate::yaml::{Entry, Node};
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
    let root = without(root, &["harvest", "reward", "typical", "fallback"], report);
    let keys = ["name", "energy", "patience", "game"];
    let [name, energy, patience, game] =
        root.fields("a spec in graph form", "game: ...", keys, report)?;
    for (name, _) in &overrides.constants {
        report.add(no_such_constant(name, &[], report));
    }
    if overrides.harvest_file.is_some() {
        report.add(no_recording());
    }
    let name = header::name(name, source, report);
    let mut symbols = Symbols::default();
    symbols.unit = header::unit(energy);
    let checker = Checker::new(&symbols, report);
    let energy = energy.map(|node| without(node, &["reserve", "gauge_error"], report));
    let energy = Energy::read(energy.as_ref(), overrides, checker);
    let patience = header::patience(patience, checker);
    let game = game?;
    let example = "game: {initial: q0, states: ...}";
    let [initial, listed] = game.fields("`game`", example, ["initial", "states"], report)?;
    let initial = required(initial, "`game`", game.span(), "initial: q0", report)
        .and_then(|node| node.scalar("a state's name", report));
    let listed = required(listed, "`game`", game.span(), "states: {q0: ...}", report)?;
    states.add_rest(listed.entries("`states`", states::EXAMPLE, report)?);
    let (game, start, names, labels) = states.finish(initial)?;
    let energy = energy?;
    let graph = Graph {
        name,
        unit: energy.unit.clone(),
        minimum: energy.minimum,
        game,
        start,
        names,
        labels,
    };
    let preferences = Preferences {
        patience: patience?,
        ..Preferences::default()
    };
    Some(energy.into_spec(Form::Graph(graph), preferences))
}

/// A map without the `keys` that only model form has. Each of them is an error.
fn without<'a>(node: &Node<'a>, keys: &[&str], report: &Report) -> Node<'a> {
    let Node::Map(span, entries) = node else {
        return node.clone();
    };
    let (refused, kept): (Vec<_>, Vec<_>) =
        (entries.iter().cloned()).partition(|entry| keys.contains(&&*entry.key.text));
    for Entry { key, .. } in refused {
        report.add(
            Diagnostic::error(format!("`{}` is for specs in model form", key.text))
                .at(key.span, "")
                .help("leave it out, or describe the device with `inputs` and `actions` in place of `game`"),
        );
    }
    Node::Map(*span, kept.into())
}

//! Writes a problem's game in another format.

use std::borrow::Cow;

use joulesmith_explicit::Explicit;
use joulesmith_formats::{dot, pg};
use joulesmith_games::{Capacity, Player, StateId, parity};
use joulesmith_ir::{Bounds, Field, Graph, Listing, Signature, StateNames, Transitions, corner};
use joulesmith_source::Diagnostic;

use crate::context::Battery;
use crate::error::Error;

/// A format that a game can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// PGSolver, with weights. It has no place for a capacity or an initial level.
    PgSolver,
    /// A drawing for Graphviz.
    Dot,
    /// A spec in graph form.
    Yaml,
}

pub(crate) fn write(engine: &Explicit, battery: Battery, target: Target) -> String {
    let plain = || as_graph(engine.listing(), false);
    match target {
        Target::PgSolver => pg::write(&plain()),
        Target::Dot => dot::write(&drawing(engine)),
        Target::Yaml => joulesmith_lang::write_graph(&plain(), battery.capacity, battery.initial),
    }
}

/// The game with the spec's words on its states and edges, unless they are too many.
pub(crate) fn drawing(engine: &Explicit) -> Cow<'_, Graph> {
    as_graph(engine.listing(), engine.check_cases().is_ok())
}

fn as_graph(listing: &dyn Listing, in_words: bool) -> Cow<'_, Graph> {
    (listing.graph()).map_or_else(|| Cow::Owned(unfold(listing, in_words)), Cow::Borrowed)
}

pub(crate) fn solution_file(engine: &Explicit, capacity: Capacity) -> Result<String, Error> {
    let graph = engine.listing().graph().ok_or_else(|| {
        Diagnostic::error("a solution file needs a game that is given state by state")
            .help("write one with `joulesmith convert FILE --to pg`, and solve that")
    })?;
    let game = &graph.game;
    if !engine.has_energy() {
        return Ok(pg::write_solution(graph, &parity::solve(game)));
    }
    let capacity = joulesmith_explicit::above(capacity, graph.minimum);
    let strategy = joulesmith_games::synthesize(game, capacity)?;
    let spoiler = joulesmith_games::spoil(game, capacity)?;
    let top = capacity.limit().unwrap_or(0);
    let verdict = |state: StateId| {
        let (winner, edge) = match (strategy.credit(state), strategy.rows(state)) {
            (Some(_), [first, rest @ ..]) if rest.iter().all(|row| row.edge == first.edge) => {
                (Player::Controller, Some(first.edge))
            }
            (Some(_), _) => (Player::Controller, None),
            (None, _) => {
                let edge = spoiler.choose(state, 0);
                let is_constant = edge == spoiler.choose(state, top);
                (Player::Environment, edge.filter(|_| is_constant))
            }
        };
        (winner, edge.map(|edge| game.target(edge)))
    };
    Ok(pg::write_regions(graph, verdict))
}

/// A listing's game as a graph. A drawing gets the spec's words; other formats need plain names.
fn unfold(listing: &dyn Listing, in_words: bool) -> Graph {
    let (game, signature) = (listing.game(), listing.signature());
    let mut names: Vec<_> = game.states().map(|state| format!("q{}", state.0)).collect();
    let mut labels = vec![None; if in_words { game.edge_count() } else { 0 }];
    let mut seen = vec![false; game.state_count()];
    let mut pending: Vec<_> = in_words.then(|| listing.start()).into_iter().collect();
    while let Some(position) = pending.pop() {
        if std::mem::replace(&mut seen[position.index()], true) {
            continue;
        }
        for (variable, value) in signature.variables.iter().zip(listing.values(position)) {
            names[position.index()] +=
                &format!(" {}={}", variable.name, signature.show(variable.ty, value));
        }
        for case in listing.cases(position) {
            let inputs = corner(&case.inputs);
            if let Some(edge) = case.edge {
                let words = describe(signature, &signature.inputs, &case.inputs);
                add_label(&mut labels[edge.index()], words);
            }
            let moves = listing.moves(position, &inputs).unwrap_or_default();
            // Many moves may share a fork, and the first names its edges.
            for own in moves.chunk_by(|a, b| a.choice == b.choice) {
                let fork = own[0].reply.and(own[0].edge).map(|edge| game.target(edge));
                if fork.is_some_and(|fork| !std::mem::replace(&mut seen[fork.index()], true)) {
                    for (step, reply) in own.iter().filter_map(|step| Some((step, step.reply?))) {
                        let words = describe(signature, signature.outcomes(), &step.outcomes);
                        add_label(&mut labels[reply.index()], words);
                    }
                }
            }
            for step in moves {
                if let Some(edge) = step.edge {
                    labels[edge.index()].get_or_insert_with(|| signature.show_choice(&step.choice));
                }
                pending.push(step.next);
            }
        }
    }
    Graph {
        name: signature.name.clone(),
        unit: signature.unit.clone(),
        minimum: signature.minimum,
        game: game.clone(),
        start: listing.start(),
        names: StateNames::Words(names),
        labels,
    }
}

/// A box of values of `fields`, without those that it leaves free.
fn describe(signature: &Signature, fields: &[Field], bounds: &[Bounds]) -> String {
    let fixed = std::iter::zip(fields, bounds)
        .filter(|(field, bounds)| **bounds != signature.range(field.ty).into_inner());
    let words = fixed.map(|(field, &(low, high))| {
        match [low, high].map(|value| signature.show(field.ty, value)) {
            [low, high] if low == high => format!("{}={low}", field.name),
            [low, high] => format!("{}={low}..={high}", field.name),
        }
    });
    Vec::from_iter(words).join(" ")
}

fn add_label(label: &mut Option<String>, words: String) {
    match label {
        Some(label) => *label += &format!(" | {words}"),
        None => *label = Some(words).filter(|words| !words.is_empty()),
    }
}

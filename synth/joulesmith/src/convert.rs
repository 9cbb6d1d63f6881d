//! Writes a problem's game in another format.

use std::borrow::Cow;

use joulesmith_formats::{dot, pg};
use joulesmith_games::{Player, StateId, parity};
use joulesmith_ir::{Graph, Listing, StateNames};
use joulesmith_source::Diagnostic;

use crate::{Error, Problem};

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

impl Problem {
    /// The game in another format. Its states have the same credits there.
    pub fn convert(&self, target: Target) -> String {
        match target {
            Target::PgSolver => pg::write(&self.as_graph(false)),
            Target::Dot => dot::write(&self.drawing()),
            Target::Yaml => {
                joulesmith_lang::write_graph(&self.as_graph(false), self.capacity, self.initial)
            }
        }
    }

    /// The game with the spec's words on its states and edges, unless they are too many.
    #[doc(hidden)]
    pub fn drawing(&self) -> Cow<'_, Graph> {
        self.as_graph(self.check_cases().is_ok())
    }

    fn as_graph(&self, in_words: bool) -> Cow<'_, Graph> {
        self.graph()
            .map_or_else(|| Cow::Owned(unfold(self.world(), in_words)), Cow::Borrowed)
    }

    /// Winners and moves in PGSolver's solution format, with the vertex ids of
    /// [`convert`](Self::convert). A move that depends on the level is left out.
    pub fn solution_file(&self) -> Result<String, Error> {
        let graph = self.graph().ok_or_else(|| {
            Diagnostic::error("a solution file needs a game that is given state by state")
                .help("write one with `joulesmith convert FILE --to pg`, and solve that")
        })?;
        let game = &graph.game;
        if self.is_weightless() {
            return Ok(pg::write_solution(graph, &parity::solve(game)));
        }
        let strategy = joulesmith_games::synthesize(game, self.capacity)?;
        let spoiler = joulesmith_games::spoil(game, self.capacity)?;
        let top = self.capacity.limit().unwrap_or(0);
        let verdict = |state: StateId| {
            let (winner, edge) = match (strategy.credit(state), strategy.rows(state)) {
                (Some(_), [first, rest @ ..]) if rest.iter().all(|row| row.edge == first.edge) => {
                    (Player::Controller, Some(first.edge))
                }
                (Some(_), _) => (Player::Controller, None),
                (None, _) => {
                    let edge = spoiler.choose(state, 0);
                    (
                        Player::Environment,
                        edge.filter(|_| edge == spoiler.choose(state, top)),
                    )
                }
            };
            (winner, edge.map(|edge| game.target(edge)))
        };
        Ok(pg::write_regions(graph, verdict))
    }

    /// Whether energy plays no part in the game.
    #[doc(hidden)]
    pub fn is_weightless(&self) -> bool {
        let game = self.game();
        game.states()
            .flat_map(|state| game.edges(state))
            .all(|edge| game.weight(edge) == 0)
    }
}

/// The world's game as a graph. A drawing gets the spec's words; other formats need plain names.
fn unfold(world: &dyn Listing, in_words: bool) -> Graph {
    let (game, signature) = (world.game(), world.signature());
    let mut names: Vec<_> = game.states().map(|state| format!("q{}", state.0)).collect();
    let mut labels = vec![None; if in_words { game.edge_count() } else { 0 }];
    let mut seen = vec![false; game.state_count()];
    let mut pending: Vec<_> = in_words.then(|| world.start()).into_iter().collect();
    while let Some(position) = pending.pop() {
        if std::mem::replace(&mut seen[position.index()], true) {
            continue;
        }
        for (variable, value) in signature.variables.iter().zip(world.values(position)) {
            names[position.index()] +=
                &format!(" {}={}", variable.name, signature.show(variable.ty, value));
        }
        for case in world.cases(position) {
            let inputs: Vec<_> = case.inputs.iter().map(|range| *range.start()).collect();
            if let Some(edge) = case.edge {
                let fixed = signature
                    .inputs
                    .iter()
                    .zip(&case.inputs)
                    .filter(|(input, range)| **range != signature.range(input.ty));
                let words: Vec<_> = fixed
                    .map(|(input, range)| {
                        match [range.start(), range.end()]
                            .map(|&value| signature.show(input.ty, value))
                        {
                            [low, high] if low == high => format!("{}={low}", input.name),
                            [low, high] => format!("{}={low}..={high}", input.name),
                        }
                    })
                    .collect();
                add_label(&mut labels[edge.index()], words.join(" "));
            }
            for step in world.moves(position, &inputs).unwrap_or_default() {
                if let Some(edge) = step.edge {
                    labels[edge.index()].get_or_insert_with(|| signature.show_choice(&step.choice));
                }
                pending.push(step.next);
            }
        }
    }
    let (name, unit) = (signature.name.clone(), signature.unit.clone());
    Graph {
        name,
        unit,
        game: game.clone(),
        start: world.start(),
        names: StateNames::Words(names),
        labels,
    }
}

fn add_label(label: &mut Option<String>, words: String) {
    match label {
        Some(label) => *label += &format!(" | {words}"),
        None => *label = Some(words).filter(|words| !words.is_empty()),
    }
}

//! Games and solutions as PGSolver text.

use joulesmith_games::{ParitySolution, Player, StateId};
use joulesmith_ir::{Graph, StateNames};

/// The graph as a PGSolver file. States with names are numbered, and the names become labels.
pub fn write(graph: &Graph) -> String {
    let game = &graph.game;
    let greatest = game.states().map(|state| game.priority(state).0).max();
    let top = u64::from(greatest.unwrap_or(0)).next_multiple_of(2);
    let mut out = header("parity ", graph);
    if graph.start != StateId(0) {
        push(&mut out, "start ", id(graph, graph.start));
        out.push_str(";\n");
    }
    for state in game.states() {
        push(&mut out, "", id(graph, state));
        push(&mut out, " ", top - u64::from(game.priority(state).0));
        push(&mut out, " ", number(game.owner(state)));
        let mut separator = " ";
        for edge in game.edges(state) {
            push(&mut out, separator, id(graph, game.target(edge)));
            if game.weight(edge) != 0 {
                push(&mut out, ":", game.weight(edge));
            }
            separator = ",";
        }
        if let StateNames::Words(words) = &graph.names {
            out.push_str(" \"");
            // The format has no escapes.
            out.extend(words[state.index()].chars().map(|letter| match letter {
                '"' => '\'',
                _ if letter.is_control() => ' ',
                _ => letter,
            }));
            out.push('"');
        }
        out.push_str(";\n");
    }
    out
}

/// The winners and both strategies in PGSolver's solution format.
pub fn write_solution(graph: &Graph, solution: &ParitySolution) -> String {
    write_regions(graph, |state| {
        let successor = solution.choice(state).map(|edge| graph.game.target(edge));
        (solution.winner(state), successor)
    })
}

/// PGSolver's solution format from each state's winner and, where there is one, its successor.
/// With weights, a winning move may depend on the energy level, and then there is none to give.
pub fn write_regions(
    graph: &Graph,
    mut verdict: impl FnMut(StateId) -> (Player, Option<StateId>),
) -> String {
    let mut out = header("paritysol ", graph);
    for state in graph.game.states() {
        let (winner, successor) = verdict(state);
        push(&mut out, "", id(graph, state));
        push(&mut out, " ", number(winner));
        if let Some(successor) = successor {
            push(&mut out, " ", id(graph, successor));
        }
        out.push_str(";\n");
    }
    out
}

/// The first line, with the highest id as PGSolver itself has it.
fn header(keyword: &str, graph: &Graph) -> String {
    let highest = graph.game.states().next_back().map(|last| id(graph, last));
    format!("{keyword}{};\n", highest.unwrap_or(0))
}

fn id(graph: &Graph, state: StateId) -> u64 {
    match &graph.names {
        StateNames::Numbers(ids) => ids[state.index()],
        StateNames::Words(_) => state.0.into(),
    }
}

fn number(player: Player) -> u8 {
    u8::from(player == Player::Environment)
}

fn push(out: &mut String, prefix: &str, value: impl itoa::Integer) {
    out.push_str(prefix);
    out.push_str(itoa::Buffer::new().format(value));
}

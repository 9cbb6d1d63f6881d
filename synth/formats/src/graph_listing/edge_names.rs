//! Names for the edges of a graph: the label, or else the target, numbered where a state has
//! several of one name. Edges of different states share a name freely.

use joulesmith_games::{EdgeId, Player};
use joulesmith_ir::{Graph, StateNames};
use rustc_hash::{FxHashMap, FxHashSet};

/// The input at a state of the controller.
pub(super) const CONTROLLER_TURN: &str = "controller_turn";

/// The action at a state of the environment.
pub(super) const ENVIRONMENT_MOVED: &str = "environment_moved";

/// A name, and a number from 1 if it is not the only one at its state.
type Key = (String, Option<usize>);

/// The name for the other's turn, then those of `player`'s edges, unless they are more than `most`.
/// `codes` gets each such edge's index in that list.
pub(super) fn name_edges(
    graph: &Graph,
    player: Player,
    most: usize,
    codes: &mut [u32],
) -> Option<Vec<String>> {
    let game = &graph.game;
    let mut keys: Vec<Key> = Vec::new();
    let mut known = FxHashMap::default();
    for state in game.states().filter(|&state| game.owner(state) == player) {
        let mut tallies: FxHashMap<String, (usize, usize)> = FxHashMap::default();
        for edge in game.edges(state) {
            let (total, _) = tallies.entry(plain_name(graph, edge)).or_default();
            *total += 1;
        }
        for edge in game.edges(state) {
            let name = plain_name(graph, edge);
            let (total, seen) = tallies.entry(name.clone()).or_default();
            *seen += 1;
            let key = (name, (*total > 1).then_some(*seen));
            codes[edge.index()] = *known.entry(key).or_insert_with_key(|key| {
                keys.push(key.clone());
                keys.len() as u32
            });
            if keys.len() > most {
                return None;
            }
        }
    }
    let other_turn = match player {
        Player::Controller => ENVIRONMENT_MOVED,
        Player::Environment => CONTROLLER_TURN,
    };
    Some(spell(other_turn, &keys))
}

fn plain_name(graph: &Graph, edge: EdgeId) -> String {
    let target = graph.game.target(edge).index();
    match (graph.labels.get(edge.index()), &graph.names) {
        (Some(Some(label)), _) => label.clone(),
        (_, StateNames::Words(words)) => words[target].clone(),
        (_, StateNames::Numbers(ids)) => format!("v{}", ids[target]),
    }
}

/// `first`, then the keys as text. The names made up here give way to the user's, in any letter
/// case: `q1_1` and `q11` would be one identifier.
fn spell(first: &str, keys: &[Key]) -> Vec<String> {
    let fold = |name: &str| {
        name.to_lowercase()
            .replace(|letter: char| !letter.is_alphanumeric(), "")
    };
    let plain = keys.iter().filter(|(_, number)| number.is_none());
    let mut taken: FxHashSet<_> = plain.map(|(name, _)| fold(name)).collect();
    let mut make_up = |mut name: String| {
        while !taken.insert(fold(&name)) {
            name += "_edge";
        }
        name
    };
    let mut names = vec![make_up(first.into())];
    names.extend(keys.iter().map(|(name, number)| match number {
        None => name.clone(),
        Some(number) => make_up(format!("{name}_{number}")),
    }));
    names
}

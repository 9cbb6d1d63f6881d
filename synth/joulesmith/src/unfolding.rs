//! The situations that a finished controller can come to, and the steps between them.
//!
//! The controller's answers are fixed, so this is a parity game in which only the environment moves.

use std::hash::Hash;

use joulesmith_games::{GameBuilder, Player, Priority, StateId, parity};
use rustc_hash::FxHashMap;

/// A situation that has been seen. The first is the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SituationId(pub(crate) u32);

impl SituationId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Situations, numbered in the order in which they were met.
pub(crate) struct Situations<S> {
    ids: FxHashMap<S, SituationId>,
    pub(crate) list: Vec<S>,
}

impl<S: Clone + Eq + Hash> Situations<S> {
    pub(crate) fn new() -> Self {
        Self {
            ids: FxHashMap::default(),
            list: Vec::new(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    pub(crate) fn get(&self, id: SituationId) -> &S {
        &self.list[id.index()]
    }

    pub(crate) fn intern(&mut self, situation: S) -> SituationId {
        *self.ids.entry(situation).or_insert_with_key(|situation| {
            self.list.push(situation.clone());
            SituationId(self.list.len() as u32 - 1)
        })
    }
}

/// A step between situations.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Link {
    pub(crate) from: SituationId,
    pub(crate) to: SituationId,
    pub(crate) priority: Priority,
}

/// For each of so many situations from which an endless run has an odd priority decide, the index
/// of the link that such a run takes.
pub(crate) fn odd_runs(situations: usize, links: &[Link]) -> Vec<Option<usize>> {
    // Situations come first, then a state for each link to carry its priority.
    let greatest = links.iter().map(|link| link.priority.0).max();
    let neutral = Priority(greatest.unwrap_or(0).next_multiple_of(2));
    let (mut builder, mut ended) = (GameBuilder::new(), vec![true; situations]);
    let states: Vec<_> = (0..situations)
        .map(|_| builder.add_state(Player::Environment, neutral))
        .collect();
    for link in links {
        let middle = builder.add_state(Player::Environment, link.priority);
        builder.add_edge(StateId(link.from.0), middle, 0);
        builder.add_edge(middle, StateId(link.to.0), 0);
        ended[link.from.index()] = false;
    }
    for &state in states.iter().filter(|state| ended[state.index()]) {
        builder.add_edge(state, state, 0);
    }
    let game = builder.build().expect("every state was given an edge");
    let solution = parity::solve(&game);
    // Only a winning environment has a choice.
    let taken = |state| Some(game.target(solution.choice(state)?).index() - situations);
    states.into_iter().map(taken).collect()
}

//! Builds the game: the reachable pairs of an automaton state and a leaf of the acceptance.
//!
//! A step is three edges. The environment picks a class of inputs, the controller picks an edge
//! that the class leaves open and pays its weight, and a last state shows that edge's priority.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use biodivine_lib_bdd::op_function::or;
use joulesmith_games::acceptance::LeafId;
use joulesmith_games::{Game, GameBuilder, Player, Priority, StateId};
use joulesmith_source::{Diagnostic, Limit, Limits};
use rustc_hash::FxHashMap;

use super::automaton::{Automaton, nondeterministic};
use super::body::Edge;
use super::labels::LabelId;
use super::split::{Split, Splitter};

#[derive(Clone)]
pub(super) struct Position {
    pub(super) id: StateId,
    /// An index into the automaton's states.
    pub(super) state: usize,
    pub(super) leaf: LeafId,
    /// Its classes are in the order of the position's edges.
    pub(super) split: Arc<Split>,
}

struct Builder<'a> {
    automaton: &'a mut Automaton,
    limits: &'a Limits,
    game: GameBuilder,
    edge_count: u64,
    positions: Vec<Position>,
    position_ids: FxHashMap<(usize, LeafId), StateId>,
    arrivals: FxHashMap<(Option<StateId>, Priority), StateId>,
    splits: FxHashMap<Vec<LabelId>, Arc<Split>>,
}

/// The game, and its positions by rising id, from the start.
pub(super) fn build(
    automaton: &mut Automaton,
    limits: &Limits,
) -> Result<(Game, Vec<Position>), Diagnostic> {
    let mut builder = Builder {
        automaton,
        limits,
        game: GameBuilder::new(),
        edge_count: 0,
        positions: Vec::new(),
        position_ids: FxHashMap::default(),
        arrivals: FxHashMap::default(),
        splits: FxHashMap::default(),
    };
    builder.position(builder.automaton.start, LeafId(0))?;
    let mut expanded = 0;
    while expanded < builder.positions.len() {
        builder.expand(expanded)?;
        expanded += 1;
    }
    let game = builder.game.build();
    let game = game.map_err(|error| Diagnostic::limit(Limit::Edges, error.to_string()))?;
    Ok((game, builder.positions))
}

impl Builder<'_> {
    fn expand(&mut self, index: usize) -> Result<(), Diagnostic> {
        let position = self.positions[index].clone();
        let neutral = self.automaton.acceptance.neutral();
        for class in &position.split.classes {
            let turn = match class.is_empty() {
                true => self.arrival(None, Priority(1))?,
                false => self.add_state(Player::Controller, neutral)?,
            };
            self.add_edge(position.id, turn, 0)?;
            for &edge in class {
                let edge = &self.automaton.states[position.state].edges[edge];
                let (leaf, priority) = self.automaton.acceptance.step(position.leaf, &edge.marks);
                let weight = edge.weight;
                let next = self.position(edge.target, leaf)?;
                let arrival = self.arrival(Some(next), priority)?;
                self.add_edge(turn, arrival, weight)?;
            }
        }
        Ok(())
    }

    fn position(&mut self, state: usize, leaf: LeafId) -> Result<StateId, Diagnostic> {
        if let Some(&id) = self.position_ids.get(&(state, leaf)) {
            return Ok(id);
        }
        let split = self.split(state)?;
        let id = self.add_state(Player::Environment, self.automaton.acceptance.neutral())?;
        self.position_ids.insert((state, leaf), id);
        self.positions.push(Position {
            id,
            state,
            leaf,
            split,
        });
        Ok(id)
    }

    /// The state that shows `priority` on the way to the position `next`, or for ever. An input
    /// that leaves no edge leads to one of the second kind.
    fn arrival(
        &mut self,
        next: Option<StateId>,
        priority: Priority,
    ) -> Result<StateId, Diagnostic> {
        if let Some(&id) = self.arrivals.get(&(next, priority)) {
            return Ok(id);
        }
        let id = self.add_state(Player::Environment, priority)?;
        self.add_edge(id, next.unwrap_or(id), 0)?;
        self.arrivals.insert((next, priority), id);
        Ok(id)
    }

    /// Only lists of labels that passed [`Self::settle_overlap`] are remembered.
    fn split(&mut self, state: usize) -> Result<Arc<Split>, Diagnostic> {
        if let Some(split) = self.splits.get(&self.automaton.states[state].labels()) {
            return Ok(Arc::clone(split));
        }
        self.settle_overlap(state)?;
        let labels = self.automaton.states[state].labels();
        let (state, most) = (&self.automaton.states[state], self.limits.inputs);
        let split = Splitter::new(&self.automaton.labels, &state.edges).split(most);
        let split = Arc::new(split.ok_or_else(|| {
            let number = state.number;
            let message = format!("state {number} tells more than {most} kinds of input apart");
            Diagnostic::limit(Limit::Inputs, message)
                .at(state.span, "")
                .help("raise the limit with `--max-inputs`")
        })?);
        self.splits.insert(labels, Arc::clone(&split));
        Ok(split)
    }

    /// Edges may overlap if the controller is alone, or if they have the same effect.
    fn settle_overlap(&mut self, state: usize) -> Result<(), Diagnostic> {
        let span = self.automaton.states[state].span;
        let overlap = |all: &Automaton| all.labels.overlap(&all.states[state].labels(), span);
        if self.automaton.picks_edge || overlap(self.automaton)?.is_none() {
            return Ok(());
        }
        if self.automaton.labels.input_count == 0 {
            self.automaton.picks_edge = true;
            return Ok(());
        }
        self.merge_twins(state)?;
        let edges = &self.automaton.states[state].edges;
        match overlap(self.automaton)? {
            None => Ok(()),
            Some([first, second]) => Err(nondeterministic()
                .at(edges[second].span, "some assignment takes this edge")
                .at(edges[first].span, "and also this one")),
        }
    }

    fn merge_twins(&mut self, state: usize) -> Result<(), Diagnostic> {
        let Automaton { states, labels, .. } = &mut *self.automaton;
        let mut merged: Vec<Edge> = Vec::new();
        let mut places = FxHashMap::default();
        for edge in &states[state].edges {
            match places.entry((edge.target, edge.weight, &edge.marks)) {
                Entry::Vacant(place) => {
                    place.insert(merged.len());
                    merged.push(edge.clone());
                }
                Entry::Occupied(place) => {
                    let twin = &mut merged[*place.get()];
                    twin.label = labels.join(twin.label, or, edge.label, edge.span)?;
                }
            }
        }
        states[state].edges = merged;
        Ok(())
    }

    fn add_state(&mut self, owner: Player, priority: Priority) -> Result<StateId, Diagnostic> {
        let id = self.game.add_state(owner, priority);
        let limit = self.limits.states.min(u64::from(u32::MAX - 1));
        match u64::from(id.0) < limit {
            true => Ok(id),
            false => Err(self.too_large(Limit::States, limit)),
        }
    }

    fn add_edge(&mut self, from: StateId, to: StateId, weight: i64) -> Result<(), Diagnostic> {
        self.game.add_edge(from, to, weight);
        self.edge_count += 1;
        match self.edge_count <= self.limits.edges {
            true => Ok(()),
            false => Err(self.too_large(Limit::Edges, self.limits.edges)),
        }
    }

    fn too_large(&self, which: Limit, limit: u64) -> Diagnostic {
        crate::too_large(which, limit).note(format!(
            "the automaton has {} states, and its acceptance multiplies them by up to {}",
            self.automaton.states.len(),
            self.automaton.acceptance.leaf_count()
        ))
    }
}

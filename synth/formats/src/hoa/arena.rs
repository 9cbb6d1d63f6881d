//! Builds the game: the reachable pairs of an automaton state and a leaf of the acceptance.
//!
//! A step is three edges. The environment picks a class of inputs, the controller picks an edge
//! that the class leaves open and pays its weight, and a last state shows that edge's priority.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use joulesmith_games::acceptance::LeafId;
use joulesmith_games::{Game, GameBuilder, Player, Priority, StateId};
use joulesmith_source::{Diagnostic, Limit, Limits};
use rustc_hash::FxHashMap;

use super::automaton::{Automaton, nondeterministic};
use super::body::Edge;
use super::labels::{Join, LabelId};
use super::split::{Split, Splitter};

pub(super) struct Position {
    pub(super) id: StateId,
    /// An index into the automaton's states.
    pub(super) state: usize,
    pub(super) leaf: LeafId,
    /// Its classes are in the order of the position's edges.
    pub(super) split: Arc<Split>,
}

pub(super) struct Arena {
    pub(super) game: Game,
    /// By rising id, from the start.
    pub(super) positions: Vec<Position>,
}

struct Builder<'a> {
    automaton: &'a mut Automaton,
    limits: &'a Limits,
    game: GameBuilder,
    edge_count: u64,
    positions: Vec<Position>,
    position_ids: FxHashMap<(usize, LeafId), StateId>,
    /// The state that shows a priority on the way to a position.
    arrivals: FxHashMap<(StateId, Priority), StateId>,
    splits: FxHashMap<Vec<LabelId>, Arc<Split>>,
    /// Where an input that leaves no edge leads.
    rejection: Option<StateId>,
}

impl Arena {
    pub(super) fn build(automaton: &mut Automaton, limits: &Limits) -> Result<Self, Diagnostic> {
        let mut builder = Builder {
            automaton,
            limits,
            game: GameBuilder::new(),
            edge_count: 0,
            positions: Vec::new(),
            position_ids: FxHashMap::default(),
            arrivals: FxHashMap::default(),
            splits: FxHashMap::default(),
            rejection: None,
        };
        builder.position(builder.automaton.start, LeafId(0))?;
        let mut expanded = 0;
        while expanded < builder.positions.len() {
            builder.expand(expanded)?;
            expanded += 1;
        }
        let game = builder.game.build();
        Ok(Self {
            game: game.map_err(|error| Diagnostic::limit(Limit::Edges, error.to_string()))?,
            positions: builder.positions,
        })
    }
}

impl Builder<'_> {
    fn expand(&mut self, index: usize) -> Result<(), Diagnostic> {
        let Position {
            id, state, leaf, ..
        } = self.positions[index];
        let neutral = self.automaton.acceptance.neutral();
        for class in Arc::clone(&self.positions[index].split).classes() {
            let turn = match class.is_empty() {
                true => self.rejection()?,
                false => self.add_state(Player::Controller, neutral)?,
            };
            self.add_edge(id, turn, 0)?;
            for &edge in class {
                let edge = &self.automaton.states[state].edges[edge];
                let (leaf, priority) = self.automaton.acceptance.step(leaf, &edge.marks);
                let weight = edge.weight;
                let next = self.position(edge.target, leaf)?;
                let arrival = self.arrival(next, priority)?;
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

    fn arrival(&mut self, next: StateId, priority: Priority) -> Result<StateId, Diagnostic> {
        if let Some(&id) = self.arrivals.get(&(next, priority)) {
            return Ok(id);
        }
        let id = self.add_state(Player::Environment, priority)?;
        self.add_edge(id, next, 0)?;
        self.arrivals.insert((next, priority), id);
        Ok(id)
    }

    fn rejection(&mut self) -> Result<StateId, Diagnostic> {
        if let Some(id) = self.rejection {
            return Ok(id);
        }
        let id = self.add_state(Player::Environment, Priority(1))?;
        self.add_edge(id, id, 0)?;
        Ok(*self.rejection.insert(id))
    }

    fn labels_of(&self, state: usize) -> Vec<LabelId> {
        let edges = &self.automaton.states[state].edges;
        edges.iter().map(|edge| edge.label).collect()
    }

    /// Only lists of labels that passed [`Self::settle_overlap`] are remembered.
    fn split(&mut self, state: usize) -> Result<Arc<Split>, Diagnostic> {
        if let Some(split) = self.splits.get(&self.labels_of(state)) {
            return Ok(Arc::clone(split));
        }
        self.settle_overlap(state)?;
        let labels = self.labels_of(state);
        let state = &self.automaton.states[state];
        let split = Splitter::new(&self.automaton.labels, &state.edges).split(self.limits.inputs);
        let split = Arc::new(split.ok_or_else(|| {
            Diagnostic::limit(
                Limit::Inputs,
                format!(
                    "state {} tells more than {} kinds of input apart",
                    state.number, self.limits.inputs
                ),
            )
            .at(state.span, "")
            .help("raise the limit with `--max-inputs`")
        })?);
        self.splits.insert(labels, Arc::clone(&split));
        Ok(split)
    }

    /// Edges may overlap if the controller is alone, or if they have the same effect.
    fn settle_overlap(&mut self, state: usize) -> Result<(), Diagnostic> {
        let span = self.automaton.states[state].span;
        let overlap = |this: &Self| this.automaton.labels.overlap(&this.labels_of(state), span);
        if self.automaton.picks_edge || overlap(self)?.is_none() {
            return Ok(());
        }
        if self.automaton.labels.input_count == 0 {
            self.automaton.picks_edge = true;
            return Ok(());
        }
        self.merge_twins(state)?;
        let edges = &self.automaton.states[state].edges;
        match overlap(self)? {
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
                    twin.label = labels.join(twin.label, Join::Or, edge.label, edge.span)?;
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

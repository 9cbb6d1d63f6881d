//! An explored model. Its cases and moves are looked up, not evaluated again.

use joulesmith_games::{EdgeId, Game, StateId};
use joulesmith_ir::support::layout::Layout;
use joulesmith_ir::{
    Bounds, Breach, Case, Choice, Listing, Mark, Move, Signature, System, Variable,
};
use joulesmith_source::Diagnostics;

use super::partial_game::{Entry, Meanings};
use super::partition::{self, Node};

/// The game of a model, with what its states and edges mean.
///
/// The positions are the game's first states, in breadth-first order. Several positions may lead to
/// the same state of the controller.
#[derive(Debug)]
pub struct ModelListing {
    pub(crate) origin: Origin,
    pub(super) system: System,
    pub(super) layout: Layout,
    pub(super) choices: Vec<Choice>,
    pub(super) game: Game,
    pub(super) meanings: Meanings,
    pub(super) warnings: Diagnostics,
}

/// What a game was made from, and what that took.
#[derive(Debug)]
pub(crate) struct Origin {
    /// Without the automaton's variable.
    pub(crate) system: System,
    /// As [`Search::advance`](super::Search::advance) counts it.
    pub(crate) effort: u64,
    /// The allowed moves of all boxes of all positions.
    pub(crate) moves: u64,
}

impl ModelListing {
    /// The number of positions.
    pub(crate) fn position_count(&self) -> usize {
        self.meanings.keys.len()
    }

    fn cases_in(&self, position: StateId, mut inputs: Vec<(i64, i64)>) -> Vec<Case> {
        let mut cases = Vec::new();
        partition::visit(self.tree(position), &mut inputs, |ranges, entry| {
            cases.push(Case {
                inputs: ranges.to_vec(),
                edge: Some(self.edge(position, entry.edge)),
            });
        });
        cases
    }

    fn tree(&self, position: StateId) -> &[Node<Entry>] {
        let meanings = &self.meanings;
        meanings.trees.get(meanings.tree_of[position.index()])
    }

    fn edge(&self, state: StateId, place: u32) -> EdgeId {
        let first = self.game.edges(state).next().unwrap_or_default();
        EdgeId(first.0 + place)
    }
}

impl Listing for ModelListing {
    fn signature(&self) -> &Signature {
        &self.system.signature
    }

    fn game(&self) -> &Game {
        &self.game
    }

    fn start(&self) -> StateId {
        StateId(0)
    }

    fn positions(&self) -> Vec<StateId> {
        self.game.states().take(self.position_count()).collect()
    }

    fn memory(&self) -> &[Variable] {
        &self.system.memory
    }

    fn values(&self, position: StateId) -> Vec<i64> {
        let key = self.meanings.keys.get(position.0);
        self.layout.unpack(key).collect()
    }

    fn cases(&self, position: StateId) -> Vec<Case> {
        self.cases_in(position, self.signature().input_bounds())
    }

    fn cases_within(&self, position: StateId, inputs: &[Bounds]) -> Vec<Case> {
        self.cases_in(position, inputs.to_vec())
    }

    fn moves(&self, position: StateId, inputs: &[i64]) -> Result<Vec<Move>, Breach> {
        if let Some(breach) = self.signature().stray_input(inputs) {
            return Err(breach);
        }
        let entry = partition::find(self.tree(position), inputs).map_err(Breach::Assumption)?;
        let turn = self.game.target(self.edge(position, entry.edge));
        let menu = self.meanings.menus.get(entry.menu).iter();
        let moves = menu.map(|item| {
            let edge = self.edge(turn, item.edge);
            let fork =
                Some(self.game.target(edge)).filter(|&state| state >= self.meanings.first_fork);
            let reply = fork.map(|fork| self.edge(fork, item.reply));
            let mut next = self.game.target(reply.unwrap_or(edge));
            if next.index() >= self.position_count() {
                next = self.game.target(self.edge(next, 0));
            }
            Move {
                choice: self.choices[item.choice as usize].clone(),
                edge: Some(edge),
                outcomes: self.meanings.outcomes.get(item.outcomes).into(),
                reply,
                energy: self.game.weight(reply.unwrap_or(edge)),
                next,
            }
        });
        Ok(moves.collect())
    }

    fn marks(&self, position: StateId, inputs: &[i64], choice: &Choice) -> Vec<Mark> {
        self.system.watch(&self.values(position), inputs, choice)
    }

    fn system(&self) -> Option<&System> {
        Some(&self.system)
    }

    /// One for each action that is never allowed and each `whenever` that never triggers.
    fn warnings(&self) -> Diagnostics {
        self.warnings.clone()
    }
}

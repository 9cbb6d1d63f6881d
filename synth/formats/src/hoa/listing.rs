//! What the states and edges of an automaton's game mean.

use joulesmith_games::{Game, StateId};
use joulesmith_ir::{
    ActionId, Breach, Case, Choice, InputId, Listing, Mark, Move, Signature, Variable,
};
use joulesmith_source::{Diagnostic, Limit, Limits};

use super::automaton::Automaton;
use super::body::Edge;
use super::product::{self, Position};
use super::signature;
use super::split::Splitter;

/// The game of an HOA file.
///
/// The inputs are the environment's propositions. The one action, `output`, has the controller's
/// propositions as params, and then `edge` where the controller picks the edge. Every step is three
/// edges of the game.
pub struct HoaListing {
    signature: Signature,
    memory: Option<Variable>,
    automaton: Automaton,
    game: Game,
    /// By rising id, from the start.
    positions: Vec<Position>,
}

impl HoaListing {
    pub(super) fn new(
        name: &str,
        mut automaton: Automaton,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let (game, positions) = product::build(&mut automaton, limits)?;
        Ok(Self {
            signature: signature::signature(name, &automaton),
            memory: signature::memory(&automaton),
            automaton,
            game,
            positions,
        })
    }

    fn position(&self, id: StateId) -> &Position {
        let positions = &self.positions;
        let index = positions.binary_search_by_key(&id, |position| position.id);
        &positions[index.expect("steps begin at positions")]
    }

    fn splitter(&self, position: &Position) -> Splitter<'_> {
        Splitter::new(&self.automaton.labels, self.edges(position))
    }

    fn edges(&self, position: &Position) -> &[Edge] {
        &self.automaton.states[position.state].edges
    }

    /// The automaton's edge that `choice` takes, if it takes any.
    fn edge_taken(&self, position: StateId, inputs: &[i64], choice: &Choice) -> Option<usize> {
        let labels = &self.automaton.labels;
        let output_count = labels.propositions.len() - labels.input_count;
        let (outputs, picked) = choice.args.split_at_checked(output_count)?;
        if choice.action != ActionId(0)
            || picked.len() != usize::from(self.automaton.picks_edge)
            || outputs.iter().any(|value| !(0..=1).contains(value))
        {
            return None;
        }
        let position = self.position(position);
        let open = self.splitter(position).under(&[inputs, outputs].concat());
        let place = |edge: usize| self.edges(position)[edge].place as i64;
        let mut open = open.into_iter().map(|(edge, _)| edge);
        open.find(|&edge| picked.iter().all(|&picked| picked == place(edge)))
    }
}

impl std::fmt::Debug for HoaListing {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (formatter.debug_struct("HoaListing"))
            .field("signature", &self.signature)
            .finish_non_exhaustive()
    }
}

impl Listing for HoaListing {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn game(&self) -> &Game {
        &self.game
    }

    fn start(&self) -> StateId {
        self.positions[0].id
    }

    fn positions(&self) -> Vec<StateId> {
        self.positions.iter().map(|position| position.id).collect()
    }

    fn memory(&self) -> &[Variable] {
        self.memory.as_slice()
    }

    fn values(&self, position: StateId) -> Vec<i64> {
        let position = self.position(position);
        let leaf = self.memory.iter().map(|_| position.leaf.0);
        let state = self.automaton.states[position.state].number;
        std::iter::once(state).chain(leaf).map(i64::from).collect()
    }

    fn cases(&self, position: StateId) -> Vec<Case> {
        let edges: Vec<_> = self.game.edges(position).collect();
        let position = self.position(position);
        let mut cases = Vec::new();
        self.splitter(position).boxes(|inputs, residue| {
            let edge = Some(edges[position.split.class_of(residue)]);
            cases.push(Case { inputs, edge });
        });
        cases
    }

    fn moves(&self, position: StateId, inputs: &[i64]) -> Result<Vec<Move>, Breach> {
        if let Some(input) = inputs.iter().position(|value| !(0..=1).contains(value)) {
            return Err(Breach::Range(InputId(input as u32)));
        }
        let game = self.game();
        let follow = |state, index| {
            let edge = game.edges(state).nth(index);
            game.target(edge.expect("the game has this edge"))
        };
        let position = self.position(position);
        let splitter = self.splitter(position);
        let residue = splitter.under(inputs);
        let turn = follow(position.id, position.split.class_of(&residue));
        let moves = std::iter::zip(residue, game.edges(turn)).map(|((open, rest), edge)| {
            let mut args = splitter.outputs(open, rest);
            let place = self.edges(position)[open].place;
            args.extend(self.automaton.picks_edge.then_some(place as i64));
            Move {
                outcomes: Vec::new(),
                reply: None,
                choice: Choice {
                    outputs: Vec::new(),
                    action: ActionId(0),
                    args,
                },
                edge: Some(edge),
                energy: game.weight(edge),
                next: follow(game.target(edge), 0),
            }
        });
        Ok(moves.collect())
    }

    fn marks(&self, _position: StateId, _inputs: &[i64], _choice: &Choice) -> Vec<Mark> {
        Vec::new()
    }

    fn check_cases(&self, limits: &Limits) -> Result<(), Diagnostic> {
        let mut total = 0u64;
        for position in &self.positions {
            total = total.saturating_add(position.split.box_count);
            let (which, limit, scope, flag) = if position.split.box_count > limits.inputs {
                (Limit::Inputs, limits.inputs, "in one state", "--max-inputs")
            } else if total > limits.edges {
                (Limit::Edges, limits.edges, "over all states", "--max-edges")
            } else {
                continue;
            };
            let message = format!("the labels test more than {limit} patterns of inputs {scope}");
            let span = self.automaton.states[position.state].span;
            return Err(Diagnostic::limit(which, message)
                .at(span, "the limit is passed here")
                .note("`joulesmith solve` does not list the patterns, so it still works")
                .help(format!("raise the limit with `{flag}`")));
        }
        Ok(())
    }

    fn covers(&self, position: StateId, inputs: &[i64], candidate: &Move, choice: &Choice) -> bool {
        let edge = self.edge_taken(position, inputs, choice);
        edge.is_some() && edge == self.edge_taken(position, inputs, &candidate.choice)
    }
}

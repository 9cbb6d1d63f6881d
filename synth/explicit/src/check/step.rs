//! Checks that each step of a machine from one position is a step of the game.

use joulesmith_games::{EdgeId, Game, Grant, Player, StateId};
use joulesmith_ir::machine::Evaluator;
use joulesmith_ir::{Bounds, Case, Listing, Machine, Move, corner};

use super::Flaw;
use super::grants::Grants;
use crate::gaps::gaps;

pub(super) struct Steps<'a> {
    judge: Judge<'a>,
    machine: &'a Machine,
    whole: Vec<Bounds>,
    evaluator: Evaluator<'a>,
    next: Vec<i64>,
}

/// What the game says of a step.
#[derive(Clone, Copy)]
struct Judge<'a> {
    world: &'a dyn Listing,
    /// The world's game, with the counter's changes as weights.
    game: &'a Game,
}

impl<'a> Steps<'a> {
    pub(super) fn new(world: &'a dyn Listing, game: &'a Game, machine: &'a Machine) -> Self {
        Self {
            judge: Judge { world, game },
            machine,
            whole: machine.signature.input_bounds(),
            evaluator: Evaluator::new(machine),
            next: Vec::new(),
        }
    }

    /// Checks all steps from `position` at its credit or above, and notes the edges that they take.
    pub(super) fn check(&mut self, position: StateId, grants: &mut Grants) -> Result<(), Flaw> {
        let (world, credit) = (self.judge.world, grants.credit(position).unwrap_or(0));
        self.evaluator.set_variables(&world.values(position));
        self.evaluator.set_levels(credit, self.machine.gauge.bound);
        let cases = world.cases(position);
        for gap in gaps(&self.whole, &cases) {
            self.evaluator.inputs = gap;
            let refuses = self.evaluator.each_part(|part| {
                let found = part.breach()?;
                Ok(found.is_some() && found == world.moves(position, &corner(&part.inputs)).err())
            });
            if !refuses? {
                return Err(Flaw::Assumptions(position));
            }
        }
        cases
            .iter()
            .try_for_each(|case| self.case(position, case, grants))
    }

    fn case(&mut self, position: StateId, case: &Case, grants: &mut Grants) -> Result<(), Flaw> {
        let (judge, machine, next) = (self.judge, self.machine, &mut self.next);
        self.evaluator.inputs = case.bounds();
        let corner = corner(&self.evaluator.inputs);
        let moves = judge.world.moves(position, &corner).ok();
        let admits = self
            .evaluator
            .each_part(|part| Ok(part.breach()?.is_none()))?;
        let moves = moves
            .filter(|_| admits)
            .ok_or(Flaw::Assumptions(position))?;
        let turn = case.edge.map_or(position, |edge| judge.game.target(edge));

        let mut flaw = Flaw::Forbidden(position);
        let sound = self.evaluator.each_part(|part| {
            let choice = &part.decide()?.choice;
            let covers = |step: &&Move| judge.world.covers(position, &corner, step, choice);
            let Some(step) = moves.iter().find(covers) else {
                return Ok(false);
            };
            let change = part.value(machine.entries.change)?;
            part.advance(next)?;
            let edge = judge.follow(position, case, step, grants);
            match edge {
                None => flaw = Flaw::Path(position),
                Some(edge)
                    if change != judge.game.weight(edge)
                        || *next != judge.world.values(step.next) =>
                {
                    flaw = Flaw::Effect(position);
                }
                Some(edge) => {
                    let (from, to) = part.counter_levels();
                    if step.edge.is_some() {
                        grants.add(turn, Grant { from, to, edge });
                    }
                    return Ok(true);
                }
            }
            Ok(false)
        });
        sound?.then_some(()).ok_or(flaw)
    }
}

impl Judge<'_> {
    /// The edge that carries the energy of `step`, if the game's edges from `position` on are what
    /// the step says. The states after that edge are claimed from the next position's credit up.
    fn follow(
        self,
        position: StateId,
        case: &Case,
        step: &Move,
        grants: &mut Grants,
    ) -> Option<EdgeId> {
        let game = self.game;
        let leaves = |state, edge: EdgeId, owner| {
            let mut edges = game.edges(state);
            game.owner(state) == owner
                && edges.clone().next() <= Some(edge)
                && Some(edge) <= edges.next_back()
        };
        let (edge, follows) = match (case.edge, step.edge) {
            (Some(first), Some(own)) => (
                own,
                leaves(position, first, Player::Environment)
                    && game.weight(first) == 0
                    && leaves(game.target(first), own, Player::Controller),
            ),
            (Some(edge), None) => (edge, leaves(position, edge, Player::Environment)),
            (None, Some(edge)) => (edge, leaves(position, edge, Player::Controller)),
            (None, None) => return None,
        };
        if !follows {
            return None;
        }
        let mut state = game.target(edge);
        for _ in 0..game.state_count() {
            if state == step.next {
                return Some(edge);
            }
            let mut edges = game.edges(state);
            let only = (edges.next()).filter(|&only| edges.len() == 0 && game.weight(only) == 0)?;
            if let Some(credit) = grants.credit(step.next) {
                grants.claim(state, credit);
            }
            state = game.target(only);
        }
        None
    }
}

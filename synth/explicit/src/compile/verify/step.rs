//! Checks that each step of a machine from one position is a step of the world.

use joulesmith_games::{EdgeId, Game, Player, Row, StateId};
use joulesmith_ir::{Case, Choice, Listing, Machine, Move, Outcome, RunFault};

use super::Flaw;
use super::formulas::Formulas;
use super::reach::{Reach, Region};
use super::rows::Rows;
use crate::compile::boxes::{self, Span, corner};

pub(super) struct Steps<'a> {
    world: &'a dyn Listing,
    /// The world's game, with the counter's changes as weights.
    game: &'a Game,
    machine: &'a Machine,
    whole: Vec<Span>,
    formulas: Formulas<'a>,
    reach: Reach,
    next: Vec<i64>,
}

impl<'a> Steps<'a> {
    pub(super) fn new(world: &'a dyn Listing, game: &'a Game, machine: &'a Machine) -> Self {
        Self {
            world,
            game,
            machine,
            whole: boxes::whole(&machine.signature),
            formulas: Formulas::new(machine),
            reach: Reach::default(),
            next: Vec::new(),
        }
    }

    /// Checks all steps from `position` at `credit` or above, and notes the edges that they take.
    pub(super) fn check(
        &mut self,
        position: StateId,
        values: &[i64],
        credit: u64,
        rows: &mut Rows,
    ) -> Result<(), Flaw> {
        if credit > self.machine.bound {
            return Err(Flaw::Shape("credits pass its bound"));
        }
        rows.claim(position, credit);
        let levels = (credit, self.machine.bound);
        let cases = self.world.cases(position);
        for inputs in &boxes::gaps(&self.whole, &cases) {
            let corner = corner(inputs);
            let expected = self
                .world
                .moves(position, &corner)
                .err()
                .map(RunFault::Breach);
            if !self.formulas.refuses(Region {
                values,
                inputs,
                levels,
            }) || self.machine.admit(values, &corner, credit).err() != expected
            {
                return Err(Flaw::Assumptions(position));
            }
        }
        for case in &cases {
            let inputs = &Vec::from_iter(boxes::spans(case));
            self.case(
                position,
                case,
                Region {
                    values,
                    inputs,
                    levels,
                },
                rows,
            )?;
        }
        Ok(())
    }

    fn case(
        &mut self,
        position: StateId,
        case: &Case,
        region: Region,
        rows: &mut Rows,
    ) -> Result<(), Flaw> {
        let (world, machine, corner) = (self.world, self.machine, corner(region.inputs));
        let moves = (world.moves(position, &corner).ok())
            .filter(|_| self.formulas.admits(region))
            .ok_or(Flaw::Assumptions(position))?;
        let mut decided: Vec<Row> = Vec::new();
        let mut highest = None;
        let leaves = self
            .reach
            .leaves(&machine.diagram, machine.decision, region)
            .to_vec();
        for (levels, leaf) in leaves {
            let outcome = usize::try_from(leaf)
                .ok()
                .and_then(|at| machine.outcomes.get(at));
            let &Outcome { ref choice, phase } =
                outcome.ok_or(Flaw::Shape("decision names no outcome"))?;
            let step = (moves
                .iter()
                .find(|step| world.covers(position, &corner, step, choice)))
            .ok_or(Flaw::Forbidden(position))?;
            if !self.takes(step, choice, Region { levels, ..region }, &corner) {
                return Err(Flaw::Effect(position));
            }
            let edge = (self.path(position, case, step, rows)).ok_or(Flaw::Path(position))?;
            if decided
                .last()
                .is_none_or(|last| (last.edge, last.phase) != (edge, phase))
            {
                if highest >= Some(levels.0) {
                    return Err(Flaw::Ambiguous(position));
                }
                let from = levels.0;
                decided.push(Row { from, edge, phase });
            }
            highest = highest.max(Some(levels.1));
        }
        let turn = case.edge.map_or(position, |edge| self.game.target(edge));
        if moves.iter().any(|step| step.edge.is_some()) && !rows.decide(turn, &decided) {
            return Err(Flaw::Ambiguous(position));
        }
        Ok(())
    }

    /// Whether the machine's formulas for `choice` give the energy and the values of `step`.
    fn takes(&mut self, step: &Move, choice: &Choice, region: Region, corner: &[i64]) -> bool {
        let machine = self.machine;
        let energy = machine.apply(
            region.values,
            corner,
            region.levels.0,
            choice,
            &mut self.next,
        );
        energy == Ok(step.energy)
            && self.next == self.world.values(step.next)
            && self.formulas.effect_is_uniform(region, choice)
    }

    /// The edge that carries the energy of `step`, if the game's edges from `position` on are what
    /// the step says. The states after that edge are claimed from the next position's credit up.
    fn path(&self, position: StateId, case: &Case, step: &Move, rows: &mut Rows) -> Option<EdgeId> {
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
        if !follows || self.machine.counter.change(step.energy) != Some(game.weight(edge)) {
            return None;
        }
        let mut state = game.target(edge);
        for _ in 0..game.state_count() {
            if state == step.next {
                return Some(edge);
            }
            let mut edges = game.edges(state);
            let only = (edges.next()).filter(|&only| edges.len() == 0 && game.weight(only) == 0)?;
            if let Some(credit) = self.machine.credit_at(&self.next) {
                rows.claim(state, credit);
            }
            state = game.target(only);
        }
        None
    }
}

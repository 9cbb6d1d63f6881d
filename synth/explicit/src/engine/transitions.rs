//! Single steps, read off a listed game.

use joulesmith_games::StateId;
use joulesmith_ir::{
    Bounds, Breach, Choice, Mark, Move, Position, Sampler, Signature, Step, System, Transitions,
    holds,
};

use super::{Explicit, state};
use crate::steps::priority;

impl Explicit {
    pub(super) fn step_of(&self, position: Position, taken: Move) -> Step {
        Step {
            priority: priority(self.listing.game(), state(position), &taken),
            choice: taken.choice,
            outcomes: taken.outcomes,
            energy: taken.energy,
            next: Position(taken.next.0),
        }
    }
}

impl Transitions for Explicit {
    fn signature(&self) -> &Signature {
        self.listing.signature()
    }

    fn system(&self) -> Option<&System> {
        self.listing.system()
    }

    fn has_energy(&self) -> bool {
        let game = self.listing.game();
        let mut edges = game.states().flat_map(|state| game.edges(state));
        edges.any(|edge| game.weight(edge) != 0)
    }

    fn start(&self) -> Position {
        Position(self.listing.start().0)
    }

    fn values(&self, position: Position) -> Vec<i64> {
        self.listing.values(state(position))
    }

    fn positions(&self) -> Option<Vec<Position>> {
        let states = self.listing.positions().into_iter();
        Some(states.map(|StateId(id)| Position(id)).collect())
    }

    fn cases(&self, position: Position, within: Option<&[Bounds]>) -> Vec<Vec<Bounds>> {
        let cases = match within {
            Some(inputs) => self.listing.cases_within(state(position), inputs),
            None => self.listing.cases(state(position)),
        };
        cases.into_iter().map(|case| case.inputs).collect()
    }

    fn sampler(&self) -> Option<&dyn Sampler> {
        None
    }

    fn steps(&self, position: Position, inputs: &[i64]) -> Result<Vec<Step>, Breach> {
        let moves = self.listing.moves(state(position), inputs)?.into_iter();
        Ok(moves.map(|taken| self.step_of(position, taken)).collect())
    }

    fn step(
        &self,
        position: Position,
        inputs: &[i64],
        choice: &Choice,
    ) -> Result<Option<Step>, Breach> {
        let mut moves = self.listing.moves(state(position), inputs)?;
        moves.retain(|taken| self.listing.covers(state(position), inputs, taken, choice));
        if moves.is_empty() {
            return Ok(None);
        }
        self.signature().stray_outcome(inputs).map_or(Ok(()), Err)?;
        let outcomes = &inputs[self.signature().sensed().len()..];
        let Some(taken) = moves
            .into_iter()
            .find(|taken| holds(&taken.outcomes, outcomes))
        else {
            let values = self.values(position);
            let broken =
                (self.system()).and_then(|system| system.outcome_breach(&values, inputs, choice));
            let broken = broken.expect("only an assumption leaves outcomes out");
            return Err(Breach::Assumption(broken));
        };
        Ok(Some(self.step_of(position, taken)))
    }

    fn marks(&self, position: Position, inputs: &[i64], choice: &Choice) -> Vec<Mark> {
        self.listing.marks(state(position), inputs, choice)
    }
}

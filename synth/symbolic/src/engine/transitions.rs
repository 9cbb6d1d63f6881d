//! Single steps, read off the diagrams.

use joulesmith_games::Priority;
use joulesmith_ir::{
    Bounds, Breach, Check, Choice, Demand, InputId, Mark, Position, Sampler, Signature, Step,
    System, Transitions, points,
};

use super::{Symbolic, locked};
use crate::game::Game;
use crate::space::Axis;

/// An allowed choice, with a point for each of its possible outcomes.
type Sequels = (Choice, Vec<Vec<i64>>);

impl Symbolic {
    /// The point of a position and sensed `inputs`, unless they cannot occur.
    pub(super) fn admitted(
        &self,
        game: Game,
        at: Position,
        inputs: &[i64],
    ) -> Result<Vec<i64>, Breach> {
        let (signature, values, space) = (&self.system.signature, self.values(at), game.space);
        signature.stray_input(inputs).map_or(Ok(()), Err)?;
        let point = space.point(&values, &inputs[..signature.sensed().len()]);
        if space.is_true(&game.steps.admissible, &point) {
            return Ok(point);
        }
        let none = Choice::default();
        let scope = self.system.scope(&values, inputs, &none);
        let fails = |check: &&Check| match scope.eval(&check.expr) {
            Ok(value) => value == 0 && check.demand == Demand::Holds,
            Err(_) => true,
        };
        let broken = self.system.assumptions.iter().find(fails);
        let goal = broken.map(|check| check.goal).unwrap_or_default();
        Err(Breach::Assumption(goal))
    }

    /// The step at `point`, which has this `choice`.
    pub(super) fn step_at(&self, game: Game, point: &[i64], choice: &Choice) -> Step {
        let value = |function| game.space.at(function, point).unwrap_or(0);
        let outcomes = (game.space.inputs_in(point)).split_off(self.signature().sensed().len());
        Step {
            choice: choice.clone(),
            outcomes: outcomes.into_iter().map(|value| (value, value)).collect(),
            energy: value(&game.steps.energy),
            next: self.position(&game.next_values(point)),
            priority: Priority(value(&game.steps.priority) as u32),
        }
    }

    /// Each allowed choice at `point`.
    pub(super) fn options(&self, game: Game, mut point: Vec<i64>) -> Vec<Sequels> {
        let (signature, space, steps) = (&self.system.signature, game.space, game.steps);
        let (values, inputs) = (space.values_in(&point), space.inputs_in(&point));
        let allowed = signature.choices().filter(|choice| {
            space.choose(&mut point, choice);
            space.is_true(&steps.allowed, &point)
        });
        let sequels = |choice: Choice| {
            let possible = points(signature.bounds(signature.outcomes())).filter_map(|outcomes| {
                let mut point = space.point(&values, &signature.with_outcomes(&inputs, &outcomes));
                space.choose(&mut point, &choice);
                space.is_true(&steps.possible, &point).then_some(point)
            });
            (choice.clone(), possible.collect())
        };
        allowed.map(sequels).collect()
    }
}

impl Transitions for Symbolic {
    fn signature(&self) -> &Signature {
        &self.system.signature
    }

    fn system(&self) -> Option<&System> {
        Some(&self.system)
    }

    fn has_energy(&self) -> bool {
        self.read(|game| game.space.constant(&game.steps.energy) != Some(0))
    }

    fn start(&self) -> Position {
        Position(0)
    }

    fn values(&self, position: Position) -> Vec<i64> {
        let positions = &locked(&self.positions).slices;
        self.layout.unpack(positions.get(position.0)).collect()
    }

    fn positions(&self) -> Option<Vec<Position>> {
        None
    }

    fn cases(&self, position: Position, within: Option<&[Bounds]>) -> Vec<Vec<Bounds>> {
        let cases = self.task(|game @ Game { space, .. }| {
            let mut whole = space.whole();
            for (input, &bounds) in (0..).map(InputId).zip(within.unwrap_or_default()) {
                whole[space.depth(Axis::Input(input)).0] = bounds;
            }
            let boxes = space.boxes(&self.admissible(game, position), whole);
            boxes.iter().map(|bounds| space.inputs_in(bounds)).collect()
        });
        cases.unwrap_or_default()
    }

    fn sampler(&self) -> Option<&dyn Sampler> {
        Some(self)
    }

    fn steps(&self, position: Position, inputs: &[i64]) -> Result<Vec<Step>, Breach> {
        self.read(|game| {
            let mut steps = Vec::new();
            for (choice, points) in self.options(game, self.admitted(game, position, inputs)?) {
                steps.extend(
                    points
                        .iter()
                        .map(|point| self.step_at(game, point, &choice)),
                );
            }
            Ok(steps)
        })
    }

    fn step(
        &self,
        position: Position,
        inputs: &[i64],
        choice: &Choice,
    ) -> Result<Option<Step>, Breach> {
        self.read(|game @ Game { space, .. }| {
            let (signature, mut point) = (self.signature(), self.admitted(game, position, inputs)?);
            if !signature.offers(choice) {
                return Ok(None);
            }
            space.choose(&mut point, choice);
            if !space.is_true(&game.steps.allowed, &point) {
                return Ok(None);
            }
            signature.stray_outcome(inputs).map_or(Ok(()), Err)?;
            let values = space.values_in(&point);
            if let Some(goal) = self.system.outcome_breach(&values, inputs, choice) {
                return Err(Breach::Assumption(goal));
            }
            point = space.point(&values, inputs);
            space.choose(&mut point, choice);
            Ok(Some(self.step_at(game, &point, choice)))
        })
    }

    fn marks(&self, position: Position, inputs: &[i64], choice: &Choice) -> Vec<Mark> {
        self.system.watch(&self.values(position), inputs, choice)
    }
}

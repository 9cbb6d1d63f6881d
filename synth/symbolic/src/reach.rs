//! What runs from the start can come to, found backwards from it: errors and their traces, and warnings.

use joulesmith_ir::support::findings::{Fault, Mistake, never_allowed, never_triggers};
use joulesmith_ir::{ActionId, EvalError, EvalFault, Expr, GoalId};
use joulesmith_source::{Diagnostic, Diagnostics};

use crate::dd::{Dd, Pick};
use crate::encode::Encoder;
use crate::game::{Game, Stage};

pub(crate) struct Reach<'a> {
    game: Game<'a>,
    moves: Dd,
    start: Vec<i64>,
}

impl<'a> Reach<'a> {
    pub(crate) fn new(game: Game<'a>) -> Self {
        Self {
            game,
            moves: game.moves(),
            start: game.start(),
        }
    }

    /// The positions within 0, 1, 2 and more steps of `targets`, until they hold the start or stop growing.
    fn layers(&self, targets: Dd) -> impl Iterator<Item = Dd> {
        let (game, space) = (self.game, self.game.space);
        std::iter::successors(Some(targets), move |near| {
            if space.is_true(near, &self.start) {
                return None;
            }
            let before = game.sources(&space.and(&self.moves, &game.after(near)));
            Some(space.or(near, &before)).filter(|wider| wider != near)
        })
    }

    pub(crate) fn is_reachable(&self, positions: Dd) -> bool {
        (self.layers(positions)).any(|layer| self.game.space.is_true(&layer, &self.start))
    }

    /// The positions from which a fault can be reached, or the error if the start is one of them.
    pub(crate) fn doomed(&self) -> Result<Dd, Diagnostic> {
        let (game, space) = (self.game, self.game.space);
        let mut layers = Vec::from_iter(self.layers(game.faulty()));
        let widest = layers.pop().unwrap_or_else(|| space.undefined());
        if !space.is_true(&widest, &self.start) {
            return Ok(widest);
        }
        let (mut point, mut path) = (self.start.clone(), Vec::new());
        for near in layers.iter().rev() {
            let both = [&self.moves, &game.after(near)];
            let [moves, arrives] = both.map(|steps| space.starting_at(steps, &point));
            space.satisfy(&space.and(&moves, &arrives), &mut point);
            let next = space.point(&game.next_values(&point), &[]);
            path.push(std::mem::replace(&mut point, next));
        }
        let Some(mistake) = self.mistake(path.push_mut(point)) else {
            return Err(Diagnostic::internal("a faulty step has no fault"));
        };
        let choice = |at: usize| space.choice_in(&path[at], game.system);
        let step = |at: usize| Some((space.inputs_in(&path[at]), choice(at)));
        let values = |at: usize| space.values_in(&path[at]);
        Err(mistake.error(game.system, path.len(), values, step))
    }

    /// The first fault of the position at `point`.
    fn mistake(&self, point: &mut [i64]) -> Option<Mistake> {
        let Game { system, space, .. } = self.game;
        let mut faults = self.game.steps.faults.iter();
        let (stage, _) =
            faults.find(|(_, steps)| space.satisfy(&space.starting_at(steps, point), point))?;
        let (values, inputs) = (space.values_in(point), space.inputs_in(point));
        let choice = space.choice_in(point, system);
        let (scope, action) = (system.scope(&values, &inputs, &choice), choice.action);
        let failure = |expr: &Expr| scope.eval(expr).err().map(Fault::Eval);
        let fault = match stage {
            Stage::NoInput => return Some(Mistake::NoInput(self.restrictions(point))),
            Stage::NoOutcome => Fault::NoOutcome,
            Stage::Inputs(expr) | Stage::Check(expr) => failure(expr)?,
            Stage::When => failure(system.rules[action.index()].when.as_ref()?)?,
            Stage::Energy => {
                let (fault, span) = (EvalFault::Overflow, system.energy(action).last()?.span);
                let overflow = Fault::Eval(EvalError { fault, span });
                system.energy(action).find_map(failure).unwrap_or(overflow)
            }
            &Stage::Update(variable) => {
                let (_, expr) = system
                    .updates(action)
                    .find(|&&(target, _)| target == variable)?;
                let stray = |value| Fault::Range(variable, value, expr.span);
                scope.eval(expr).map_or_else(Fault::Eval, stray)
            }
        };
        let choice = Some(choice).filter(|_| !matches!(stage, Stage::Inputs(_)));
        Some(Mistake::Faulty(fault, inputs.into(), choice))
    }

    /// The assumptions that are the first to rule out some input at `point`.
    fn restrictions(&self, point: &[i64]) -> Vec<GoalId> {
        let Game { system, space, .. } = self.game;
        let (encoder, mut left) = (Encoder::new(space, &system.definitions), space.leaf(true));
        let narrowing = system.restrictions().filter(|check| {
            let keeps = space.holds(&space.starting_at(&encoder.of(&check.expr), point));
            let fewer = space.and(&left, &keeps);
            std::mem::replace(&mut left, fewer) != left
        });
        narrowing.map(|check| check.goal).collect()
    }

    /// The actions that are never allowed, and the goals that never trigger.
    pub(crate) fn warnings(&self) -> Diagnostics {
        let (Game { system, space, .. }, steps) = (self.game, self.game.steps);
        let is_idle = |among: &Dd, steps: &Dd| {
            // Most of them can happen at the start, which is far quicker to tell.
            let first = [among, steps].map(|steps| space.starting_at(steps, &self.start));
            space.is_never(&space.meet_all(first, Pick::ALL))
                && !self.is_reachable(self.game.sources(&space.and(among, steps)))
        };
        let actions = (0..system.rules.len() as u32).map(ActionId);
        let actions = actions.filter(|&action| is_idle(&self.moves, &space.picked(action)));
        let offered = space.and(&steps.admissible, &steps.offered);
        let tried = space.and(&offered, &steps.possible);
        let encoder = Encoder::new(space, &system.definitions);
        let triggers = (0..).zip(&system.watches).filter_map(|(goal, watch)| {
            let trigger = watch.trigger.as_ref()?;
            is_idle(&tried, &space.holds(&encoder.of(trigger)))
                .then(|| never_triggers(system, GoalId(goal), trigger.span))
        });
        let actions = actions.map(|action| never_allowed(system, action));
        actions.chain(triggers).collect()
    }
}

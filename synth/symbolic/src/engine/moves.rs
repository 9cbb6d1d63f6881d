//! Single steps, and the two players' strategies, read off the diagrams.

use joulesmith_games::{Player, Priority};
use joulesmith_ir::support::choices;
use joulesmith_ir::{
    Breach, Check, Choice, Demand, Engine, Mover, Objective, Position, Spoiler, Step, points,
};
use joulesmith_source::Diagnostic;

use super::Symbolic;
use crate::dd::{Dd, Pick};
use crate::game::Game;
use crate::solve::{progress, ranks};
use crate::space::Axis;

impl Symbolic {
    /// The point of a position and sensed `inputs`, unless they cannot occur.
    pub(super) fn admitted(
        &self,
        game: Game,
        position: Position,
        inputs: &[i64],
    ) -> Result<Vec<i64>, Breach> {
        let (signature, values) = (&self.system.signature, self.values(position));
        signature.stray_input(inputs).map_or(Ok(()), Err)?;
        let point = game
            .space
            .point(&values, &inputs[..signature.sensed().len()]);
        if game.space.is_true(&game.steps.admissible, &point) {
            return Ok(point);
        }
        let none = Choice::default();
        let scope = self.system.scope(&values, inputs, &none);
        let fails = |check: &&Check| match scope.eval(&check.expr) {
            Ok(value) => value == 0 && check.demand == Demand::Holds,
            Err(_) => true,
        };
        Err(Breach::Assumption(
            self.system
                .assumptions
                .iter()
                .find(fails)
                .map(|it| it.goal)
                .unwrap_or_default(),
        ))
    }

    /// The step at `point`, which has this `choice`.
    pub(super) fn step_at(&self, game: Game, point: &[i64], choice: &Choice) -> Step {
        let (space, sensed) = (game.space, self.system.signature.sensed().len());
        let [energy, priority] =
            [&game.steps.energy, &game.steps.priority].map(|it| space.at(it, point).unwrap_or(0));
        Step {
            choice: choice.clone(),
            outcomes: space.inputs_in(point)[sensed..]
                .iter()
                .map(|&it| (it, it))
                .collect(),
            energy,
            next: self.position(&game.next_values(point)),
            priority: Priority(priority as u32),
        }
    }

    /// Each allowed choice at `point`, with a point for each of its possible outcomes.
    pub(super) fn options(&self, game: Game, mut point: Vec<i64>) -> Vec<(Choice, Vec<Vec<i64>>)> {
        let (signature, space, steps) = (&self.system.signature, game.space, game.steps);
        let (values, inputs) = (space.values_in(&point), space.inputs_in(&point));
        let allowed = signature.choices().filter(|choice| {
            space.choose(&mut point, choice);
            space.is_true(&steps.allowed, &point)
        });
        let sequels = |choice: Choice| {
            let each = points(signature.bounds(signature.outcomes())).map(|outcomes| {
                let mut point = space.point(&values, &signature.with_outcomes(&inputs, &outcomes));
                space.choose(&mut point, &choice);
                point
            });
            let possible = each
                .filter(|it| space.is_true(&steps.possible, it))
                .collect();
            (choice, possible)
        };
        allowed.map(sequels).collect()
    }

    /// The steps, at each level, by which `player` wins. Also the credits, and the highest level.
    fn strategy(&self, objective: Objective, player: Player) -> Result<(Dd, Dd, i64), Diagnostic> {
        choices::list(&self.system, self.limits.inputs)?;
        self.solved(objective, |rules, tree, solution| {
            let (game, space, credits) = (rules.game, rules.game.space, &solution.credits);
            let priority = if objective == Objective::Survival {
                space.leaf(0)
            } else {
                game.steps.priority.clone()
            };
            let safe = space.reaches(&rules.need_each(&game.after(credits)));
            let mut own = rules.clone();
            own.top = if player == Player::Controller {
                solution.top
            } else {
                rules.top
            };
            let advances = progress(&rules, &ranks(&own, tree, credits, player), &priority);
            let good = match player {
                Player::Controller => space.and(&safe, &advances),
                _ => {
                    let lasts = space
                        .reaches(&space.map(&rules.energy, |it| rules.floor.saturating_sub(it)));
                    space.or(&space.not(&lasts), &space.and(&space.not(&safe), &advances))
                }
            };
            (good, credits.clone(), rules.top)
        })
    }

    pub(super) fn winning_moves(&self, objective: Objective) -> Result<Mover<'_>, Diagnostic> {
        let (good, credits, top) = self.strategy(objective, Player::Controller)?;
        Ok(Box::new(move |position, inputs, level| {
            self.read(|game| {
                let (space, point) = (game.space, self.admitted(game, position, inputs).ok()?);
                let level = (level.min(top as u64) as i64)
                    .max(space.at(&credits, &point).filter(|&it| it <= top)?);
                let is_good =
                    |point: &Vec<i64>| space.is_true(&good, &space.with_level(point, level));
                let (choice, points) = self
                    .options(game, point)
                    .into_iter()
                    .find(|it| it.1.iter().all(is_good))?;
                Some(self.step_at(game, &points[0], &choice))
            })
        }))
    }

    pub(super) fn spoiling_moves(&self, objective: Objective) -> Result<Spoiler<'_>, Diagnostic> {
        let (good, _, top) = self.strategy(objective, Player::Environment)?;
        let attacks = self.task(|game| {
            let (space, steps) = (game.space, game.steps);
            let beats = space.only(&steps.allowed, &game.over_outcomes(&good, Pick::ANY), 1);
            space.and(
                &steps.admissible,
                &space.fold(&beats, &space.choice, Pick::ALL),
            )
        })?;
        let attack = move |game: Game, position, level: u64| {
            let (space, level) = (game.space, level.min(top as u64) as i64);
            let mut point = space.with_level(&space.point(&self.values(position), &[]), level);
            [&attacks, &game.steps.admissible].iter().find(|it| {
                space.satisfy(&space.leaving(it, &point, Axis::is_picked), &mut point)
            })?;
            let inputs = space.inputs_in(&point);
            let worst = self
                .options(game, point)
                .into_iter()
                .filter_map(|(choice, points)| {
                    let harm = |it: &&Vec<i64>| {
                        (
                            !space.is_true(&good, &space.with_level(it, level)),
                            space.at(&game.steps.energy, it),
                        )
                    };
                    Some(self.step_at(game, points.iter().min_by_key(harm)?, &choice))
                });
            Some((inputs, worst.collect()))
        };
        Ok(Box::new(move |position, level| {
            self.task(|game| attack(game, position, level)).ok()?
        }))
    }
}

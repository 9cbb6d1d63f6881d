//! The two players' strategies, read off the diagrams.

use joulesmith_games::Player;
use joulesmith_ir::support::choices;
use joulesmith_ir::{Mover, Objective, Spoiler};
use joulesmith_source::Diagnostic;

use super::Symbolic;
use crate::dd::{Dd, Pick};
use crate::game::Game;
use crate::solve::{progress, ranks};

impl Symbolic {
    /// The steps, at each level, by which `player` wins. Also the credits, and the highest level.
    fn strategy(&self, objective: Objective, player: Player) -> Result<(Dd, Dd, i64), Diagnostic> {
        choices::list(&self.system, self.limits.inputs)?;
        self.solved(objective, |rules, tree, solution| {
            let (game, space, credits) = (rules.game, rules.game.space, &solution.credits);
            let priority = match objective {
                Objective::Survival => space.leaf(0),
                _ => game.steps.priority.clone(),
            };
            let safe = space.reaches(&rules.need_each(&game.after(credits)));
            let mut own = rules.clone();
            if player == Player::Controller {
                own.top = solution.top;
            }
            let advances = progress(&rules, &ranks(&own, tree, credits, player), &priority);
            let good = match player {
                Player::Controller => space.and(&safe, &advances),
                _ => {
                    let needs = space.map(&rules.energy, |gain| rules.floor.saturating_sub(gain));
                    let drains = space.not(&space.reaches(&needs));
                    space.or(&drains, &space.and(&space.not(&safe), &advances))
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
                let credit = space.at(&credits, &point).filter(|&credit| credit <= top)?;
                let level = credit.max(level.min(top as u64) as i64);
                let is_good =
                    |point: &Vec<i64>| space.is_true(&good, &space.with_level(point, level));
                let mut options = self.options(game, point).into_iter();
                let (choice, points) = options.find(|(_, points)| points.iter().all(is_good))?;
                Some(self.step_at(game, &points[0], &choice))
            })
        }))
    }

    pub(super) fn spoiling_moves(&self, objective: Objective) -> Result<Spoiler<'_>, Diagnostic> {
        let (good, _, top) = self.strategy(objective, Player::Environment)?;
        let attacks = self.task(|game| {
            let (space, steps) = (game.space, game.steps);
            let beats = space.only(&steps.allowed, &game.over_outcomes(&good, Pick::ANY), 1);
            let beats_all = space.fold(&beats, &space.choice, Pick::ALL);
            space.and(&steps.admissible, &beats_all)
        })?;
        let attack = move |game @ Game { space, steps, .. }: Game, position, level: u64| {
            let level = level.min(top as u64) as i64;
            let mut point = space.with_level(&self.point(game, position), level);
            let mut aims = [&attacks, &steps.admissible].into_iter();
            aims.find(|aim| space.satisfy(&space.starting_at(aim, &point), &mut point))?;
            let harm = |point: &&Vec<i64>| {
                let is_good = space.is_true(&good, &space.with_level(point, level));
                (!is_good, space.at(&steps.energy, point))
            };
            let (inputs, options) = (space.inputs_in(&point), self.options(game, point));
            let worst = options.iter().filter_map(|(choice, points)| {
                Some(self.step_at(game, points.iter().min_by_key(harm)?, choice))
            });
            Some((inputs, worst.collect()))
        };
        Ok(Box::new(move |position, level| {
            self.task(|game| attack(game, position, level)).ok()?
        }))
    }
}

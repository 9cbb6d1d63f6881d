//! Which grid a controller's policy comes from, and how near to the best it is proven to be.

use joulesmith_ir::BestRewards;

use super::chain::Values;
use super::grid::{Grid, MOST_POINTS};
use super::process::Process;
use super::search::{Found, TIE, has_ceilings, level_table, priced_bound, scale, search};
use super::space::{Levels, Space};
use crate::level_table::{LevelTable, Take};
use crate::manners::Manners;
use crate::subgame::Subgame;

/// The share of an average by which it may be below a bound and count as the best.
const TOLERANCE: f64 = 1e-3;
/// The share that a controller may give up for a coarser grid, which takes smaller tables, or for a
/// smaller counter.
const SLACK: f64 = 5e-3;
/// A grid of more points is solved after coarser ones.
const FEW_POINTS: u64 = 256;
/// Each as the steps of the greatest change that it spans, and its points.
const COARSER: [(u64, u64); 4] = [(16, 128), (128, 128), (ALL, 64), (ALL, MOST_POINTS)];
const ALL: u64 = u64::MAX;

/// The best policy that was found for a process.
pub(crate) struct Optimum {
    process: Process,
    pub(crate) level_table: LevelTable<Take>,
    /// Where the level table is judged: the process's grid, or the part of an inexact one that it uses.
    grid: Grid,
    /// What the level table earns, with values and a bound for the process's grid.
    found: Found,
    /// The bound for a battery with no ends, if it was needed.
    unlimited: Option<f64>,
}

/// A policy from one of the [`COARSER`] grids.
struct Attempt<'a> {
    steps: u64,
    space: Space<'a>,
    found: Found,
}

impl Attempt<'_> {
    /// Its level table, the grid that judged it and what it earns there, if that is near enough to `at_most`.
    fn accept(&self, at_most: f64, manners: &Manners) -> Option<(LevelTable<Take>, Grid, f64)> {
        let (space, process) = (&self.space, self.space.process);
        let scale = scale(self.found.earned, space.least_reward);
        let is_enough = |earned: f64| at_most - earned <= SLACK * scale;
        let level_table =
            is_enough(self.found.earned).then(|| level_table(space, &self.found, manners))?;
        let grid = process.grid.window(self.steps.saturating_mul(2));
        let judge = Space::new(space.subgame, process, grid, Levels::Interpolated);
        let earned = judge.averages(&level_table, TOLERANCE / 8.0 * scale).1;
        is_enough(earned).then_some((level_table, judge.grid, earned))
    }

    /// First values for a `space`.
    fn guess(last: Option<&Self>, space: &Space) -> Values {
        let refined = last.map(|last| space.refine(&last.space, &last.found.values));
        refined.unwrap_or_else(|| Values::zero(space.len()))
    }
}

impl Optimum {
    /// Ties are settled by `manners`.
    pub(crate) fn new(manners: &Manners, process: Process) -> Self {
        let subgame = manners.subgame;
        let space = |grid| Space::new(subgame, &process, grid, Levels::Interpolated);
        let (finest, points) = (space(process.grid.clone()), process.grid.spare.len() as u64);
        // With few levels the level table tells them all apart, and a coarser grid only speeds it up.
        let is_small = points <= MOST_POINTS && finest.grid.is_exact();
        let mut unlimited = (!is_small).then(|| priced_bound(subgame, &process));
        let at_most = unlimited.unwrap_or(f64::INFINITY);
        let accept =
            |attempt: &Attempt, at_most| (!is_small).then(|| attempt.accept(at_most, manners))?;
        let (mut attempts, mut accepted) = (Vec::new(), None);
        for (steps, most) in COARSER {
            let window = process.grid.window(steps);
            let is_needless = steps < ALL && (is_small || window.spare.len() as u64 == points);
            if accepted.is_none() && !is_needless && points > FEW_POINTS.max(most) {
                let space = space(window.of_at_most(most));
                let guess = Attempt::guess(attempts.last(), &space);
                let attempt = attempts.push_mut(Attempt {
                    steps,
                    found: search(&space, guess, at_most, SLACK),
                    space,
                });
                accepted = accept(attempt, at_most);
            }
        }
        let mut found = Found::nothing(Attempt::guess(attempts.last(), &finest), at_most);
        if accepted.is_none() {
            let share = if is_small { TOLERANCE } else { SLACK };
            found = search(&finest, found.values, at_most, share);
            accepted = (attempts.iter()).find_map(|attempt| accept(attempt, found.at_most));
        }
        let (level_table, mut grid, earned) = accepted.unwrap_or_else(|| {
            let level_table = level_table(&finest, &found, manners);
            (level_table, finest.grid.clone(), found.earned)
        });
        if finest.grid.is_exact() {
            grid = finest.grid.clone();
        }
        if process.changes == [0] && points == 1 {
            unlimited = Some(found.at_most);
        }
        let found = Found { earned, ..found };
        Self {
            process,
            level_table,
            grid,
            found,
            unlimited,
        }
    }

    fn space<'a>(&'a self, subgame: &'a Subgame) -> Space<'a> {
        let grid = self.grid.clone();
        Space::new(subgame, &self.process, grid, Levels::Interpolated)
    }

    fn unlimited(&self, subgame: &Subgame) -> f64 {
        (self.unlimited).unwrap_or_else(|| priced_bound(subgame, &self.process))
    }

    fn slack(&self) -> f64 {
        SLACK * scale(self.found.earned, f64::MIN)
    }

    /// Whether a counter with more room could earn noticeably more, by a finite amount.
    pub(crate) fn wants_room(&self, subgame: &Subgame) -> bool {
        let gap = self.unlimited(subgame) - self.found.earned;
        gap.is_finite() && gap > 2.0 * self.slack()
    }

    /// Whether it earns noticeably more than `other`.
    pub(crate) fn beats(&self, other: &Self) -> bool {
        self.found.earned - other.found.earned > other.slack()
    }

    /// About how much less `other` earns.
    pub(crate) fn loss(&self, subgame: &Subgame, other: &LevelTable<Take>) -> f64 {
        let space = self.space(subgame);
        let precision = TIE * scale(self.found.earned, space.least_reward);
        let earned = |level_table| space.averages(level_table, precision).0.iter().sum::<f64>();
        (earned(&self.level_table) - earned(other)).max(0.0)
    }

    /// What the best policy earns, and how far that is proven. Unless the battery `has_capacity`, it
    /// can hold more than the counter.
    pub(crate) fn best(&self, manners: &Manners, has_capacity: bool) -> BestRewards {
        let (subgame, process) = (manners.subgame, &self.process);
        let (space, is_exact) = (self.space(subgame), process.grid.is_exact());
        let scale = scale(self.found.earned, space.least_reward);
        let (mut at_most, mut finer) = (self.found.at_most, None);
        if is_exact && at_most - self.found.earned > TOLERANCE / 2.0 * scale {
            let found = search(&space, self.found.values.clone(), at_most, TOLERANCE);
            at_most = found.at_most;
            finer =
                (found.earned > self.found.earned).then(|| level_table(&space, &found, manners));
        }
        let best = finer.as_ref().unwrap_or(&self.level_table);
        let (terms, at_least) = space.averages(best, TIE / 16.0 * scale);
        let is_near = |at_most: f64| at_most - at_least <= TOLERANCE * at_least.abs().max(scale);
        // A bound from an interpolated grid says nothing of the true levels.
        if !has_capacity || !is_exact {
            at_most = self.unlimited(subgame);
        }
        if has_capacity && !is_exact && at_most - at_least > SLACK * scale && has_ceilings(subgame)
        {
            let rounded = Space::new(subgame, process, process.grid.clone(), Levels::RoundedUp);
            at_most = search(&rounded, self.found.values.clone(), at_most, SLACK).at_most;
        }
        let is_proven = is_exact && is_near(at_most);
        BestRewards {
            terms,
            at_most,
            is_proven,
        }
    }
}

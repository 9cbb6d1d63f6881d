//! The search for the best policy in one space, and the bounds that end it.

use super::LONG_RUN;
use super::chain::{Solver, Values};
use super::process::{Process, each_move};
use super::space::{Levels, Space};
use crate::level_table::{LevelTable, Take};
use crate::manners::Manners;
use crate::subgame::Subgame;

/// Moves whose worth differs by less than this share of the average are a tie.
pub(super) const TIE: f64 = 1e-5;
/// Those that differ by less than this share are left to the manners, whose tables are far smaller. It costs
/// at most that share.
const MANNERS_TIE: f64 = 2.5e-4;
/// The shortest that is good enough is taken. Over a longer one, a policy would fill a vast battery
/// before it earned anything.
const HORIZONS: [f64; 5] = [
    LONG_RUN / 65536.0,
    LONG_RUN / 4096.0,
    LONG_RUN / 256.0,
    LONG_RUN / 16.0,
    LONG_RUN,
];
/// A space of more cells gets only some tens of rounds, so it starts with horizons that settle in fewer. A
/// policy that has not settled is irregular, and takes large tables.
const MANY_CELLS: usize = 1 << 21;
const SHORT_HORIZONS: [f64; 2] = [256.0, 4096.0];

/// A policy, as the values by which it picks its moves.
pub(super) struct Found {
    pub(super) values: Values,
    /// At least what it earns in its space.
    pub(super) earned: f64,
    /// No policy earns more there.
    pub(super) at_most: f64,
}

impl Found {
    /// No policy yet, but first `values` and one bound.
    pub(super) fn nothing(values: Values, at_most: f64) -> Self {
        Self {
            values,
            earned: f64::MIN,
            at_most,
        }
    }
}

/// The size against which errors in an `average` are measured. A reward that every move earns makes
/// them no larger, down to a hundredth.
pub(super) fn scale(average: f64, least_reward: f64) -> f64 {
    let (size, gain) = (average.abs(), average - least_reward);
    gain.min(size).max(size / 100.0).max(1e-4)
}

/// Improves on `values` until their policy earns within a `share` of a bound, or the work is spent.
/// One bound, `at_most`, is known.
pub(super) fn search(space: &Space, mut values: Values, at_most: f64, share: f64) -> Found {
    let (mut solver, reachable) = (Solver::new(space.cells()), space.reachable());
    let scale = |average| scale(average, space.least_reward);
    let mut best = Found::nothing(values.clone(), at_most);
    let short = (SHORT_HORIZONS.into_iter()).filter(|_| space.cells() > MANY_CELLS);
    for horizon in short.chain(HORIZONS) {
        let tie = |average| TIE * scale(average);
        let policy = space.iterate(horizon, tie, &mut values, &mut solver);
        let precision = share / 64.0 * scale(values.average(space.start, horizon));
        let mut judge = Solver::new(space.cells());
        let average = judge.averages(&policy.chain, space.start, &[&policy.rewards], precision)[0];
        // The other half is left for the ties.
        let (earned, tolerance) = (average.at_least, share / 2.0 * scale(average.value));
        if earned > best.earned + tolerance / 2.0 {
            (best.values, best.earned) = (values.clone(), earned);
        }
        best.at_most = best.at_most.min(space.bound(&values, &reachable));
        if best.at_most - best.earned <= tolerance || solver.work == 0 {
            break;
        }
    }
    best
}

/// Whether the most that each reward can be at any level is known.
pub(super) fn has_ceilings(subgame: &Subgame) -> bool {
    (subgame.rewards.items.iter()).all(|&value| value < 1 << f64::MANTISSA_DIGITS)
}

/// The bound for a battery with no ends. Any price of energy gives one, and the least is where the
/// best policy starts to put in as much as it takes out.
pub(super) fn priced_bound(subgame: &Subgame, process: &Process) -> f64 {
    /// Enough to find a price's order of magnitude, and then six digits.
    const TRIES: usize = 40;
    let (mut low, mut high, mut price, mut at_most) = (0.0, f64::INFINITY, 0.0, f64::INFINITY);
    let mut values = Values::zero(subgame.positions.len());
    let mut solver = Solver::new(process.branches.items.len());
    for _ in 0..if has_ceilings(subgame) { TRIES } else { 0 } {
        let grid = process.grid.window(0);
        let space = Space::new(subgame, process, grid, Levels::Priced(price));
        let tie = |average| TIE * scale(average, f64::MIN);
        let policy = space.iterate(LONG_RUN, tie, &mut values, &mut solver);
        at_most = at_most.min(space.bound(&values, &space.reachable()));
        let saved = solver.averages(&policy.chain, space.start, &[&policy.changes], 1e-8)[0];
        match saved.value < -1e-6 {
            true => low = price,
            false => high = price,
        }
        if high - low <= TIE * low || solver.work == 0 {
            break;
        }
        price = match (low, high) {
            (0.0, f64::INFINITY) => 1.0,
            (0.0, _) => high / 16.0,
            (_, f64::INFINITY) => low * 16.0,
            _ => (low + high) / 2.0,
        };
    }
    at_most
}

/// The best safe move at each point of `space`, with ties settled by `manners`.
pub(super) fn level_table(space: &Space, found: &Found, manners: &Manners) -> LevelTable<Take> {
    let (subgame, values) = (space.subgame, &found.values.biases);
    let tie = MANNERS_TIE * scale(found.earned, space.least_reward) + found.values.rounding();
    let (mut level_table, mut rows, mut moves) = (LevelTable::new(), Vec::new(), Vec::new());
    let mut worths = Vec::new();
    for vertex in subgame.vertices() {
        let queue = manners.queue(vertex);
        for (cube, twin) in subgame.twins(vertex) {
            if let Some(twin) = twin {
                level_table.repeat(twin);
                continue;
            }
            let ranking = manners.ranking(vertex, cube, &queue);
            let branches = space.process.branches_at(vertex, cube);
            worths.resize(branches.len(), 0.0);
            for point in 0..=space.tops[vertex.index()] {
                let level = space.level(vertex, point);
                let base = values[space.state(vertex, point)];
                ranking.safe(level, &mut moves);
                let mut best = f64::MIN;
                for &place in &moves {
                    let own = each_move(&branches[place..]).next().unwrap_or_default();
                    let worth = space.worth(own, point, values, base);
                    worths[place] = worth.map_or(f64::MIN, |worth| worth.max(f64::MIN));
                    best = best.max(worths[place]);
                }
                moves.retain(|&place| worths[place] >= best - tie);
                rows.push((level, ranking.best(level, &mut moves)));
            }
            level_table.push(&mut rows);
        }
    }
    level_table
}

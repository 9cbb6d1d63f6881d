//! How small a battery may be, and what a larger one saves in initial charge.
//!
//! A larger capacity never raises a credit, and some finite one brings it down to the credit
//! without a capacity. So each answer is found by doubling and then bisection.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::{panic, thread};

use crate::{Capacity, Game, SolveError, StateId, solve};

/// Smaller games are solved on one thread, since starting another for each solve would eat up much
/// of what it saves. No answer depends on it.
const EDGES_WORTH_A_THREAD: usize = 5_000;

/// Each thread holds a solver in memory, and `k` threads only shorten a search `log2(k + 1)`-fold.
const MOST_THREADS: usize = 3;

/// A capacity, and the least level at the start that wins with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Point {
    /// The capacity.
    pub capacity: u64,
    /// The least initial level that wins.
    pub initial_credit: u64,
}

impl Point {
    /// The point for a battery that must also keep `floor`.
    #[doc(hidden)]
    #[must_use]
    pub fn raised(self, floor: u64) -> Self {
        Self {
            capacity: self.capacity.saturating_add(floor),
            initial_credit: self.initial_credit.saturating_add(floor),
        }
    }
}

/// The least initial level as a function of the capacity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sizing {
    curve: Vec<Point>,
}

impl Sizing {
    /// The curve through these pairs of a capacity and its credit.
    #[doc(hidden)]
    pub fn through(points: impl Iterator<Item = (u64, u64)>) -> Self {
        let point = |(capacity, initial_credit)| Point {
            capacity,
            initial_credit,
        };
        Self {
            curve: points.map(point).collect(),
        }
    }

    /// The curve for a battery that must also keep `floor`.
    #[doc(hidden)]
    #[must_use]
    pub fn raised(self, floor: u64) -> Self {
        Self {
            curve: self.curve.iter().map(|point| point.raised(floor)).collect(),
        }
    }

    /// The least capacity that wins, or `None` if none is enough.
    pub fn least_capacity(&self) -> Option<u64> {
        self.curve.first().map(|point| point.capacity)
    }

    /// The capacities at which the credit falls: from the least that wins, to the least whose
    /// credit is the one without a capacity. Empty if no capacity is enough.
    pub fn curve(&self) -> &[Point] {
        &self.curve
    }
}

/// Finds the least winning level at `start` for every capacity.
///
/// ```
/// use joulesmith_games::{GameBuilder, Player, Priority, sizing};
///
/// // Pay 5 now, or pay 1 and later 8 out of a gain of 8.
/// let mut builder = GameBuilder::new();
/// let [start, sun, night, done] =
///     [(); 4].map(|()| builder.add_state(Player::Controller, Priority(0)));
/// builder.add_edge(start, done, -5);
/// builder.add_edge(start, sun, -1);
/// builder.add_edge(sun, night, 8);
/// builder.add_edge(night, done, -8);
/// builder.add_edge(done, done, 0);
///
/// let sizing = sizing::size(&builder.build()?, start)?;
/// let curve = sizing.curve().iter().map(|point| (point.capacity, point.initial_credit));
/// assert!(curve.eq([(5, 5), (8, 1)]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn size(game: &Game, start: StateId) -> Result<Sizing, SolveError> {
    Search::new(game, start, threads_for(game))?.curve()
}

/// Finds the least capacity that wins from `start`, or `None` if none is enough.
///
/// With an `initial` level, the capacity holds that level and wins from it.
pub fn least_capacity(
    game: &Game,
    start: StateId,
    initial: Option<u64>,
) -> Result<Option<Point>, SolveError> {
    Search::new(game, start, threads_for(game))?.least_capacity(initial)
}

fn threads_for(game: &Game) -> usize {
    if game.edge_count() < EDGES_WORTH_A_THREAD {
        return 1;
    }
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    cores.min(MOST_THREADS)
}

/// The credits at some capacities. All but the first may be left out.
type Solver<'a> = Box<dyn FnMut(&[u64]) -> Result<Vec<(u64, Option<u64>)>, SolveError> + 'a>;

/// A search for capacities.
#[doc(hidden)]
pub struct Search<'a> {
    solver: Solver<'a>,
    threads: usize,
    /// The credit without a capacity.
    floor: Option<u64>,
    /// The credit at each capacity tried so far.
    known: BTreeMap<u64, Option<u64>>,
}

impl<'a> Search<'a> {
    fn new(game: &'a Game, start: StateId, threads: usize) -> Result<Self, SolveError> {
        Ok(Self {
            solver: Box::new(move |capacities| solve_all(game, start, capacities)),
            threads,
            floor: solve(game, Capacity::Unbounded)?.credit(start),
            known: BTreeMap::new(),
        })
    }

    /// A search in a game that is not listed. `floor` is its credit without a capacity.
    pub fn by(
        floor: Option<u64>,
        mut credit: impl FnMut(u64) -> Result<Option<u64>, SolveError> + 'a,
    ) -> Self {
        Self {
            solver: Box::new(move |capacities| Ok(vec![(capacities[0], credit(capacities[0])?)])),
            threads: 1,
            floor,
            known: BTreeMap::new(),
        }
    }

    /// See [`least_capacity`].
    pub fn least_capacity(mut self, initial: Option<u64>) -> Result<Option<Point>, SolveError> {
        self.least(initial.unwrap_or(0), initial.unwrap_or(u64::MAX))
    }

    /// See [`size`].
    pub fn curve(mut self) -> Result<Sizing, SolveError> {
        let mut curve = Vec::new();
        let mut next = self.least(0, u64::MAX)?;
        while let Some(point) = next {
            curve.push(point);
            next = match point.initial_credit.checked_sub(1) {
                Some(level) => self.least(point.capacity, level)?,
                None => None,
            };
        }
        Ok(Sizing { curve })
    }

    /// The least capacity from `from` up whose credit is at most `level`.
    fn least(&mut self, from: u64, level: u64) -> Result<Option<Point>, SolveError> {
        let Some(floor) = self.floor.filter(|&floor| floor <= level) else {
            return Ok(None);
        };
        // Every capacity below `low` is ruled out.
        let mut low = from.max(floor);
        loop {
            let mut enough = None;
            for (&capacity, credit) in self.known.range(low..) {
                if let Some(initial_credit) = credit.filter(|&credit| credit <= level) {
                    enough = Some(Point {
                        capacity,
                        initial_credit,
                    });
                    break;
                }
                low = capacity.checked_add(1).ok_or(SolveError::Overflow)?;
            }
            let mut capacities: Vec<_> = match enough {
                Some(point) if point.capacity == low => return Ok(enough),
                Some(point) => self.evenly_between(low, point.capacity),
                None => self.doubling(low),
            };
            capacities.dedup();
            self.known.extend((self.solver)(&capacities)?);
        }
    }

    /// One capacity a thread, in `low..high`.
    fn evenly_between(&self, low: u64, high: u64) -> Vec<u64> {
        let parts = self.threads as u128 + 1;
        let cut = |part| low + (u128::from(high - low) * part / parts) as u64;
        (1..parts).map(cut).collect()
    }

    /// One capacity a thread, above `low`.
    fn doubling(&self, low: u64) -> Vec<u64> {
        let double = |capacity: &u64| Some(capacity.saturating_mul(2).max(1));
        let capacities = std::iter::successors(double(&low), double);
        capacities.take(self.threads).collect()
    }
}

fn solve_all(
    game: &Game,
    start: StateId,
    capacities: &[u64],
) -> Result<Vec<(u64, Option<u64>)>, SolveError> {
    let credit = move |capacity| Ok(solve(game, Capacity::Bounded(capacity))?.credit(start));
    thread::scope(|scope| {
        let spawn =
            |&capacity| thread::Builder::new().spawn_scoped(scope, move || credit(capacity));
        let others: Vec<_> = capacities[1..].iter().map(spawn).collect();
        let mut known = vec![(capacities[0], credit(capacities[0])?)];
        for (&capacity, other) in capacities[1..].iter().zip(others) {
            // The search gets there without a thread that could not start, only later.
            if let Ok(other) = other {
                let credit = other
                    .join()
                    .unwrap_or_else(|cause| panic::resume_unwind(cause));
                known.push((capacity, credit?));
            }
        }
        Ok(known)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oracle::{self, figure1, random_game};

    fn pair(point: Point) -> (u64, u64) {
        (point.capacity, point.initial_credit)
    }

    #[test]
    fn curves_match_brute_force() {
        const STATES: u32 = 6;
        const PRIORITIES: u32 = 2;
        const WEIGHT: u32 = 5;
        let mut falling = 0;
        for seed in 0..400 {
            let game = random_game(seed, STATES, PRIORITIES, WEIGHT);
            // The paper's bound on the counter.
            let ample = u64::from(STATES * PRIORITIES * WEIGHT);
            let table: Vec<_> = (0..=ample).map(|top| oracle::credits(&game, top)).collect();
            for start in game.states() {
                let wins = (0..).zip(&table);
                let wins = wins.filter_map(|(top, credits)| Some((top, credits[start.index()]?)));
                let mut expected: Vec<_> = wins.clone().collect();
                expected.dedup_by_key(|&mut (_, credit)| credit);
                falling += usize::from(expected.len() > 1);

                let threads = if seed % 8 == 0 {
                    2 + start.index() % 2
                } else {
                    1
                };
                let sizing = Search::new(&game, start, threads).unwrap().curve().unwrap();
                let curve: Vec<_> = sizing.curve().iter().copied().map(pair).collect();
                assert_eq!(curve, expected, "seed {seed}");
                assert_eq!(sizing.least_capacity(), curve.first().map(|&(top, _)| top));

                for initial in [None, Some(0), Some(2), Some(7)] {
                    let fits = |&(top, credit): &(u64, u64)| {
                        initial.is_none_or(|level| (credit..=top).contains(&level))
                    };
                    let least = least_capacity(&game, start, initial).unwrap();
                    assert_eq!(least.map(pair), wins.clone().find(fits), "seed {seed}");
                }
            }
        }
        assert!(falling >= 10, "only {falling} curves fall");
    }

    #[test]
    fn figure_1_needs_room_for_a_round_trip() {
        for (states, weight) in [(4, 3), (50, 1_000_000_000)] {
            let one_way = u64::from(states - 1) * weight as u64;
            let sizing = size(&figure1(states, weight), StateId(0)).unwrap();
            let curve = sizing.curve().iter().copied().map(pair);
            assert!(curve.eq([(2 * one_way, one_way)]));
        }
    }
}

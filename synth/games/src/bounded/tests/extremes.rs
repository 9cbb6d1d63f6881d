//! Large numbers, long chains and deep recursions. A solver that crawled would not finish these.

use super::{checked_strategy, credits, dice, game_of};
use crate::Player::{Controller, Environment};
use crate::bounded::{solve, spoiler};
use crate::oracle::{self, figure1, random_game};
use crate::{Capacity, EdgeId, SolveError, StateId};

/// The scales reach every width of number, and the last capacity of each.
#[test]
fn scaling_the_weights_scales_the_credits() {
    for seed in 0..300 {
        let mut up_to = dice(seed);
        let game = random_game(seed, up_to(30), up_to(6), up_to(15));
        let small = oracle::credits(&game, 15);
        for scale in [(1 << 24) - 1, 1 << 24, (1 << 56) - 1, 1 << 56, 1 << 59] {
            let scaled = game.with_weights(|edge| game.weight(edge) * scale as i64);
            let expected: Vec<_> = small
                .iter()
                .map(|credit| Some((*credit)? * scale))
                .collect();
            checked_strategy(&scaled, 16 * scale - 1, &expected, seed);
        }
    }
}

#[test]
fn a_vast_capacity_is_as_good_as_none() {
    for seed in 0..1500 {
        let mut up_to = dice(seed);
        let game = random_game(seed, up_to(40), up_to(8), up_to(5));
        let unbounded = crate::solve(&game, Capacity::Unbounded).unwrap();
        let expected: Vec<_> = unbounded.credits().collect();
        let capacity = [200_000_000, 1 << 50, u64::MAX][seed as usize % 3];
        checked_strategy(&game, capacity, &expected, seed);
    }
}

/// A unit of weight that brute force can afford. The small weights on a path add up to less than
/// half of it, so a credit is the same sum of units and small weights under any larger unit.
const SMALL_UNIT: u64 = 128;

/// Credits under [`SMALL_UNIT`], as they are under `unit`.
fn in_unit(unit: u64, credits: Vec<Option<u64>>) -> Vec<Option<u64>> {
    let units = |credit| (credit + SMALL_UNIT / 2) / SMALL_UNIT;
    let scaled = |credit| credit + units(credit) * (unit - SMALL_UNIT);
    credits
        .into_iter()
        .map(|credit| credit.map(scaled))
        .collect()
}

#[test]
fn small_weights_beside_large_ones_do_not_crawl() {
    const LARGE: u64 = 1_000_000_000_000;
    for seed in 0..1500 {
        let [(small, small_capacity), (game, capacity)] = [SMALL_UNIT, LARGE].map(|unit| {
            let mut up_to = dice(seed);
            let game = random_game(seed, up_to(30), up_to(6), 2);
            let game = game.with_weights(|edge| {
                let units = if up_to(3) == 1 {
                    i64::from(up_to(7)) - 5
                } else {
                    0
                };
                game.weight(edge) + units * unit as i64
            });
            (game, u64::from(up_to(12)) * unit + u64::from(up_to(4)))
        });
        let expected = credits(&small, small_capacity);
        // Brute force on every game would take too long.
        if seed % 10 == 0 {
            assert_eq!(
                expected,
                oracle::credits(&small, small_capacity),
                "seed {seed}"
            );
        }
        checked_strategy(&game, capacity, &in_unit(LARGE, expected), seed);
    }
}

#[test]
fn figure_1_with_heavy_weights() {
    let (game, step) = (figure1(200, 1_000_000_000), 1_000_000_000);
    let expected: Vec<_> = (0..200).rev().map(|steps| Some(steps * step)).collect();
    let strategy = checked_strategy(&game, 398 * step, &expected, 0);
    assert!(game.states().all(|state| strategy.rows(state).len() <= 2));
    assert_eq!(credits(&game, 398 * step - 1), [None; 200]);
}

#[test]
fn the_last_level_of_the_largest_capacity_counts() {
    // A round trip costs 2^63 and `rest`, and only a full battery of 2^64 - 1 pays for the dearer.
    let trip = |rest| {
        game_of([
            (Controller, 1, vec![(0, 1), (1, i64::MIN)]),
            (Environment, 0, vec![(0, i64::MAX), (0, rest)]),
        ])
    };
    let expected = [Some(0), Some(i64::MAX as u64)];
    let strategy = checked_strategy(&trip(-i64::MAX), u64::MAX, &expected, 0);
    assert_eq!(strategy.rows(StateId(0))[1].from, u64::MAX);
    assert_eq!(credits(&trip(-i64::MAX), u64::MAX - 1), [None; 2]);
    assert_eq!(credits(&trip(i64::MIN), u64::MAX), [None; 2]);
    let spoiler = spoiler(&trip(i64::MIN), u64::MAX).unwrap();
    assert_eq!(spoiler.choose(StateId(1), i64::MAX as u64), Some(EdgeId(3)));
    assert!(spoiler.choose(StateId(1), u64::MAX).is_some());
}

#[test]
fn a_credit_that_would_read_as_lost_is_an_error() {
    let edges = [(1, i64::MIN), (2, -i64::MAX), (2, 0)];
    let game = game_of(edges.map(|edge| (Controller, 0, [edge])));
    assert_eq!(solve(&game, u64::MAX), Err(SolveError::Overflow));
}

#[test]
fn a_chain_of_a_million_states_with_hubs() {
    const LAST: u32 = 1_000_000;
    let chain = (0..=LAST).map(|index| match index {
        LAST => (Controller, 0, vec![(LAST, 0)]),
        _ => (Environment, 1, vec![(index + 1, -1)]),
    });
    // Each step along the chain improves on the offers before it at both hubs.
    let spokes = |slope| {
        (0..LAST)
            .step_by(4)
            .map(move |to| (to, slope * i64::from(LAST - to)))
    };
    let hubs = [
        (Controller, 1, spokes(1).collect()),
        (Environment, 1, spokes(-1).collect()),
    ];
    let credits = credits(&game_of(chain.chain(hubs)), 5_000_000);
    let expected = (0..=LAST).rev().chain([0, 2 * LAST]);
    assert!(
        credits
            .into_iter()
            .eq(expected.map(|credit| Some(credit.into())))
    );
}

#[test]
fn ten_thousand_priorities() {
    const LAST: u32 = 10_000;
    // No attractor takes a state, so the recursion goes all the way down.
    let game = game_of((0..=LAST).map(|index| (Controller, index, [(index, 0), (index, -1)])));
    let expected: Vec<_> = (0..=LAST)
        .map(|index| (index % 2 == 0).then_some(0))
        .collect();
    assert_eq!(credits(&game, 7), expected);
}

#[test]
fn saving_up_for_a_dear_goal_does_not_crawl() {
    const PRICE: u64 = 1 << 50;
    for seed in 0..3000 {
        let game = |price| super::game_with_a_dear_goal(seed, price as i64, 1 + seed % 4);
        let expected = oracle::credits(&game(SMALL_UNIT), SMALL_UNIT);
        checked_strategy(&game(PRICE), PRICE, &in_unit(PRICE, expected), seed);
    }
}

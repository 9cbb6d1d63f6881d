mod behaviour;
mod extremes;

use super::{solve, spoiler, strategy};
use crate::oracle::{self, Rng, game_of, random_game};
use crate::{Capacity, Game, Player, Strategy, check};

fn credits(game: &Game, capacity: u64) -> Vec<Option<u64>> {
    solve(game, capacity).unwrap().credits().collect()
}

/// A strategy that passes the checker, and whose rows are in order and start at `expected`.
fn checked_strategy(game: &Game, capacity: u64, expected: &[Option<u64>], seed: u64) -> Strategy {
    assert_eq!(credits(game, capacity), expected, "seed {seed}");
    let strategy = strategy(game, capacity).unwrap();
    for state in game.states() {
        let credit = expected[state.index()];
        assert_eq!(strategy.credit(state), credit, "seed {seed}");
        let rows = strategy.rows(state);
        let first = credit.filter(|_| game.owner(state) == Player::Controller);
        assert_eq!(rows.first().map(|row| row.from), first, "seed {seed}");
        assert!(rows.is_sorted_by(|a, b| a.from < b.from), "seed {seed}");
    }
    let verdict = check(game, Capacity::Bounded(capacity), &strategy);
    assert_eq!(verdict, Ok(()), "seed {seed}");
    strategy
}

/// Compares the credits and both players' strategies with brute force.
fn assert_exact(game: &Game, capacity: u64, seed: u64) {
    let expected = oracle::credits(game, capacity);
    let strategy = checked_strategy(game, capacity, &expected, seed);
    assert!(oracle::strategy_wins(game, &strategy), "seed {seed}");
    let spoiler = spoiler(game, capacity).unwrap();
    let against = oracle::credits_against(game, capacity, &spoiler);
    assert_eq!(against, expected, "seed {seed}");
}

/// Draws numbers in `1..=limit`.
fn dice(seed: u64) -> impl FnMut(u64) -> u32 {
    let mut rng = Rng(!seed);
    move |limit| 1 + rng.below(limit) as u32
}

#[test]
fn small_games_match_brute_force() {
    for seed in 0..4000 {
        let mut up_to = dice(seed);
        let game = random_game(seed, up_to(9), up_to(6), up_to(6));
        assert_exact(&game, u64::from(up_to(20)) - 1, seed);
    }
}

#[test]
fn games_that_crawl_match_brute_force() {
    for seed in 0..400 {
        let mut up_to = dice(seed);
        let game = random_game(seed, 5 + up_to(60), up_to(8), up_to(4));
        assert_exact(&game, u64::from(20 + up_to(60)), seed);
    }
}

/// These are swept in several blocks, and their jumps take states out of order.
#[test]
fn large_games_match_brute_force() {
    for seed in 0..4 {
        let mut up_to = dice(seed);
        let game = random_game(seed, 4000 + up_to(2000), up_to(4), 3);
        assert_exact(&game, 20, seed);
    }
}

#[test]
fn games_with_hubs_match_brute_force() {
    for seed in 0..100 {
        let mut up_to = dice(seed);
        let plain = random_game(seed, 40 + up_to(60), up_to(5), 3);
        let game = game_of(plain.states().map(|state| {
            let edge = |edge| (plain.target(edge).0, plain.weight(edge));
            let mut edges: Vec<_> = plain.edges(state).map(edge).collect();
            // Edges that their owner rarely wants, so that a hub does not decide the game.
            let sign = if plain.owner(state) == Player::Controller {
                -1
            } else {
                1
            };
            for _ in 0..if up_to(6) == 1 { 32 + up_to(20) } else { 0 } {
                let target = up_to(plain.state_count() as u64) - 1;
                edges.push((target, sign * i64::from(up_to(12))));
            }
            (plain.owner(state), plain.priority(state).0, edges)
        }));
        assert_exact(&game, u64::from(10 + up_to(20)), seed);
    }
}

/// Their parts need rounds at different priorities, which makes the solver split them.
#[test]
fn games_of_many_components_match_brute_force() {
    const PART: u32 = 4;
    for seed in 0..40 {
        let mut up_to = dice(seed);
        let game = game_of((0..60 * PART).map(|index| {
            let first = index - index % PART;
            let owner = [Player::Controller, Player::Environment][up_to(2) as usize - 1];
            let within = |_| (first + up_to(PART.into()) - 1, i64::from(up_to(4)) - 2);
            let mut edges: Vec<_> = (0..2).map(within).collect();
            if up_to(8) == 1 {
                edges.push((up_to(u64::from(index) + 1) - 1, -1));
            }
            (owner, up_to(24), edges)
        }));
        assert_exact(&game, up_to(4).into(), seed);
    }
}

/// A game of mostly idle or gaining moves, where the controller can often pay about `price` for a
/// goal. The levels below that are won layer by layer, or by chargers that the capacity cuts off.
fn game_with_a_dear_goal(seed: u64, price: i64, swing: u64) -> Game {
    let mut up_to = dice(seed);
    let (count, priorities) = (u64::from(1 + up_to(10)), u64::from(up_to(4)));
    let goal = (Player::Environment, 0, vec![(0, 0)]);
    let others = (0..count).map(|_| {
        let owner = [Player::Controller, Player::Environment][up_to(2) as usize - 1];
        let edge = |_| {
            let weight = i64::from(up_to(2 * swing)) - swing as i64;
            (up_to(count), if up_to(3) == 1 { 0 } else { weight })
        };
        let mut edges: Vec<_> = (0..2).map(edge).collect();
        if owner == Player::Controller && up_to(2) == 1 {
            edges.push((0, i64::from(up_to(4)) - price));
        }
        (owner, up_to(priorities), edges)
    });
    game_of([goal].into_iter().chain(others))
}

#[test]
fn games_with_a_dear_goal_match_brute_force() {
    for seed in 0..3000 {
        let swing = [1, 2, 6, 12][seed as usize % 4];
        assert_exact(&game_with_a_dear_goal(seed, 17, swing), 16, seed);
    }
}

mod behaviour;
mod extremes;

use super::{solve, spoiler, strategy};
use crate::oracle::{self, Rng, random_game};
use crate::{Capacity, Game, GameBuilder, Player, Priority, StateId, Strategy, check};

/// A game from each state's owner, priority, and edges as target and weight.
fn game_of<E: IntoIterator<Item = (u32, i64)>>(
    states: impl IntoIterator<Item = (Player, u32, E)>,
) -> Game {
    let mut builder = GameBuilder::new();
    for (owner, priority, edges) in states {
        let state = builder.add_state(owner, Priority(priority));
        for (target, weight) in edges {
            builder.add_edge(state, StateId(target), weight);
        }
    }
    builder.build().unwrap()
}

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

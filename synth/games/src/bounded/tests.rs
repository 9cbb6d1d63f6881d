use super::{solve, spoiler, strategy};
use crate::oracle::{self, Rng, random_game};
use crate::{Game, Player};

fn credits(game: &Game, capacity: u64) -> Vec<Option<u64>> {
    solve(game, capacity).unwrap().credits().collect()
}

/// Compares the credits and both players' strategies with brute force.
fn assert_exact(game: &Game, capacity: u64, seed: u64) {
    let expected = oracle::credits(game, capacity);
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
    assert!(oracle::strategy_wins(game, &strategy), "seed {seed}");
    let spoiler = spoiler(game, capacity).unwrap();
    let against = oracle::credits_against(game, capacity, &spoiler);
    assert_eq!(against, expected, "seed {seed}");
}

#[test]
fn small_games_match_brute_force() {
    for seed in 0..4000 {
        let mut rng = Rng(!seed);
        let mut up_to = |limit| 1 + rng.below(limit) as u32;
        let game = random_game(seed, up_to(9), up_to(6), up_to(6));
        assert_exact(&game, u64::from(up_to(20)) - 1, seed);
    }
}

#[test]
fn games_that_crawl_match_brute_force() {
    for seed in 0..500 {
        let mut rng = Rng(!seed);
        let mut up_to = |limit| 1 + rng.below(limit) as u32;
        let game = random_game(seed, 5 + up_to(60), up_to(8), up_to(4));
        assert_exact(&game, u64::from(20 + up_to(60)), seed);
    }
}

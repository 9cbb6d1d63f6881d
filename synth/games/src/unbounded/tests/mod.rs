mod limits;
mod paper;
mod routes;

use std::ops::Range;

use super::{Tuning, solve, spoiler, strategy};
use crate::cache::CACHED_STATES;
use crate::oracle::{self, balanced_game, game_of, random_game};
use crate::{Capacity, Game, Player, Spoiler, Strategy, check};

/// Algorithm 1 and fast value iteration alone.
const PLAIN: Tuning = Tuning {
    split_depth: usize::MAX,
    split_rounds: u32::MAX,
    sweep_states: usize::MAX,
    sweeps: 0,
};

/// Every shortcut as early as it can be taken.
const EAGER: Tuning = Tuning {
    split_depth: 1,
    split_rounds: 1,
    sweep_states: 0,
    sweeps: 1,
};

/// Splits only after a round, and sweeps to the end.
const MIXED: Tuning = Tuning {
    split_depth: 3,
    sweeps: 8,
    ..EAGER
};

fn credits(game: &Game) -> Vec<Option<u64>> {
    credits_with(game, Tuning::DEFAULT)
}

fn credits_with(game: &Game, tuning: Tuning) -> Vec<Option<u64>> {
    solve(game, tuning).unwrap().credits().collect()
}

/// The strategy, once the checker has confirmed that it wins from `credits`.
fn checked(game: &Game, tuning: Tuning, credits: &[Option<u64>]) -> Strategy {
    let strategy = strategy(game, tuning).unwrap();
    assert!(
        game.states()
            .map(|state| strategy.credit(state))
            .eq(credits.iter().copied()),
        "{game:?}"
    );
    assert_eq!(
        check(game, Capacity::Unbounded, &strategy),
        Ok(()),
        "{game:?}"
    );
    strategy
}

/// Seeded games with their `n * d * W`, a capacity that is as good as none.
fn games(seeds: Range<u64>, most_states: u64) -> impl Iterator<Item = (u64, Game, u64)> {
    seeds.map(move |seed| {
        let (states, priorities, weight) =
            (1 + seed % most_states, 1 + seed / 7 % 6, 1 + seed / 5 % 3);
        let game = random_game(seed, states as u32, priorities as u32, weight as u32);
        (seed, game, states * priorities * weight)
    })
}

#[test]
fn credits_strategies_and_spoilers_match_brute_force() {
    for (seed, game, ample) in games(0..1500, 9).chain(games(1500..1600, 29)) {
        let expected = oracle::credits(&game, ample);
        let heaviest = game
            .weights
            .iter()
            .map(|weight| weight.unsigned_abs())
            .max();
        let most = (game.state_count() as u64 - 1) * heaviest.unwrap();
        assert!(
            expected.iter().all(|&credit| credit <= Some(most)),
            "seed {seed}"
        );
        for tuning in [PLAIN, [EAGER, MIXED][seed as usize % 2]] {
            assert_eq!(credits_with(&game, tuning), expected, "seed {seed}");
            let strategy = checked(&game, tuning, &expected);
            assert!(strategy.bound() < ample, "seed {seed}");
            assert!(oracle::strategy_wins(&game, &strategy), "seed {seed}");
            let spoiler = spoiler(&game, tuning).unwrap();
            assert_eq!(
                oracle::credits_against(&game, ample, &spoiler),
                expected,
                "seed {seed}"
            );
        }
    }
}

/// The game that the controller faces when the environment follows `spoiler`.
fn against(game: &Game, spoiler: &Spoiler) -> Game {
    game_of(game.states().map(|state| {
        let choice = spoiler.choose(state, 0);
        assert_eq!(choice, spoiler.choose(state, u64::MAX), "it has no memory");
        let edges = game
            .edges(state)
            .filter(|&edge| choice.is_none_or(|choice| edge == choice));
        let edges = edges.map(|edge| (game.target(edge).0, game.weight(edge)));
        (
            Player::Controller,
            game.priority(state).0,
            edges.collect::<Vec<_>>(),
        )
    }))
}

/// These games are too large for brute force. The checker shows that the credits are enough, and the
/// spoiler that they are needed.
#[test]
fn shortcuts_change_no_answer_on_large_games() {
    for seed in 0..120 {
        let priorities = [1, 3, 8, 200][seed as usize % 4];
        let weight = [1, 6, 1_000_000_000][seed as usize % 3];
        let game = match seed % 5 {
            0 | 1 => balanced_game(seed, 300, priorities.into(), weight.into()),
            _ => random_game(seed, 400, priorities, weight),
        };
        let expected = credits_with(&game, PLAIN);
        for tuning in [Tuning::DEFAULT, EAGER, MIXED] {
            assert_eq!(credits_with(&game, tuning), expected, "seed {seed}");
            checked(&game, tuning, &expected);
            let spoiled = against(&game, &spoiler(&game, tuning).unwrap());
            assert_eq!(credits(&spoiled), expected, "seed {seed}");
        }
    }
}

#[test]
fn reading_ahead_changes_no_answer() {
    let game = balanced_game(1, CACHED_STATES as u64 / 2 + 1, 5, 1000);
    // The shift makes sure that one of the two is won, and one lost.
    for shift in [-20, 20] {
        let game = game.with_weights(|edge| game.weight(edge) + shift);
        let expected = credits_with(&game, PLAIN);
        assert_eq!(expected[0].is_some(), shift > 0);
        checked(&game, Tuning::DEFAULT, &expected);
    }
}

#[test]
fn an_ample_capacity_gives_the_same_credits() {
    for seed in 0..60 {
        let game = [random_game(seed, 300, 4, 2), balanced_game(seed, 150, 4, 2)];
        let game = &game[seed as usize % 2];
        let bounded = crate::solve(game, Capacity::Bounded(300 * 4 * 2)).unwrap();
        assert!(bounded.credits().eq(credits(game)), "seed {seed}");
    }
}

#[test]
fn games_that_spend_nothing_are_parity_games() {
    for seed in 0..300 {
        let game = random_game(seed, 20, [4, 40][seed as usize % 2], 2);
        let game = game.with_weights(|edge| game.weight(edge).clamp(0, seed as i64 % 3));
        let expected = oracle::credits(&game, 0);
        for capacity in [Capacity::Unbounded, Capacity::Bounded(3)] {
            assert!(
                crate::solve(&game, capacity)
                    .unwrap()
                    .credits()
                    .eq(expected.clone()),
                "seed {seed}"
            );
            let strategy = crate::synthesize(&game, capacity).unwrap();
            assert!(
                game.states()
                    .map(|state| strategy.credit(state))
                    .eq(expected.clone()),
                "seed {seed}"
            );
            assert_eq!(strategy.bound(), capacity.limit().unwrap_or(0));
            assert!(oracle::strategy_wins(&game, &strategy), "seed {seed}");
            let spoiler = crate::spoil(&game, capacity).unwrap();
            assert_eq!(
                oracle::credits_against(&game, 3, &spoiler),
                expected,
                "seed {seed}"
            );
        }
    }
}

use num_bigint::BigInt;

use super::*;
use crate::oracle::{self, figure1, random_game};
use crate::{GameBuilder, Priority, StateId};

fn credits(game: &Game) -> Vec<Option<u64>> {
    solve(game).unwrap().credits().collect()
}

/// Seeded games with their `n * d * W`, a capacity that is as good as none.
fn games(seeds: std::ops::Range<u64>, most_states: u64) -> impl Iterator<Item = (u64, Game, u64)> {
    seeds.map(move |seed| {
        let (states, priorities, weight) =
            (1 + seed % most_states, 1 + seed / 7 % 6, 1 + seed / 5 % 3);
        let game = random_game(seed, states as u32, priorities as u32, weight as u32);
        (seed, game, states * priorities * weight)
    })
}

#[test]
fn credits_strategies_and_spoilers_match_brute_force() {
    for (seed, game, ample) in games(0..2500, 9).chain(games(2500..2620, 41)) {
        let expected = oracle::credits(&game, ample);
        assert_eq!(credits(&game), expected, "seed {seed}");
        let heaviest = game
            .weights
            .iter()
            .map(|weight| weight.unsigned_abs())
            .max()
            .unwrap();
        let most = (game.state_count() as u64 - 1) * heaviest;
        assert!(
            expected.iter().all(|&credit| credit <= Some(most)),
            "seed {seed}"
        );

        let strategy = strategy(&game).unwrap();
        assert!(
            game.states()
                .map(|state| strategy.credit(state))
                .eq(expected.clone()),
            "seed {seed}"
        );
        assert!(strategy.bound() < ample, "seed {seed}");
        assert!(oracle::strategy_wins(&game, &strategy), "seed {seed}");

        let spoiler = spoiler(&game).unwrap();
        assert_eq!(
            oracle::credits_against(&game, ample, &spoiler),
            expected,
            "seed {seed}"
        );
    }
}

/// The energy game under the paper's `w'`, scaled to integers and solved by trying every
/// memoryless strategy.
fn good_for_energy_by_the_paper(game: &Game) -> Vec<bool> {
    let base = BigInt::from(game.state_count() + 1);
    let depth = game.priorities.iter().max().unwrap().0 + 1;
    let weight = |state: StateId, edge| {
        let priority = game.priority(state).0;
        game.weight(edge) * base.pow(depth)
            + BigInt::from(-1).pow(priority) * base.pow(depth - priority - 1)
    };
    let mut won = vec![false; game.state_count()];
    let choices = |state| match game.owner(state) {
        Player::Controller => game.edges(state).len(),
        Player::Environment => 1,
    };
    for mut code in 0..game.states().map(choices).product() {
        let mut edges = Vec::new();
        for state in game.states() {
            let allowed = game.edges(state).len() / choices(state);
            let own = game.edges(state).skip(code % choices(state)).take(allowed);
            edges.extend(own.map(|edge| {
                (
                    state.index(),
                    game.target(edge).index(),
                    weight(state, edge),
                )
            }));
            code /= choices(state);
        }
        // Bellman-Ford: after n passes, only needs that a negative cycle feeds still rise.
        let mut needs = vec![Some(BigInt::ZERO); game.state_count()];
        for pass in 0..2 * game.state_count() + 1 {
            for (source, target, weight) in &edges {
                let need = needs[*target].as_ref().map(|need| need - weight);
                if need.is_none() || (needs[*source].is_some() && need > needs[*source]) {
                    needs[*source] = need.filter(|_| pass < game.state_count());
                }
            }
        }
        for (won, need) in won.iter_mut().zip(needs) {
            *won |= need.is_some();
        }
    }
    won
}

#[test]
fn good_for_energy_matches_the_papers_weights() {
    for seed in 0..600 {
        let game = random_game(seed, 1 + seed as u32 % 6, [3, 60][seed as usize / 6 % 2], 2);
        let mut arena = Arena::new(&game);
        good_for_energy::solve(
            &mut arena,
            &mut game.states().collect(),
            ZeroCycles::ByPriority,
        )
        .unwrap();
        let won: Vec<_> = game.states().map(|state| arena.contains(state)).collect();
        assert_eq!(won, good_for_energy_by_the_paper(&game), "seed {seed}");
    }
}

#[test]
fn figure_1_takes_the_papers_credit_and_memory() {
    for (states, weight) in [(2, 1), (2, 7), (3, 5), (10, 10), (200, 1_000_000_000)] {
        let strategy = strategy(&figure1(states, weight)).unwrap();
        let corridor = u64::from(states - 1) * weight as u64;
        assert_eq!(strategy.credit(StateId(0)), Some(corridor));
        assert_eq!(strategy.bound(), 2 * corridor);
    }
}

#[test]
fn credits_scale_with_the_weights() {
    const SCALE: u64 = 1_000_000_000_000;
    for seed in 0..100 {
        let game = random_game(seed, 300, 5, 20);
        let scaled = game.with_weights(|edge| game.weight(edge) * SCALE as i64);
        let expected: Vec<_> = credits(&game)
            .into_iter()
            .map(|credit| Some(credit? * SCALE))
            .collect();
        assert_eq!(credits(&scaled), expected, "seed {seed}");
    }
}

#[test]
fn games_that_spend_nothing_are_parity_games() {
    for seed in 0..200 {
        let game = random_game(seed, 20, 40, 2);
        let game = game.with_weights(|edge| game.weight(edge).max(0));
        let expected = oracle::credits(&game, 0);
        let strategy = strategy(&game).unwrap();
        assert_eq!(credits(&game), expected, "seed {seed}");
        assert!(
            game.states()
                .map(|state| strategy.credit(state))
                .eq(expected.clone()),
            "seed {seed}"
        );
        assert!(oracle::strategy_wins(&game, &strategy), "seed {seed}");
        assert_eq!(
            oracle::credits_against(&game, 0, &spoiler(&game).unwrap()),
            expected,
            "seed {seed}"
        );
    }
}

/// A path with these weights, into a loop of weight 0.
fn path(weights: &[i64]) -> Game {
    let mut builder = GameBuilder::new();
    for &weight in weights {
        let state = builder.add_state(Player::Controller, Priority(1));
        builder.add_edge(state, StateId(state.0 + 1), weight);
    }
    let end = builder.add_state(Player::Controller, Priority(0));
    builder.add_edge(end, end, 0);
    builder.build().unwrap()
}

#[test]
fn levels_beyond_63_bits_are_an_error() {
    let most = i64::MAX - 1;
    assert_eq!(
        credits(&path(&[i64::MAX, -most])),
        [0, most as u64, 0].map(Some)
    );
    assert_eq!(solve(&path(&[-most, -2])), Err(SolveError::Overflow));
    assert_eq!(solve(&path(&[i64::MIN])), Err(SolveError::Overflow));
    assert_eq!(credits(&figure1(2, most))[0], Some(most as u64));
    assert_eq!(strategy(&figure1(2, most)), Err(SolveError::Overflow));
}

#[test]
fn a_long_path_needs_no_deep_stack() {
    let strategy = strategy(&path(&[-3; 200_000])).unwrap();
    assert_eq!(strategy.credit(StateId(0)), Some(600_000));
}

#[test]
fn the_empty_game_is_solved() {
    assert_eq!(
        strategy(&GameBuilder::new().build().unwrap())
            .unwrap()
            .bound(),
        0
    );
}

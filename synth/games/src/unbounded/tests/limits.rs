//! Games that are very long, very deep or very heavy.

use super::{PLAIN, Tuning, checked, credits, credits_with, game_of};
use crate::Player::{Controller, Environment};
use crate::oracle::{figure1, random_game};
use crate::unbounded::{solve, strategy};
use crate::{Game, GameBuilder, SolveError, StateId};

/// A path with these weights, into a loop of weight 0.
fn path(weights: &[i64]) -> Game {
    let links = (1..)
        .zip(weights)
        .map(|(next, &weight)| (Controller, 1, vec![(next, weight)]));
    game_of(links.chain([(Controller, 0, vec![(weights.len() as u32, 0)])]))
}

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(work).unwrap().join().unwrap();
}

#[test]
fn credits_scale_with_the_weights() {
    const SCALE: u64 = 1_000_000_000_000;
    for seed in 0..60 {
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
fn levels_beyond_63_bits_are_an_error() {
    let most = i64::MAX - 1;
    assert_eq!(
        credits(&path(&[i64::MAX, -most])),
        [0, most as u64, 0].map(Some)
    );
    assert_eq!(
        solve(&path(&[-most, -2]), Tuning::DEFAULT),
        Err(SolveError::Overflow)
    );
    assert_eq!(
        solve(&path(&[i64::MIN]), Tuning::DEFAULT),
        Err(SolveError::Overflow)
    );
    assert_eq!(credits(&figure1(2, most))[0], Some(most as u64));
    assert_eq!(
        strategy(&figure1(2, most), Tuning::DEFAULT),
        Err(SolveError::Overflow)
    );
}

#[test]
fn huge_weights_give_the_exact_answer_or_an_error() {
    let mut solved = 0;
    for seed in 0..1500 {
        let game = random_game(seed, 1 + seed as u32 % 12, 4, 3);
        let scale = (i64::MAX / 3) >> (seed % 5);
        let scaled = game.with_weights(|edge| game.weight(edge) * scale);
        let tuning = [Tuning::DEFAULT, super::MIXED][seed as usize % 2];
        if let Ok(solution) = solve(&scaled, tuning) {
            let expected: Vec<_> = credits(&game)
                .into_iter()
                .map(|credit| Some(credit? * scale as u64))
                .collect();
            assert!(
                solution.credits().eq(expected.iter().copied()),
                "seed {seed}"
            );
            if strategy(&scaled, tuning).is_ok() {
                checked(&scaled, tuning, &expected);
                solved += 1;
            }
        }
    }
    assert!(solved > 1000, "{solved}");
}

#[test]
fn a_chain_of_a_million_states_is_solved() {
    on_a_small_stack(|| {
        let strategy = strategy(&path(&vec![-3; 1_000_000]), Tuning::DEFAULT).unwrap();
        assert_eq!(strategy.credit(StateId(0)), Some(3_000_000));
    });
}

/// Each link may idle on an odd loop, and learns that it must pay only once the next one has.
#[test]
fn a_cost_travels_up_a_chain_one_link_at_a_time() {
    const LINKS: u32 = 100_000;
    let links = (0..LINKS).map(|link| {
        let gain = if link + 1 < LINKS {
            1
        } else {
            -i64::from(LINKS)
        };
        (Controller, 1, vec![(link, 0), (link + 1, gain)])
    });
    let game = game_of(links.chain([(Controller, 0, vec![(LINKS, 0)])]));
    assert!(
        credits(&game)
            .into_iter()
            .eq((1..=u64::from(LINKS)).chain([0]).map(Some))
    );
}

/// Each goal is lost only once the next one is, which takes Algorithm 1 a round for each.
#[test]
fn a_chain_of_goals_falls_without_a_round_for_each() {
    const GOALS: u32 = 50_000;
    let pairs = (0..GOALS).flat_map(|goal| {
        let (charger, next) = (2 * goal, 2 * goal + 2);
        [
            (Controller, 1, vec![(charger, 1), (charger + 1, -1)]),
            (Environment, 0, vec![(next, 0)]),
        ]
    });
    let game = game_of(pairs.chain([(Controller, 1, vec![(2 * GOALS, 1)])]));
    assert!(credits(&game).iter().all(Option::is_none));
}

#[test]
fn ten_thousand_priorities_are_solved() {
    const LAST: u32 = 9_999;
    on_a_small_stack(|| {
        // Every state may idle or move down the chain. The odd ones pay to move on.
        let game = game_of((0..=LAST).map(|state| {
            (
                Controller,
                state,
                vec![(state, 0), ((state + 1).min(LAST), -1)],
            )
        }));
        let expected = (0..=LAST).map(|state| (state < LAST).then_some(u64::from(state % 2)));
        let expected: Vec<_> = expected.collect();
        assert_eq!(credits(&game), expected);

        // Without splits, each priority is one more call.
        let game = game_of((0..=LAST / 5).map(|state| (Environment, state, vec![(state, 1)])));
        assert_eq!(credits_with(&game, PLAIN).iter().flatten().count(), 1000);
    });
}

#[test]
fn the_empty_game_is_solved() {
    assert_eq!(
        strategy(&GameBuilder::new().build().unwrap(), Tuning::DEFAULT)
            .unwrap()
            .bound(),
        0
    );
}

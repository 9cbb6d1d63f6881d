//! The paper's own constructions and examples.

use std::collections::BTreeSet;

use num_bigint::BigInt;

use super::{EAGER, PLAIN, credits, game_of};
use crate::oracle::{figure1, memoryless_strategies, random_game};
use crate::unbounded::Tuning;
use crate::unbounded::subgame::Subgame;
use crate::unbounded::{ZeroCycles, good_for_energy, strategy};
use crate::{Game, Player, StateId};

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
    for open in memoryless_strategies(game, Player::Controller) {
        let spelled = |&(state, edge): &(StateId, _)| {
            (
                state.index(),
                game.target(edge).index(),
                weight(state, edge),
            )
        };
        let edges: Vec<_> = open.iter().map(spelled).collect();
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
        let mut subgame = Subgame::new(&game, [PLAIN, EAGER][seed as usize / 12 % 2]);
        good_for_energy::solve(
            &mut subgame,
            &mut game.states().collect(),
            ZeroCycles::ByPriority,
        )
        .unwrap();
        let won: Vec<_> = game.states().map(|state| subgame.contains(state)).collect();
        assert_eq!(won, good_for_energy_by_the_paper(&game), "seed {seed}");

        // The moves found are one memoryless strategy for all those states.
        let followed = game_of(game.states().map(|state| {
            let is_free = game.owner(state) == Player::Environment;
            let edges = game
                .edges(state)
                .filter(|&edge| is_free || edge == subgame.choices[state.index()]);
            let edges = edges.map(|edge| (game.target(edge).0, game.weight(edge)));
            (
                game.owner(state),
                game.priority(state).0,
                edges.collect::<Vec<_>>(),
            )
        }));
        assert_eq!(won, good_for_energy_by_the_paper(&followed), "seed {seed}");
        // It is needed to win, but not enough.
        let winners = credits(&game).into_iter().map(|credit| credit.is_some());
        assert!(
            winners.zip(won).all(|(wins, good)| good || !wins),
            "seed {seed}"
        );
    }
}

#[test]
fn figure_1_takes_the_papers_credit_and_memory() {
    for states in [2, 3, 4, 10, 200] {
        for weight in [1, 2, 7, 1_000_000_000] {
            let strategy = strategy(&figure1(states, weight), Tuning::DEFAULT).unwrap();
            let corridor = u64::from(states - 1) * weight as u64;
            assert_eq!(strategy.credit(StateId(0)), Some(corridor));
            assert_eq!(strategy.bound(), 2 * corridor);
        }
    }
}

#[test]
fn a_play_of_figure_1_takes_every_value_of_the_counter() {
    for (states, weight) in [(2, 1), (2, 7), (3, 5), (10, 10), (50, 3)] {
        let game = figure1(states, weight);
        let strategy = strategy(&game, Tuning::DEFAULT).unwrap();
        let corridor = u64::from(states - 1) * weight as u64;
        let (mut state, mut level) = (StateId(0), corridor);
        let mut seen = BTreeSet::new();
        while seen.insert((state, level)) {
            let edge = strategy.choose(state, level).unwrap().edge;
            state = game.target(edge);
            level = level.checked_add_signed(game.weight(edge)).unwrap();
        }
        assert_eq!(state, StateId(0), "the play comes back to the goal");
        let levels: BTreeSet<_> = seen.into_iter().map(|(_, level)| level).collect();
        assert!(levels.into_iter().eq(0..=2 * corridor));
    }
}

//! Pins which of the winning strategies the solvers pick.
//!
//! A controller's fingerprint is a hash over its strategy, and a saved state is refused under
//! another. So a change to an order of moves or to a tuning constant can break a release while every
//! answer stays right.

use crate::oracle::{balanced_game, random_game};
use crate::{Capacity, Phase, synthesize};

/// FNV-1a on words, over the strategies of games that are large enough for sweeps, jumps and splits.
fn digest(capacity: impl Fn(u64) -> Capacity) -> u64 {
    let mut digest = 0xcbf2_9ce4_8422_2325_u64;
    let mut add = |word: u64| digest = (digest ^ word).wrapping_mul(0x100_0000_01b3);
    for seed in 0..120 {
        let priorities = [1, 2, 4, 8, 40][seed as usize % 5];
        let weight = [0, 2, 10, 1000][seed as usize % 4];
        let game = match seed % 3 {
            0 => balanced_game(seed, 5 * seed + 1, priorities.into(), weight.into()),
            _ => random_game(seed, 10 * seed as u32, priorities, weight),
        };
        let strategy = synthesize(&game, capacity(weight.into())).unwrap();
        add(strategy.bound());
        for state in game.states() {
            add(strategy.credit(state).unwrap_or(u64::MAX));
            for row in strategy.rows(state) {
                add(row.from);
                add(row.edge.0.into());
                add((row.phase == Phase::Attractor).into());
            }
        }
    }
    digest
}

#[test]
fn strategies_are_those_of_the_first_release() {
    let digests = [
        digest(|weight| Capacity::Bounded(12 * weight)),
        digest(|_| Capacity::Unbounded),
    ];
    assert_eq!(digests, [0x7a74_f24b_8f74_8e2b, 0x48fc_1031_a3b9_7817]);
}

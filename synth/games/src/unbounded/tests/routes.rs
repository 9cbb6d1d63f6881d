//! How the controller goes for its goals.

use super::game_of;
use crate::Phase::{Attractor, GoodForEnergy};
use crate::Player::Controller;
use crate::{Capacity, Game, Phase, StateId, Strategy, synthesize};

/// Each row's level, target and phase.
fn rows(game: &Game, strategy: &Strategy, state: u32) -> Vec<(u64, u32, Phase)> {
    let rows = strategy.rows(StateId(state)).iter();
    rows.map(|row| (row.from, game.target(row.edge).0, row.phase))
        .collect()
}

/// From the charger 0 to the goal 2, directly for `toll` or through 1 for 2. State 3 needs 50.
fn two_ways(toll: i64) -> Game {
    game_of([
        (Controller, 1, vec![(0, 1), (2, -toll), (1, -1)]),
        (Controller, 1, vec![(2, -1)]),
        (Controller, 0, vec![(0, 0)]),
        (Controller, 1, vec![(2, -50)]),
    ])
}

#[test]
fn it_leaves_by_the_cheap_way_as_soon_as_it_can_and_by_the_short_one_if_it_has_more() {
    let game = two_ways(30);
    let strategy = synthesize(&game, Capacity::Unbounded).unwrap();
    assert_eq!(
        rows(&game, &strategy, 0),
        [(0, 0, GoodForEnergy), (2, 1, Attractor), (30, 2, Attractor)]
    );
}

#[test]
fn a_costly_short_way_does_not_widen_the_counter() {
    let game = two_ways(1000);
    let strategy = synthesize(&game, Capacity::Unbounded).unwrap();
    assert_eq!(strategy.bound(), 50);
    assert_eq!(
        rows(&game, &strategy, 0),
        [(0, 0, GoodForEnergy), (2, 1, Attractor)]
    );
}

#[test]
fn of_equal_ways_it_takes_the_one_with_most_margin_and_then_the_first() {
    let goal = || (Controller, 0, vec![(0, 0)]);
    let game = game_of([
        (Controller, 1, vec![(1, 1), (2, 4), (3, 4), (4, -1)]),
        goal(),
        goal(),
        goal(),
        goal(),
    ]);
    let strategy = synthesize(&game, Capacity::Unbounded).unwrap();
    assert_eq!(rows(&game, &strategy, 0), [(0, 2, Attractor)]);
}

#[test]
fn without_weights_it_leaves_a_goal_by_the_shortest_way_back() {
    let game = game_of([
        (Controller, 0, vec![(1, 0), (2, 0)]),
        (Controller, 1, vec![(2, 0)]),
        (Controller, 1, vec![(1, 0), (0, 0)]),
    ]);
    for capacity in [Capacity::Unbounded, Capacity::Bounded(5)] {
        let strategy = synthesize(&game, capacity).unwrap();
        assert_eq!(rows(&game, &strategy, 0), [(0, 2, Attractor)]);
    }
}

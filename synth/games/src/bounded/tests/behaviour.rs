//! Which of the winning moves the controller takes, and what it calls them.

use super::{dice, game_of};
use crate::Phase::{Attractor, GoodForEnergy};
use crate::Player::{Controller, Environment};
use crate::bounded::strategy;
use crate::oracle::{figure1, random_game};
use crate::{Game, Phase, StateId};

/// The rows of `state`, each with its edge's target.
fn rows(game: &Game, capacity: u64, state: u32) -> Vec<(u64, u32, Phase)> {
    let strategy = strategy(game, capacity).unwrap();
    let rows = strategy.rows(StateId(state)).iter();
    rows.map(|row| (row.from, game.target(row.edge).0, row.phase))
        .collect()
}

#[test]
fn figure_1_alternates_between_charging_and_the_goal() {
    let game = figure1(4, 3);
    assert_eq!(
        rows(&game, 18, 0),
        [(9, 1, GoodForEnergy), (15, 1, Attractor)]
    );
    assert_eq!(
        rows(&game, 18, 2),
        [(3, 3, GoodForEnergy), (15, 1, Attractor)]
    );
    assert_eq!(
        rows(&game, 18, 3),
        [(0, 3, GoodForEnergy), (18, 2, Attractor)]
    );
}

#[test]
fn a_higher_level_buys_a_shorter_way() {
    let game = game_of([
        (Controller, 1, vec![(0, 1), (1, -1), (2, -9)]),
        (Controller, 1, vec![(2, -3)]),
        (Environment, 0, vec![(0, 0)]),
    ]);
    let expected = [(0, 0, GoodForEnergy), (4, 1, Attractor), (9, 2, Attractor)];
    assert_eq!(rows(&game, 20, 0), expected);
}

#[test]
fn a_goal_makes_for_the_next_one() {
    let game = game_of([
        (Controller, 0, vec![(1, 0), (0, -2)]),
        (Controller, 1, vec![(1, 1), (0, -5)]),
    ]);
    assert_eq!(
        rows(&game, 20, 0),
        [(0, 1, GoodForEnergy), (2, 0, Attractor)]
    );
}

#[test]
fn a_round_trip_to_a_charger_is_not_a_direct_way() {
    let game = game_of([
        (Controller, 1, vec![(1, -1), (2, -9)]),
        (Environment, 1, vec![(0, 3)]),
        (Environment, 0, vec![(0, -1)]),
    ]);
    assert_eq!(
        rows(&game, 20, 0),
        [(1, 1, GoodForEnergy), (11, 2, Attractor)]
    );
}

#[test]
fn ties_go_to_the_most_margin_and_then_to_the_first_edge() {
    // Every way is free and as short, but the next state needs 2, 1 and 1.
    let goal = |cost| (Environment, 0, vec![(0, cost)]);
    let start = (Controller, 1, vec![(1, 5), (2, 5), (3, 5)]);
    let game = game_of([start, goal(-2), goal(-1), goal(-1)]);
    assert_eq!(rows(&game, 20, 0), [(0, 2, Attractor)]);

    // Idling leaves as much margin as going to the better charger, but gets nowhere.
    let game = game_of([
        (
            Controller,
            1,
            vec![(0, 0), (1, -2), (2, -1), (3, -1), (4, -15)],
        ),
        (Controller, 1, vec![(0, 3)]),
        (Controller, 1, vec![(0, 3)]),
        (Controller, 1, vec![(0, 3)]),
        (Environment, 0, vec![(0, -1)]),
    ]);
    assert_eq!(
        rows(&game, 20, 0),
        [(1, 2, GoodForEnergy), (17, 4, Attractor)]
    );
}

#[test]
fn a_charger_that_the_capacity_cuts_off_hands_over_to_another() {
    // The loop through 1 starts from 0 but ends at 11; the one through 2 needs 5 and ends at 20.
    let game = game_of([
        (Controller, 1, vec![(1, 10), (2, -5), (3, -18)]),
        (Environment, 1, vec![(0, -9)]),
        (Environment, 1, vec![(0, 6)]),
        (Environment, 0, vec![(0, 0)]),
    ]);
    let rows = rows(&game, 20, 0);
    let targets: Vec<_> = rows.iter().map(|&(_, target, ..)| target).collect();
    assert_eq!(targets, [1, 2, 3]);
    assert_eq!((rows[0].0, rows[2].0), (0, 18));
}

#[test]
fn with_room_to_charge_one_row_does_it() {
    for seed in 0..300 {
        let mut up_to = dice(seed);
        let game = random_game(seed, up_to(40), 2, up_to(6));
        let strategy = strategy(&game, 100_000).unwrap();
        for state in game.states() {
            let rows = strategy.rows(state).iter();
            let charging = rows.filter(|row| row.phase == GoodForEnergy);
            assert!(charging.count() <= 1, "seed {seed}");
        }
    }
}

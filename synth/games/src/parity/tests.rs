//! Both algorithms against the fixpoint definition, and their strategies against a cycle search.

use proptest::prelude::*;

use super::*;
use crate::{GameBuilder, Priority};

/// The controller's region by the nested fixpoint of Emerson and Jutla. `sets` holds the current
/// guess for each of the priorities below its length.
fn oracle(game: &Game, sets: &mut Vec<Vec<bool>>) -> Vec<bool> {
    if game
        .states()
        .all(|state| (game.priority(state).0 as usize) < sets.len())
    {
        let wins = |state| {
            let set = &sets[game.priority(state).0 as usize];
            let mut good = game.edges(state).map(|edge| set[game.target(edge).index()]);
            match game.owner(state) {
                Player::Controller => good.any(|good| good),
                Player::Environment => good.all(|good| good),
            }
        };
        return game.states().map(wins).collect();
    }
    let mut guess = vec![sets.len().is_multiple_of(2); game.state_count()];
    loop {
        sets.push(guess);
        guess = oracle(game, sets);
        if sets.pop().as_ref() == Some(&guess) {
            return guess;
        }
    }
}

/// Proves `solution`: no play that follows it leaves a region or closes a cycle for the loser.
fn assert_winning(game: &Game, solution: &ParitySolution) {
    let moves = |state| {
        let edges = game.edges(state);
        let allowed = edges.filter(move |&edge| solution.choice(state).is_none_or(|e| e == edge));
        allowed.map(|edge| game.target(edge))
    };
    for state in game.states() {
        let winner = solution.winner(state);
        assert_eq!(
            solution.choice(state).is_some(),
            game.owner(state) == winner
        );
        assert!(moves(state).count() > 0);
        assert!(moves(state).all(|to| solution.winner(to) == winner));
        if game.priority(state).winner() == winner {
            continue;
        }
        let mut seen = vec![false; game.state_count()];
        let mut stack: Vec<_> = moves(state).collect();
        while let Some(next) = stack.pop() {
            assert_ne!(next, state, "the loser closes a cycle");
            if game.priority(next) >= game.priority(state) && !seen[next.index()] {
                seen[next.index()] = true;
                stack.extend(moves(next));
            }
        }
    }
}

/// The answers of each algorithm alone, and of both in turns from the first step.
fn solutions(game: &Game) -> [ParitySolution; 3] {
    let layout = Layout::new(game);
    let mut learning = TangleLearning::new(&layout);
    while !learning.step() {}
    [
        ParitySolution::new(game, &learning.partition),
        solve_in_turns(game, u64::MAX),
        solve_in_turns(game, 0),
    ]
}

/// Games whose edges span at most `reach` states. Short edges make many nested tangles.
fn games(states: usize, priorities: u32, reach: usize) -> impl Strategy<Value = Game> {
    let edges = prop::collection::vec(0..=2 * reach, 1..4);
    prop::collection::vec((any::<bool>(), 0..priorities, edges), 1..=states).prop_map(move |rows| {
        let mut builder = GameBuilder::new();
        let count = rows.len();
        for (ours, priority, hops) in rows {
            let owner = [Player::Environment, Player::Controller][usize::from(ours)];
            let state = builder.add_state(owner, Priority(priority));
            for hop in hops {
                let to = (state.index() + hop + reach * (count - 1)) % count;
                builder.add_edge(state, StateId(to as u32), 0);
            }
        }
        builder.build().unwrap()
    })
}

proptest! {
    #![proptest_config(crate::oracle::seeded_cases())]

    #[test]
    fn winners_match_the_fixpoint(game in games(12, 6, 6)) {
        let expected = oracle(&game, &mut Vec::new());
        for solution in solutions(&game) {
            let won = game.states().map(|state| solution.winner(state) == Player::Controller);
            prop_assert_eq!(&won.collect::<Vec<_>>(), &expected);
            assert_winning(&game, &solution);
        }
    }

    #[test]
    fn strategies_win_on_larger_games(
        game in prop_oneof![games(400, 4, 200), games(200, 300, 100), games(200, 40, 3)],
    ) {
        for solution in solutions(&game) {
            assert_winning(&game, &solution);
        }
    }
}

#[test]
fn a_long_chain_of_distinct_priorities_needs_no_deep_stack() {
    let length = 200_000;
    let mut builder = GameBuilder::new();
    for index in 0..length {
        let state = builder.add_state(Player::Controller, Priority(index));
        builder.add_edge(state, StateId((index + 1).min(length - 1)), 0);
    }
    let game = builder.build().unwrap();
    let solution = solve(&game);
    assert!(
        game.states()
            .all(|state| solution.winner(state) == Player::Environment)
    );
}

#[test]
fn the_empty_game_is_solved() {
    assert!(
        solve(&GameBuilder::new().build().unwrap())
            .winners
            .is_empty()
    );
}

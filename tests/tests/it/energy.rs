//! Large energy games against the answers of other solvers.

use std::fs;
use std::path::Path;

use joulesmith::{Capacity, Loader};
use joulesmith_games::{check, solve, synthesize};
use joulesmith_tests::outside_cases;

/// The file's credits must start with the lines of `answers`, and a strategy must win from them.
fn assert_credits(game: &Path, capacity: Capacity, answers: &Path) {
    let answers = fs::read_to_string(answers).unwrap();
    let credit = |line: &str| (line != "lost").then(|| line.parse::<u64>().unwrap());
    let expected: Vec<_> = answers.lines().map(credit).collect();
    let problem = Loader::new().capacity(capacity).load(game).unwrap();
    let (name, game) = (game.display(), problem.game());
    let solution = solve(game, capacity).unwrap();
    assert!(
        solution.credits().take(expected.len()).eq(expected),
        "{name} at {capacity:?}"
    );
    let strategy = synthesize(game, capacity).unwrap();
    assert!(
        game.states()
            .map(|state| strategy.credit(state))
            .eq(solution.credits()),
        "{name} at {capacity:?}"
    );
    assert_eq!(
        check(game, capacity, &strategy),
        Ok(()),
        "{name} at {capacity:?}"
    );
}

#[test]
#[ignore = "needs other people's benchmarks in JOULESMITH_CASES"]
fn random_energy_games_have_the_credits_of_fast_value_iteration() {
    let folder = outside_cases("energy");
    let mut games = 0;
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "pg") {
            assert_credits(&path, Capacity::Unbounded, &path.with_extension("credits"));
            games += 1;
        }
    }
    assert!(games > 0);
}

#[test]
#[ignore = "needs other people's benchmarks in JOULESMITH_CASES"]
fn a_car_in_manhattan_has_the_safe_levels_of_fimdp() {
    let folder = outside_cases("manhattan");
    for capacity in [40, 95, 200] {
        let answers = folder.join(format!("capacity{capacity}.credits"));
        assert_credits(
            &folder.join("manhattan.pg"),
            Capacity::Bounded(capacity),
            &answers,
        );
    }
}

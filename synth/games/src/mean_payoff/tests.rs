use super::*;
use crate::oracle::{figure1, memoryless_strategies, random_game};
use crate::{Capacity, Priority, solve};

/// The values by the definition: the environment needs no memory, so try each of its strategies.
fn values_by_brute_force(game: &Game) -> Vec<Option<Ratio>> {
    let mut values = vec![Some(Ratio::from(i64::MAX)); game.state_count()];
    for open in memoryless_strategies(game, Player::Environment) {
        let spelled = |&(state, edge)| (state, game.target(edge), game.weight(edge));
        let edges: Vec<_> = open.iter().map(spelled).collect();
        let goals = game
            .states()
            .filter(|&goal| game.priority(goal).winner() == Player::Controller);
        let means: Vec<_> = goals
            .map(|goal| (goal, best_mean_around(game, &edges, goal)))
            .collect();
        for state in game.states() {
            let reached = reached(game, &edges, state, Priority(0));
            let means = means.iter().filter(|(goal, _)| reached.contains(goal));
            let best = means.filter_map(|&(_, mean)| mean).max();
            values[state.index()] = values[state.index()].min(best);
        }
    }
    values
}

type Edges = [(StateId, StateId, i64)];

/// The states reached in one move or more, without a priority below `least`.
fn reached(game: &Game, edges: &Edges, start: StateId, least: Priority) -> Vec<StateId> {
    let mut reached = Vec::new();
    for _ in game.states() {
        for &(from, to, _) in edges {
            if (from == start || reached.contains(&from))
                && game.priority(to) >= least
                && !reached.contains(&to)
            {
                reached.push(to);
            }
        }
    }
    reached
}

/// The best mean of a cycle that the play can leave for `goal` and come back to, ever more rarely.
fn best_mean_around(game: &Game, edges: &Edges, goal: StateId) -> Option<Ratio> {
    let least = game.priority(goal);
    let mut around = reached(game, edges, goal, least);
    around.retain(|&state| reached(game, edges, state, least).contains(&goal));
    let mut best = None;
    for &start in &around {
        // The heaviest walk of each length from `start` to each state.
        let mut sums = vec![None; game.state_count()];
        sums[start.index()] = Some(0);
        for length in 1..=around.len() as i64 {
            let before = std::mem::replace(&mut sums, vec![None; game.state_count()]);
            for &(from, to, weight) in edges.iter().filter(|(_, to, _)| around.contains(to)) {
                sums[to.index()] =
                    sums[to.index()].max(before[from.index()].map(|sum| sum + weight));
            }
            best = best.max(sums[start.index()].and_then(|sum| Ratio::new(sum, length)));
        }
    }
    best
}

#[test]
fn values_match_brute_force() {
    for seed in 0..800 {
        let game = random_game(
            seed,
            1 + seed as u32 % 8,
            1 + seed as u32 % 5,
            [2, 9, 1_000_000_000][seed as usize % 3],
        );
        assert_eq!(
            values(&game).unwrap(),
            values_by_brute_force(&game),
            "seed {seed}"
        );
    }
}

/// The paper's reduction, to the letter.
fn at_least_by_the_paper(
    game: &Game,
    threshold: Ratio,
    counts: impl Fn(EdgeId) -> bool,
) -> Vec<bool> {
    let scale = game.state_count() as i64 + 1;
    let lead = game.with_weights(|edge| {
        let due = threshold.numerator() * i64::from(counts(edge));
        (threshold.denominator() * game.weight(edge) - due) * scale + 1
    });
    let solution = solve(&lead, Capacity::Unbounded).unwrap();
    solution.credits().map(|credit| credit.is_some()).collect()
}

#[test]
fn values_are_the_highest_thresholds_of_the_papers_reduction() {
    for seed in 0..500 {
        let states = 1 + seed as u32 % 14;
        let game = random_game(
            seed,
            states,
            1 + seed as u32 % 5,
            [2, 9, 1000][seed as usize % 3],
        );
        // Every cycle has an edge that does not lead to a higher number.
        let edges = game
            .states()
            .flat_map(|state| game.edges(state).map(move |edge| (state, edge)));
        let backward: Vec<_> = edges
            .map(|(state, edge)| game.target(edge) <= state)
            .collect();
        let counts = |edge: EdgeId| seed % 2 == 0 || backward[edge.index()];
        let values = values_per_step(&game, counts).unwrap();
        for (state, &found) in game.states().zip(&values) {
            assert_eq!(
                value_per_step(&game, state, counts).unwrap(),
                found,
                "seed {seed}"
            );
            let value = found.unwrap_or(Ratio::from(-1000 * i64::from(states)));
            // No other fraction with a possible denominator is this close.
            let scale = i64::from(states) + 1;
            let above =
                Ratio::new(value.numerator() * scale + 1, value.denominator() * scale).unwrap();
            for threshold in [value, above] {
                let expected: Vec<_> = values
                    .iter()
                    .map(|&value| value >= Some(threshold))
                    .collect();
                assert_eq!(
                    at_least_by_the_paper(&game, threshold, counts),
                    expected,
                    "seed {seed}"
                );
                assert_eq!(
                    at_least_per_step(&game, threshold, counts).unwrap(),
                    expected,
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn a_value_may_take_infinite_memory() {
    let game = figure1(5, 1_000_000_000);
    assert_eq!(values(&game).unwrap(), [Some(Ratio::from(1)); 5]);
    let lead = game.with_weights(|edge| game.weight(edge) - 1);
    assert!(
        solve(&lead, Capacity::Unbounded)
            .unwrap()
            .credits()
            .all(|credit| credit.is_none())
    );
}

#[test]
fn a_threshold_too_fine_for_the_weights_is_an_error() {
    let threshold = Ratio::new(1, i64::MAX).unwrap();
    assert_eq!(
        at_least(&figure1(2, 2), threshold),
        Err(SolveError::Overflow)
    );
}

#[test]
fn ratios_read_print_and_compare() {
    let read = |text: &str| text.parse::<Ratio>();
    let rising = [
        ("-9223372036854775808", "-9223372036854775808"),
        ("-6/4", "-3/2"),
        ("-0.50", "-1/2"),
        ("0/7", "0"),
        ("+1.25", "5/4"),
        ("2.000000000000000000000000", "2"),
    ];
    for (text, printed) in rising {
        assert_eq!(read(text).unwrap().to_string(), printed);
    }
    assert!(rising.is_sorted_by(|(low, _), (high, _)| read(low).unwrap() < read(high).unwrap()));
    for text in [
        "", "-", "1/", "/2", "1/-2", "1.5/2", "1e3", "--1", " 1", ".5",
    ] {
        assert_eq!(read(text), Err(ParseRatioError::Syntax), "{text}");
    }
    assert_eq!(read("1/0"), Err(ParseRatioError::ZeroDenominator));
    assert_eq!(
        read("0.0000000000000000001"),
        Err(ParseRatioError::TooLarge)
    );
}

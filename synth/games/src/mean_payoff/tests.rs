use super::*;
use crate::oracle::{figure1, random_game};
use crate::unbounded;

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
    let solution = unbounded::solve(&lead).unwrap();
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
        unbounded::solve(&lead)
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
    assert!(rising.is_sorted_by(|a, b| read(a.0).unwrap() < read(b.0).unwrap()));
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

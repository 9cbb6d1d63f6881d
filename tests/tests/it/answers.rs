//! The whole pipeline against answers that were computed outside Joulesmith.

use joulesmith::sim::Simulator;
use joulesmith::{Capacity, ErrorKind, Loader, Problem};
use joulesmith_tests::{cases, examples};
use serde_json::{Value, json};

fn load(text: &Value, name: &str, capacity: Option<u64>) -> Problem {
    let loader = Loader::new().capacity(capacity.map_or(Capacity::Unbounded, Capacity::Bounded));
    loader.parse(name, text.as_str().unwrap()).unwrap()
}

fn credits(problem: &Problem) -> Value {
    let verdict = problem.solve().unwrap();
    let credits = verdict.credits().unwrap().map(|(_, credit)| credit);
    json!(credits.collect::<Vec<_>>())
}

/// Synthesis, which runs the checker, must agree with `credit`. The controller then faces every
/// input in the simulator, which shares no code with the checker.
fn assert_controller(problem: Problem, credit: Option<u64>, context: &Value) {
    let simulator = Simulator::new(problem);
    match simulator.problem().synthesize() {
        Ok(synthesis) => {
            assert_eq!(Some(synthesis.initial_credit()), credit, "{context}");
            if let Err(failure) = simulator.exhaustive(synthesis.controller()) {
                panic!("{failure}\n{context}");
            }
        }
        Err(error) => assert_eq!(
            (error.kind(), credit),
            (ErrorKind::Unrealizable, None),
            "{error}\n{context}"
        ),
    }
}

#[test]
fn graphs_have_their_credits_and_controllers() {
    for case in cases("graphs") {
        for (capacity, expected) in [
            (None, &case["credits"]),
            (case["capacity"].as_u64(), &case["credits_at_capacity"]),
        ] {
            let problem = load(&case["spec"], "game.yaml", capacity);
            assert_eq!(&credits(&problem), expected, "{case}");
            let credit = expected[problem.start().index()].as_u64();
            assert_controller(problem, credit, &case);
        }
    }
}

#[test]
fn graphs_have_their_mean_payoffs() {
    for case in cases("graphs") {
        let problem = load(&case["spec"], "game.yaml", None);
        let answer = problem.mean_payoff().unwrap();
        let values = answer
            .values
            .unwrap()
            .into_iter()
            .map(|(_, value)| value.map(|value| value.to_string()));
        assert_eq!(
            json!(values.collect::<Vec<_>>()),
            case["mean_payoff"],
            "{case}"
        );
        if let Some(value) = answer.value {
            let finite = problem.keeps_average(value).unwrap();
            match problem.synthesize_mean_payoff(value) {
                Ok(_) => assert!(finite, "{case}"),
                Err(error) => assert!(
                    !finite && error.to_string().contains("infinite memory"),
                    "{error}\n{case}"
                ),
            }
        }
    }
}

#[test]
fn weighted_games_have_their_credits() {
    for case in cases("weighted") {
        let problem = load(&case["game"], "game.pg", case["capacity"].as_u64());
        assert_eq!(credits(&problem), case["credits"]);
        assert_eq!(
            problem
                .synthesize()
                .ok()
                .map(|synthesis| synthesis.initial_credit()),
            case["credits"][0].as_u64()
        );
    }
}

#[test]
fn models_have_their_credits_capacities_and_controllers() {
    for case in cases("models") {
        let problem = Problem::from_yaml(case["spec"].as_str().unwrap()).unwrap();
        let credit = case["initial_credit"].as_u64();
        assert_eq!(problem.solve().unwrap().initial_credit(), credit, "{case}");
        let least = problem.size().unwrap().least_capacity();
        match credit {
            Some(_) => assert_eq!(least, case["least_capacity"].as_u64(), "{case}"),
            None => assert!(
                least.is_none_or(|least| Some(least) > problem.capacity().limit()),
                "{case}"
            ),
        }
        assert_controller(problem, credit, &case);
    }
}

#[test]
fn examples_have_their_credits_capacities_and_controllers() {
    for example in examples() {
        let problem = Problem::load(&example.path).unwrap();
        assert_eq!(problem.capacity().limit(), example.capacity);
        assert_eq!(
            problem.solve().unwrap().initial_credit(),
            Some(example.initial_credit),
            "{example:?}"
        );
        let first = problem.size().unwrap().curve()[0];
        let expected = (example.least_capacity, example.credit_at_least_capacity);
        assert_eq!(
            (first.capacity, first.initial_credit),
            expected,
            "{example:?}"
        );
        assert_controller(problem, Some(example.initial_credit), &json!(example.path));
    }
}

#[test]
fn figure_1_takes_the_papers_credit_and_memory() {
    for (n, w) in [(2_i64, 1), (3, 7), (4, 3), (9, 100), (40, 1_000_000_000)] {
        let mut spec = String::from("game:\n  initial: q0\n  states:\n");
        for state in 0..n {
            let (next, weight) = ((state + 1) % n, -w);
            let edges = match state {
                0 => format!("{{to: q1, weight: {weight}}}"),
                _ if next == 0 => format!(
                    "{{to: q{state}, weight: 1}}, {{to: q{}, weight: {weight}}}",
                    state - 1
                ),
                _ => format!(
                    "{{to: q{next}, weight: {weight}}}, {{to: q{}, weight: {weight}}}",
                    state - 1
                ),
            };
            spec += &format!(
                "    q{state}: {{owner: controller, priority: {}, edges: [{edges}]}}\n",
                u8::from(state > 0)
            );
        }
        let problem = Problem::from_yaml(&spec).unwrap();
        let synthesis = problem.synthesize().unwrap();
        let credit = ((n - 1) * w) as u64;
        assert_eq!(
            (synthesis.initial_credit(), synthesis.size().counter_bound),
            (credit, 2 * credit)
        );
    }
}

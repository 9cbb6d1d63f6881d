//! Both engines on the same specs.

use std::collections::BTreeSet;

use joulesmith::{Capacity, EngineKind, Loader, Options, Problem};
use joulesmith_explicit::{Explicit, explore};
use joulesmith_ir::{Engine, Faults, Objective, System, Transitions, points};
use joulesmith_lang::{Form, Overrides, parse};
use joulesmith_source::{Limits, Source};
use joulesmith_symbolic::Symbolic;
use joulesmith_tests::{cases, path, text};

use super::{random, symbolic};
use crate::controllers::shields;

fn lower(spec: &str) -> Option<System> {
    let spec = parse(&Source::new("spec.yaml", spec), &Overrides::default()).ok()?;
    let Form::Model(model) = spec.form else {
        panic!("not a model");
    };
    Some(model.lower())
}

/// The whole game of a spec, in which no input counts as its worst case.
fn listed(spec: &str) -> Option<Explicit> {
    let limits = Limits::default();
    let listing = explore(lower(spec)?, &limits, Faults::Report, &|_| {}).ok()?;
    Some(Explicit::new(listing, limits))
}

/// Compares the steps and the credits at every position that a run reaches.
fn assert_same_game(oracle: &dyn Engine, own: &dyn Engine, capacity: Capacity, spec: &str) {
    let credits = [capacity.into(), Objective::Goals, Objective::Survival]
        .map(|objective| [oracle, own].map(|it| it.credits(objective).unwrap()));
    let (signature, mut open) = (oracle.signature(), vec![(oracle.start(), own.start())]);
    let mut seen = BTreeSet::from_iter(open.clone());
    while let Some((here, there)) = open.pop() {
        for [right, found] in &credits {
            assert_eq!(found(there), right(here), "{:?}\n{spec}", own.values(there));
        }
        for inputs in points(signature.input_bounds()) {
            for choice in signature.choices() {
                let [right, found] = [(oracle, here), (own, there)]
                    .map(|(engine, at)| engine.step(at, &inputs, &choice).ok());
                let energies = [&right, &found]
                    .map(|it| it.as_ref().map(|it| it.as_ref().map(|it| it.energy)));
                assert_eq!(energies[1], energies[0], "{inputs:?} {choice:?}\n{spec}");
                let next = right.flatten().zip(found.flatten());
                open.extend(
                    next.map(|it| (it.0.next, it.1.next))
                        .filter(|&it| seen.insert(it)),
                );
            }
        }
    }
}

/// Compares all answers, and says whether there is a controller. It must pass the explicit checker.
pub(crate) fn assert_agree(spec: &str, shield: bool) -> bool {
    let (oracle, problem) = (listed(spec).expect(spec), symbolic(spec));
    let credit = oracle.credits(problem.capacity().into()).unwrap()(oracle.start());
    assert_eq!(problem.solve().unwrap().initial_credit(), credit, "{spec}");
    assert_eq!(
        problem.size().expect(spec),
        oracle.size().unwrap(),
        "{spec}"
    );
    let whole = Symbolic::new(
        lower(spec).unwrap(),
        &Limits::default(),
        Faults::Report,
        None,
    );
    assert_same_game(&oracle, &whole.unwrap(), problem.capacity(), spec);
    if credit.is_some() {
        let synthesis = problem.synthesize_with(&Options::new().shield(shield));
        let synthesis = synthesis.unwrap_or_else(|error| panic!("{spec}\n{error}"));
        assert_eq!(synthesis.engine_kind(), EngineKind::Symbolic);
        assert_eq!(Some(synthesis.initial_credit()), credit, "{spec}");
        assert_eq!(oracle.vet(synthesis.machine()), Ok(()), "{spec}");
    }
    credit.is_some()
}

/// The cases that have a capacity, with their credits.
fn bounded_models() -> Vec<(String, Option<u64>)> {
    let bounded = |case: serde_json::Value| {
        let spec = case["spec"].as_str().unwrap();
        Problem::from_yaml(spec).unwrap().capacity().limit()?;
        Some((spec.to_owned(), case["initial_credit"].as_u64()))
    };
    cases("models").into_iter().filter_map(bounded).collect()
}

#[test]
fn models_with_a_capacity_have_their_credits_and_controllers() {
    let models = bounded_models();
    for (index, (spec, credit)) in models.iter().enumerate() {
        assert_eq!(
            symbolic(spec).solve().unwrap().initial_credit(),
            *credit,
            "{spec}"
        );
        assert_agree(
            &format!("{spec}\npatience: {}", [255, 0, 3][index % 3]),
            index % 2 == 0,
        );
    }
    assert!(models.len() > 50, "{}", models.len());
}

#[test]
fn no_wishes_make_a_symbolic_shield_lose() {
    let mut refusing = 0;
    for (index, (spec, _)) in bounded_models()
        .iter()
        .filter(|it| it.1.is_some())
        .enumerate()
    {
        let problem = symbolic(&format!("{spec}\npatience: {}", index % 4));
        let synthesis = problem
            .synthesize_with(&Options::new().shield(true))
            .unwrap();
        let refused = shields::explore(&problem, synthesis.machine());
        refusing += usize::from(refused.unwrap_or_else(|it| panic!("{it}\n{spec}")) > 0);
    }
    assert!(refusing >= 10, "{refusing}");
}

#[test]
fn random_specs_have_the_same_answers_or_an_error_in_both() {
    let (mut won, mut lost, mut faulty) = (0, 0, 0);
    let seeds = std::env::var("SAMPLES").map_or(1, |it| it.parse().unwrap()) * 300;
    for seed in 0..seeds {
        let (capacity, minimum) = (3 + seed % 11, seed % 7 / 5);
        let spec = format!(
            "energy: {{capacity: {capacity}, minimum: {minimum}}}\n{}",
            random::spec(seed)
        );
        if listed(&spec).is_none() {
            let error = Loader::new()
                .engine(EngineKind::Symbolic)
                .parse("spec.yaml", &spec);
            assert_eq!(
                error.expect_err(&spec).kind(),
                joulesmith::ErrorKind::Input,
                "{spec}"
            );
            faulty += 1;
        } else if assert_agree(&spec, seed % 2 == 0) {
            won += 1;
        } else {
            lost += 1;
        }
    }
    assert!(won.min(lost).min(faulty) >= 20, "{won} {lost} {faulty}");
}

#[test]
fn the_cases_of_the_language_have_their_levels() {
    for line in text("tests/cases/language/expected.tsv").lines().skip(1) {
        let cells = Vec::from_iter(line.split('\t'));
        let loader = Loader::new().engine(EngineKind::Symbolic);
        let problem = loader
            .load(path("tests/cases/language").join(cells[0]))
            .unwrap();
        let credit = problem.synthesize().unwrap().initial_credit();
        assert_eq!(Some(credit), cells[1].parse().ok(), "{line}");
        assert_eq!(
            problem.size().unwrap().least_capacity(),
            cells[2].parse().ok(),
            "{line}"
        );
    }
}

#[test]
fn a_fault_is_reported_with_a_shortest_run_to_it() {
    let spec = "energy: {capacity: 5}\ninputs: {fast: bool}\nstate: {n: {type: 0..=6, init: 0}}\n\
        actions: {go: {set: {n: n + (if fast then 2 else 1)}}}";
    for engine in [EngineKind::Explicit, EngineKind::Symbolic] {
        let error = Loader::new().engine(engine).parse("spec.yaml", spec);
        let text = error.unwrap_err().to_string();
        assert!(
            text.contains("spec.yaml:4:") && text.contains("0..=6"),
            "{text}"
        );
        // Each step starts where the one before led, and no run leaves the type in fewer than four.
        let steps = Vec::from_iter(text.lines().filter(|line| line.contains(": state n=")));
        let last = steps.iter().fold(0, |n, step| {
            assert!(step.contains(&format!("state n={n};")), "{text}");
            n + if step.contains("fast=true") { 2 } else { 1 }
        });
        assert_eq!(steps.len(), 4, "{text}");
        assert!(
            last > 6 && text.contains(&format!("sets `n` to {last},")),
            "{text}"
        );
    }
}

#[test]
fn an_input_that_only_changes_the_energy_counts_as_its_worst_case() {
    let terms = [
        "k",
        "-k",
        "k * j",
        "k * (j + 1)",
        "k / 2",
        "k / -2",
        "abs(k)",
        "k % 3",
        "min(k, x)",
        "max(k, -k + 1)",
        "clamp(k, -1, 1)",
        "(if a then k else 2 * k)",
        "(if k > 0 then -1 else 1)",
        "(if a then k else -k)",
        "ROW[clamp(k, 0, 3)]",
        "k * k - 2",
        "3 / (k + 4)",
        "k - 2 * k",
    ];
    let (mut fewer, mut same) = (0, 0);
    for seed in 0..20 * terms.len() {
        let spec = random::spec(seed as u64)
            .replace("inputs: {", "inputs: {k: -2..=3, ")
            .replacen(
                "  energy: '",
                &format!("  energy: '2 + {} + ", terms[seed % terms.len()]),
                1,
            );
        let spec = format!("energy: {{capacity: 14}}\n{spec}");
        let loaded = Loader::new()
            .engine(EngineKind::Explicit)
            .parse("spec.yaml", &spec);
        let (oracle, problem) = match (listed(&spec), loaded) {
            (Some(oracle), Ok(problem)) => (oracle, problem),
            (None, Err(_)) => continue,
            (_, loaded) => panic!("{spec}\n{:?}", loaded.err()),
        };
        let credit = oracle.credits(problem.capacity().into()).unwrap()(oracle.start());
        assert_eq!(problem.solve().unwrap().initial_credit(), credit, "{spec}");
        assert_eq!(problem.size().unwrap(), oracle.size().unwrap(), "{spec}");
        if let Ok(synthesis) = problem.synthesize() {
            assert_eq!(oracle.vet(synthesis.machine()), Ok(()), "{spec}");
        }
        let is_fewer = problem.engine().effort().states < oracle.effort().states;
        *[&mut same, &mut fewer][usize::from(is_fewer)] += 1;
    }
    assert!(fewer >= 20 && same >= 20, "{fewer} {same}");
}

#[test]
fn no_battery_is_enough_where_only_a_draining_loop_blocks_the_assumption() {
    // Charging keeps the assumption, and the guarantee is then owed.
    let spec = "energy: {capacity: 9}\nactions: {charge: {energy: 2}, hide: {energy: -1}}\n\
        assume: [infinitely_often: charge]\nguarantee: [infinitely_often: charge and hide]";
    assert!(!assert_agree(spec, false));
    assert_eq!(symbolic(spec).size().unwrap().least_capacity(), None);
}

//! The controllers that are compiled: between them they use every part of the back ends.

use std::sync::LazyLock;

use joulesmith::{
    Capacity, Emit, EngineKind, ErrorKind, Language, Loader, Options, Problem, Synthesis,
};
use joulesmith_tests::{cases, outside_cases, path, text};

use super::script::Script;
use super::{anyway, formulas};
use crate::engines::valves;
use crate::weather::Node;

/// Templates that add a driver to each controller, and the code around those drivers.
pub(super) const GLUE: &str = "tests/tests/it/generated/glue";

pub(super) struct Sample {
    /// The spec, or where it is.
    pub origin: String,
    pub rust: String,
    pub c: String,
    pub script: Script,
}

impl Sample {
    fn new(origin: &str, synthesis: &Synthesis) -> Self {
        Self::with(origin, synthesis, Script::random(synthesis.machine(), 600))
    }

    fn with(origin: &str, synthesis: &Synthesis, script: Script) -> Self {
        let emit = |language| {
            synthesis
                .emit(&Emit::new(language).templates(path(GLUE)))
                .unwrap()
        };
        assert!(script.steps >= 10, "few inputs suit {origin}");
        Self {
            origin: origin.into(),
            rust: emit(Language::Rust),
            c: emit(Language::C),
            script,
        }
    }

    pub(super) fn of(
        origin: &str,
        problem: Result<Problem, joulesmith::Error>,
        shield: bool,
    ) -> Self {
        let fail = |error| -> ! { panic!("{origin}\n{error}") };
        let problem = problem.unwrap_or_else(|error| fail(error));
        let options = Options::new().shield(shield);
        Self::new(
            origin,
            &problem
                .synthesize_with(&options)
                .unwrap_or_else(|error| fail(error)),
        )
    }
}

/// How many times the usual number of random samples to take. `SAMPLES=20` makes a deep run.
fn scale() -> usize {
    std::env::var("SAMPLES").map_or(1, |text| text.parse().unwrap())
}

/// Realizable cases from all over a file.
fn from_cases(file: &str, count: usize) -> Vec<Sample> {
    let (cases, count) = (cases(file), count * scale());
    let sample = |index: usize| {
        let case = &cases[index * 37 % cases.len()];
        // All C samples share one namespace.
        let (_, rest) = case["spec"].as_str().unwrap().split_once('\n').unwrap();
        let mut spec = format!(
            "name: {file}{index}\npatience: {}\n{rest}",
            [2, 255, 0, 5][index % 4]
        );
        let first = Loader::new().parse("case.yaml", &spec).unwrap();
        let signature = first.engine().signature();
        if file == "models" && !index.is_multiple_of(3) && signature.actions[0].params.is_empty() {
            spec += &format!("\nfallback: {}", signature.actions[0].name);
        }
        let loader = match case["capacity"].as_u64() {
            Some(capacity) if index % 2 == 1 => Loader::new().capacity(Capacity::Bounded(capacity)),
            _ => Loader::new(),
        };
        let options = Options::new().shield(!index.is_multiple_of(5));
        match loader
            .parse("case.yaml", &spec)
            .unwrap()
            .synthesize_with(&options)
        {
            Ok(synthesis) => Some(Sample::new(&spec, &synthesis)),
            Err(error) if error.kind() == ErrorKind::Unrealizable => None,
            Err(error) => panic!("{spec}\n{error}"),
        }
    };
    (0..cases.len()).filter_map(sample).take(count).collect()
}

/// The sensor node under a budget, with each way in which a rough controller restores a state.
fn budgeted() -> Vec<Sample> {
    let node = text("examples/sensor_node.yaml");
    let unmonitored = node.replace(
        "whenever: alarm\n    eventually: siren\n    within: 1",
        "always: slot == 0 -> not sample",
    );
    let specs = [
        (node.clone(), false),
        (node + "fallback: sleep", true),
        (unmonitored, true),
    ];
    let sample = |(at, (spec, shield)): (usize, (String, bool))| {
        let spec = spec.replace("sensor_node", &format!("budgeted{at}"));
        let (problem, options) = (
            Problem::from_yaml(&spec).unwrap(),
            Options::new().shield(shield),
        );
        let exact = problem
            .synthesize_with(&options)
            .unwrap()
            .size()
            .table_bytes;
        let options = options.max_table_bytes(exact as u64 * 2 / 3);
        let synthesis = problem.synthesize_with(&options).unwrap();
        assert!(synthesis.machine().gauge.is_rough, "{spec}");
        Sample::new(&spec, &synthesis)
    };
    specs.into_iter().enumerate().map(sample).collect()
}

/// Controllers of the symbolic engine. One has arrays so long that C goes through them in loops.
fn from_diagrams() -> Vec<Sample> {
    let specs = [
        valves(35),
        text("examples/sensor_node.yaml").replace("sensor_node", "symbolic_node"),
        text("tests/cases/manners/five_channels.yaml") + "\nname: queue",
    ];
    let loader = Loader::new().engine(EngineKind::Symbolic);
    let sample =
        |(spec, shield): (&String, bool)| Sample::of(spec, loader.parse("spec.yaml", spec), shield);
    specs.iter().zip([false, true, false]).map(sample).collect()
}

pub(super) static SAMPLES: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    let mut files: Vec<_> = std::fs::read_dir(path("tests/tests/it/generated/specs"))
        .unwrap()
        .map(|it| it.unwrap().path())
        .collect();
    files.sort();
    files.push(path("examples/sensor_node.yaml"));
    files.push(match std::env::var_os("JOULESMITH_CASES") {
        Some(_) => outside_cases("ehoa").join("tlsf_based-full_arbiter_2.tlsf.ehoa"),
        None => path("tests/release/specs/arbiter.hoa"),
    });
    let mut samples: Vec<_> = (files.iter().zip([true, true, false].into_iter().cycle()))
        .map(|(file, shield)| Sample::of(&file.display().to_string(), Problem::load(file), shield))
        .collect();

    for line in joulesmith_tests::text("tests/cases/language/expected.tsv")
        .lines()
        .skip(1)
    {
        let file = path("tests/cases/language").join(line.split('\t').next().unwrap());
        samples.push(Sample::of(
            line,
            Problem::load(file),
            samples.len() % 2 == 0,
        ));
    }

    let formulas = (0..3 * scale() as u64).map(formulas::spec);
    samples.extend(formulas.map(|spec| Sample::of(&spec, Problem::from_yaml(&spec), true)));
    samples.extend(from_cases("models", 8));
    samples.extend(from_cases("graphs", 6));
    samples.extend(budgeted());
    samples.extend(from_diagrams());
    for seed in 0..4 * scale() as u64 {
        let add =
            |spec: &str, made: &Synthesis, script| samples.push(Sample::with(spec, made, script));
        anyway::with_storms(seed, &mut Default::default(), add);
    }

    let mut mixes = std::collections::HashSet::new();
    for seed in 0..60 {
        let node = Node::new(seed);
        if !mixes.contains(&node.mix())
            && let Some(problem) = node.sized(30)
        {
            mixes.insert(node.mix());
            samples.push(Sample::of(&format!("{node:?}"), Ok(problem), seed % 2 == 0));
        }
    }
    assert!(mixes.len() >= 7, "{mixes:?}");

    let figure1 = Problem::load(path("examples/figure1.yaml")).unwrap();
    let average = figure1
        .synthesize_mean_payoff("-1/2".parse().unwrap())
        .unwrap();
    samples.push(Sample::new("figure1 with a mean payoff", &average));
    samples
});

#[test]
fn the_samples_hold_tables_as_well_as_branches() {
    for needle in [
        "DECISION.walk(",
        "CREDITS.walk(",
        "LOOKUP.walk(",
        "fn decision_part_1",
        "div_euclid",
        "fn action_energy_in_range",
        "fn rank_",
        "waited_",
        "fn wish_by_score",
        "fn is_dark",
    ] {
        let has = |sample: &Sample| {
            sample
                .rust
                .split_whitespace()
                .collect::<String>()
                .contains(&needle.replace(' ', ""))
        };
        assert!(SAMPLES.iter().any(has), "no sample has {needle}");
    }
}

#[test]
fn no_line_is_longer_than_120_characters() {
    for sample in SAMPLES.iter() {
        for line in sample.rust.lines().chain(sample.c.lines()) {
            assert!(line.chars().count() <= 120, "{}:\n{line}", sample.origin);
        }
    }
}

#[test]
fn several_shields_are_tried_in_every_state() {
    assert!(SAMPLES.iter().filter(|it| it.script.is_exhaustive).count() >= 6);
}

#[test]
fn an_array_is_one_member_in_both_languages() {
    let sample = SAMPLES
        .iter()
        .find(|it| it.origin.ends_with("arrays.yaml"))
        .unwrap();
    assert!(sample.rust.contains("pub seen: [[u8; 2]; 2],"));
    assert!(sample.c.contains("uint8_t seen[2][2];"));
}

//! A converted game has the credits of its source.

use fastrand::Rng;
use joulesmith::{Capacity, Loader, Problem, Target};
use joulesmith_tests::{cases, examples};

fn assert_survives_conversion(source: &Problem) {
    let credits = |problem: &Problem| {
        problem
            .solve()
            .unwrap()
            .solution()
            .credits()
            .collect::<Vec<_>>()
    };
    for (target, name) in [(Target::PgSolver, "game.pg"), (Target::Yaml, "game.yaml")] {
        let text = source.convert(target);
        // Only YAML has a place for the capacity.
        let loader = if target == Target::Yaml {
            Loader::new()
        } else {
            Loader::new().capacity(source.capacity())
        };
        let converted = loader.parse(name, &text).unwrap();
        assert_eq!(converted.start(), source.start(), "{text}");
        assert_eq!(credits(&converted), credits(source), "{text}");
    }
}

#[test]
fn random_games_survive() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (count, spread) = (rng.u64(1..12), rng.u64(1..4));
        let mut text = format!("start {};\n", rng.u64(..count) * spread);
        for vertex in 0..count {
            let edges = (0..rng.u8(1..4))
                .map(|_| format!("{}:{}", rng.u64(..count) * spread, rng.i8(-5..6)));
            let edges = edges.collect::<Vec<_>>().join(",");
            text += &format!(
                "{} {} {} {edges};\n",
                vertex * spread,
                rng.u8(..7),
                rng.u8(..2)
            );
        }
        let capacity = if rng.bool() {
            Capacity::Bounded(rng.u64(..12))
        } else {
            Capacity::Unbounded
        };
        assert_survives_conversion(
            &Loader::new()
                .capacity(capacity)
                .parse("game.pg", &text)
                .unwrap(),
        );
    }
}

#[test]
fn specs_survive() {
    for case in cases("models")
        .iter()
        .step_by(5)
        .chain(cases("graphs").iter().step_by(5))
    {
        assert_survives_conversion(&Problem::from_yaml(case["spec"].as_str().unwrap()).unwrap());
    }
    for example in examples() {
        assert_survives_conversion(&Problem::load(example.path).unwrap());
    }
}

#[test]
fn a_drawing_has_the_specs_words() {
    let spec = "name: a\ngame:\n  initial: q\n  states:\n    q: {owner: controller, priority: 0, edges: [{to: q, label: go}]}";
    assert!(
        Problem::from_yaml(spec)
            .unwrap()
            .convert(Target::Dot)
            .contains("go")
    );
    let model =
        Problem::from_yaml("inputs: {sun: bool}\nactions: {rest: {energy: if sun then 1 else 0}}")
            .unwrap();
    let drawing = model.convert(Target::Dot);
    assert!(
        drawing.contains("sun=true") && drawing.contains("rest"),
        "{drawing}"
    );
}

//! `--set`, `--capacity` and `--initial`.

use joulesmith_games::Capacity;
use joulesmith_lang::{Form, Overrides};

use crate::support::{last_define, parse_with, render};

const SPEC: &str = "
constants: {N: 2, M: N * 10, SUN: [1, 2], ON: false}
energy: {capacity: M, initial: 5}
define:
  d: if ON then SUN[N] else M
actions: {rest: }";

fn set(settings: &[(&str, &str)]) -> Overrides {
    let constants = settings
        .iter()
        .map(|&(name, value)| (name.into(), value.into()))
        .collect();
    Overrides {
        constants,
        ..Overrides::default()
    }
}

fn refusal(text: &str, overrides: &Overrides) -> String {
    render(text, &parse_with(text, overrides).unwrap_err())
}

#[test]
fn an_override_reaches_all_that_reads_the_constant() {
    let outcome = |settings| {
        let spec = parse_with(SPEC, &set(settings)).unwrap();
        let Form::Model(model) = spec.form else {
            unreachable!()
        };
        (spec.capacity.limit().unwrap(), last_define(&model).unwrap())
    };
    assert_eq!(outcome(&[]), (20, 20));
    assert_eq!(outcome(&[("N", "9"), ("N", "3")]), (30, 30));
    assert_eq!(outcome(&[("M", "max(N, 1_000)")]), (1000, 1000));
    assert_eq!(outcome(&[("ON", "True"), ("SUN", "[7, 8, -N]")]), (20, -2));
}

#[test]
fn a_bad_override_is_named() {
    for (name, value, words) in [
        ("SNU", "1", "did you mean `SUN`"),
        ("d", "1", "`N`, `M`, `SUN` and `ON`"),
        ("N", "0.5.1", "in the override `N=0.5.1`"),
        ("N", "", "the value is empty"),
        ("N", "[1", "in the override `N=[1`"),
        ("N", "K", "in the override `N=K`: unknown name"),
        ("N", "M", "itself"),
        ("ON", "!true", "`not`"),
        ("ON", "1", "`ON=1`"),
        ("N", "true", "`N=true`"),
        ("SUN", "3", "`SUN=3`"),
    ] {
        let shown = refusal(SPEC, &set(&[(name, value)]));
        assert!(shown.contains(words), "{shown}");
    }
    let graph = "game: {initial: a, states: {a: {owner: controller, priority: 0, edges: [to: a]}}}";
    assert!(refusal(graph, &set(&[("N", "1")])).contains("has none"));
}

#[test]
fn the_initial_level_is_held_against_the_capacity_in_force() {
    let energy = |capacity, initial| Overrides {
        capacity,
        initial,
        ..Overrides::default()
    };
    let spec = parse_with(SPEC, &energy(Some(Capacity::Unbounded), Some(99))).unwrap();
    assert_eq!(
        (spec.capacity, spec.initial),
        (Capacity::Unbounded, Some(99))
    );
    assert!(refusal(SPEC, &energy(None, Some(21))).contains("level 21 is above the capacity 20"));
    assert!(
        refusal(SPEC, &energy(Some(Capacity::Bounded(4)), None))
            .contains("level 5 is above the capacity 4")
    );
}

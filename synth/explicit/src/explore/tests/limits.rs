//! Refusals name what blew up and the flag that raises the limit.

use joulesmith_source::{Kind, Limits, Source};

use super::{attempt, lines};

fn refuses(text: &str, change: impl FnOnce(&mut Limits), words: &[&str]) {
    let mut limits = Limits::default();
    change(&mut limits);
    let error = attempt(text, &limits).unwrap_err();
    let shown = error.render(&Source::new("test.yaml", text));
    assert_eq!(error.kind, Kind::Limit, "{shown}");
    assert!(words.iter().all(|word| shown.contains(word)), "{shown}");
}

const COUNTERS: &str = "state:
  fixed: {type: 0..=1000000000, init: 0}
  ticks: {type: 0..=1000000000, init: 0}
  lamp: {type: bool, init: false}
actions: {tick: {set: {ticks: ticks + 1}}, flip: {set: {lamp: not lamp}}}";

#[test]
fn states_and_edges() {
    let words = [
        "more than 1000 states",
        "): `ticks` (",
        "`lamp` (2)",
        "--max-states",
    ];
    refuses(COUNTERS, |limits| limits.states = 1000, &words);
    let words = ["more than 1000 edges", "`ticks` (", "--max-edges"];
    refuses(COUNTERS, |limits| limits.edges = 1000, &words);
    refuses(
        COUNTERS,
        |limits| limits.states = 0,
        &["more than 0 states"],
    );
}

#[test]
fn a_game_of_exactly_the_limits_passes() {
    let text = "inputs: {n: 0..=9}\nactions: {go: {energy: n}}";
    let mut limits = Limits::default();
    (limits.states, limits.edges, limits.inputs) = (11, 20, 10);
    assert!(attempt(text, &limits).is_ok());
    refuses(text, |limits| limits.states = 10, &["--max-states"]);
    refuses(text, |limits| limits.edges = 19, &["--max-edges"]);
    refuses(text, |limits| limits.inputs = 9, &["--max-inputs"]);
}

#[test]
fn a_long_deadline_is_named() {
    let text = "inputs: {ask: bool}\nactions: {rest: , work: }
guarantee: [{name: prompt, whenever: ask, eventually: work, within: 1000000}]";
    refuses(text, |limits| limits.states = 1000, &["the goal `prompt`"]);
}

#[test]
fn inputs_that_are_told_apart() {
    let wide = "inputs: {lux: 0..=4000000000000, spare: 0..=99}\nactions: {go: {energy: lux}}";
    refuses(
        wide,
        |limits| limits.inputs = 5000,
        &["`lux` (5001)", "--max-inputs"],
    );
    let many = format!(
        "inputs:\n{}actions:\n{}",
        lines(64, |n| format!("  in{n}: bool")),
        lines(64, |n| format!("  go{n}: {{when: in{n}}}"))
    );
    refuses(
        &many,
        |limits| limits.inputs = 5000,
        &["`in0` (2)", "--max-inputs"],
    );
}

#[test]
fn params() {
    let text = "actions: {rest: , aim: {params: {x: 0..=4000000000, y: 0..=4000000000000}}}";
    refuses(text, |_| (), &["`y` of `aim`", "--max-inputs"]);
}

#[test]
fn moves_that_are_tried_in_vain() {
    let text = "state: {n: {type: 0..=999, init: 0}}
actions: {go: {params: {to: 0..=999}, when: to == n + 1, set: {n: to}}}";
    let lower = |limits: &mut Limits| (limits.edges, limits.inputs) = (5000, 5000);
    refuses(
        text,
        lower,
        &["moves to try", "1000 choices", "--max-edges"],
    );
}

#[test]
fn strong_fairness() {
    let pair =
        |n| format!("  - {{if_infinitely_often: ask == {n}, infinitely_often: ask == {n} and go}}");
    let text = format!(
        "inputs: {{ask: 0..=20}}\nactions: {{go: , rest: }}\nguarantee:\n{}",
        lines(12, pair)
    );
    refuses(
        &text,
        |_| (),
        &["12 liveness goals", "`if_infinitely_often`", "no flag"],
    );
}

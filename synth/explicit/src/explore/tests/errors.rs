//! Errors that only exploration finds.

use joulesmith_source::{Diagnostic, Kind, Limits};

use super::attempt;

fn error(text: &str) -> (Diagnostic, &str) {
    let error = attempt(text, &Limits::default()).unwrap_err();
    assert_eq!(error.kind, Kind::Error);
    assert!(error.help.is_some());
    let span = error.labels[0].span;
    (error, &text[span.start..span.end])
}

#[test]
fn leaving_a_type_shows_a_shortest_trace() {
    let (error, place) = error(
        "inputs: {wind: [calm, gale]}
state: {n: {type: 0..=4, init: 0}}
actions:
  creep: {set: {n: n + 1}}
  leap: {params: {by: 2..=3}, when: wind == gale, set: {n: n + by}}",
    );
    assert_eq!(
        error.message,
        "a reachable step sets `n` to 5, outside its type 0..=4"
    );
    assert_eq!(place, "n + by");
    let trace = "a shortest trace:
step 1: state n=0; inputs wind=gale; action leap(by=2)
step 2: state n=2; inputs wind=gale; action leap(by=3)";
    assert_eq!(error.notes, [trace]);
}

#[test]
fn each_fault_points_at_its_expression() {
    for (energy, words, expected) in [
        (
            "LIST[n + 1]",
            "index 2 is outside a list of 2 items",
            "n + 1",
        ),
        ("LIST[n - 1]", "index -1 is outside", "n - 1"),
        ("1 + 6 / n", "division by zero", "6 / n"),
        ("1 + 6 % (n - 1)", "division by zero", "6 % (n - 1)"),
        (
            "9223372036854775807 + n - 5",
            "64 bits",
            "9223372036854775807 + n",
        ),
        (
            "1 + clamp(0, n, 0)",
            "low bound 1 above its high bound 0",
            "clamp(0, n, 0)",
        ),
    ] {
        let text = format!(
            "constants: {{LIST: [1, 2]}}\ninputs: {{n: 0..=1}}\nactions:\n  go:\n    energy: {energy}"
        );
        let (error, place) = error(&text);
        assert!(error.message.contains(words), "{error:?}");
        assert_eq!(place, expected);
    }
    let sum = "every_step: {energy: 9223372036854775807}\nactions: {go: {energy: 1}}";
    assert!(error(sum).0.message.contains("64 bits"));
}

#[test]
fn only_what_is_evaluated_can_fail() {
    let fails = |rest: &str| {
        let text = format!("inputs: {{n: 0..=3}}\ndefine: {{big: 6 / n > 2}}\n{rest}");
        attempt(&text, &Limits::default()).is_err()
    };
    let go = "actions: {go: }\n";
    assert!(!fails(go));
    assert!(!fails(&format!(
        "{go}assume: [{{always: n > 0}}, {{always: big}}]"
    )));
    assert!(fails(&format!(
        "{go}assume: [{{always: big}}, {{always: n > 0}}]"
    )));
    assert!(!fails(&format!(
        "{go}guarantee: [{{always: n > 0}}, {{always: big}}]"
    )));
    assert!(fails(&format!(
        "{go}guarantee: [{{always: big}}, {{always: n > 0}}]"
    )));
    assert!(!fails(&format!(
        "{go}guarantee: [{{eventually: big}}, {{always: n > 0}}]"
    )));
    assert!(fails(&format!("{go}assume: [{{eventually: big}}]")));
    assert!(!fails(
        "actions: {go: {when: big}}\nassume: [{always: n > 0}]"
    ));
    assert!(fails(
        "actions: {go: {when: big}}\nguarantee: [{always: n > 0}]"
    ));
    assert!(!fails(
        "actions: {go: {when: n > 0}}\nguarantee: [{always: big}]"
    ));
    assert!(!fails(
        "actions: {go: {energy: 6 / n}}\nguarantee: [{always: n > 0}]"
    ));
    assert!(!fails(
        "actions: {go: {when: (n == 0 or big) and (n > 0 -> big)}}"
    ));
}

#[test]
fn a_deadline_that_cannot_be_met_allows_no_input() {
    let (error, _) = error(
        "inputs: {link: bool}
state: {asleep: {type: bool, init: false}}
actions: {wait: , sleep: {set: {asleep: true}}}
assume:
  - always: asleep -> not link
  - {whenever: sleep, eventually: link, within: 2}",
    );
    assert_eq!(error.message, "a reachable state allows no input");
    assert_eq!(error.labels.len(), 2);
    assert!(error.notes[0].ends_with("step 3: state asleep=true; no input is possible"));
}

#[test]
fn energy_does_not_bound_what_is_reachable_and_a_long_trace_is_cut() {
    let (error, _) = error(
        "energy: {capacity: 1}
state: {n: {type: 0..=999, init: 0}}
actions: {rest: , go: {energy: -100, set: {n: n + 1}}}",
    );
    assert!(error.notes[0].ends_with("step 1000: state n=999; action go"));
    assert!(error.notes[0].lines().count() < 25);
}

//! Outcomes.

use joulesmith_source::Limit;

use crate::support::{errors, model, refuses, whole};

#[test]
fn an_assumption_restricts_the_outcomes_if_what_it_demands_reads_one() {
    for (goal, is_late) in [
        ("always: work -> ok", true),
        ("always: sun or late", true),
        ("always: prev(ok, true) -> sun", false),
        ("{whenever: ok, eventually: work, within: 0}", true),
        ("{whenever: work, eventually: ok, within: 2}", true),
        ("{whenever: not ok, eventually: sun, within: 2}", false),
        ("{whenever: not ok, then: sun, during: 2}", false),
        ("{whenever: work, then: sun or rest, until: ok}", true),
    ] {
        let declared = "inputs: {sun: bool}\noutcomes: {ok: bool}\ndefine: {late: not ok}";
        let system = model(&whole(&format!("{declared}\nassume:\n  - {goal}"))).lower();
        let counts = [
            system.restrictions().count(),
            system.outcome_restrictions().count(),
        ];
        assert_eq!(counts, if is_late { [0, 1] } else { [1, 0] }, "{goal}");
    }
}

#[test]
fn misuse_is_pointed_at() {
    refuses(&[
        (
            "outcomes: {ok: bool}\nactions: {go: {when: «ok»}}",
            "`prev(...)`",
        ),
        (
            "outcomes: {ok: 'bool[2]'}\ndefine: {d: 'ok[1]'}\nactions: {go: {when: «d»}}",
            "cannot read an outcome",
        ),
        (
            "outcomes: {ok: bool}\nassume: [{whenever: ok, then: «work», during: 1}]",
            "cannot name an action",
        ),
        (
            "outcomes: {ok: bool}\nevery_step: {set: {«ok»: true}}",
            "is an outcome",
        ),
        (
            "outcomes: {ok: bool}\ninputs: {a: bool}\ntypical: {a: if «ok» then 5% else 9%}",
            "an outcome",
        ),
        (
            "outcomes: {ok: bool}\ninputs: {a: bool}\ntypical: {ok: if «a» then 5% else 9%}",
            "an input",
        ),
        ("inputs: {ok: bool}\noutcomes: {«ok»: bool}", "rename"),
    ]);
    assert_eq!(
        errors(&whole("outcomes: {ok: 'bool[17]'}"))[0].limit,
        Some(Limit::Expansion)
    );
}

//! Outputs.

use crate::support::{refuses, spec};

#[test]
fn a_fallback_sets_every_output() {
    let fallback = |text: &str| {
        let text = format!("outputs: {{lamp: 'bool[2]', fan: [off, high]}}\n{text}");
        Vec::from_iter(spec(&text).preferences.fallback.unwrap().numbers())
    };
    assert_eq!(
        fallback("fallback: {outputs: {fan: high, lamp: false}}"),
        [0, 0, 0, 1]
    );
    let both = "actions: {rest: , go: {params: {far: 0..=9}}}
fallback: {action: go(7), outputs: {lamp: [true, false], fan: off}}";
    assert_eq!(fallback(both), [1, 7, 1, 0, 0]);
}

#[test]
fn misuse_is_pointed_at() {
    refuses(&[
        (
            "outputs: {fan: bool}\nassume: [always: «fan»]",
            "cannot read an output",
        ),
        (
            "outputs: {fan: bool}\ndefine: {d: fan}\nassume: [always: «d»]",
            "`prev(...)`",
        ),
        (
            "outputs: {fan: bool}\nevery_step: {set: {«fan»: true}}",
            "is an output",
        ),
        ("outputs: {fan: bool}\nconstants: {C: «fan»}", "an output"),
        ("outputs: {fan: bool}\ntypical: {«fan»: 5%}", "is an output"),
        (
            "outputs: {fan: bool}\ninputs: {a: bool}\ntypical: {a: if «fan» then 5% else 9%}",
            "an output",
        ),
        ("inputs: {fan: bool}\noutputs: {«fan»: bool}", "rename"),
        ("outputs: {fan: bool}\nfallback: «rest»", "the output `fan`"),
        (
            "outputs: {fan: bool}\nfallback: «{outputs: {fan: true}}»",
            "no `action`",
        ),
        (
            "outputs: {fan: bool}\nfallback: {action: rest, outputs: {«fun»: true}}",
            "`fan`",
        ),
        (
            "outputs: {fan: 0..=1}\nfallback: {action: rest, outputs: {fan: «2»}}",
            "outside its type",
        ),
    ]);
}

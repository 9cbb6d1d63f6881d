//! `prev`, `during` and `until`.

use joulesmith_ir::Type;
use joulesmith_source::Limit;

use crate::support::{errors, model, refuses, whole};

#[test]
fn equal_uses_of_prev_share_a_variable_that_just_holds_their_values() {
    let text =
        "inputs: {x: 1..=3}\ndefine:\n  a: prev(2 * x, 9)\n  b: prev(2*x, 9) + prev(2 * x, 4)";
    let types: Vec<_> = model(&whole(text))
        .memory
        .iter()
        .map(|it| (it.ty, it.init))
        .collect();
    assert_eq!(
        types,
        [
            (Type::Int { low: 2, high: 9 }, 9),
            (Type::Int { low: 2, high: 6 }, 4)
        ]
    );
    let many = "inputs: {x: 1..=3}\ndefine:\n  a: sum(i in 0..=4096, prev(x, i))";
    assert_eq!(errors(&whole(many))[0].limit, Some(Limit::Expansion));
}

#[test]
fn misuse_is_pointed_at() {
    refuses(&[
        ("define:\n  d: «prev(work)»", "prev(busy, false)"),
        ("define:\n  d: prev(work, «rest»)", "constant expression"),
        ("define:\n  d: prev(work, «0»)", "expected a boolean"),
        ("constants:\n  N: «prev(1, 1)»", "constant expression"),
        ("reward:\n  r: prev(«energy.level», 0)", "or the level"),
        (
            "actions:\n  heat:\n    params: {power: 1..=2}\n    energy: prev(«power», 0)",
            "heat.power",
        ),
        (
            "guarantee: [«{whenever: work, then: rest}»]",
            "either `during` or `until`",
        ),
        (
            "guarantee: [«{whenever: work, then: rest, during: 1, until: rest}»]",
            "either",
        ),
        (
            "guarantee: [{whenever: work, then: rest, during: «-1»}]",
            "negative",
        ),
        (
            "assume: [{whenever: work, then: «rest», during: 1}]",
            "cannot name an action",
        ),
        (
            "assume: [{whenever: work, then: true, until: «rest»}]",
            "cannot name an action",
        ),
    ]);
}

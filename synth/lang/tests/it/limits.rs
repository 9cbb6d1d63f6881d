//! Passing a limit is a refusal, and staying below it works on a test thread's small stack.

use joulesmith_source::Kind;

use crate::support::{errors, last_define, model, whole};

#[track_caller]
fn passes_limit(text: &str, words: &str) {
    let errors = errors(&whole(text));
    assert!(
        errors.iter().all(|error| error.kind == Kind::Limit),
        "{errors:?}"
    );
    assert!(errors[0].message.contains(words), "{errors:?}");
}

fn define(expression: &str) -> String {
    format!(
        "constants: {{L: [0]}}\nstate: {{x: {{type: 0..=9, init: 1}}}}\ndefine:\n  d: {expression}"
    )
}

#[track_caller]
fn value(text: &str) -> i64 {
    last_define(&model(&whole(text))).unwrap()
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|at| line(at) + "\n").collect()
}

#[test]
fn expressions_nest_to_a_limit() {
    for (before, core, after, expected) in [
        ("(", "x", ")", 1),
        ("abs(", "x", ")", 1),
        ("max(0, ", "x", ")", 1),
        ("L[", "0", "]", 0),
        ("not not ", "true", "", 1),
        ("if x == 0 then 0 else ", "x", "", 1),
        ("(", "x", " + 0)", 1),
        ("", "x", " / 1", 1),
        ("(", "x", " * 1 s / 1 s)", 1),
    ] {
        let nested = |times| {
            define(&format!(
                "{}{core}{}",
                before.repeat(times),
                after.repeat(times)
            ))
        };
        assert_eq!(
            value(&nested(if before.starts_with("not") { 125 } else { 250 })),
            expected
        );
        passes_limit(&nested(2_000), "nesting");
    }
}

#[test]
fn quantifiers_and_calls_nest_to_a_limit() {
    let sums = |times: usize| {
        let open: String = (0..times)
            .map(|at| format!("sum(i{at} in 0..=0, "))
            .collect();
        define(&format!("{open}x{}", ")".repeat(times)))
    };
    assert_eq!(value(&sums(250)), 1);
    passes_limit(&sums(2_000), "nesting");
    let calls = format!("{}x{}", "f(".repeat(250), ")".repeat(250));
    assert_eq!(value(&(define(&calls) + "\n  f(a): g(a)\n  g(a): a")), 1);
}

#[test]
fn long_chains_need_no_depth() {
    for (term, op, expected) in [
        ("x", " + ", 10_000),
        ("-1", " * ", 1),
        ("x > 1", " or ", 0),
        ("x > 0", " and ", 1),
        ("true", " -> ", 1),
    ] {
        assert_eq!(value(&define(&vec![term; 10_000].join(op))), expected);
    }
    passes_limit(&define(&"x + ".repeat(300_000)), "length");
}

#[test]
fn defines_expand_to_a_limit() {
    let chain = |count, body: fn(usize) -> String| {
        format!(
            "define:\n{}  d0: 1",
            lines(count, |at| format!(
                "  d{}: {}",
                count + 1 - at,
                body(count - at)
            ))
        )
    };
    assert_eq!(value(&chain(250, |at| format!("d{at} + 1"))), 251);
    passes_limit(&chain(5_000, |at| format!("d{at}")), "levels");
    assert_eq!(value(&chain(16, |at| format!("d{at} + d{at}"))), 1 << 16);
    passes_limit(&chain(100, |at| format!("d{at} + d{at}")), "terms");
}

#[test]
fn constants_chain_freely_and_lists_grow_to_a_limit() {
    let chain = lines(5_000, |at| format!("  C{at}: C{} + 1", at + 1));
    assert_eq!(
        value(&format!("constants:\n{chain}  C5001: 0\ndefine: {{d: C1}}")),
        5_000
    );
    let wide = format!("constants:\n  L0: [{}]\n", "0, ".repeat(1_000));
    passes_limit(
        &(wide + &lines(40, |at| format!("  L{at}: [L{0}, L{0}, L{0}]", at - 1))),
        "items",
    );
    passes_limit(
        &format!(
            "constants:\n  L0: [0]\n{}",
            lines(100, |at| format!("  L{at}: [L{}]", at - 1))
        ),
        "nesting",
    );
}

#[test]
fn yaml_nests_and_aliases_expand_to_a_limit() {
    let nested = |levels| {
        format!(
            "constants: {{L: {}7{}}}",
            "[".repeat(levels),
            "]".repeat(levels)
        )
    };
    assert_eq!(
        value(&format!(
            "{}\ndefine: {{d: 'L{}'}}",
            nested(60),
            "[0]".repeat(60)
        )),
        7
    );
    passes_limit(&nested(100_000), "nesting");
    passes_limit(&format!("assume:\n{}x", "- ".repeat(100_000)), "nesting");
    let anchors = |item: fn(usize) -> String| {
        format!(
            "constants:\n  L0: &a0 [0]\n{}",
            lines(100, |at| format!("  L{at}: &a{at} {}", item(at - 1)))
        )
    };
    passes_limit(&anchors(|at| format!("[*a{at}]")), "nesting");
    passes_limit(&anchors(|at| format!("[*a{at}, *a{at}]")), "aliases");
}

#[test]
fn goals_and_magnitudes_have_limits() {
    assert_eq!(
        model(&whole(&format!(
            "assume:\n{}",
            "- always: true\n".repeat(10_000)
        )))
        .goals
        .len(),
        10_000
    );
    passes_limit(
        &format!("assume:\n{}", "- always: true\n".repeat(10_001)),
        "goals",
    );
    passes_limit(&define("9223372036854775808"), "64 bits");
    passes_limit(
        "assume: [{whenever: true, eventually: true, within: 4294967296}]",
        "`within`",
    );
    let state = |priority, weight| {
        format!(
            "game: {{initial: a, states: {{a: {{owner: controller, priority: {priority}, edges: [{{to: a, weight: {weight}}}]}}}}}}"
        )
    };
    passes_limit(&state("4294967296", "0"), "priority");
    passes_limit(&state("0", "-9223372036854775809"), "64 bits");
}

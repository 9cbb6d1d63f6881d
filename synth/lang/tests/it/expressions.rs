//! Syntax, types and values of expressions.

use joulesmith_ir::EvalFault;

use crate::support::{dice, last_define, meaning, model, refuses, whole};

const NAMES: &str = "\
constants: {N: 4, L: [5, 6, 7], GRID: [[1, 2], [3]], OPEN: [true, false], BIG: 9223372036854775807}
inputs: {busy: bool, load: 0..=3}
state: {x: {type: -9..=9, init: 3}, gear: {type: [low, high], init: high}}
define:
  d: ";

fn value(expression: &str) -> Result<i64, EvalFault> {
    last_define(&model(&whole(&format!("{NAMES}'{expression}'"))))
}

#[track_caller]
fn refuses_expressions(cases: &[(&str, &str)]) {
    let specs: Vec<_> = cases
        .iter()
        .map(|(expression, _)| format!("{NAMES}{expression}"))
        .collect();
    refuses(
        &specs
            .iter()
            .zip(cases)
            .map(|(spec, case)| (&**spec, case.1))
            .collect::<Vec<_>>(),
    );
}

#[test]
fn operators_bind_and_group_as_stated() {
    for (bare, grouped) in [
        (
            "if busy then busy else busy -> busy",
            "if busy then busy else (busy -> busy)",
        ),
        (
            "if busy then 1 else if busy then 2 else 3 + 4",
            "if busy then 1 else (if busy then 2 else (3 + 4))",
        ),
        (
            "if if busy then busy else busy then if busy then 1 else 2 else 3",
            "if (if busy then busy else busy) then (if busy then 1 else 2) else 3",
        ),
        ("busy -> rest implies work", "busy -> (rest -> work)"),
        (
            "busy or rest -> work || busy",
            "(busy or rest) -> (work or busy)",
        ),
        ("busy or rest && work", "busy or (rest and work)"),
        ("not busy and ! rest", "(not busy) and (not rest)"),
        ("not not x == 1", "not (not (x == 1))"),
        ("x + 1 <= N - 1", "(x + 1) <= (N - 1)"),
        ("x - 1 - 2 + 3", "((x - 1) - 2) + 3"),
        ("x + x * 2 / 3 % 4", "x + (((x * 2) / 3) % 4)"),
        ("-x % 2", "(-x) % 2"),
        ("-L[0] * - -x", "(-(L[0])) * (-(-x))"),
        ("x-1", "x - 1"),
        ("busy->x>-1", "busy -> (x > (-1))"),
    ] {
        let of = |expression| meaning(&whole(&format!("{NAMES}'{expression}'")));
        assert_eq!(of(bare), of(grouped), "{bare}");
    }
}

#[test]
fn expressions_have_their_values() {
    for (expression, expected) in [
        ("-7 / 2", -4),
        ("7 / -2", -3),
        ("(0 - 1) % N", 3),
        ("-7 % -2", 1),
        ("010", 10),
        ("1_000 + 0x1e+0b11 + 0o17", 1048),
        ("-9223372036854775808", i64::MIN),
        ("min(x, 2) + max(x, 2, 7) + abs(-x)", 12),
        ("clamp(x, 4, 6) * 10 + clamp(x, 0, 2)", 42),
        ("GRID[0][1] + GRID[1][0] + L[x - 1]", 12),
        ("OPEN[0] and not OPEN[1]", 1),
        ("gear == high and low != gear and busy == false", 1),
        ("x < 4 and x <= 3 and x > 2 and x >= 3 and x != 4", 1),
        ("x < 3 or x > 3", 0),
        ("True and not FALSE", 1),
        ("false -> false -> false", 1),
    ] {
        assert_eq!(value(expression), Ok(expected), "{expression}");
    }
}

#[test]
fn a_fault_waits_until_it_is_evaluated() {
    for lazy in [
        "true or 1 / 0 == 0",
        "not (false and L[9] == 0)",
        "false -> BIG + 1 > 0",
        "if true then 1 else 1 % 0",
    ] {
        assert_eq!(value(lazy), Ok(1), "{lazy}");
    }
    assert_eq!(value("1 / 0"), Err(EvalFault::DivisionByZero));
    assert_eq!(value("GRID[1][1]"), Err(EvalFault::Index(1, 1)));
    assert_eq!(value("BIG + 1 - 1"), Err(EvalFault::Overflow));
    assert_eq!(value("clamp(0, 2, 1)"), Err(EvalFault::Clamp(2, 1)));
}

#[test]
fn a_long_sum_has_the_value_and_the_faults_of_adding_from_the_left() {
    let mut roll = dice(1);
    let (mut overflows, mut values) = (0, 0);
    for round in 0..60 {
        let terms = [("x", 3), ("L[1]", 6), ("-5", -5), ("BIG", i64::MAX)];
        let (mut text, mut sum) = ("1".to_owned(), Some(1_i64));
        for _ in 0..roll(120) {
            let (term, value) = if round % 2 == 0 && roll(20) == 0 {
                terms[3]
            } else {
                terms[roll(3)]
            };
            let (sign, value) = [("+", value), ("-", -value)][roll(2)];
            text += &format!(" {sign} {term}");
            sum = sum.and_then(|sum| sum.checked_add(value));
        }
        *(if sum.is_some() {
            &mut values
        } else {
            &mut overflows
        }) += 1;
        assert_eq!(value(&text), sum.ok_or(EvalFault::Overflow), "{text}");
    }
    assert!(overflows > 5 && values > 5);
}

#[test]
fn a_long_chain_stays_lazy_and_in_order() {
    for (op, goes_on, stops, result) in [
        ("or", "false", "true", 1),
        ("and", "true", "false", 0),
        ("->", "true", "false", 1),
    ] {
        for at in [0, 7, 20, 38] {
            let mut terms = vec![goes_on; at];
            terms.push(stops);
            terms.resize(40, "1 / 0 == 0");
            assert_eq!(value(&terms.join(&format!(" {op} "))), Ok(result));
            terms[at] = "L[3] == 0";
            assert_eq!(
                value(&terms.join(&format!(" {op} "))),
                Err(EvalFault::Index(3, 3))
            );
        }
    }
    assert_eq!(value(&format!("0{}", " * 1000".repeat(40))), Ok(0));
    assert_eq!(
        value(&format!("{}0", "1000 * ".repeat(40))),
        Err(EvalFault::Overflow)
    );
}

#[test]
fn bad_syntax_is_pointed_at() {
    refuses_expressions(&[
        ("0 < x «<» 3", "cannot be chained"),
        ("x == 1 «!=» busy", "cannot be chained"),
        ("x «=» 1", "`==`"),
        ("busy «&» busy", "`and`"),
        ("busy «=>» busy", "`->`"),
        ("busy «AND» busy", "lower case"),
        ("x +«»", "expected a value"),
        ("(x + 1«»", "expected `)`"),
        ("x + 1«)»", "parenthesis"),
        ("if busy then 1«»", "expected `else`"),
        ("1 + «if» busy then 1 else 2", "parentheses"),
        ("busy == «not» busy", "parentheses"),
        ("«0.5» % 2", "smaller unit"),
        ("«-.5» % 2", "smaller unit"),
        ("«x * 1.5e-3» % 2", "smaller unit"),
        ("0«,»5", "`0.5`"),
        ("5 «mj»", "the units are"),
        ("«5mj»", "a quantity"),
        ("x «until» 3", "reserved"),
        ("«next»(x)", "reserved"),
        ("«_x»", "starts with a letter"),
        ("GRID[0«,» 1]", "GRID[x][y]"),
        ("(L)«[»0]", "by its name"),
        ("«[1, 2]»", "found a list"),
    ]);
}

#[test]
fn types_are_checked() {
    refuses_expressions(&[
        ("«x» and busy", "expected a boolean, found an integer"),
        ("1 + «busy»", "expected an integer, found a boolean"),
        ("not «gear»", "found a variant of `gear`"),
        ("gear == «1»", "expected a variant of `gear`"),
        ("x == «busy»", "expected an integer"),
        ("«gear» < 1", "no order"),
        ("if «x» then 1 else 2", "expected a boolean"),
        ("if busy then 1 else «low»", "expected an integer"),
        ("L[«busy»]", "expected an integer"),
        ("«L»", "one index"),
        ("«GRID[0]»", "2 indices"),
        ("«L[0][0]»", "one index"),
        ("«N»[0]", "not a list"),
        ("«L»(0)", "brackets"),
        ("«min(1)»", "min(a, b)"),
        ("«clamp(1, 2)»", "clamp(x, low, high)"),
        ("«abs()»", "abs(x)"),
        ("«clmap»(1, 2, 3)", "did you mean `clamp`"),
        ("«laod» + 1", "did you mean `load`"),
        ("«Busy»", "did you mean `busy`"),
        ("gear == «medium»", "`low` and `high`"),
        ("busy == «yes»", "`true` or `false`"),
    ]);
}

#[test]
fn the_energy_level_cannot_be_read() {
    let words = "cannot read the energy level";
    refuses_expressions(&[
        ("«energy» > 5", words),
        ("«level» > 5", words),
        ("«battery» > 5", words),
        ("«energy.level» > 5", words),
    ]);
    let own = "state: {level: {type: 0..=9, init: 7}}\ndefine: {d: level}";
    assert_eq!(last_define(&model(&whole(own))), Ok(7));
}

#[test]
fn places_survive_quotes_and_folding() {
    refuses_expressions(&[
        ("\"x + «y»\"", "unknown name"),
        ("'x + «y»'", "unknown name"),
        ("x +\n    x +\n    «y»", "unknown name"),
        (">\n    x +\n    x + «why» + x", "unknown name"),
        ("|- # note\n    x +\n\n    «y»", "unknown name"),
        ("\"x +\\n \\t«n» + \\\n   x\"", "unknown name"),
        ("x + «été»", "unknown name"),
    ]);
}

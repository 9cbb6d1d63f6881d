//! Decimals, percentages and exponents, and divisions that drop a remainder.

use joulesmith_lang::{Form, Overrides};

use crate::support::{last_define, model, parse_with, refuses, render, spec, whole};

const DECLARED: &str = "
energy: {unit: 1e-1 J, capacity: 1e2 J}
inputs: {cold: bool, x: 0..=9, load: '(0..=1)[4]'}
constants:
  ETA: 0.75
  KEPT: 85%
  LOSS: 1 - KEPT
  GAIN: 120.125%
  STAGES: [90%, KEPT]
  MIXED: [1, 0.5, 25%, 2e-1]
  TINY: 2.5e-3 W
  DUTY: 1.0 / 30
  HALF: 7 / 2
define:
  share: if cold then 50% else STAGES[x]";

#[test]
fn a_number_is_exact_in_every_notation() {
    for (text, value) in [
        ("ETA * KEPT * 2 W / 1 mW", 1275),
        ("LOSS * 100", 15),
        ("GAIN * 1e5", 120_125),
        ("sum(i in 0..=len(MIXED) - 1, MIXED[i]) * 100", 195),
        ("STAGES[1] * 20 + len(STAGES)", 19),
        ("share * 20", 18),
        ("TINY * 1E+3s / 1e-1J", 25),
        ("DUTY * 60 mW / 1 mW", 2),
        ("(100% - 15% + 2.5% - ETA) * 1000", 125),
        ("((100%) - LOSS) * 100 + (5% + KEPT) * 10", 94),
        ("if ETA < KEPT then 0x1e3 else 0", 483),
        // These divide as integers, and scale no quantity.
        ("HALF * 2 + 7 / 2", 9),
        ("7 % -4 % 2 + 7 % +4", 4),
        ("(x + 7) / 2 * 2 + (8 / 2) * 1 W / 1 W", 10),
        ("((x + 7) / 2) * 1 W / 1 W", 3),
        ("((7 - 7 % 2) / 2) * 1 W / 1 W", 3),
        ("load[x + HALF] * 1 W / 1 W", 0),
        ("MIXED[HALF] * 5 W / 1 W", 1),
        ("(if x < HALF then 2 else 1) * 1 W / 1 W", 2),
        ("((x + 4) % HALF) * 1 W / 1 W", 1),
        ("(1 J + HALF) * 2 / 100 mJ", 26),
    ] {
        let text = whole(&format!(
            "{DECLARED}\n  d: if share > 0 then ({text}) % 1_000_000 else 0"
        ));
        assert_eq!(last_define(&model(&text)), Ok(value), "{text}");
    }
    assert_eq!(spec(&whole(DECLARED)).capacity.limit(), Some(1000));
}

#[test]
fn a_dropped_remainder_never_scales_a_quantity() {
    let cases = [
        "define: {d: («1 / 30») * 60 mW}",
        "constants: {A: «1 / 30», B: A * 60 mW}",
        "constants: {A: «N / 30», N: 45, B: 2 * A, C: -B + 1}\ndefine: {d: 1 h / C}",
        "constants: {A: «1 / 30»}\ndefine: {a: (1 - A) * 85%, d: a * 1 W}",
        "constants: {A: «1 / 30»}\ndefine:\n  d: max(A, 0.01) * 1 W",
        "constants: {L: [[1, «1 / 30»]], M: L}\ninputs: {x: 0..=1}\ndefine:\n  d: M[0][x] * 1 W",
        "constants: {L: [0.5, «1 / 30»]}\ndefine:\n  d: L[1] * 1 W",
        "constants: {L: [«1 / 30»]}\ndefine:\n  d: sum(a in L, a * 1 W)",
        "tables: {T: {legend: {a: «1 / 30»}, grid: a}}\ndefine:\n  d: T[0][0] * 1 W",
        "inputs: {a: bool}\ndefine: {b: if a then «1 / 30» else 1, d: b * 1 W}",
        "inputs: {x: 0..=9}\ndefine:\n  a: «1 / 30»\n  d: prev(x * a, 0) * 1 W",
        "define:\n  power(a): a * 1 W\n  d: power(«1 / 30»)",
        "constants: {A: «3 / 2»}\nperiod: A * 1 h",
    ];
    refuses(&cases.map(|case| (case, "drops a remainder")));
}

#[test]
fn a_fraction_is_refused_where_an_integer_is_needed() {
    refuses(&[
        (
            "constants: {N: 2.5}\ninputs: {x: 0..=«N»}",
            "not an integer",
        ),
        ("energy: {capacity: «2.5»}", "not an integer"),
        (
            "constants: {FULL: 100%}\nenergy: {initial: «FULL»}",
            "by its whole",
        ),
        ("constants: {LOSS: 15%, KEPT: «100% - LOSS»}", "`1 - LOSS`"),
        (
            "constants: {L: [0.5]}\nstate:\n  x:\n    type: (0..=1)[1]\n    init: «L»",
            "decimals",
        ),
    ]);
}

#[test]
fn a_level_with_no_unit_is_rounded_with_a_warning() {
    let read = spec(&whole("energy: {capacity: 85% * 101}"));
    assert_eq!(read.capacity.limit(), Some(85));
    assert_eq!(read.warnings[0].message, "`capacity` is rounded to 85");
}

#[test]
fn an_override_takes_the_same_numbers() {
    let text = whole("constants: {A: 1}\ndefine: {d: (A * 1 W / 1 mW) % 1_000_000}");
    let set = |value: &str| {
        let constants = vec![("A".into(), value.into())];
        parse_with(
            &text,
            &Overrides {
                constants,
                ..Overrides::default()
            },
        )
    };
    for value in ["0.75", "75%", "75 %", "7.5e-1", "3.0 / 4"] {
        let Form::Model(model) = set(value).unwrap().form else {
            unreachable!()
        };
        assert_eq!(last_define(&model), Ok(750), "{value}");
    }
    let shown = render(&text, &set("3 / 4").unwrap_err());
    assert!(
        shown.contains("3 / 4 is 0") && shown.contains("spec.yaml:1:13"),
        "{shown}"
    );
}

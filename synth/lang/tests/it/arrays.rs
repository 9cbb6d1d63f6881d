//! Arrays, quantifiers, `for`, defines with arguments and lists over enums.

use joulesmith_source::Limit;

use crate::support::{errors, last_define, model, refuses, whole};

const DECLARED: &str = "\
types:
  room: [hall, den]
  floor: 1..=3
constants:
  L: [5, 6, 7]
  ROWS: [[1, 2], [3]]
  AREA: {den: 20, hall: 8}
state:
  lit:
    type: bool[floor]
    init: [true, false, true]
  heat:
    type: (0..=9)[room][2]
    init: [[1, 2], 4]
  at: {type: room, init: den}
actions:
  rest:
  warm:
    params: {power: 1..=2}
";

fn with(rest: &str) -> String {
    format!("{DECLARED}{rest}")
}

#[track_caller]
fn refuses_with(cases: &[(&str, &str)]) {
    let texts: Vec<_> = cases.iter().map(|it| with(it.0)).collect();
    refuses(&Vec::from_iter(
        texts.iter().zip(cases).map(|(text, it)| (&**text, it.1)),
    ));
}

#[test]
fn each_form_has_its_value() {
    for (text, value) in [
        ("count(f in floor, lit[f])", 2),
        ("sum(r in room, AREA[r] * heat[r][1])", 96),
        ("heat[at][heat[hall][0]] + AREA[at]", 24),
        ("sum(i in 0..=1, sum(v in ROWS[i], v * len(ROWS[i])))", 9),
        ("sum(v in [2, 2, L[0]], v)", 9),
        ("forall(f in floor, f < 3 -> lit[f] != lit[f + 1])", 1),
        ("forall(i in 1..=0, false) and not exists(i in [], true)", 1),
        ("count(b in bool, b)", 1),
        ("len(lit) * 100 + len(heat) * 10 + len(L)", 323),
        (
            "6 in L and 3 in floor and at in [den] and not 1 + 3 in 1..=heat[hall][1]",
            1,
        ),
        ("near(heat[den][0], 5) and not near(1, 3)", 1),
        ("either(true, 1, 1 / 0)", 1),
    ] {
        let defines =
            "define:\n  near(a, b): abs(a - b) <= 1\n  either(c, a, b): if c then a else b";
        let model = model(&with(&format!("{defines}\n  d: {text}")));
        assert_eq!(last_define(&model), Ok(value), "{text}");
    }
}

#[test]
fn elements_and_goals_have_the_users_names() {
    let goals = "guarantee:
  - {for: f in 2..=3, name: 'floor {f}', always: 'lit[f]'}
  - {for: [r in room, i in 1..=1], name: cosy, always: 'heat[r][i] > i'}";
    let signature = model(&with(goals)).signature;
    let names: Vec<_> = signature.variables.iter().map(|it| &*it.name).collect();
    assert_eq!(
        names[..5],
        [
            "lit[1]",
            "lit[2]",
            "lit[3]",
            "heat[hall][0]",
            "heat[hall][1]"
        ]
    );
    let goals: Vec<_> = signature
        .goals
        .iter()
        .map(|it| (&*it.name, &*it.text))
        .collect();
    assert_eq!(goals[1], ("floor 3", "always: lit[3]"));
    assert_eq!(
        goals[3],
        ("cosy (r = den, i = 1)", "always: heat[den][1] > 1")
    );
}

#[test]
fn constants_and_types_may_name_each_other() {
    let text = "constants:\n  ALL: sum(i in slot, L[i])\n  L: [1, 2, 4]\n  LAST: len(L) - 1
types: {slot: index, index: 0..=LAST}\nstate:\n  x:\n    type: (0..=ALL)[slot]\n    init: L\ndefine: {d: 'ALL + x[2]'}";
    assert_eq!(last_define(&model(&whole(text))), Ok(11));
    refuses(&[(
        "types: {t: 0..=N}\nconstants:\n  «N»: count(i in t, true)",
        "itself",
    )]);
}

#[test]
fn the_names_of_functions_are_free() {
    let text = "constants: {count: 2, sum: [3], len: 4, s: 5, during: 6}\ndefine:\n  min: min(count + sum[0] + len + s + during, 99)";
    assert_eq!(last_define(&model(&whole(text))), Ok(20));
}

#[test]
fn misuse_is_pointed_at() {
    refuses_with(&[
        ("define:\n  d: «lit»", "takes one index"),
        ("define:\n  d: «heat[den]»", "takes 2 indices"),
        ("define:\n  d: lit[«0»]", "from 1 to 3"),
        ("define:\n  d: AREA[«0»]", "a variant of `room`"),
        ("define:\n  d: forall(«at» in room, true)", "names both"),
        (
            "define:\n  d: forall(i in «rooms», true)",
            "did you mean `room`",
        ),
        (
            "define:\n  d: forall(i in 0..=«heat»[den][0], true)",
            "constant expression",
        ),
        ("define:\n  d: forall(i in «ROWS», true)", "holds lists"),
        ("define:\n  d: forall(i in 0«..»3, true)", "`0..=2`"),
        ("define:\n  d: forall(«lit»)", "forall(i in"),
        ("define:\n  d: count(i in floor«)»", "forall(i in"),
        ("define:\n  d: «sum(L)»", "sum(i in"),
        ("define:\n  d: 1 in L «==» true", "chained"),
        ("define:\n  d: len(«3»)", "len(LIST)"),
        ("define:\n  d: «warm(1, 2)»", "warm(power)"),
        ("define:\n  d: warm(«3»)", "from 1 to 2"),
        ("define:\n  d: warm.«level»", "`power`"),
        ("define:\n  d: «at».x", "not an action"),
        ("define:\n  f(a): a\n  d: «f(1, 2)»", "f(a)"),
        ("define:\n  f(a): «a» + 1\n  d: f(true)", "in this use"),
        ("define:\n  «f(a)»: f(a)\n  d: f(1)", "itself"),
        ("define:\n  f(a, «a»): a", "repeated"),
        ("define:\n  «len(a)»: a", "a function already"),
        (
            "define:\n  f(n): sum(i in 0..=«n», i)\n  d: f(heat[den][0])",
            "no constant",
        ),
        ("every_step:\n  set:\n    «lit»: false", "lit[i in INDEX]"),
        ("every_step:\n  set:\n    «at»[0]: den", "not an array"),
        (
            "every_step:\n  set:\n    lit[r in «room»]: true",
            "expected an integer",
        ),
        (
            "every_step:\n  set:\n    lit[f in floor]: true\n    «lit[2]»: false",
            "same element",
        ),
        ("guarantee:\n  - {for: «floor», always: true}", "for: i in"),
        (
            "guarantee:\n  - {for: f in floor, always: «f»}",
            "expected a boolean",
        ),
        (
            "assume:\n  - always: «warm.power» == 1",
            "cannot name an action",
        ),
        ("inputs:\n  a: bool[«0»]", "0 elements"),
        ("inputs:\n  a: bool[«bool»]", "cannot be the index"),
        ("inputs:\n  a: 0..=3«[»2]", "(0..=3)[4]"),
        (
            "inputs:\n  a: bool[2]\ntypical:\n  a: 5%\n  «a[1]»: 9%",
            "twice",
        ),
    ]);
    refuses(&[
        (
            "state:\n  x:\n    type: bool[3]\n    init: «[true]»",
            "needs 3",
        ),
        (
            "state:\n  x:\n    type: (0..=1)[2]\n    init: [0, «2»]",
            "outside its type",
        ),
        (
            "actions:\n  go:\n    params:\n      p: «bool[2]»",
            "cannot be an array",
        ),
        ("types: {t: [a, b]}\nconstants: {M: «{a: 1}»}", "lacks `b`"),
        (
            "types: {t: [a, b]}\nconstants: {M: {a: 1, b: 2, «c»: 3}}",
            "not a variant of `t`",
        ),
        (
            "types: {t: [a, b, c], u: [b, a, c]}\nconstants: {M: «{c: 1, a: 2, b: 3}»}",
            "several enums",
        ),
        (
            "types: {t: 0..=1}\nconstants: {t: 5}\ninputs:\n  a: bool[«t»]",
            "ambiguous",
        ),
    ]);
}

#[test]
fn what_would_grow_past_a_limit_is_refused() {
    let doubling: String = (1..60)
        .map(|n| format!("  f{n}(a): f{0}(a) + f{0}(a)\n", n - 1))
        .collect();
    let chain: String = (1..2000)
        .map(|n| format!("  f{n}(a): f{}(a)\n", n - 1))
        .collect();
    for (text, limit) in [
        ("inputs:\n  a: bool[4097]", Limit::Expansion),
        (
            "inputs:\n  a: bool[9223372036854775807][9223372036854775807]",
            Limit::Expansion,
        ),
        (
            "inputs:\n  a: bool[1][1][1][1][1][1][1][1][1]",
            Limit::Nesting,
        ),
        (
            "define:\n  d: forall(i in 0..=9223372036854775807, true)",
            Limit::Expansion,
        ),
        (
            "define:\n  d: sum(i in 0..=999, sum(j in 0..=999, sum(k in 0..=999, 1)))",
            Limit::Expansion,
        ),
        (
            "inputs:\n  a: (0..=999)[1000]\ndefine:\n  d: a[a[a[a[0]]]]",
            Limit::Expansion,
        ),
        (
            "guarantee:\n  - {for: i in 0..=10000, always: true}",
            Limit::Goals,
        ),
        (
            &format!("define:\n  f0(a): a\n{doubling}  d: f59(1)"),
            Limit::Expansion,
        ),
        (
            &format!("define:\n  f0(a): a\n{chain}  d: f1999(1)"),
            Limit::Nesting,
        ),
    ] {
        let limits: Vec<_> = errors(&whole(text)).iter().map(|it| it.limit).collect();
        assert_eq!(limits, [Some(limit)], "{text}");
    }
}

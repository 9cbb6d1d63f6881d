//! Quantities, durations and their rounding.

use joulesmith_games::Capacity;
use joulesmith_lang::{show_amount, write_amount};
use joulesmith_source::Limit;

use crate::support::{errors, last_define, model, refuses, render, spec, whole};

#[test]
fn units_cancel_exactly() {
    for (text, value) in [
        ("1 d / 1 min", 1440),
        ("2 mAh * 3.7 V / 1 mJ", 26_640),
        ("1 kWh / 1 MJ * 10", 36),
        ("(1 µA + 1 μA + 1uA + 1_000 nA + .5 mA) / 1 uA", 504),
        ("85 / 100 * 1 J / 1 mJ", 850),
        ("0.85 * -2 W * 10 ms / -1 mJ", 17),
        ("max(P[1], P[2], -1 W) / 1 mW + abs(-1 s) / 1 s", 1501),
        ("sum(i in 0..=2, P[i]) / 0.5 mW", 3005),
        ("clamp(1 h, 0, 90 s) / 1 s", 90),
        (
            "twice(if 1 Wh == 3600 J and 1 h > 59 min then 1 V else 0) / 1 V",
            2,
        ),
        ("(1 J + 3) / 100 mJ", 13),
        ("7 % 4 * 1 W / 1 W", 3),
    ] {
        let declared = "energy: {unit: 100 mJ}\nconstants: {P: [0, 2.5 mW, 1.5 W]}\ndefine:\n  twice(a): 2 * a";
        assert_eq!(
            last_define(&model(&whole(&format!(
                "{declared}\n  d: ({text}) % 1_000_000"
            )))),
            Ok(value),
            "{text}"
        );
    }
}

#[test]
fn every_rounding_is_against_the_controller() {
    let goals = "
  - {whenever: a, eventually: a, within: 25 min}
  - {whenever: a, then: a, during: 25 min}
  - {whenever: a, then: a, during: 10 min}";
    let text = whole(&format!(
        "period: 10 min\ninputs: {{a: bool}}\npatience: 59 min
energy: {{unit: J, capacity: 9.9 J, initial: 5.9 J, minimum: 0.1 J, reserve: 1.1 J}}\nassume:{goals}\nguarantee:{goals}"
    ));
    let read = spec(&text);
    assert_eq!(
        (read.capacity, read.initial),
        (Capacity::Bounded(9), Some(5))
    );
    assert_eq!(
        (read.preferences.reserve, read.preferences.patience),
        (2, 5)
    );
    assert_eq!(model(&text).signature.minimum, 1);
    let goals = model(&text).signature.goals;
    let ends: Vec<_> = goals
        .iter()
        .map(|it| it.text.rsplit_once(": ").unwrap().1)
        .collect();
    let [short, long, exact] = ["25 min (2 steps)", "25 min (3 steps)", "10 min (1 step)"];
    assert_eq!(ends, [long, short, exact, short, long, exact]);
}

#[test]
fn a_coarse_unit_gets_a_warning_with_a_finer_one() {
    let warnings = |unit: &str, cost: &str| {
        let text = format!(
            "energy: {{unit: {unit}}}\ninputs: {{sun: 0..=99}}\nevery_step: {{energy: sun * 7 mJ}}\nactions:\n  nap:\n    energy: {cost}"
        );
        render(&text, &spec(&text).warnings)
    };
    let shown = warnings("100 mJ", "-237.6 mJ");
    for words in [
        "`nap` by 26%",
        "costs 237.6 mJ counts as 300 mJ",
        "`unit: 10 mJ`",
    ] {
        assert!(shown.contains(words), "{shown}");
    }
    assert_eq!(warnings("10 mJ", "-237.6 mJ"), "");
    assert!(warnings("J", "if sun > 0 then -100 J else -2 mJ").contains("`unit: 0.001 J`"));
}

#[test]
fn an_amount_takes_in_the_factor_of_its_unit() {
    for (amount, unit, shown) in [
        ("64", "100 mJ", "6.4 J"),
        ("9", "100 mJ", "900 mJ"),
        ("100000", "mJ", "100 J"),
        ("-1234567", "µJ", "-1.234567 J"),
        ("5000", "J", "5000 J"),
        ("12.0", "mJ", "12.0 mJ"),
        ("5000", "uAh", "5000 uAh"),
        ("-3", "0.01 mAh * 3.7 V", "-0.03 mAh"),
        ("2400000", "3.7 V * uAh", "2400 mAh"),
        ("2", "1 mW * 1 h", "7.2 J"),
        ("1.5", "0.5 J", "0.75 J"),
        ("1/3", "100 mJ", "about 33.333 mJ"),
        ("37301/216", "1 J", "about 172.69 J"),
        ("-3/2", "J", "-1.5 J"),
        ("3", "1e-1 J", "0.3 J"),
        ("9", "J", "9 J"),
        ("9", "10 beans", "9 10 beans"),
    ] {
        assert_eq!(show_amount(amount, Some(unit)), shown);
    }
    assert_eq!(
        write_amount(944, Some("0.001 mAh * 3.7 V")),
        "0.944 mAh * 3.7 V"
    );
}

#[test]
fn misuse_is_pointed_at() {
    refuses(&[
        ("every_step: {energy: «5 mJ»}", "`energy.unit`"),
        ("energy: {unit: mAh, capacity: «5 J»}", "`energy.unit`"),
        ("energy: {unit: J, capacity: «5 mAh»}", "by the voltage"),
        ("energy: {unit: J, capacity: «-5 J»}", "negative"),
        (
            "energy: {unit: J, capacity: 1.9 J, minimum: «1.1 J»}",
            "the minimum 2 is above the capacity 1",
        ),
        (
            "energy: {initial: 3, minimum: «4»}",
            "above the initial level",
        ),
        (
            "energy: {unit: J}\nevery_step: {energy: «5 mW»}",
            "by the time",
        ),
        (
            "define: {d: 1 s + «1 V»}",
            "expected a duration, found a voltage",
        ),
        ("define: {d: 1 s + «1»}", "give it a unit"),
        ("define: {d: 1 s + «1 s * 1 s»}", "s^2"),
        (
            "inputs: {x: 1..=2}\ndefine: {d: 1 J / «x»}",
            "by a constant",
        ),
        ("inputs: {x: 1..=2}\ndefine: {d: x «mW»}", "* 1 mW"),
        ("define: {d: 1 J / «0»}", "by zero"),
        ("define: {d: «1 J» % 2}", "plain number"),
        ("reward: {r: «3 * 0.5»}", "not an integer"),
        ("constants: {L: [1 s, «true»]}", "expected a duration"),
        (
            "state: {x: {type: 0..=9, init: «1 h / 7 min»}}",
            "not an integer",
        ),
        ("reward: {r: «1 J»}", "plain number"),
        ("period: «5»", "expected a duration"),
        ("period: «0 s»\npatience: 1 h", "above zero"),
        (
            "guarantee: [{whenever: true, eventually: work, within: «1 h»}]",
            "no `period`",
        ),
    ]);
    for text in [
        "define: {d: 1 GJ + 0.001 pJ}",
        "define: {d: 1 pJ * 1 pJ * 1 pJ * 1 pJ}",
        "define: {d: 1000000000000000000000000000000000000000000 J}",
        "energy: {unit: pJ, capacity: 1 GJ}",
    ] {
        assert_eq!(errors(&whole(text))[0].limit, Some(Limit::Number), "{text}");
    }
}

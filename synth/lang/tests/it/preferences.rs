//! `reward`, `typical`, `patience`, `energy.reserve` and `fallback`.

use joulesmith_games::Capacity;
use joulesmith_ir::{ActionId, Chances, Choice, InputId, Preferences, Scope};
use joulesmith_lang::Overrides;

use crate::support::{graph, meaning, model, parse_with, refuses, render, spec, whole};

const DEVICE: &str = "
inputs: {bright: bool, visitor: [nobody, deer, lynx], range: -1..=2}
state: {day: {type: 0..=2, init: 0}}
actions:
  rest:
  heat: {params: {power: 1..=2, fan: [slow, fast]}}
";
const GAME: &str =
    "game: {initial: a, states: {a: {owner: controller, priority: 0, edges: [to: a]}}}";

fn preferences(keys: &str) -> Preferences {
    spec(&format!("{keys}{DEVICE}")).preferences
}

/// The chance in percent of each value of an input, on a `day`.
fn percents(keys: &str, input: u32, day: i64) -> Vec<f64> {
    let system = model(&format!("{keys}{DEVICE}")).lower();
    let chances = Chances::new(&preferences(keys).typical, &system, &[day]).unwrap();
    let values = (system.signature).range(system.signature.inputs[input as usize].ty);
    let percent = |value| (chances.spread(InputId(input)).of((value, value)) * 1e6).round() / 1e4;
    values.map(percent).collect()
}

#[track_caller]
fn device_refuses(cases: &[(&str, &str)]) {
    let texts: Vec<_> = cases.iter().map(|it| format!("{}{DEVICE}", it.0)).collect();
    let cases: Vec<_> = texts
        .iter()
        .zip(cases)
        .map(|(text, it)| (&**text, it.1))
        .collect();
    refuses(&cases);
}

#[test]
fn absent_and_empty_keys_give_the_defaults() {
    assert_eq!(preferences(""), Preferences::default());
    assert_eq!(preferences("reward:\ntypical: {}"), Preferences::default());
    assert_eq!(preferences("").patience, 255);
}

#[test]
fn patience_and_reserve_are_constant_expressions() {
    let read = preferences("constants: {N: 4}\npatience: 2 * N\nenergy: {capacity: N, reserve: N}");
    assert_eq!((read.patience, read.reserve), (8, 4));
    assert_eq!(preferences("patience: 0").patience, 0);
    assert_eq!(preferences("patience: 4294967295").patience, u32::MAX);
    device_refuses(&[
        ("patience: «-1»", "cannot be negative"),
        ("patience: «4294967296»", "cannot be above 4294967295"),
        ("patience: «day»", "a constant expression cannot read"),
        ("energy: {reserve: «-1»}", "cannot be negative"),
        ("energy: {reserve: «20%»}", "not an integer"),
        (
            "energy: {capacity: 5, reserve: «6»}",
            "the reserve 6 is above the capacity 5",
        ),
    ]);
    let overrides = Overrides {
        capacity: Some(Capacity::Bounded(3)),
        ..Overrides::default()
    };
    let text = whole("energy: {capacity: 9, reserve: 4}");
    let shown = render(&text, &parse_with(&text, &overrides).unwrap_err());
    assert!(
        shown.contains("the capacity comes from an override"),
        "{shown}"
    );
}

#[test]
fn graph_form_takes_only_patience() {
    let text = format!("patience: 7\n{GAME}");
    assert_eq!(spec(&text).preferences.patience, 7);
    assert_eq!(graph(&text), graph(GAME));
    for key in [
        "«reward»: {a: 1}",
        "«typical»: {a: 1%}",
        "«fallback»: a",
        "energy: {«reserve»: 1}",
    ] {
        refuses(&[(&format!("{key}\n{GAME}"), "is for specs in model form")]);
    }
}

#[test]
fn a_reward_reads_the_step_and_the_level() {
    let keys = "reward:\n  low battery: if energy.level < 10 then -10 else 0\n  heat: if heat and bright then day + energy.level % 4 else 0";
    let (rewards, model) = (preferences(keys).rewards, model(&format!("{keys}{DEVICE}")));
    let choice = Choice {
        outputs: Vec::new(),
        action: ActionId(1),
        args: vec![1, 0],
    };
    let scope = Scope {
        definitions: &model.definitions,
        variables: &[2],
        inputs: &[1, 0, 0],
        choice: Some(&choice),
        level: 9,
    };
    let terms: Vec<_> = rewards
        .iter()
        .map(|it| (&*it.name, scope.eval(&it.expr).unwrap()))
        .collect();
    assert_eq!(terms, [("low battery", -10), ("heat", 3)]);
}

#[test]
fn bad_rewards_are_refused() {
    let level = "cannot read the energy level";
    device_refuses(&[
        ("reward: «5»", "a map for `reward`"),
        ("reward: {a: «rest»}", "if ... then 1 else 0"),
        ("reward: {a: «0.5»}", "not an integer"),
        ("reward: {a: «5%»}", "not an integer"),
        ("reward: {«\"\"»: 1}", "has no name"),
        (
            "reward: {a: if heat then «power» else 0}",
            "visible only inside its action",
        ),
        ("reward: {a: «level»}", "is `energy.level`"),
        ("reward: {a: «energy».capacity}", "under `constants`"),
        (
            "define: {low: «energy.level» < 3}\nreward: {a: if low then 1 else 0}",
            level,
        ),
        ("guarantee: [always: «energy.level» > 0]", level),
        ("every_step: {energy: «energy.level»}", level),
        (
            "typical: {bright: if «energy.level» > 0 then 1% else 2%}",
            level,
        ),
    ]);
}

#[test]
fn unlisted_values_share_the_rest() {
    assert_eq!(percents("typical: {bright: 40%}", 0, 0), [60.0, 40.0]);
    assert_eq!(percents("typical: {bright: 12.5 %}", 0, 0), [87.5, 12.5]);
    assert_eq!(
        percents("typical: {bright: {false: 0.07%}}", 0, 0),
        [0.07, 99.93]
    );
    assert_eq!(percents("typical: {bright: 100%}", 2, 0), [25.0; 4]);
    let visitor = "typical: {visitor: {lynx: 6%, deer: 35%}}";
    assert_eq!(percents(visitor, 1, 0), [59.0, 35.0, 6.0]);
    let range = "constants: {FAR: 3}\ntypical: {range: {FAR - 1: 50%, -1: 0%}}";
    assert_eq!(percents(range, 2, 0), [0.0, 25.0, 25.0, 50.0]);
    let thirds = "typical: {visitor: {nobody: 33.33%, deer: 33.33%, lynx: 33.33%}}";
    assert_eq!(percents(thirds, 1, 0), [33.33; 3]);
}

#[test]
fn a_chance_may_follow_the_variables() {
    for keys in [
        "typical: {bright: if day == 0 then 10% else if day % 2 == 1 then (20%) else 30%}",
        "constants: {SUN: [LOW, 20%, 30%], LOW: 10%}\ntypical:\n  bright: SUN[day]",
        "constants: {SUN: [[1%], ROW], ROW: [10%, 20%, 30%]}\ntypical:\n  bright: SUN[1][day]",
        "define: {sun: if day > 0 then later else 10%, later: if last then 30% else 20%, last: day == 2}\ntypical: {bright: sun}",
    ] {
        assert_eq!(
            [0, 1, 2].map(|day| percents(keys, 0, day)[1]),
            [10.0, 20.0, 30.0],
            "{keys}"
        );
    }
}

#[test]
fn a_percentage_can_be_overridden() {
    let overrides = Overrides {
        constants: vec![("SUN".into(), "5%".into())],
        ..Overrides::default()
    };
    let text = format!("constants: {{SUN: 40%}}\ntypical: {{bright: SUN}}{DEVICE}");
    let typical = parse_with(&text, &overrides).unwrap().preferences.typical;
    let chances = Chances::new(&typical, &model(&text).lower(), &[0]).unwrap();
    assert_eq!(chances.spread(InputId(0)).listed, [(1, 0.05)]);
}

#[test]
fn bad_chances_are_refused() {
    device_refuses(&[
        ("typical: «40%»", "a map for `typical`"),
        ("typical: {bright: «0.4»}", "`40%`"),
        ("typical: {bright: «12.5»}", "`12.5%`"),
        ("typical: {bright: «40»}", "`40%`"),
        (
            "typical: {bright: «true»}",
            "expected a percentage, found a boolean",
        ),
        ("typical: {«bright»: }", "expected a percentage"),
        ("typical: {bright: «0.125%»}", "at most two decimals"),
        ("typical: {bright: «100.01%»}", "between 0% and 100%"),
        ("typical: {bright: «9999999999%»}", "between 0% and 100%"),
        ("typical: {bright: «-1%»}", "between 0% and 100%"),
        ("typical: {bright: «0x1%»}", "not an integer"),
        ("typical: {bright: if day > 0 then 5% else «5»}", "`5%`"),
        ("typical: {bright: «day * 10%»}", "no operators"),
        ("typical: {bright: «100% - day»}", "pick a percentage with"),
        (
            "typical: {bright: if «range» > 0 then 1% else 2%}",
            "cannot read an input",
        ),
        (
            "define: {p: if rest then 1% else 2%}\ntypical: {bright: «p»}",
            "cannot read an action",
        ),
        (
            "define: {far: range > 0}\ntypical: {bright: if «far» then 1% else 2%}",
            "cannot read an input",
        ),
        ("typical: {«brihgt»: 1%}", "did you mean `bright`?"),
        ("typical: {«day»: 1%}", "is a state variable, not an input"),
        ("typical: {visitor: «40%»}", "visitor: {nobody: 40%}"),
        (
            "typical: {visitor: {«wolf»: 1%}}",
            "the variants of `visitor` are",
        ),
        ("typical: {visitor: {«deer:1%»}}", "has no chance"),
        ("typical: {bright: {«1»: 1%}}", "expected a boolean"),
        ("typical: {range: {«3»: 1%}}", "from -1 to 2"),
        ("typical: {range: {2: 1%, «1 + 1»: 1%}}", "listed twice"),
        (
            "typical: {«range»: {0: 60%, 1: 40.01%}}",
            "add up to 100.01%",
        ),
        (
            "typical: {«range»: {0: 60%, 1: 50%, 2: if day > 0 then 1% else 0%}}",
            "add up to 110%",
        ),
        (
            "typical: {«bright»: {true: 40%, false: 50%}}",
            "add up to 90%",
        ),
        (
            "constants: {P: [1%, 1]}\ntypical:\n  bright: «P[0]»",
            "expected a percentage",
        ),
        (
            "constants: {P: [1%, 120%]}\ntypical:\n  bright: «P[day]»",
            "between 0% and 100%",
        ),
        (
            "constants: {P: 1%}\nevery_step: {energy: «P»}",
            "not an integer",
        ),
        (
            "define: {«p»: if day > 0 then 1% else p}",
            "in terms of itself",
        ),
    ]);
}

#[test]
fn a_mistake_in_an_input_is_not_blamed_on_an_outcome() {
    let spec = "inputs: {a: «Bool»}\noutcomes: {b: bool}\ntypical: {b: if work then 1% else 2%}\nassume: [always: work -> b]";
    crate::support::refuses(&[(spec, "`bool`")]);
}

#[test]
fn a_percent_sign_before_an_operand_is_a_remainder() {
    let value =
        |text: &str| preferences(&format!("constants: {{N: 4}}\npatience: {text}")).patience;
    assert_eq!(
        ["7% 4", "7%N", "7% -4", "7% +4", "7%(N)", "7 % abs(N)"].map(value),
        [3; 6]
    );
}

#[test]
fn a_fallback_takes_params_by_place_or_by_name() {
    let fallback =
        |text: &str| preferences(&format!("constants: {{TOP: 2}}\nfallback: {text}")).fallback;
    assert_eq!(fallback("rest"), Some(Choice::default()));
    for text in [
        "heat(2, fast)",
        "heat(fan=fast, power=TOP)",
        "heat(1 + 1, fan = fast)",
    ] {
        assert_eq!(
            fallback(text),
            Some(Choice {
                outputs: Vec::new(),
                action: ActionId(1),
                args: vec![2, 1]
            })
        );
    }
    device_refuses(&[
        ("fallback: «rset»", "did you mean `rest`?"),
        ("fallback: «bright»", "is an input, not an action"),
        ("fallback: «[rest]»", "expected an action"),
        ("«fallback»:", "expected an action"),
        (
            "fallback: «if bright then rest else heat»",
            "name one action",
        ),
        ("fallback: «heat»", "heat(power=..., fan=...)"),
        ("fallback: «heat(1)»", "needs a value for `fan`"),
        ("fallback: rest(«1»)", "no param for this value"),
        ("fallback: heat(«watts»=1)", "has no param `watts`"),
        ("fallback: heat(1, «power»=1)", "is repeated"),
        ("fallback: heat(«3», slow)", "from 1 to 2"),
        (
            "fallback: heat(«day», slow)",
            "a constant expression cannot read",
        ),
    ]);
}

#[test]
fn the_keys_stay_free_as_names() {
    let read = spec(
        "inputs: {typical: bool}\nstate: {reward: {type: 0..=1, init: 0}}\nactions: {fallback: , patience: }
reward: {reward: reward}\ntypical: {typical: 5%}\nfallback: patience",
    );
    assert_eq!(read.preferences.fallback.unwrap().action, ActionId(1));
}

#[test]
fn what_a_reward_or_a_chance_reads_is_used() {
    let text = whole(
        "constants: {P: 5%, PRIZE: 3}\ninputs: {a: bool}\nstate: {x: {type: bool, init: false}}
define: {p: if x then P else 1%}\nreward: {r: if a then PRIZE else 0}\ntypical: {a: p}",
    );
    assert_eq!(spec(&text).warnings, []);
}

/// Each percentage here names definitions in another order than the file has them.
#[test]
fn preferences_leave_the_model_as_it_is() {
    let text = |constants: &str, defines: &str, keys: &str| {
        format!(
            "constants:\n{constants}  A: [1]\n  B: [2]\ndefine:\n{defines}  a: A[0] > day\n  b: B[0] > day\n{keys}{DEVICE}"
        )
    };
    let with = text(
        "  P:\n    - if B[0] > A[0] then 1% else 2%\n",
        "  p: if b and a then P[0] else 3%\n",
        "typical: {bright: p}\nreward: {r: if b then 1 else 0}\npatience: 1\nfallback: rest\nenergy: {reserve: 1}",
    );
    assert_eq!(meaning(&with), meaning(&text("", "", "")));
}

//! Names, types, constants, variables and actions.

use joulesmith_games::Capacity;
use joulesmith_ir::{EnumId, Items, Type};

use crate::support::{last_define, model, refuses, spec, whole};

#[test]
fn only_actions_are_required() {
    let parsed = spec("actions:\n  sleep:");
    assert_eq!(
        (parsed.capacity, parsed.initial),
        (Capacity::Unbounded, None)
    );
    assert_eq!(model("actions:\n  sleep:").signature.name, "spec");
    let empty = "name:\nconstants:\ntypes:\nenergy:\ninputs:\nstate:\ndefine:\nevery_step:\nassume:\nguarantee: []";
    assert_eq!(model(&whole(empty)).signature, model(&whole("")).signature);
    refuses(&[
        ("«actions»:", "no actions"),
        ("actions: «{}»", "no actions"),
    ]);
}

#[test]
fn energy_takes_constant_expressions() {
    let text = whole("constants: {N: 6}\nenergy: {capacity: N * 10, initial: N * 10, unit: mJ}");
    assert_eq!(
        (spec(&text).capacity, spec(&text).initial),
        (Capacity::Bounded(60), Some(60))
    );
    assert_eq!(model(&text).signature.unit.as_deref(), Some("mJ"));
    assert_eq!(
        spec(&whole("energy: {capacity: unbounded, initial: 9}")).capacity,
        Capacity::Unbounded
    );
    refuses(&[
        ("energy: {capacity: 5, initial: «6»}", "above the capacity"),
        ("energy: {capacity: «-1»}", "negative"),
        ("energy: {initial: «true»}", "expected an integer"),
        ("energy: {«capacity»: }", "found nothing"),
        ("energy: «60»", "capacity: 60"),
        (
            "inputs: {n: 0..=3}\nenergy: {capacity: «n»}",
            "cannot read `n`",
        ),
        ("energy: {capacity: «unbound»}", "`unbounded`"),
    ]);
}

#[test]
fn constants_and_defines_come_in_any_order() {
    let text = "
constants:
  A: B[1][0] + C
  B:
    - ROW
    - [C * 2]
  ROW: [1, 2, 3]
  SAME: B[0]
  C: if ON then 5 else 0
  ON: true
define: {d: e + A, e: f * 2, f: 'SAME[2]'}";
    let model = model(&whole(text));
    assert_eq!(last_define(&model), Ok(21));
    let table = model
        .definitions
        .tables
        .iter()
        .find(|table| table.name == "B")
        .unwrap();
    assert_eq!(
        table.items,
        Items::Lists(vec![Items::Values(vec![1, 2, 3]), Items::Values(vec![10])])
    );
    refuses(&[
        (
            "constants: {«A»: B, B: C + 1, C: A}",
            "`A` -> `B` -> `C` -> `A`",
        ),
        ("constants: {«A»: [A]}", "itself"),
        (
            "define: {«a»: not b, b: a}\nguarantee: [always: a]",
            "itself",
        ),
        ("constants: {A: «1 / 0»}", "division by zero"),
        ("constants: {A: «9223372036854775807 + 1»}", "64 bits"),
        (
            "constants: {A: '«max(1, 9223372036854775807) + 1» - 1'}",
            "64 bits",
        ),
        ("constants: {L: [[1]], A: 'L[«1»]'}", "outside"),
        ("constants: {L: [1, «true»]}", "expected an integer"),
        ("constants: {L: [[1], «[true]»]}", "expected an integer"),
        ("constants: {L: [1, «[2]»]}", "equally deep"),
        ("constants: {L: «{a: 1}»}", "not the variants of an enum"),
        ("constants: {A: «d»}\ndefine: {d: 1}", "a define"),
    ]);
}

#[test]
fn types_are_ranges_enums_and_names() {
    let text = "
constants: {N: 4}
types: {speed: gear, gear: [low, high], slot: -1..=N - 1}
inputs: {a: bool, b: slot, c: [low, high], d: [high, low], e: speed}
state: {gear: {type: gear, init: high}}";
    let signature = model(&whole(text)).signature;
    let types: Vec<_> = signature.inputs.iter().map(|input| input.ty).collect();
    let [first, second] = [0, 1].map(|id| Type::Enum(EnumId(id)));
    assert_eq!(
        types,
        [
            Type::Bool,
            Type::Int { low: -1, high: 3 },
            first,
            second,
            first
        ]
    );
    assert_eq!(
        signature
            .enums
            .iter()
            .map(|it| &*it.name)
            .collect::<Vec<_>>(),
        ["gear", "d"]
    );
    assert_eq!(signature.variables[0].init, 1);
    refuses(&[
        ("inputs: {a: 0«..»4}", "`0..=4` or `0..=3`"),
        (
            "constants: {N: 4}\ninputs: {a: 0«..»N}",
            "`0..=N` or `0..=N - 1`",
        ),
        ("inputs: {a: «3..=2»}", "empty"),
        ("inputs: {a: 0..=«true»}", "expected an integer"),
        ("inputs: {a: «boolean»}", "did you mean `bool`"),
        ("inputs: {a: «u8»}", "0..=3"),
        ("inputs: {a: «{type: bool}»}", "expected a type"),
        ("inputs: {«a»: []}", "needs a variant"),
        ("inputs: {«a»: [0, 1]}", "not a number"),
        ("inputs: {a: [on, «on»]}", "repeated"),
        ("inputs: {a: 0..=3, b: 0..=«a»}", "an input"),
        ("types: {«a»: b, b: a}", "itself"),
        ("types: {«bool»: 0..=1}", "a type already"),
        (
            "inputs: {a: [x, y], b: [y, x]}\ndefine: {d: a == «b»}",
            "same order",
        ),
        ("state: {x: {type: 0..=3, init: «4»}}", "outside its type"),
        ("state: {x: {type: bool, init: «0»}}", "expected a boolean"),
        ("state: {«x»: {type: bool}}", "no `init`"),
        ("state: {x: «0..=3»}", "init: 0"),
    ]);
}

#[test]
fn the_expected_type_tells_variants_apart() {
    let names = "
state: {gear: {type: [low, high], init: low}, fan: {type: [off, low, heat], init: heat}}
actions:
  heat: {when: fan != heat, set: {fan: if heat then low else heat, gear: low}}
define:
  d: ";
    for (expression, value) in [
        ("gear == low", 1),
        ("low == fan", 0),
        ("heat == fan", 1),
        ("heat == false", 1),
        ("not heat", 1),
        ("low != high", 1),
        ("if true then low else off", 1),
        ("if true then low else high", 0),
        ("if true then heat else low", 2),
        ("(if true then low else low) == gear", 1),
    ] {
        assert_eq!(
            last_define(&model(&format!("{names}{expression}"))),
            Ok(value),
            "{expression}"
        );
    }
    for expression in [
        "«low»",
        "«heat»",
        "«low» == low",
        "if true then «heat» else heat",
    ] {
        refuses(&[(&format!("{names}{expression}"), "ambiguous")]);
    }
}

#[test]
fn names_share_one_namespace() {
    refuses(&[
        (
            "constants: {a: 1}\ninputs: {«a»: bool}\nguarantee: [always: a]",
            "both a constant and an input",
        ),
        (
            "state: {a: {type: bool, init: true}}\ndefine: {«a»: 1}",
            "a state variable and a define",
        ),
        (
            "inputs: {a: bool}\nactions: {«a»: }",
            "an input and an action",
        ),
        (
            "inputs: {a: bool}\nactions: {go: {params: {«a»: bool}}}",
            "an input and a param",
        ),
        (
            "actions: {go: {params: {«go»: bool}}}",
            "an action and a param",
        ),
        ("inputs: {a: bool, b: [«a», c]}", "an input and a variant"),
        (
            "inputs: {b: [a, c]}\nactions: {go: {params: {«a»: bool}}}",
            "a param and a variant",
        ),
        (
            "actions: {go: {params: {p: 0..=1}}, stop: {energy: «p»}}",
            "only inside its action",
        ),
        (
            "define: {d: «p»}\nactions: {go: {params: {p: 0..=1}, energy: d}}",
            "only inside its action",
        ),
        (
            "actions: {go: {params: {p: bool}}}\nguarantee: [always: «p»]",
            "only inside its action",
        ),
        ("inputs: {«link-up»: bool}", "`link_up`"),
        ("inputs: {«2nd»: bool}", "not a valid name"),
        ("inputs: {«_a»: bool}", "not a valid name"),
    ]);
    let twins =
        model("actions: {a: {params: {p: 0..=1}, energy: p}, b: {params: {p: bool}, when: p}}");
    assert_eq!(twins.signature.actions[1].params[0].ty, Type::Bool);
}

#[test]
fn only_the_reserved_words_are_refused() {
    for word in
        "if then else implies or and not true false in next prev until forall exists".split(' ')
    {
        refuses(&[
            (&format!("inputs: {{«{word}»: bool}}"), "reserved"),
            (&format!("inputs: {{a: [b, «{word}»]}}"), "reserved"),
        ]);
    }
    for word in "on off yes no y n null True min abs clamp type loop self int Controller step energy bool été 温度 Δt".split(' ') {
        let text = format!("state: {{{word}: {{type: 0..=9, init: 7}}}}\ndefine:\n  d: min({word}, abs(8))");
        assert_eq!(last_define(&model(&whole(&text))), Ok(7), "{word}");
        let text = format!("state: {{v: {{type: [other, {word}], init: {word}}}}}\ndefine: {{d: v == {word}}}");
        assert_eq!(last_define(&model(&whole(&text))), Ok(1), "{word}");
    }
}

#[test]
fn names_that_generated_code_spells_alike_are_refused() {
    refuses(&[
        (
            "inputs: {link_up: bool, «linkUp»: bool}",
            "`link_up` and `linkUp`",
        ),
        (
            "state: {a: {type: bool, init: true}, «A»: {type: bool, init: true}}",
            "`a` and `A`",
        ),
        ("actions: {go_1: , «go1»: }", "`Go1`"),
        (
            "actions: {go: {params: {été: bool, «ÉTÉ»: bool}}}",
            "`été` and `ÉTÉ`",
        ),
        ("inputs: {a: [low, «Low»]}", "`low` and `Low`"),
        (
            "types: {my_gear: [a], «MyGear»: [b]}",
            "`my_gear` and `MyGear`",
        ),
        ("define: {a_b: 1, «aB»: 2}", "`a_b` and `aB`"),
        ("constants: {sun: [1], «SUN»: [2]}", "`sun` and `SUN`"),
    ]);
    let apart = model(&whole(
        "constants: {N: 1, X: 2, x: 3}\ninputs: {n: bool, Rest: bool}",
    ));
    assert_eq!(apart.signature.inputs.len(), 2);
}

#[test]
fn actions_are_checked() {
    let x = "inputs: {i: bool}\nstate: {slot: {type: 0..=3, init: 0}}\n";
    for (rest, words) in [
        ("actions: {go: {when: «slot»}}", "expected a boolean"),
        ("actions: {go: {energy: «i»}}", "expected an integer"),
        ("actions: {go: {set: {slot: «i»}}}", "expected an integer"),
        ("actions: {go: {set: {«i»: true}}}", "cannot be set"),
        ("actions: {go: {set: {«slto»: 1}}}", "did you mean `slot`"),
        ("actions: {go: {«wehn»: i}}", "did you mean `when`"),
        ("actions: {go: {«cost»: 1}}", "`energy`"),
        ("actions: {go: {«energy:-1»}}", "space after"),
        ("actions: {go: {«when»: }}", "found nothing"),
        ("actions: «[go, stop]»", "expected a map"),
        (
            "actions: {go: {when: not «stop»}, stop: }",
            "cannot name an action",
        ),
        (
            "define: {d: stop}\nactions: {go: {when: i or «d»}, stop: }",
            "the action `stop`",
        ),
        ("every_step: {«when»: i}", "unknown key"),
        ("«guarantees»: []", "did you mean `guarantee`"),
    ] {
        refuses(&[(&format!("{x}{rest}"), words)]);
    }
    let named = model(&whole(&format!(
        "{x}every_step: {{energy: if work then 1 else 0, set: {{slot: if rest then 9 else 0}}}}"
    )));
    assert_eq!(named.every_step.set.len(), 1);
}

#[test]
fn a_name_that_is_never_used_gets_a_warning() {
    let text = "
constants: {N: 1, M: 2, ROW: [1], GRID: [ROW]}
types: {t: 0..=N, u: bool}
inputs: {i: t, j: bool}
state: {x: {type: bool, init: false}, shown: {type: bool, init: false}}
define: {d: i}
actions: {go: {params: {p: bool, q: bool}, set: {shown: q}}}";
    let warnings = spec(text).warnings;
    let names: Vec<_> = warnings
        .iter()
        .map(|it| &text[it.labels[0].span.start..it.labels[0].span.end])
        .collect();
    assert_eq!(names, ["M", "GRID", "u", "j", "x", "d", "p"]);
}

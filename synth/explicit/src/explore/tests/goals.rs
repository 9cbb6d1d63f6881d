//! What each kind of goal, and each rule of a step, means for the verdict.

use joulesmith_games::Capacity::Bounded;
use joulesmith_ir::{Breach, Faults, GoalId, InputId, Listing};
use joulesmith_source::Limits;

use super::{credit, listing, model};
use crate::explore::explore;

/// The least level of a device that can `work`, at a price, only when the `link` is up.
fn level(assume: &str, guarantee: &str) -> Option<u64> {
    let text = format!(
        "inputs: {{link: bool, ask: bool}}
actions: {{rest: {{energy: 1}}, work: {{when: link, energy: -3}}}}
assume: [{assume}]
guarantee: [{guarantee}]"
    );
    credit(&listing(&text), Bounded(10))
}

#[test]
fn each_kind_of_assumption_helps_as_far_as_it_should() {
    for (assumption, enough) in [
        ("", false),
        ("{always: link}", true),
        ("{always: link or ask}", false),
        ("{whenever: rest, eventually: link, within: 2}", true),
        ("{whenever: ask, eventually: link, within: 0}", false),
        ("{whenever: rest, eventually: link}", true),
        ("{whenever: ask, eventually: link}", false),
        ("{eventually: link}", false),
        ("{infinitely_often: link}", true),
        ("{eventually_always: link}", true),
        ("{if_infinitely_often: rest, infinitely_often: link}", true),
        ("{if_infinitely_often: ask, infinitely_often: link}", false),
    ] {
        assert_eq!(
            level(assumption, "{infinitely_often: work}").is_some(),
            enough,
            "{assumption}"
        );
    }
    assert_eq!(level("{eventually: link}", "{eventually: work}"), Some(3));
}

#[test]
fn each_kind_of_guarantee_costs_what_it_should() {
    for (guarantee, expected) in [
        ("{always: ask -> work}", None),
        ("{always: work -> ask}", Some(0)),
        ("{whenever: ask, eventually: work, within: 0}", None),
        ("{whenever: ask, eventually: work, within: 2}", None),
        ("{whenever: ask, eventually: work, within: 3}", Some(0)),
        ("{whenever: ask, eventually: work}", Some(0)),
        ("{eventually: work and ask}", None),
        ("{eventually: work}, {eventually_always: rest}", Some(0)),
        ("{infinitely_often: work}, {eventually_always: rest}", None),
        ("{eventually_always: work}", None),
        (
            "{if_infinitely_often: ask, infinitely_often: work and ask}",
            Some(0),
        ),
        (
            "{if_infinitely_often: ask, infinitely_often: work and not ask}",
            None,
        ),
    ] {
        assert_eq!(level("{always: link}", guarantee), expected, "{guarantee}");
    }
}

#[test]
fn energy_and_safety_never_rest_on_a_liveness_assumption() {
    let sunny = "inputs: {sun: bool}\nactions: {run: {energy: if sun then 5 else -1}}\nassume: ";
    let credit_under = |goal| credit(&listing(&format!("{sunny}[{goal}]")), Bounded(10));
    assert_eq!(credit_under("{infinitely_often: sun}"), None);
    assert_eq!(
        credit_under("{whenever: not sun, eventually: sun, within: 4}"),
        Some(4)
    );
    assert_eq!(level("{infinitely_often: false}", "{always: link}"), None);
    assert_eq!(
        level("{infinitely_often: false}", "{infinitely_often: false}"),
        Some(0)
    );
}

#[test]
fn sets_apply_at_once_and_an_action_replaces_every_step() {
    let listing = listing(
        "state: {a: {type: 0..=9, init: 1}, b: {type: 0..=9, init: 2}, c: {type: 0..=9, init: 3}}
every_step: {energy: if swap then 10 else 20, set: {a: b, b: if swap then 1 / (c - 3) else b}}
actions: {swap: {energy: a, set: {b: a}}, stay: }",
    );
    let moves = listing.moves(listing.start(), &[]).unwrap();
    let moves: Vec<_> = moves
        .iter()
        .map(|step| (step.energy, listing.values(step.next)))
        .collect();
    assert_eq!(moves, [(11, vec![2, 1, 3]), (20, vec![2, 2, 3])]);
}

#[test]
fn inputs_outside_their_type_are_a_breach() {
    let listing = listing("inputs: {a: bool, n: -2..=2}\nactions: {go: }");
    assert_eq!(
        listing.moves(listing.start(), &[0, 3]),
        Err(Breach::Range(InputId(1)))
    );
    assert_eq!(
        listing.moves(listing.start(), &[-1, 0]),
        Err(Breach::Range(InputId(0)))
    );
}

#[test]
fn a_dropped_guarantee_opens_no_faulty_move() {
    let model = model(
        "state: {n: {type: 0..=2, init: 0}}
actions: {up: {energy: 1, set: {n: n + 1}}, down: {energy: -1, set: {n: 0}}}
guarantee: [{always: up -> n < 1}, {infinitely_often: n == 2}]",
    );
    let without = |goal| {
        let system = model.without([GoalId(goal)]).lower();
        explore(system, &Limits::default(), Faults::Avoid, &|_| ())
    };
    assert_eq!(without(1).unwrap().position_count(), 2);
    let listing = without(0).unwrap();
    assert_eq!(
        (listing.position_count(), credit(&listing, Bounded(5))),
        (3, Some(0))
    );
}

#[test]
fn what_can_never_happen_gets_a_warning() {
    let listing = listing(
        "inputs: {heat: 0..=1000, wet: bool}
actions: {idle: , cool: {when: heat > 900}, vent: , dry: {when: wet}}
assume: [{always: heat <= 900}]
guarantee:
  - always: not vent
  - {name: hot, whenever: heat > 950, eventually: idle}
  - {name: warm, whenever: heat == 899 and wet, eventually: idle, within: 0}
  - {name: odd, if_infinitely_often: dry and not wet, infinitely_often: idle}",
    );
    let messages: Vec<_> = listing
        .warnings()
        .into_iter()
        .map(|warning| warning.message)
        .collect();
    let expected = [
        "`cool` is never allowed",
        "`vent` is never allowed",
        "the goal `hot` never triggers",
        "the goal `odd` never triggers",
    ];
    assert_eq!(messages, expected);
}

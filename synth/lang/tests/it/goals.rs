//! The kinds of goal, and what each side may read.

use joulesmith_ir::{GoalKind, Side};

use crate::support::{model, refuses, whole};

#[test]
fn every_kind_stands_on_both_sides() {
    let goals = "
  - always: p
  - {within: N + 1, eventually: q, whenever: p}
  - {whenever: p, eventually: q}
  - eventually: p
  - {name: again, infinitely_often: p}
  - eventually_always: p  and
      q
  - {infinitely_often: q, if_infinitely_often: p}";
    let model = model(&whole(&format!(
        "constants: {{N: 2}}\ninputs: {{p: bool, q: bool}}\nguarantee:{goals}\nassume:{goals}"
    )));
    let expected = [
        ("always: p", false),
        ("whenever: p, eventually: q, within: 3", false),
        ("whenever: p, eventually: q", true),
        ("eventually: p", true),
        ("again", true),
        ("eventually always: p and q", true),
        ("if infinitely often: p, infinitely often: q", true),
    ];
    for (half, side) in [Side::Assume, Side::Guarantee].into_iter().enumerate() {
        for (info, (name, liveness)) in model.signature.goals[7 * half..].iter().zip(expected) {
            assert_eq!(
                (info.side, &*info.name, info.liveness),
                (side, name, liveness)
            );
        }
        let kinds: Vec<_> = model.goals[7 * half..][..7]
            .iter()
            .map(|goal| &goal.kind)
            .collect();
        let [
            GoalKind::Always(p),
            GoalKind::Response {
                trigger: t1,
                response: r1,
                within: Some(3),
            },
            GoalKind::Response {
                trigger: t2,
                response: r2,
                within: None,
            },
            GoalKind::Eventually(_),
            GoalKind::InfinitelyOften(_),
            GoalKind::EventuallyAlways(_),
            GoalKind::Fairness {
                trigger: t3,
                response: r3,
            },
        ] = kinds[..]
        else {
            panic!("{kinds:?}")
        };
        assert!([t1, t2, t3].iter().all(|it| it.kind == p.kind));
        assert!([r1, r2, r3].iter().all(|it| it.kind != p.kind));
    }
}

#[test]
fn what_restricts_the_environment_names_no_action() {
    let names = "inputs: {p: bool}\ndefine: {d: e, e: p or work}\n";
    for goal in [
        "always: p or «work»",
        "always: «d»",
        "{whenever: p, eventually: «d», within: 2}",
        "{whenever: «work», eventually: p, within: 1 - 1}",
    ] {
        refuses(&[(&format!("{names}assume: [{goal}]"), "the action `work`")]);
        let guarantee = format!("{names}guarantee: [{}]", goal.replace(['«', '»'], ""));
        assert_eq!(model(&whole(&guarantee)).goals.len(), 1);
    }
    let free = "assume:
  - {whenever: work, eventually: p, within: 1}
  - {whenever: work, eventually: d}
  - {if_infinitely_often: d, infinitely_often: rest}
  - eventually: d
  - infinitely_often: d
  - eventually_always: d";
    assert_eq!(model(&whole(&format!("{names}{free}"))).goals.len(), 6);
}

#[test]
fn a_goal_has_exactly_one_kind() {
    refuses(&[
        ("guarantee:\n  - «name: x»", "asks for nothing"),
        ("guarantee:\n  - «whenever: work»", "add `eventually:`"),
        (
            "guarantee:\n  - «if_infinitely_often: work»",
            "add `infinitely_often:`",
        ),
        (
            "guarantee:\n  - «always: work»\n    eventually: rest",
            "its own `- `",
        ),
        (
            "guarantee:\n  - «{eventually: work, within: 3}»",
            "goes with `whenever`",
        ),
        ("guarantee:\n  - «alway»: work", "did you mean `always`"),
        (
            "guarantee:\n  - {whenever: work, «eventualy»: rest}",
            "did you mean `eventually`",
        ),
        (
            "guarantee:\n  - {whenever: work, eventually: rest, within: «-1»}",
            "negative",
        ),
        (
            "inputs: {n: 0..=3}\nguarantee:\n  - {whenever: work, eventually: rest, within: «n»}",
            "constant expression",
        ),
        ("guarantee:\n  - always: «1»", "expected a boolean"),
        ("guarantee:\n  - «work»", "expected a map"),
        ("guarantee:\n  «always: work»", "start each with `- `"),
    ]);
}

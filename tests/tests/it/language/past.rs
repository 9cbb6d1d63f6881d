//! `prev`, `during` and `until`.

use fastrand::Rng;
use joulesmith::sim::{Run, Simulator};

use super::{assert_alike, read};

/// The plain spec keeps the last triggers in a shift register, unlike the compiler's countdown.
#[test]
fn random_specs_mean_what_they_do_with_variables() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let side = ["assume", "guarantee"][seed as usize % 2];
        let mut pick = |options: &[&'static str]| options[rng.usize(..options.len())];
        let trigger = pick(&["work", "a and x == 1", "work and not P0", "P1 > 1"]);
        let (held, release) = match side {
            "assume" => (
                pick(&["not a", "x > 0 or P0"]),
                pick(&["x == 2", "P0", "false"]),
            ),
            _ => (
                pick(&["rest", "work or a"]),
                pick(&["a", "rest and x == 0", "P2 == 3"]),
            ),
        };
        let (first, steps) = (pick(&["true", "false"]), rng.usize(0..=3));
        let device = "
energy: {capacity: 12}
inputs: {a: bool, x: 0..=2}
actions:
  rest: {energy: 2}
  work:
    energy: if P0 then -1 else P2 - P1 - 3
";
        let more = if side == "assume" { "guarantee:\n" } else { "" };
        let goal = format!("{more}  - infinitely_often: work\n");
        let short = format!(
            "{device}{side}:
  - whenever: {trigger}
    then: {held}
    during: {steps}
  - whenever: {trigger}
    then: {held}
    until: {release}
{goal}"
        )
        .replace("P0", &format!("prev(work, {first})"))
        .replace("P2", "prev(P1, 3)")
        .replace("P1", "prev(x * x - 1, 0)");
        let recent = ["false", "t1", "t2", "t3"][..=steps].join(" or ");
        let plain = format!(
            "{device}state:
  P0: {{type: bool, init: {first}}}
  P1: {{type: -1..=3, init: 0}}
  P2: {{type: -1..=3, init: 3}}
  t1: &flag {{type: bool, init: false}}
  t2: *flag
  t3: *flag
  free: {{type: bool, init: true}}
every_step:
  set:
    P0: work
    P1: x * x - 1
    P2: P1
    t1: {trigger}
    t2: t1
    t3: t2
    free: if {trigger} then false else if {release} then true else free
{side}:
  - always: {recent} -> {held}
  - always: free or ({release}) or ({held})
{goal}"
        );
        assert_alike(&short, &plain);
    }
}

#[test]
fn nothing_waits_for_a_hold() {
    let spec = "actions: {on: , off: }
guarantee:
  - {whenever: on, then: off, during: 2}
  - infinitely_often: on";
    let run = run(spec);
    assert_eq!((run.goals()[0].met, run.goals()[0].longest_wait), (6, 0));
}

#[test]
fn a_run_adds_up_what_reads_the_step_before() {
    let spec = "actions:
  tick:
    energy: if prev(tick, false) then 2 else 0
reward:
  late: prev(prev(3, 0), 0)";
    let run = run(spec);
    assert_eq!(
        (run.harvest(), run.average_reward()),
        (16, Some(21.0 / 9.0))
    );
}

fn run(spec: &str) -> Run {
    let simulator = Simulator::new(read(spec));
    let synthesis = simulator.problem().synthesize().unwrap();
    simulator.random(synthesis.controller(), 0, 9).unwrap()
}

//! A run's figures against values worked out by hand.

use joulesmith::Options;
use joulesmith::sim::{FailureKind, Run, Simulator};

use crate::simulator;

const SENDER: &str = "
energy: {capacity: 10, initial: 8, unit: J}
inputs: {ask: bool, link: bool}
state: {fresh: {type: bool, init: true}}
every_step: {energy: 3, set: {fresh: not send}}
actions:
  rest: {when: not (link and fresh)}
  send: {when: link and fresh, energy: -5}
  never: {when: false}
assume:
  - {name: link, infinitely_often: link}
guarantee:
  - {name: answers, whenever: ask, eventually: send}
  - {name: once, eventually: send}
  - {name: idle, whenever: false, eventually: send}
reward:
  sent: if send then 4 else 0
  stored: -energy.level
";

/// The levels after these steps are 10, 10, 8, 10, 8, 10, 8 and 10.
fn script(simulator: &Simulator) -> Run {
    let asks = [1, 1, 0, 0, 1, 0, 0, 1];
    let links = [0, 0, 1, 0, 1, 0, 1, 0];
    let inputs = asks
        .into_iter()
        .zip(links)
        .map(|(ask, link)| vec![ask, link]);
    let synthesis = simulator.problem().synthesize().unwrap();
    simulator.script(synthesis.controller(), inputs).unwrap()
}

#[test]
fn energy_and_actions_add_up() {
    let run = script(&simulator(SENDER));
    assert_eq!(run.mean_level(), Some(74.0 / 8.0));
    assert_eq!(run.mean_energy(), Some((24.0 - 15.0) / 8.0));
    assert_eq!((run.harvest(), run.spilled()), (24, 1 + 3 + 1 + 1 + 1));
    assert_eq!(run.spilled_share(), Some(7.0 / 24.0));
    let actions: Vec<_> = run
        .actions()
        .iter()
        .map(|it| (&*it.name, it.taken))
        .collect();
    assert_eq!(actions, [("rest", 5), ("send", 3), ("never", 0)]);
}

#[test]
fn the_mean_wait_is_over_served_requests() {
    let run = script(&simulator(SENDER));
    let waits = |name| {
        run.goal(name)
            .map(|it| (it.mean_wait(), it.longest_wait))
            .unwrap()
    };
    // The second `ask` joins the first, the third is served at once, and the last is still open.
    assert_eq!(waits("answers"), (Some((2.0 + 0.0) / 2.0), 2));
    assert_eq!(waits("link"), (Some((2.0 + 1.0 + 1.0) / 3.0), 2));
    assert_eq!(waits("once"), (Some(2.0), 2));
    assert_eq!(waits("idle"), (None, 0));
}

#[test]
fn a_reward_reads_the_level_before_the_step() {
    let mut run = script(&simulator(SENDER));
    let averages: Vec<_> = run
        .rewards()
        .iter()
        .map(|it| it.average().unwrap())
        .collect();
    assert_eq!(averages, [12.0 / 8.0, -72.0 / 8.0]);
    assert_eq!(
        (run.average_reward(), run.best_reward()),
        (Some(-7.5), None)
    );

    let best = |at_most, is_proven| {
        let terms = vec![2.0, -8.25];
        Some(joulesmith_ir::BestRewards {
            terms,
            at_most,
            is_proven,
        })
    };
    run.set_best(best(-0.00123401, false));
    let table = "sent    1.5000   -\nstored  -9.0000  -\n(sum)   -7.5000  at most -0.00123\n";
    assert!(run.to_string().contains(table), "{run}");
    run.set_best(best(f64::INFINITY, false));
    assert!(!run.to_string().contains("best possible"), "{run}");

    run.set_best(best(-6.249, true));
    assert_eq!(
        run.to_string(),
        "\
8 steps; the lowest level was 8 J.
The mean level was 9.2 J.
A full battery spilled 7 J of the 24 J harvested (29.2%).

reward  average  best possible
sent    1.5000   2.0000
stored  -9.0000  -8.2500
(sum)   -7.5000  -6.2500

action  taken  share
rest    5      62.5%
send    3      37.5%
never   0      0.0%

           goal     steps met  mean wait  longest wait
assume     link     3          1.33       2
guarantee  answers  3          1.00       2
guarantee  once     3          2.00       2
guarantee  idle     3          -          0
"
    );
}

#[test]
fn an_empty_run_has_no_averages() {
    let simulator = simulator(SENDER);
    let synthesis = simulator.problem().synthesize().unwrap();
    let run = simulator.random(synthesis.controller(), 0, 0).unwrap();
    let figures = [
        run.mean_level(),
        run.mean_energy(),
        run.spilled_share(),
        run.average_reward(),
    ];
    assert_eq!(figures, [None; 4]);
    assert!(!run.to_string().contains("NaN"), "{run}");
}

#[test]
fn a_summary_has_the_same_figures_and_only_the_last_steps() {
    let run = |summary_only| {
        let simulator = simulator(SENDER).summary_only(summary_only);
        let synthesis = simulator.problem().synthesize().unwrap();
        simulator.random(synthesis.controller(), 1, 1_000).unwrap()
    };
    let (whole, summary) = (run(false), run(true));
    assert_eq!(summary.to_string(), whole.to_string());
    assert_eq!(summary.trace().step_count(), 1_000);
    assert_eq!(summary.trace().steps(), &whole.trace().steps()[970..]);
    assert!(summary.trace().to_string().contains("\n...\n971 "));
}

#[test]
fn a_reward_without_a_value_ends_the_run() {
    let spec = "inputs: {n: 0..=1}\nactions: {go: }";
    let plain = simulator(spec);
    let synthesis = plain.problem().synthesize().unwrap();
    let faulty = simulator(&format!("{spec}\nreward:\n  ratio: 6 / n")).summary_only(true);
    let inputs = (1..=200).map(|step| vec![i64::from(step != 100)]);
    let failure = faulty.script(synthesis.controller(), inputs).unwrap_err();
    assert_eq!(failure.kind(), FailureKind::Spec);
    assert!(
        failure
            .reason()
            .contains("`ratio` has no value: division by zero")
    );
    assert_eq!(failure.error().unwrap().location().unwrap().line, 4);
    assert!(failure.to_string().starts_with("step 100: "), "{failure}");
}

#[test]
fn under_a_mean_payoff_the_level_is_the_lead() {
    let spec = "energy: {capacity: 1, unit: J}\nstate: {up: {type: bool, init: true}}
actions: {go: {energy: if up then 5 else -1, set: {up: not up}}}";
    let keeping = |average: &str| Options::new().mean_payoff(average.parse().unwrap());
    let simulator = simulator(spec).options(keeping("3/2"));
    let synthesis = simulator
        .problem()
        .synthesize_with(&keeping("3/2"))
        .unwrap();
    let run = simulator.random(synthesis.controller(), 0, 4).unwrap();
    // The steps add 2 * 5 - 3 and 2 * -1 - 3.
    let leads: Vec<_> = run.trace().steps().iter().map(|step| step.level).collect();
    assert_eq!(leads, [7, 2, 9, 4]);
    assert_eq!((run.mean_energy(), run.spilled()), (Some(2.0), 0));
    assert!(
        run.to_string()
            .contains("The mean lead was 5.5, in units of 0.5 J."),
        "{run}"
    );
    assert!(simulator.exhaustive(synthesis.controller()).is_ok());

    let greedy = crate::simulator(spec).options(keeping("11/2"));
    let failure = greedy.exhaustive(synthesis.controller()).unwrap_err();
    assert!(
        failure.reason().contains("falls behind the average"),
        "{failure}"
    );
}

#[test]
fn the_adversary_makes_requests_although_they_drain_nothing() {
    let spec = "
energy: {capacity: 20}
inputs: {hungry: bool}
every_step: {energy: 2}
actions: {rest: , feed: , aerate: {energy: -3}}
guarantee: [{name: fed, whenever: hungry, eventually: feed}]
reward: {oxygen: if aerate then 1 else if feed then -5 else 0}
patience: 6";
    let simulator = Simulator::new(joulesmith::Problem::from_yaml(spec).unwrap());
    let synthesis = simulator.problem().synthesize().unwrap();
    let run = simulator.adversarial(synthesis.controller(), 200).unwrap();
    assert_eq!(
        (run.lowest_level(), run.goal("fed").unwrap().longest_wait),
        (0, 6)
    );
}

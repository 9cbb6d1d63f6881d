//! Outcomes, as the owner of a device meets them.

use joulesmith::sim::{FailureKind, Simulator};
use joulesmith::{Options, Problem};
use joulesmith_macros::synthesize;
use joulesmith_runtime::Fault;
use joulesmith_tests::{path, text};

use super::{assert_alike, read};

synthesize!("cases/language/lossy_link.yaml");
synthesize!(
    "cases/language/lossy_link.yaml",
    name = weak_link,
    capacity = 4
);

synthesize!(
    "cases/language/lossy_link.yaml",
    name = shielded_link,
    shield = true
);

const LINK: &str = "tests/cases/language/lossy_link.yaml";

#[test]
fn step_and_observe_take_turns_across_a_reset() {
    use lossy_link::{Action, Controller, Inputs, Outcomes};
    let mut controller = Controller::with_energy(40).unwrap();
    assert_eq!(
        controller.observe(Outcomes { acked: true }),
        Err(Fault::OutOfTurn)
    );
    assert_eq!(
        controller.step(Inputs { reading: true }),
        Ok(Action::Send { power: 1 })
    );
    assert_eq!(
        controller.step(Inputs { reading: true }),
        Err(Fault::OutOfTurn)
    );
    assert_eq!(controller.sync_energy(50), Err(Fault::OutOfTurn));

    let saved = controller.save();
    let mut woken = Controller::restore(&saved).unwrap();
    assert_eq!(
        (&woken, woken.pending()),
        (&controller, Some(Action::Send { power: 1 }))
    );
    woken.observe(Outcomes { acked: false }).unwrap();
    assert_eq!(
        (woken.energy(), woken.state().failures, woken.pending()),
        (37, 1, None)
    );

    // Firmware for a smaller battery takes over a step only if it lasts whatever the outcome.
    let mut rested = Controller::with_energy(40).unwrap();
    rested.step(Inputs { reading: false }).unwrap();
    assert_eq!(
        weak_link::Controller::restore(&rested.save()).map(|it| it.energy()),
        Ok(4)
    );
    let mut rash = shielded_link::Controller::with_energy(40).unwrap();
    let wish = shielded_link::Action::Send { power: 2 };
    assert_eq!(
        rash.step_with(shielded_link::Inputs { reading: false }, wish),
        Ok(wish)
    );
    assert!(Controller::restore(&rash.save()).is_ok());
    assert_eq!(
        weak_link::Controller::restore(&rash.save()),
        Err(Fault::NotWinning)
    );
}

#[test]
fn a_compiled_controller_meets_every_outcome() {
    use lossy_link::{Action, Controller, Inputs, Outcomes};
    let simulator = Simulator::load(path(LINK)).unwrap();
    simulator.exhaustive(Controller::new()).unwrap();
    let run = simulator.adversarial(Controller::new(), 60).unwrap();
    assert!(
        run.trace()
            .steps()
            .iter()
            .any(|step| step.outcomes == [0] && step.energy < 0)
    );

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("run.csv");
    assert!(
        run.trace()
            .to_csv()
            .starts_with("step,failures,reading,action,acked,")
    );
    std::fs::write(&file, run.trace().to_csv()).unwrap();
    assert_eq!(
        simulator
            .replay(Controller::new(), &simulator.read_csv(&file).unwrap())
            .unwrap(),
        run
    );

    let drive = |react: fn(usize, &Controller) -> Outcomes| {
        simulator.drive_with_outcomes(
            Controller::new(),
            50,
            |_, _| Inputs { reading: true },
            react,
        )
    };
    drive(|_, it| Outcomes {
        acked: it.pending() == Some(Action::Send { power: 2 }),
    })
    .unwrap();
    let failure = drive(|_, _| Outcomes { acked: false }).unwrap_err();
    assert_eq!(failure.kind(), FailureKind::Inputs);
    assert!(
        failure
            .reason()
            .contains("outcomes of `send(power=2)` break"),
        "{failure}"
    );
    let failure = simulator
        .script(Controller::new(), [Inputs { reading: true }])
        .unwrap_err();
    assert!(
        failure.reason().contains("drive_with_outcomes"),
        "{failure}"
    );
}

#[test]
fn a_reward_weighs_each_outcome_by_its_chance() {
    // A try at power 1 earns 0.2 * 10 - 1, and one at power 2 earns 0.9 * 10 - 2 or 0.25 * 10 - 2.
    for (chance, best) in [("90%", 7.0), ("25%", 1.0)] {
        let simulator = Simulator::new(read(&format!(
            "
energy: {{capacity: 5}}
outcomes: {{acked: bool}}
actions: {{send: {{params: {{power: 1..=2}}}}}}
reward: {{r: (if acked then 10 else 0) - send.power}}
typical: {{acked: if send(2) then {chance} else 20%}}"
        )));
        let synthesis = simulator.problem().synthesize().unwrap();
        let run = simulator
            .with_best(simulator.random(synthesis.controller(), 1, 4000).unwrap())
            .unwrap();
        assert!((run.best_reward().unwrap() - best).abs() < 1e-3, "{run}");
        assert!((run.average_reward().unwrap() - best).abs() < 0.25, "{run}");
    }
}

#[test]
fn the_best_average_counts_each_step_once_with_its_worst_outcome() {
    let problem = read(
        "
outcomes: {luck: 0..=2}
state: {odd: {type: bool, init: false}}
every_step: {set: {odd: not odd}}
actions: {gamble: {energy: if odd then luck * 9 - 1 else luck + 4}, save: {energy: 1}}",
    );
    assert_eq!(problem.mean_payoff().unwrap().value, "5/2".parse().ok());
    assert!(
        problem
            .synthesize_with(&Options::new().mean_payoff("5/2".parse().unwrap()))
            .is_ok()
    );
    assert!(!problem.keeps_average("13/5".parse().unwrap()).unwrap());
}

#[test]
fn an_action_with_no_possible_outcome_is_an_error_unless_it_is_ruled_out() {
    let spec = "
outcomes: {acked: bool}
state: {failed: {type: bool, init: false}}
actions: {sleep: , send: {set: {failed: not acked}}}
assume:
  - always: failed -> (acked and sleep)
";
    let message = Problem::from_yaml(spec).unwrap_err().to_string();
    for words in [
        "step 1: state failed=false; action send; outcomes acked=false",
        "action send; no outcome is possible",
    ] {
        assert!(message.contains(words), "{message}");
    }
    read(&format!("{spec}guarantee:\n  - always: failed -> sleep"))
        .synthesize()
        .unwrap();
}

#[test]
fn a_dead_end_names_the_guarantee_that_an_outcome_would_break() {
    let problem = read(
        "outcomes: {acked: bool}\nactions: {send: }\nguarantee: [{name: heard, always: not acked}]",
    );
    let text = problem.explain().unwrap().unwrap().to_string();
    assert!(text.contains("`send`: it would break \"heard\""), "{text}");
}

#[test]
fn deadlines_on_outcomes_are_like_counters() {
    let device = text(LINK).replace("capacity: 60", "capacity: 12");
    let short = device.replace("assume:", "assume:\n  - {whenever: send and not acked, then: send -> acked, during: 2}\n  - {whenever: not acked, eventually: not reading, within: 1}");
    let plain = device
        .replace("init: 0}", "init: 0}\n  lucky: {type: 0..=2, init: 0}\n  calm: {type: bool, init: false}")
        .replace("every_step: {energy: 2}", "every_step:\n  energy: 2\n  set:\n    lucky: if send and not acked then 2 else max(lucky - 1, 0)\n    calm: not acked and reading")
        .replace("assume:", "assume:\n  - always: lucky > 0 and send -> acked\n  - always: calm -> not reading");
    assert_alike(&short, &plain);
}

#[test]
fn a_controller_that_never_gives_an_outcome_its_chance_gets_a_warning() {
    let warnings = |assumption: &str| {
        let problem = read(&format!(
            "
energy: {{capacity: 5}}
outcomes: {{acked: bool}}
actions: {{sleep: {{energy: 1}}, send: {{energy: -2}}}}
assume: [{assumption}]
guarantee: [{{infinitely_often: send and acked}}]"
        ));
        problem.synthesize().unwrap().warnings().concat()
    };
    assert!(warnings("{infinitely_often: send and acked}").contains("from meeting"));
    assert_eq!(
        warnings("{if_infinitely_often: send, infinitely_often: send and acked}"),
        ""
    );
}

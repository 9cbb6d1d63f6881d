//! Weather that is darker than promised, and inputs that break an assumption.

use fastrand::Rng;
use joulesmith::sim::{FailureKind, Simulator};
use joulesmith::{Loader, Problem};
use joulesmith_ir::Run;

use super::{Node, beside};

#[test]
fn in_the_dark_only_what_the_gauge_shows_is_spent_and_the_guarantees_return_with_the_battery() {
    let (mut sent_outside, mut held_back, mut returns) = (0, 0, 0);
    for node in (0..60).map(Node::new).filter(|node| node.has_fallback) {
        let Some(problem) = node.sized(9) else {
            continue;
        };
        let (synthesis, mut rng) = (problem.synthesize().unwrap(), Rng::with_seed(node.seed));
        let (mut run, capacity) = (
            Run::new(synthesis.machine()),
            synthesis.size().counter_bound,
        );
        let (mut level, mut stood, mut put_off) = (synthesis.initial_credit(), true, 0);
        for step in 0..400 {
            let (reading, is_lost) = (
                level + rng.u64(..=node.gauge_error),
                node.has_outcomes && rng.bool(),
            );
            run.sync_energy(reading).unwrap();
            let is_back = run
                .credit()
                .is_some_and(|credit| reading >= credit + node.gauge_error);
            let (outcome, stands) = run.step_anyway(&[1]).unwrap();
            if node.has_outcomes {
                run.observe_anyway(&[is_lost.into()]).unwrap();
            }
            let packets = outcome.choice.args.first();
            let cost = node.cost(packets, is_lost);
            assert!(stands || !is_back, "step {step} of {node:?}");
            assert!(stood || !stands || is_back, "step {step} of {node:?}");
            assert!(
                stands || packets.is_none() || level >= node.minimum + cost,
                "step {step} of {node:?}"
            );
            let dearest = node.minimum + node.cost(Some(&1), node.has_outcomes);
            let could_send = reading.min(capacity) >= dearest + node.gauge_error;
            put_off = (put_off + 1) * u64::from(could_send && packets.is_none());
            assert!(put_off <= node.within + 1, "step {step} of {node:?}");
            sent_outside += usize::from(!stands && packets.is_some());
            held_back += usize::from(!stands && packets.is_none());
            returns += usize::from(stands && !std::mem::replace(&mut stood, stands));
            stood = stands;
            let harvest = [0, rng.u64(..4), rng.u64(..12)][step / 25 % 3];
            level = (level + harvest).saturating_sub(cost).min(capacity);
        }
    }
    assert!(
        sent_outside.min(held_back).min(returns) >= 30,
        "{sent_outside} {held_back} {returns}"
    );
}

const BEACON: &str = "energy: {capacity: 12, initial: 12}\nactions: {sleep: , send: {energy: -4}}\n\
    guarantee: [{whenever: true, eventually: send, within: 1}]\nreward: {data: if send then 1 else 0}\n\
    harvest: {file: site.csv, columns: {sun: sun}, energy: sun}\n";

#[test]
fn a_run_counts_what_a_dark_spell_cost_only_if_it_may_carry_on() {
    for (fallback, carries_on) in [
        ("", true),
        ("fallback: sleep", false),
        ("fallback: sleep", true),
    ] {
        let (problem, folder) = beside(Loader::new(), &format!("{BEACON}{fallback}"), &[8, 0]);
        let dark = folder.path().join("dark.csv");
        std::fs::write(
            &dark,
            format!("sun\n{}{}", "0\n".repeat(12), "8\n".repeat(8)),
        )
        .unwrap();
        let simulator = Simulator::new(problem).carry_on(carries_on);
        let own = simulator
            .random(
                simulator.problem().synthesize().unwrap().controller(),
                0,
                100,
            )
            .unwrap();
        assert_eq!((own.outside(), own.harvest()), (None, 400));
        assert!(own.average_reward() > Some(0.9), "{own}");

        let harvest = simulator.read_harvest(dark).unwrap();
        let simulator = simulator.harvest(harvest);
        let synthesis = simulator.problem().synthesize().unwrap();
        match simulator.random(
            synthesis.controller(),
            0,
            simulator.recorded_steps().unwrap(),
        ) {
            Err(failure) => {
                assert!(fallback.is_empty() || !carries_on);
                assert_eq!(failure.kind(), FailureKind::Harvest);
            }
            Ok(run) => {
                let outside = run.outside().unwrap();
                // The battery pays for three packets, and the rest of the twelve dark steps have none.
                assert_eq!(
                    run.trace().steps()[..12]
                        .iter()
                        .filter(|step| step.energy < 0)
                        .count(),
                    3
                );
                assert!((3..=5).contains(&outside.missed_deadlines), "{run}");
                assert!(
                    (8..=12).contains(&outside.steps) && outside.flat_steps == 0,
                    "{run}"
                );
                assert_eq!(
                    run.trace().action(&run.trace().steps()[19]).unwrap(),
                    "send"
                );
            }
        }
    }
}

#[test]
fn a_run_goes_on_past_inputs_that_break_an_assumption() {
    let spec = "energy: {capacity: 4, initial: 4}\ninputs: {sun: bool}\nevery_step: {energy: if sun then 4 else 0}\n\
        actions: {sleep: , send: {energy: -2}}\nassume: [{name: day, whenever: not sun, eventually: sun, within: 1}]\n\
        guarantee: [{whenever: true, eventually: send, within: 0}]\nfallback: sleep";
    let simulator = Simulator::new(Problem::from_yaml(spec).unwrap()).carry_on(true);
    let synthesis = simulator.problem().synthesize().unwrap();
    let inputs = [1, 0, 0, 0, 0, 1, 1, 0].map(|sun| vec![sun]);
    let run = simulator.script(synthesis.controller(), inputs).unwrap();
    let outside = run.outside().unwrap();
    assert_eq!(
        (outside.kind, outside.first_step, outside.missed_deadlines),
        (FailureKind::Inputs, 3, 2)
    );
    assert!(
        outside.reason.contains("\"day\"") && (2..=3).contains(&outside.steps),
        "{run}"
    );
    assert_eq!(run.trace().level(), 2);
}

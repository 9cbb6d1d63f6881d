//! Controllers against all weather that keeps the promise, with any inputs and any gauge.

use std::collections::HashSet;

use joulesmith_ir::{Machine, Run};

use super::Node;

/// The most states that are tried of one controller. They are taken darkest first.
const MOST_STATES: usize = 1000;

#[derive(Clone, PartialEq, Eq, Hash)]
struct State<'m> {
    run: Run<'m>,
    level: u64,
    /// For how many steps a request has been open, if one is.
    waited: Option<u64>,
    /// The least that the next step must yield, the next two, and so on for one round of the recording.
    due: Vec<u64>,
}

/// What went wrong in some future, if anything did, and whether all futures were tried.
fn attack(node: &Node, machine: &Machine, level: u64) -> (Option<&'static str>, bool) {
    let (capacity, count) = (machine.gauge.bound, node.kept.len());
    let darkest = Vec::from_iter((1..=count).map(|length| node.darkest(length)));
    let start = State {
        run: Run::new(machine),
        level,
        waited: None,
        due: darkest.clone(),
    };
    let (mut pending, mut seen) = (vec![start], HashSet::new());
    while let Some(state) = pending.pop() {
        if !seen.insert(state.clone()) {
            continue;
        } else if seen.len() > MOST_STATES {
            return (None, false);
        }
        // A gauge that reads low makes `step_anyway` hold back, so only a spec with no fallback gets one.
        let readings = [
            Some(0),
            None,
            Some(state.level),
            Some(state.level + node.gauge_error),
        ];
        let is_trusted = |reading| node.has_fallback && reading > Some(0);
        for (reading, bits) in readings
            .into_iter()
            .flat_map(|reading| (0..4).map(move |bits| (reading, bits)))
        {
            let (mut run, ask, is_lost) = (state.run.clone(), bits & 2 != 0, bits & 1 != 0);
            if is_lost && !node.has_outcomes || reading == Some(0) && node.has_fallback {
                continue;
            }
            if reading.is_some_and(|reading| run.sync_energy(reading).is_err()) {
                return (Some("a reading was refused"), true);
            }
            let taken = match is_trusted(reading) {
                true => run.step_anyway(&[ask.into()]),
                false => run.step(&[ask.into()]).map(|outcome| (outcome, true)),
            };
            let Ok((outcome, true)) = taken else {
                return (Some("the guarantees did not stand"), true);
            };
            if node.has_outcomes {
                run.observe(&[is_lost.into()]).unwrap();
            }
            let packets = outcome.choice.args.first();
            let waited = state
                .waited
                .map(|steps| steps + 1)
                .or(ask.then_some(0))
                .filter(|_| packets.is_none());
            if waited == Some(node.within) {
                return (Some("a deadline was missed"), true);
            }
            for harvest in [capacity, 1, 0].map(|more| state.due[0] + more) {
                let level = (state.level + harvest).checked_sub(node.cost(packets, is_lost));
                let Some(level) = level.filter(|&level| level >= node.minimum) else {
                    return (Some("the battery ran flat"), true);
                };
                let longer = state.due[1..]
                    .iter()
                    .copied()
                    .chain([state.due[0] + darkest[count - 1]]);
                let due = longer
                    .zip(&darkest)
                    .map(|(due, &least)| least.max(due.saturating_sub(harvest)));
                let (run, level) = (run.clone(), level.min(capacity));
                pending.push(State {
                    run,
                    level,
                    waited,
                    due: due.collect(),
                });
            }
        }
    }
    (None, true)
}

#[test]
fn no_weather_that_keeps_the_promise_beats_a_controller() {
    let (mut tried, mut exhausted, mut ladders) = (0, 0, 0);
    for (node, more) in (0..40)
        .map(Node::new)
        .flat_map(|node| [(Node::new(node.seed), 0), (node, 7)])
    {
        let Some(problem) = node.sized(more) else {
            continue;
        };
        let synthesis = problem.synthesize().unwrap();
        let (flaw, is_whole) = attack(&node, synthesis.machine(), synthesis.initial_credit());
        assert_eq!(flaw, None, "{node:?} with {more} more");
        (tried, exhausted) = (tried + 1, exhausted + usize::from(is_whole));
        ladders += usize::from(synthesis.machine().ladder.is_some());
    }
    assert!(
        tried >= 50 && exhausted >= 15 && ladders >= 40,
        "{tried} {exhausted} {ladders}"
    );
}

#[test]
fn the_adversary_beats_a_controller_that_trusts_its_gauge_or_a_brighter_recording() {
    let (mut by_gauge, mut by_weather) = (0, 0);
    for mut node in (0..20).map(Node::new) {
        let Some(problem) = node.sized(7) else {
            continue;
        };
        let synthesis = problem.synthesize().unwrap();
        let is_beaten = |node: &Node| {
            attack(node, synthesis.machine(), synthesis.initial_credit())
                .0
                .is_some()
        };
        node.gauge_error += 5;
        by_gauge += usize::from(is_beaten(&node));
        node.gauge_error -= 5;
        node.kept.extend([0, 0, 0]);
        by_weather += usize::from(is_beaten(&node));
    }
    assert!(by_gauge >= 5 && by_weather >= 5, "{by_gauge} {by_weather}");
}

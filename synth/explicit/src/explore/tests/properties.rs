//! The explorer against the definition of the language, on random specs.

use fastrand::Rng;
use joulesmith_games::Player;
use joulesmith_ir::{Faults, GoalKind, Listing, Mark, Model, Side};
use joulesmith_source::{Kind, Limits};

use super::{lines, listing, model, oracle, random};
use crate::explore::{ModelListing, explore};

/// `JOULESMITH_SEEDS` asks for a longer run.
fn seeds() -> u64 {
    std::env::var("JOULESMITH_SEEDS").map_or(250, |count| count.parse().unwrap())
}

#[test]
fn random_specs_agree_with_the_plain_explorer() {
    let (mut sound, mut faulty, mut verdicts) = (0, 0, [0; 2]);
    for seed in 0..seeds() {
        let text = random::spec(seed);
        println!("seed {seed}:\n{text}");
        let model = model(&text);
        match (
            explore(model.lower(), &Limits::default(), Faults::Report, &|_| ()),
            oracle::first_faults(&model),
        ) {
            (Ok(listing), None) => {
                oracle::compare(&model, &listing);
                compare_lassos(&model, &listing, seed, &mut verdicts);
                sound += 1;
            }
            (Err(error), Some((length, faults))) => {
                assert_eq!(error.kind, Kind::Error);
                let named = faults.iter().any(|fault| error.message.contains(fault));
                assert!(named, "{error:?} is not among {faults:?}");
                assert_eq!(error.notes[0].lines().count(), 1 + length, "{error:?}");
                faulty += 1;
            }
            (found, expected) => panic!("found {:?}, expected {expected:?}", found.err()),
        }
    }
    let counts = [sound, faulty, verdicts[0], verdicts[1]];
    assert!(counts.iter().all(|&count| count > 40), "{counts:?}");
}

/// These have enough phases for their update to read tables.
#[test]
fn many_fairness_goals_agree_with_the_plain_explorer() {
    let pair =
        |n| format!("  - {{if_infinitely_often: ask == {n}, infinitely_often: give and x == {n}}}");
    let text = format!(
        "inputs: {{ask: 0..=3}}
state: {{x: {{type: 0..=3, init: 0}}}}
actions: {{give: , turn: {{set: {{x: (x + 1) % 4}}}}}}
assume: [{{if_infinitely_often: turn, infinitely_often: ask == 1}}]
guarantee:\n{}",
        lines(4, pair)
    );
    let (model, listing) = (model(&text), listing(&text));
    assert_eq!(listing.system().unwrap().definitions.tables.len(), 2);
    oracle::compare(&model, &listing);
    let mut verdicts = [0; 2];
    (0..20).for_each(|seed| compare_lassos(&model, &listing, seed, &mut verdicts));
    assert!(verdicts.iter().all(|&count| count > 10), "{verdicts:?}");
}

/// On runs that end in a loop, the least priority of the loop must say what the goals do.
fn compare_lassos(model: &Model, listing: &ModelListing, seed: u64, verdicts: &mut [u32; 2]) {
    let all_inputs = oracle::assignments(model, &model.signature.inputs);
    let (game, mut rng) = (listing.game(), Rng::with_seed(seed));
    let (mut positions, mut priorities, mut marks) =
        (vec![listing.start()], Vec::new(), Vec::new());
    for _ in 0..100 {
        let position = positions[positions.len() - 1];
        let inputs = &all_inputs[rng.usize(..all_inputs.len())];
        let Some(step) = rng.choice(listing.moves(position, inputs).unwrap_or_default()) else {
            continue;
        };
        let passed = [position, game.target(step.edge.unwrap())];
        priorities.push(game.priority(passed[0]).min(game.priority(passed[1])));
        marks.push(listing.marks(position, inputs, &step.choice));
        for from in (0..positions.len()).filter(|&index| positions[index] == step.next) {
            let won = priorities[from..].iter().min().unwrap().winner() == Player::Controller;
            let kept = |side| {
                (model.goals.iter().zip(&model.signature.goals).enumerate())
                    .filter(|(_, goal)| goal.1.side == side && goal.1.liveness)
                    .all(|(index, goal)| {
                        let marks: Vec<_> = marks.iter().map(|step| step[index]).collect();
                        holds(&goal.0.kind, &marks, from)
                    })
            };
            assert_eq!(won, kept(Side::Guarantee) || !kept(Side::Assume));
            verdicts[usize::from(won)] += 1;
        }
        positions.push(step.next);
    }
}

/// Whether a liveness goal holds on the run that repeats `marks[from..]` for ever.
fn holds(kind: &GoalKind, marks: &[Mark], from: usize) -> bool {
    let met_from = |step: usize| marks[step.min(from)..].iter().any(|mark| mark.met);
    let triggered = |step: &usize| marks[*step].triggered == Some(true);
    match kind {
        GoalKind::Eventually(_) => met_from(0),
        GoalKind::InfinitelyOften(_) => met_from(from),
        GoalKind::EventuallyAlways(_) => marks[from..].iter().all(|mark| mark.met),
        GoalKind::Response { .. } => (0..marks.len()).filter(triggered).all(met_from),
        GoalKind::Fairness { .. } => (from..marks.len())
            .filter(triggered)
            .all(|_| met_from(from)),
        GoalKind::Always(_) | GoalKind::Hold { .. } => unreachable!("not a liveness goal"),
    }
}

//! Games stay as small as their distinct cases, and large ones are built alike by any threads.

use std::collections::BTreeSet;

use joulesmith_games::Capacity::Bounded;
use joulesmith_ir::{Faults, Listing};
use joulesmith_source::{Diagnostic, Limits};

use super::{credit, lines, listing, model, oracle, read};
use crate::explore::Search;

#[test]
fn twelve_inputs_give_no_more_than_their_distinct_cases() {
    let action = |n| {
        format!(
            "  go{n}: {{when: in{} and in{}, energy: {n}}}",
            2 * n,
            2 * n + 1
        )
    };
    let inputs = lines(12, |n| format!("  in{n}: bool"));
    let text = format!(
        "inputs:\n{inputs}actions:\n  rest: {{energy: -1}}\n{}",
        lines(6, action)
    );
    let (model, listing) = (model(&text), listing(&text));
    oracle::compare(&model, &listing);
    let effects: BTreeSet<Vec<_>> = oracle::assignments(&model, &model.signature.inputs)
        .iter()
        .map(|inputs| listing.moves(listing.start(), inputs).unwrap())
        .map(|moves| moves.iter().map(|step| step.energy).collect())
        .collect();
    assert_eq!(effects.len(), 64);
    assert_eq!(listing.game().state_count(), 1 + 64);
    assert_eq!(
        listing.game().edge_count(),
        64 + effects.iter().map(Vec::len).sum::<usize>()
    );
}

#[test]
fn a_wide_input_is_cut_only_at_its_thresholds() {
    let listing = listing(
        "inputs: {lux: -9223372036854775807..=9223372036854775807, spare: 0..=1000000000}
actions: {rest: , charge: {when: lux >= 1000, energy: 'min(lux / 500, 4)'}}",
    );
    let starts: Vec<_> = (listing.cases(listing.start()).iter())
        .map(|case| case.inputs[0].0)
        .collect();
    assert_eq!(starts, [-i64::MAX, 1000, 1500, 2000]);
}

#[test]
fn variables_fill_several_words() {
    let text = "state:
  a: {type: -9223372036854775807..=9223372036854775807, init: -9223372036854775807}
  b: {type: 5..=5, init: 5}
  c: {type: 0..=9223372036854775807, init: 9223372036854775807}
  d: {type: -4000000000..=4000000000, init: 4000000000}
actions: {flip: {set: {a: -a, d: -d}}, halve: {set: {c: c / 2}}}";
    let listing = listing(text);
    oracle::compare(&model(text), &listing);
    assert_eq!(listing.position_count(), 2 * 64);
}

#[test]
fn twenty_goals_on_each_side_are_ordinary() {
    let text = format!(
        "inputs: {{free: 0..=19}}\nactions:\n  rest: {{energy: 1}}\n{}assume:\n{}guarantee:\n{}",
        lines(20, |n| format!(
            "  serve{n}: {{when: free == {n}, energy: -3}}"
        )),
        lines(20, |n| format!("  - infinitely_often: free == {n}")),
        lines(20, |n| format!("  - infinitely_often: serve{n}")),
    );
    let listing = listing(&text);
    assert_eq!(listing.position_count(), 20 * 20);
    assert_eq!(
        (credit(&listing, Bounded(3)), credit(&listing, Bounded(2))),
        (Some(0), None)
    );
}

#[test]
fn many_goals_in_turn_need_no_table() {
    let text = format!(
        "actions:\n{}guarantee:\n{}",
        lines(100, |n| format!("  serve{n}:")),
        lines(100, |n| format!("  - infinitely_often: serve{n}")),
    );
    let listing = listing(&text);
    assert_eq!(listing.position_count(), 100);
    assert_eq!(listing.system().unwrap().definitions.tables, []);
}

#[test]
fn a_chain_of_a_million_states_needs_no_stack() {
    let text =
        "state: {n: {type: 0..=999999, init: 0}}\nactions: {go: {set: {n: (n + 1) % 1000000}}}";
    let small = std::thread::Builder::new().stack_size(256 << 10);
    let listing = small.spawn(|| listing(text)).unwrap().join().unwrap();
    assert_eq!(listing.position_count(), 1_000_000);
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let large = read("examples/warehouse_robot.yaml")
        .replace("W: 5", "W: 40")
        .replace("H: 3", "H: 40");
    let faulty = large.replace("x < W - 1 and", "(y > 30 or x < W - 1) and");
    for (text, states, sound) in [
        (&large, u64::MAX, true),
        (&large, 20_000, false),
        (&faulty, u64::MAX, false),
    ] {
        let (model, mut limits) = (model(text), Limits::default());
        limits.states = states;
        let [one, three] = [1, 3].map(|threads| -> Result<_, Diagnostic> {
            let mut search = Search::new(model.lower(), &limits, Faults::Report).unwrap();
            search.threads = threads;
            let (mut pauses, mut effort) = (Vec::new(), 0);
            loop {
                effort = 2 * effort + 1;
                let states = std::cell::Cell::new(0);
                if search.advance(effort, &|count| states.set(count))? {
                    return search.finish().map(|listing| (pauses, listing));
                }
                pauses.push(states.get());
            }
        });
        assert_eq!(one.is_ok(), sound);
        assert!(format!("{one:?}") == format!("{three:?}"));
    }
}

mod permits;

use super::*;
use crate::oracle::{Rng, random_game, strategy_wins};
use crate::{GameBuilder, Phase, Row, synthesize};

/// A state's priority, credit, and edges as (lowest level, target, weight). The environment's
/// edges have no level.
type Entry = (u32, Option<u64>, Vec<(Option<u64>, u32, i64)>);

fn build(bound: u64, entries: &[Entry]) -> (Game, Strategy) {
    let (mut builder, mut strategy) = (GameBuilder::new(), Strategy::new(bound));
    let mut edge_count = 0;
    for (priority, credit, edges) in entries {
        let owner = edges[0]
            .0
            .map_or(Player::Environment, |_| Player::Controller);
        let state = builder.add_state(owner, Priority(*priority));
        let mut rows = Vec::new();
        for &(from, to, weight) in edges {
            builder.add_edge(state, StateId(to), weight);
            rows.extend(from.map(|from| Row {
                from,
                edge: EdgeId(edge_count),
                phase: Phase::GoodForEnergy,
            }));
            edge_count += 1;
        }
        strategy.push(*credit, rows);
    }
    (builder.build().unwrap(), strategy)
}

fn verdict(bound: u64, entries: &[Entry]) -> Result<(), Violation> {
    let (game, strategy) = build(bound, entries);
    check(&game, Capacity::Bounded(bound), &strategy)
}

/// Whether the strategy wins, and no step from a claimed level ends below a claimed one.
fn brute_force(game: &Game, strategy: &Strategy) -> bool {
    let stays = |state, level: u64| {
        let chosen = strategy.choose(state, level);
        let taken = |&edge: &EdgeId| chosen.is_none_or(|row| row.edge == edge);
        game.edges(state).filter(taken).all(|edge| {
            let needed = strategy.credit(game.target(edge));
            needed.is_some_and(|needed| level as i64 + game.weight(edge) >= needed as i64)
        })
    };
    let claimed = |state| strategy.credit(state).unwrap_or(u64::MAX)..=strategy.bound();
    game.states()
        .all(|state| claimed(state).all(|level| stays(state, level)))
        && strategy_wins(game, strategy)
}

/// Nearly every edge is just affordable, so that the verdict turns on cycles.
fn random_entries(random: &mut Rng, bound: u64) -> Vec<Entry> {
    let states = 2 + random.below(7);
    let credits: Vec<_> = (0..states).map(|_| random.below(bound / 2 + 1)).collect();
    let mut entries = vec![(0, Some(0), vec![(None, 0, 0)])];
    for &credit in &credits[1..] {
        let controller = random.below(4) > 0;
        let (mut edges, mut from) = (Vec::new(), credit);
        while from <= bound && (controller || edges.len() < 2) {
            let to = random.below(states) * u64::from(from + random.below(4) < bound);
            let needed = if to == 0 { 0 } else { credits[to as usize] };
            let spare = random.below(bound / 2 + 2) as i64 - i64::from(random.below(60) == 0);
            let weight = needed as i64 - from as i64 + spare;
            edges.push((controller.then_some(from), to as u32, weight));
            from += u64::from(controller) * (1 + random.below(bound / 2 + 1));
        }
        entries.push((1 + random.below(3) as u32, Some(credit), edges));
    }
    entries
}

#[test]
fn agrees_with_brute_force_on_random_strategies() {
    let mut random = Rng(1);
    let (mut wins, mut cycles, mut shortfalls) = (0, 0, 0);
    for _ in 0..10_000 {
        let bound = random.below(16);
        let entries = random_entries(&mut random, bound);
        let (game, strategy) = build(bound, &entries);
        let found = check(&game, Capacity::Unbounded, &strategy);
        let expected = brute_force(&game, &strategy);
        assert_eq!(found.is_ok(), expected, "{found:?} at {bound}: {entries:?}");
        match found {
            Ok(()) => wins += 1,
            Err(Violation::Cycle { .. }) => cycles += 1,
            Err(_) => shortfalls += 1,
        }
    }
    assert!(
        wins > 1000 && cycles > 1000 && shortfalls > 25,
        "{wins} {cycles} {shortfalls}"
    );
}

#[test]
fn agrees_with_brute_force_on_winning_strategies_with_one_row_changed() {
    let mut rejected = 0;
    for seed in 0..1500 {
        let game = random_game(seed, 12, 5, 4);
        let mut random = Rng(seed);
        let capacity = Capacity::Bounded(random.below(20));
        let mut strategy = synthesize(&game, capacity).unwrap();
        assert_eq!(check(&game, capacity, &strategy), Ok(()), "seed {seed}");
        let state = StateId(random.below(12) as u32);
        if strategy.rows(state).is_empty() {
            continue;
        }
        let mut pick = |count: usize| random.below(count as u64) as usize;
        let row = strategy.offsets[state.index()] as usize + pick(strategy.rows(state).len());
        strategy.rows[row].edge = (game.edges(state).nth(pick(game.edges(state).len()))).unwrap();
        let accepted = check(&game, capacity, &strategy).is_ok();
        assert_eq!(accepted, brute_force(&game, &strategy), "seed {seed}");
        rejected += u32::from(!accepted);
    }
    assert!(rejected > 50, "{rejected}");
}

/// State 0 charges by 1 and runs an errand of `cost` from `threshold` up. State 2 is lost.
fn errand(threshold: u64, to: u32, cost: u64) -> Vec<Entry> {
    let rows = vec![(Some(0), 0, 1), (Some(threshold), to, -(cost as i64))];
    vec![
        (1, Some(0), rows),
        (0, Some(0), vec![(None, 0, 0)]),
        (1, None, vec![(None, 2, 0)]),
    ]
}

#[test]
fn rejects_damaged_strategies_whatever_the_size_of_the_numbers() {
    for cost in [5, 1 << 62] {
        assert_eq!(verdict(cost, &errand(cost, 1, cost)), Ok(()));
        let low = verdict(cost, &errand(cost - 1, 1, cost));
        assert!(matches!(low, Err(Violation::Shortfall { .. })));
        let swapped = verdict(cost, &errand(cost, 0, cost));
        assert!(matches!(swapped, Err(Violation::Cycle { .. })));
        let charges_for_ever = verdict(cost, &errand(cost + 1, 1, cost));
        assert!(matches!(charges_for_ever, Err(Violation::Cycle { .. })));
        let leaves = verdict(cost, &errand(cost, 2, cost));
        assert!(matches!(leaves, Err(Violation::Leaves { .. })));
    }
}

#[test]
fn rejects_a_strategy_that_loses_only_when_the_level_is_raised() {
    let rows = vec![(Some(0), 1, 0), (Some(3), 0, -1)];
    let entries = [(1, Some(0), rows), (0, Some(0), vec![(None, 1, 0)])];
    assert_eq!(verdict(2, &entries), Ok(()));
    assert!(matches!(verdict(3, &entries), Err(Violation::Cycle { .. })));
}

#[test]
fn rejects_strategies_of_the_wrong_shape() {
    let (game, strategy) = build(5, &errand(5, 1, 5));
    let small = Capacity::Bounded(4);
    assert_eq!(check(&game, small, &strategy), Err(Violation::Bound));
    assert_eq!(
        check(&game, small, &Strategy::new(0)),
        Err(Violation::Mismatch)
    );
    let malformed = Err(Violation::Malformed(StateId(0)));
    assert_eq!(verdict(5, &errand(0, 1, 0)), malformed);
    assert_eq!(
        verdict(5, &[(0, Some(0), vec![(Some(1), 0, 0)])]),
        malformed
    );
    assert_eq!(verdict(5, &[(0, Some(6), vec![(None, 0, 0)])]), malformed);
    let mut foreign = strategy;
    foreign.rows[0].edge = EdgeId(2);
    assert_eq!(check(&game, Capacity::Unbounded, &foreign), malformed);
}

#[test]
fn follows_a_long_ring_that_gains_one_a_round() {
    let (length, bound) = (100_000, 1 << 40);
    let ring = |gain| {
        let mut entries: Vec<Entry> = (1..length)
            .map(|next| (1, Some(0), vec![(None, next, 0)]))
            .collect();
        entries.push((
            1,
            Some(0),
            vec![(Some(0), 0, gain), (Some(bound), length, 0)],
        ));
        entries.push((0, Some(0), vec![(None, 0, 0)]));
        entries
    };
    assert_eq!(verdict(bound, &ring(1)), Ok(()));
    assert_eq!(verdict(bound, &ring(7)), Ok(()));
    assert!(verdict(bound, &ring(0)).is_err());
}

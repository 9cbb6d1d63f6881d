//! Worlds whose dynamics are tabulated.

use joulesmith_formats::{GraphListing, hoa};
use joulesmith_games::{Capacity, GameBuilder, Player, Priority, StateId};
use joulesmith_ir::{Counter, Graph, Listing, Request, Run, StateNames};
use joulesmith_source::{Limits, Source};

use super::{build, controller, on_battery, oracle};
use crate::steps::{counted, step_edges};

/// A state's owner, priority, and edges as (target, weight).
type State = (Player, u32, Vec<(u32, i64)>);

pub(super) fn listing(states: impl IntoIterator<Item = State>) -> GraphListing {
    let mut builder = GameBuilder::new();
    for (owner, priority, edges) in states {
        let state = builder.add_state(owner, Priority(priority));
        for (to, weight) in edges {
            builder.add_edge(state, StateId(to), weight);
        }
    }
    let game = builder.build().unwrap();
    GraphListing::new(Graph {
        name: "game".into(),
        unit: None,
        minimum: 0,
        names: StateNames::Numbers((0..game.state_count() as u64).map(|id| 3 * id).collect()),
        game,
        start: StateId(0),
        labels: Vec::new(),
    })
}

pub(super) fn random_world(seed: u64) -> GraphListing {
    let mut random = fastrand::Rng::with_seed(seed);
    let count = random.u32(2..10);
    listing((0..count).map(|_| {
        let owner = [Player::Controller, Player::Environment][usize::from(random.u8(..3) == 0)];
        let edges = (0..random.u8(1..4))
            .map(|_| (random.u32(..count), random.i64(-4..6)))
            .collect();
        (owner, random.u32(..4), edges)
    }))
}

#[test]
fn machines_of_random_graphs_play_their_strategies() {
    let mut built = 0;
    for seed in 0..400 {
        let listing = random_world(seed);
        let capacity = [Capacity::Unbounded, Capacity::Bounded(seed % 13)][seed as usize % 2];
        if let Some((strategy, machine)) = build(&listing, capacity) {
            built += 1;
            assert!(oracle::plays(&listing, &machine, &strategy), "seed {seed}");
            for position in listing.positions() {
                assert_eq!(
                    machine.credit_at(&listing.values(position)),
                    strategy.credit(position)
                );
            }
        }
    }
    assert!(built > 100, "{built}");
}

#[test]
fn the_counter_of_figure_1_takes_the_papers_number_of_values() {
    for (n, weight) in [(2, 1), (4, 3), (200, 10), (200, 1_000_000_000)] {
        let listing = listing((0..n).map(|at| {
            let back = (at > 0).then(|| (at - 1, -weight));
            let on = if at + 1 < n {
                (at + 1, -weight)
            } else {
                (at, 1)
            };
            (
                Player::Controller,
                at.min(1),
                back.into_iter().chain([on]).collect(),
            )
        }));
        let (_, machine) = build(&listing, Capacity::Unbounded).unwrap();
        let way = u64::from(n - 1) * weight as u64;
        assert_eq!(
            (machine.gauge.initial_credit, machine.gauge.bound),
            (way, 2 * way)
        );
    }
}

const ARBITER: &str = r#"HOA: v1
States: 2 Start: 0
AP: 2 "request" "grant" controllable-AP: 1
Acceptance: 1 Inf(0)
--BODY--
State: 0 [!0&!1] 0 <1> {0} [0&1] 0 <-3> {0} [0&!1] 1 <1>
State: 1 [1] 0 <-3> {0} [!1] 1 <1>
--END--
"#;

fn automaton(text: &str) -> hoa::HoaListing {
    hoa::read(&Source::new("test.hoa", text), &Limits::default())
        .unwrap()
        .0
}

#[test]
fn an_automaton_with_weights_compiles() {
    let listing = automaton(ARBITER);
    let (strategy, machine) = build(&listing, Capacity::Bounded(5)).unwrap();
    assert!(oracle::plays(&listing, &machine, &strategy));
    let mut run = Run::new(&machine);
    let grants: Vec<_> = (0..8)
        .map(|_| run.step(&[1]).unwrap().choice.args[0])
        .collect();
    assert_eq!(grants, [0, 0, 0, 1, 0, 0, 0, 1]);
}

#[test]
fn forty_propositions_are_not_tried_one_assignment_at_a_time() {
    let names: String = (0..41).map(|at| format!(" \"p{at}\"")).collect();
    let any = Vec::from_iter((0..40).map(|at| at.to_string())).join("|");
    let listing = automaton(&format!(
        "HOA: v1 States: 1 Start: 0 AP: 41{names} controllable-AP: 40 Acceptance: 0 t
         --BODY-- State: 0 [({any})&40] 0 [!({any})&!40] 0 --END--"
    ));
    let (_, machine) = build(&listing, Capacity::Unbounded).unwrap();
    let mut inputs = [0; 40];
    assert_eq!(Run::new(&machine).step(&inputs).unwrap().choice.args, [0]);
    inputs[27] = 1;
    assert_eq!(Run::new(&machine).step(&inputs).unwrap().choice.args, [1]);
}

#[test]
fn a_lead_is_counted_once_a_step() {
    let listing = automaton(ARBITER);
    let marked = step_edges(&listing);
    for position in listing.positions() {
        for case in listing.cases(position) {
            assert!(!marked[case.edge.unwrap().index()]);
            for step in listing.moves(position, &[case.inputs[0].0]).unwrap() {
                let (game, edge) = (listing.game(), step.edge.unwrap());
                assert!(marked[edge.index()]);
                assert!(
                    game.edges(game.target(edge))
                        .all(|last| !marked[last.index()])
                );
            }
        }
    }

    // A grant in every third step averages -1/3.
    let lead = |numerator, denominator| Counter::Lead {
        numerator,
        denominator,
    };
    assert!(counted(&listing, lead(1, i64::MAX)).is_err());
    let request = Request {
        counter: lead(-1, 3),
        ..on_battery(Capacity::Unbounded)
    };
    let machine = controller(listing, request, 1 << 20).unwrap();
    let mut run = Run::new(&machine);
    let grants: i64 = (0..30)
        .map(|_| run.step(&[1]).unwrap().choice.args[0])
        .sum();
    assert_eq!(grants, 10);
}

#[test]
fn the_initial_level_must_win_and_saturates() {
    let listing = || {
        listing([
            (Player::Controller, 0, vec![(1, -3)]),
            (Player::Controller, 0, vec![(0, 3)]),
        ])
    };
    let level = |initial_level| {
        let request = Request {
            initial_level,
            ..on_battery(Capacity::Bounded(7))
        };
        controller(listing(), request, 1 << 20).map(|machine| machine.gauge.initial_level)
    };
    assert_eq!(
        [None, Some(2), Some(4), Some(9)].map(level),
        [Some(3), None, Some(4), Some(7)]
    );
}

#[test]
fn a_long_ring_takes_a_few_nodes_and_little_stack() {
    let length = 30_000;
    let ring = (0..length).map(|at| (Player::Controller, at.min(1), vec![((at + 1) % length, 0)]));
    let graph = listing(ring).graph().unwrap().clone();
    let names = StateNames::Numbers((0..length.into()).collect());
    let listing = GraphListing::new(Graph { names, ..graph });
    let machine = controller(listing, on_battery(Capacity::Unbounded), 128 << 10).unwrap();
    assert!(machine.diagram.nodes.len() < 10);
    let mut run = Run::resume(&machine, &[29_998], 0).unwrap();
    let visited = [(); 3].map(|()| run.step(&[0]).is_ok().then(|| run.values()[0]));
    assert_eq!(visited, [Some(29_999), Some(0), Some(1)]);
}

//! Which engine runs, and how each gives up.

use joulesmith::sim::Simulator;
use joulesmith::{Capacity, EngineKind, ErrorKind, Limit, Limits, Loader, Problem};
use joulesmith_macros::synthesize;
use joulesmith_tests::{examples, path, text};

use super::{assert_agree, symbolic, valves};

synthesize!(
    "cases/manners/five_channels.yaml",
    name = queue,
    engine = symbolic
);

#[test]
fn the_macro_takes_an_engine() {
    let simulator = Simulator::load(path("tests/cases/manners/five_channels.yaml")).unwrap();
    simulator
        .adversarial(queue::Controller::new(), 200)
        .unwrap();
}

#[test]
fn small_specs_are_listed() {
    for example in examples() {
        assert_eq!(
            Problem::load(&example.path).unwrap().engine_kind(),
            EngineKind::Explicit
        );
    }
}

/// The engines that give the verdict and the controller.
fn picked(problem: &Problem) -> [EngineKind; 2] {
    [
        problem.engine_kind(),
        problem.synthesize().unwrap().engine_kind(),
    ]
}

#[test]
fn the_choice_changes_once_as_a_spec_grows() {
    let beds = |count| {
        Loader::new()
            .set("BEDS", count)
            .load(path("examples/irrigation.yaml"))
    };
    let picks = Vec::from_iter((3..=10).map(|count| picked(&beds(count).unwrap())));
    assert_eq!(picks[0], [EngineKind::Explicit; 2]);
    assert!(
        picks[4..]
            .iter()
            .all(|&pick| pick == [EngineKind::Symbolic; 2]),
        "{picks:?}"
    );
    let requests = Problem::load(path("tests/cases/faults/requests.yaml")).unwrap();
    assert_eq!(picked(&requests), [EngineKind::Symbolic; 2]);
}

#[test]
fn long_deadlines_go_to_diagrams_and_a_large_grid_is_listed() {
    let deadlines = "period: 1 min\nenergy: {capacity: 200}\nevery_step: {energy: 1}\n\
        actions: {sleep: , measure: {energy: -10}, upload: {energy: -30}}\nguarantee:\n\
        - {whenever: true, eventually: measure, within: 16 h}\n\
        - {whenever: true, eventually: upload, within: 3 d}";
    assert_eq!(
        Problem::from_yaml(deadlines).unwrap().engine_kind(),
        EngineKind::Symbolic
    );
    let shorter = deadlines.replace("16 h", "2 h").replace("3 d", "9 h");
    assert_eq!(
        picked(&Problem::from_yaml(&shorter).unwrap())[1],
        EngineKind::Symbolic
    );
    let loader = Loader::new()
        .set("W", 50)
        .set("H", 50)
        .capacity(Capacity::Bounded(750));
    let grid = loader.load(path("examples/warehouse_robot.yaml")).unwrap();
    assert_eq!(grid.engine_kind(), EngineKind::Explicit);
}

#[test]
fn params_that_are_few_but_far_apart_suit_diagrams() {
    assert!(assert_agree(
        &text("tests/cases/faults/far_params.yaml"),
        true
    ));
}

fn refusal(change: impl Fn(&mut Limits), engine: Option<EngineKind>) -> joulesmith::Error {
    let mut limits = Limits::default();
    change(&mut limits);
    let loader = engine
        .into_iter()
        .fold(Loader::new().limits(limits), Loader::engine);
    loader.parse("spec.yaml", &valves(40)).unwrap_err()
}

#[test]
fn a_limit_on_states_is_kept_although_diagrams_would_do() {
    let error = refusal(|it| (it.states, it.inputs) = (1000, 1000), None);
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(
        !error.to_string().contains("symbolic engine gave up"),
        "{error}"
    );
}

#[test]
fn the_limit_on_nodes_names_its_flag_and_what_is_large() {
    let error = refusal(|it| it.nodes = 300, Some(EngineKind::Symbolic));
    assert_eq!(error.limit(), Some(Limit::Nodes));
    let text = error.to_string();
    assert!(
        text.contains("--max-nodes") && text.contains("what has the most nodes"),
        "{text}"
    );
}

#[test]
fn diagrams_need_a_capacity() {
    let loader = Loader::new()
        .engine(EngineKind::Symbolic)
        .capacity(Capacity::Unbounded);
    let error = loader.parse("spec.yaml", &valves(2)).unwrap_err();
    assert!(error.to_string().contains("energy.capacity"), "{error}");
}

#[test]
fn a_vast_battery_stays_within_the_limit_on_work() {
    let spec = valves(20).replace("capacity: 40", "capacity: 1000000000000");
    assert_eq!(symbolic(&spec).synthesize().unwrap().initial_credit(), 0);
}

#[test]
fn states_are_listed_on_request_if_they_fit() {
    let problem = symbolic(&valves(2));
    problem.list_states().unwrap();
    let listed = Problem::from_yaml(&valves(2)).unwrap();
    assert_eq!(problem.game().state_count(), listed.game().state_count());
}

#[test]
fn a_way_to_settle_that_drains_a_vast_battery_is_given_up() {
    let spec = "energy: {capacity: 1000000000000}\nstate: {home: {type: bool, init: false}}\n\
        actions: {hover: {when: not home, energy: -1}, fly: {energy: -5, set: {home: true}}, rest: {when: home}}\n\
        guarantee: [eventually_always: hover or rest]";
    // `fly` is the way home, but is no way to settle.
    assert_eq!(symbolic(spec).synthesize().unwrap().initial_credit(), 5);
}

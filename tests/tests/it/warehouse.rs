//! The warehouse robot does not only win: it behaves as its author expects.

use joulesmith::sim::Simulator;
use joulesmith::{Capacity, Loader};
use joulesmith_tests::path;

/// The robot's place before a step, its action, and the level after it.
struct Step {
    place: (i64, i64),
    action: String,
    level: i128,
}

/// Runs a floor of `size` from `level`, with the inputs `order` and `door_open` at each step.
fn run(
    size: (i64, i64),
    (level, capacity): (u64, u64),
    inputs: impl Fn(usize) -> [bool; 2],
) -> Vec<Step> {
    let loader = Loader::new().set("W", size.0).set("H", size.1);
    let loader = loader.capacity(Capacity::Bounded(capacity)).initial(level);
    let simulator = Simulator::new(loader.load(path("examples/warehouse_robot.yaml")).unwrap());
    let synthesis = simulator.problem().synthesize().unwrap();
    let script = (0..100).map(|step| inputs(step).map(i64::from).to_vec());
    let run = simulator.script(synthesis.controller(), script).unwrap();
    let steps = run.trace().steps().iter().map(|step| Step {
        place: (step.state[0], step.state[1]),
        action: run.trace().action(step).unwrap(),
        level: step.level,
    });
    steps.collect()
}

fn first(steps: &[Step], action: &str) -> usize {
    steps.iter().position(|step| step.action == action).unwrap()
}

#[test]
fn an_order_is_served_by_a_shortest_route_and_the_robot_goes_home() {
    for ((width, height), capacity) in [((5, 3), 50), ((9, 6), 200)] {
        let steps = run((width, height), (capacity, capacity), |step| {
            [step == 0, true]
        });
        let (across, up) = (width as usize - 1, height as usize - 1);
        assert_eq!(first(&steps, "pick"), across + up);
        let delivered = first(&steps, "deliver");
        assert_eq!(delivered, across + up + 1 + across);
        for step in &steps[delivered + 1 + up..] {
            assert_eq!((step.place, step.action.as_str()), ((0, 0), "wait"));
        }
        assert_eq!(steps.last().unwrap().level, capacity.into());
    }
}

#[test]
fn a_flat_robot_charges_only_until_it_can_go() {
    let steps = run((5, 3), (0, 50), |step| [step == 0, true]);
    let leaves = steps.iter().position(|step| step.action != "wait").unwrap();
    // The round trip costs 31 with an open door, and each of four waits for it costs 1 more.
    assert!((32..35 + 4).contains(&steps[leaves - 1].level));
    assert_eq!(first(&steps, "deliver") - leaves, 11);
}

#[test]
fn a_shut_door_costs_no_detour() {
    let steps = run((5, 3), (50, 50), |step| [step == 0, step % 3 == 2]);
    let errand = &steps[..first(&steps, "deliver")];
    assert_eq!(
        errand.iter().filter(|step| step.action != "wait").count(),
        11
    );
    assert_eq!(steps.last().unwrap().place, (0, 0));
}

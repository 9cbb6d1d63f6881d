//! Runs the sensor node through a day and a reset: `cargo run -p released-examples`.

use joulesmith_macros::synthesize;
use joulesmith_runtime::Fault;

synthesize!("sensor_node.yaml");
synthesize!("warehouse_robot.yaml", name = big_robot, vis = pub(crate), capacity = 80, set(W = 6));
synthesize!(
    "
    name: beacon
    energy: {capacity: 10}
    actions:
      charge: {energy: 2}
      transmit: {energy: -5}
    guarantee:
      - infinitely_often: transmit
    "
);

fn main() -> Result<(), Fault> {
    let mut node = sensor_node::Controller::new();
    for slot in 0..12 {
        let inputs = sensor_node::Inputs {
            cloudy: slot == 5,
            alarm: slot == 7,
            link_up: true,
        };
        let action = node.step(inputs)?;
        println!("{:02}:00 {action:?}, {} J left", 2 * slot, node.energy());
    }

    // The fuel gauge finds more than the worst case allowed for.
    node.sync_energy(node.energy() + 5)?;
    println!("the gauge says {} J", node.energy());

    let mut robot = big_robot::Controller::with_energy(80)?;
    println!(
        "the robot sets out: {:?}",
        robot.step(big_robot::Inputs {
            order: true,
            door_open: true
        })?
    );
    println!(
        "the beacon begins: {:?}",
        beacon::Controller::new().step(beacon::Inputs {})?
    );
    Ok(())
}

#[test]
fn the_options_reach_the_controller() {
    assert_eq!(main(), Ok(()));
    let mut robot = big_robot::Controller::with_energy(80).unwrap();
    let mut farthest = 0;
    for _ in 0..1_000 {
        robot
            .step(big_robot::Inputs {
                order: true,
                door_open: true,
            })
            .unwrap();
        farthest = farthest.max(robot.state().x);
    }
    assert_eq!(farthest, 5);
}

//! Every way to simulate the compiled controller.

use joulesmith::sim::{FailureKind, Simulator};
use released_examples::clear_sky;
use released_examples::sensor_node::{Controller, Inputs};

const CALM: Inputs = Inputs {
    cloudy: false,
    alarm: false,
    link_up: true,
};

fn simulator() -> Simulator {
    Simulator::load("sensor_node.yaml").unwrap()
}

#[test]
fn data_flows_in_random_weather() {
    let run = simulator().random(Controller::new(), 7, 2_000).unwrap();
    assert!(run.goal("data keeps flowing").unwrap().met > 0, "{run}");
    assert!(
        run.goal("alarms are sounded in time").unwrap().longest_wait <= 1,
        "{run}"
    );
}

#[test]
fn data_flows_in_the_worst_weather_too() {
    let run = simulator().adversarial(Controller::new(), 2_000).unwrap();
    assert!(run.goal("data keeps flowing").unwrap().met > 0, "{run}");
}

#[test]
fn an_alarm_at_night_is_sounded() {
    let run = simulator()
        .script(
            Controller::new(),
            [
                Inputs {
                    alarm: true,
                    ..CALM
                },
                CALM,
            ],
        )
        .unwrap();
    assert!(
        run.goal("alarms are sounded in time").unwrap().met > 0,
        "{}",
        run.trace()
    );
}

#[test]
fn a_link_that_is_up_only_at_noon_is_enough() {
    let at_noon = |_, node: &Controller| Inputs {
        link_up: node.state().slot == 6,
        ..CALM
    };
    let run = simulator().drive(Controller::new(), 120, at_noon).unwrap();
    assert!(
        run.goal("data keeps flowing").unwrap().met > 0,
        "{}",
        run.trace()
    );
}

#[test]
fn nothing_that_can_happen_breaks_it() {
    let coverage = simulator().exhaustive(Controller::new()).unwrap();
    assert!(coverage.states > 100);
}

#[test]
fn endless_cloud_breaks_an_assumption() {
    let failure = simulator()
        .script(
            Controller::new(),
            [Inputs {
                cloudy: true,
                ..CALM
            }; 3],
        )
        .unwrap_err();
    assert_eq!(failure.kind(), FailureKind::Inputs);
    assert!(
        failure
            .to_string()
            .starts_with("step 3: the inputs break the assumption \"clouds pass\""),
        "{failure}"
    );
}

#[test]
fn a_controller_for_sunnier_weather_fails_here() {
    let failure = simulator()
        .exhaustive(clear_sky::Controller::new())
        .unwrap_err();
    assert_eq!(failure.kind(), FailureKind::Controller, "{failure}");
}

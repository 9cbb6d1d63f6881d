//! Every state that an example's compiled controller can reach, checked against its model.

use joulesmith::sim::Simulator;
use joulesmith_macros::synthesize;

macro_rules! explore {
    ($($name:ident: $path:literal,)*) => {
        $(
            synthesize!($path, warnings = false);

            #[test]
            fn $name() {
                let path = joulesmith_tests::path("tests").join($path);
                let simulator = Simulator::load(path).unwrap();
                let coverage = simulator.exhaustive($name::Controller::new()).unwrap();
                assert!(coverage.states > 1 && coverage.steps >= coverage.states);
            }
        )*

        #[test]
        fn no_example_is_left_out() {
            let files = std::fs::read_dir(joulesmith_tests::path("examples")).unwrap();
            let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
            for name in names.filter(|name| name.ends_with(".yaml") && name != "irrigation.yaml") {
                assert!([$($path),*].contains(&&*format!("../examples/{name}")), "{name}");
            }
        }
    };
}

explore! {
    cubesat: "../examples/cubesat.yaml",
    figure1: "../examples/figure1.yaml",
    lora_node: "../examples/lora_node.yaml",
    satellite: "../examples/satellite.yaml",
    sensor_node: "../examples/sensor_node.yaml",
    warehouse_robot: "../examples/warehouse_robot.yaml",
}

synthesize!("../examples/irrigation.yaml");

/// It has too many states to visit them all.
#[test]
fn irrigation() {
    let simulator = Simulator::load(joulesmith_tests::path("examples/irrigation.yaml")).unwrap();
    simulator
        .random(irrigation::Controller::new(), 1, 300)
        .unwrap();
    simulator
        .adversarial(irrigation::Controller::new(), 60)
        .unwrap();
}

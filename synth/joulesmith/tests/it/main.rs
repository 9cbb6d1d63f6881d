//! The simulator's figures and its random inputs. Each spec leaves its controller no choice, so
//! that the expected values follow from the spec alone.

mod chances;
mod figures;

use joulesmith::Problem;
use joulesmith::sim::Simulator;

fn simulator(spec: &str) -> Simulator {
    Simulator::new(Problem::from_yaml(spec).unwrap())
}

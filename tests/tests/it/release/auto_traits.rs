//! The traits that the compiler gives the library's types unasked. A private field can take them away.

use std::panic::{RefUnwindSafe, UnwindSafe, catch_unwind};

use joulesmith::explain::Explanation;
use joulesmith::sim::Simulator;
use joulesmith::{EngineKind, Loader, Problem, Synthesis, Verdict};

fn has_them_all<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}

const _: [fn(); 5] = [
    has_them_all::<Explanation>,
    has_them_all::<Problem>,
    has_them_all::<Simulator>,
    has_them_all::<Synthesis>,
    has_them_all::<Verdict>,
];

#[test]
fn a_problem_still_answers_after_a_caught_panic() {
    let spec = "{energy: {capacity: 8}, actions: {rest: {energy: 1}, work: {energy: -3}},
                 guarantee: [{infinitely_often: work}]}";
    for engine in [EngineKind::Explicit, EngineKind::Symbolic] {
        let loader = Loader::new().engine(engine);
        let problem = loader.parse("device.yaml", spec).unwrap();
        let caught = catch_unwind(|| assert!(!problem.solve().unwrap().is_realizable()));
        assert!(caught.is_err());
        assert!(problem.synthesize().is_ok());
    }
}

//! The symbolic engine, with the explicit one as its oracle.

mod agreement;
mod choice;
mod families;
#[path = "../../../../synth/explicit/src/explore/tests/random.rs"]
mod random;

use joulesmith::{EngineKind, Loader, Problem};

pub(crate) use agreement::assert_agree;
pub(crate) use families::valves;

pub(crate) fn symbolic(spec: &str) -> Problem {
    let loader = Loader::new().engine(EngineKind::Symbolic);
    (loader.parse("spec.yaml", spec)).unwrap_or_else(|error| panic!("{spec}\n{error}"))
}

//! The chances of a problem's inputs.

use joulesmith_ir::{Chances, Engine, Odds};
use joulesmith_source::Diagnostic;

/// Refuses chances that are wrong at some position. Reading the spec has checked the constant ones.
pub(crate) fn check(typical: &[Odds], engine: &dyn Engine) -> Result<(), Diagnostic> {
    let varying: Vec<_> = typical
        .iter()
        .filter(|odds| !odds.is_constant())
        .cloned()
        .collect();
    let Some(system) = engine.system().filter(|_| !varying.is_empty()) else {
        return Ok(());
    };
    let mut positions = engine.positions().into_iter().flatten();
    positions.try_for_each(|at| Chances::new(&varying, system, &engine.values(at)).map(drop))
}

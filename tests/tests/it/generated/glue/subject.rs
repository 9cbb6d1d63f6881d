use joulesmith_runtime::{Fault, Reflect};

/// The functions of a controller that the runtime's traits leave out.
trait Subject: Reflect + Default {
    type Saved: AsRef<[u8]>;

    fn with_energy(level: u64) -> Result<Self, Fault>;
    /// The variables are the values from the second on.
    fn resume(level: u64, values: &[i64]) -> Option<Result<Self, Fault>>;
    fn save(&self) -> Self::Saved;
    fn restore(bytes: &[u8]) -> Result<Self, Fault>;
}

/// Makes one call, and passes the numbers of an action to `out`.
fn call<C: Subject>(
    controller: &mut C,
    (call, values, bytes): (i64, &[i64], &[u8]),
    out: &mut dyn FnMut(i64),
) -> Option<Result<(), Fault>> {
    let level = || values.first().map(|&level| level as u64);
    Some(match call {
        0 => controller
            .step(C::inputs_from(values)?)
            .map(|action| C::write_action(action, out)),
        1 => controller.sync_energy(level()?),
        2 => C::with_energy(level()?).map(|new| *controller = new),
        3 => C::resume(level()?, values)?.map(|new| *controller = new),
        _ => C::restore(bytes).map(|new| *controller = new),
    })
}

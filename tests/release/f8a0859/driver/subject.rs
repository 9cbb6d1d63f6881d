use joulesmith_runtime::{Fault, Reflect};

/// The functions of a controller that the runtime's traits leave out.
trait Subject: Reflect + Default {
    type Saved: AsRef<[u8]>;

    fn with_energy(level: u64) -> Result<Self, Fault>;
    /// The variables are the values from the second on.
    fn resume(level: u64, values: &[i64]) -> Option<Result<Self, Fault>>;
    fn needed_energy(&self) -> u64;
    fn save(&self) -> Self::Saved;
    fn restore(bytes: &[u8]) -> Result<Self, Fault>;
    fn migrate(bytes: &[u8]) -> Result<Self, Fault>;

    const INPUTS: usize;
    /// From its number and its params.
    fn wish(values: &[i64]) -> Option<Self::Action>;
    fn step_with(&mut self, inputs: Self::Inputs, wish: Self::Action) -> Option<Result<Self::Action, Fault>>;
    fn permits(&self, inputs: Self::Inputs, wish: Self::Action) -> Option<bool>;
    fn step_anyway(&mut self, inputs: Self::Inputs) -> Option<(Self::Action, bool)>;
    /// 0 if no step waits, and else the place of its action from 1.
    fn pending_number(&self) -> i64 {
        0
    }
    fn observe_anyway(&mut self, _values: &[i64]) -> Option<bool> {
        None
    }
}

/// Makes one call, and passes the numbers of an action to `out`.
fn call<C: Subject>(
    controller: &mut C,
    (call, values, bytes): (i64, &[i64], &[u8]),
    out: &mut dyn FnMut(i64),
) -> Option<Result<(), Fault>> {
    let level = || values.first().map(|&level| level as u64);
    let inputs = || C::inputs_from(values.get(..C::INPUTS)?);
    let wish = || C::wish(values.get(C::INPUTS..)?);
    Some(match call {
        0 => controller
            .step(inputs()?)
            .map(|action| C::write_action(action, out)),
        1 => controller.sync_energy(level()?),
        2 => C::with_energy(level()?).map(|new| *controller = new),
        3 => C::resume(level()?, values)?.map(|new| *controller = new),
        4 => C::restore(bytes).map(|new| *controller = new),
        5 => C::migrate(bytes).map(|new| *controller = new),
        6 => (controller.step_with(inputs()?, wish()?)?).map(|action| C::write_action(action, out)),
        7 => {
            out(controller.permits(inputs()?, wish()?)?.into());
            Ok(())
        }
        9 => controller.observe_values(values)?,
        10 => {
            out(controller.observe_anyway(values)?.into());
            Ok(())
        }
        11 => {
            out(controller.pending_number());
            Ok(())
        }
        _ => {
            let (action, stands) = controller.step_anyway(inputs()?)?;
            C::write_action(action, out);
            out(stands.into());
            Ok(())
        }
    })
}

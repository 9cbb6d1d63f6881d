//! Holds a run that other programs made against the spec.
//!
//! The simulator follows deadlines and requests by itself from the first step, so it knows what was
//! pending when a state was saved, whatever the controller made of the bytes.

use joulesmith::sim::{Failure, Run, Simulator};
use joulesmith_runtime::{Controller, Fault, Phase, Reflect};

use super::subjects::Point;

/// A controller that repeats a run. Its action and its state are points of the run.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Replay<'a> {
    rest: &'a [Point],
    scale: u64,
}

/// `scale` is the counter's steps to a unit of energy.
pub(super) fn judge(simulator: &Simulator, run: &[Point], scale: u64) -> Result<Run, Failure> {
    simulator.script(Replay { rest: run, scale }, run[1..].iter().map(Some))
}

impl<'a> Controller for Replay<'a> {
    type Inputs = Option<&'a Point>;
    type Action = &'a Point;
    type State = &'a Point;
    const FINGERPRINT: u32 = 0;

    fn step(&mut self, _: Self::Inputs) -> Result<&'a Point, Fault> {
        self.rest = &self.rest[1..];
        Ok(self.state())
    }

    fn energy(&self) -> u64 {
        self.state().level / self.scale
    }

    fn phase(&self) -> Phase {
        Phase::default()
    }

    fn state(&self) -> &'a Point {
        &self.rest[0]
    }

    fn sync_energy(&mut self, _: u64) -> Result<(), Fault> {
        unreachable!("a script does not measure the level")
    }
}

impl Reflect for Replay<'_> {
    const NAME: &'static str = "replay";

    fn inputs_from(_: &[i64]) -> Option<Self::Inputs> {
        Some(None)
    }

    fn write_inputs(point: Self::Inputs, out: &mut dyn FnMut(i64)) {
        point.unwrap().inputs.iter().copied().for_each(out);
    }

    fn write_action(point: &Point, out: &mut dyn FnMut(i64)) {
        point.action.iter().copied().for_each(out);
    }

    fn write_state(point: &Point, out: &mut dyn FnMut(i64)) {
        point.variables.iter().copied().for_each(out);
    }
}

//! Holds one step of a controller against the spec.

use joulesmith_games::Phase;
use joulesmith_ir::{Breach, Choice, Counter, Mark, Position, Signature, Step};

use super::bench::Bench;
use super::failure::{FailureKind, Foul};
use crate::brief::Brief;
use crate::device::Device;
use crate::trace::level_after;

const STALE: &str = "was it generated from this spec, with the same options?";

/// A controller, and the position of the spec at which it stands.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Situation<D> {
    pub(super) device: D,
    pub(super) position: Position,
}

/// A step that kept to the spec.
pub(super) struct Played {
    pub(super) choice: Choice,
    pub(super) phase: Phase,
    pub(super) taken: Step,
    pub(super) marks: Vec<Mark>,
}

fn blame(reason: String) -> Foul {
    Foul {
        kind: FailureKind::Controller,
        reason,
    }
}

impl<D: Device> Situation<D> {
    pub(super) fn start(brief: &Brief, device: D) -> Result<Self, Foul> {
        let start = Self {
            device,
            position: brief.engine.start(),
        };
        if !start.agrees(brief) {
            return Err(blame(format!(
                "the controller is not in the spec's first state; is it new, and {STALE}"
            )));
        }
        Ok(start)
    }

    fn agrees(&self, brief: &Brief) -> bool {
        let engine = &brief.engine;
        self.device.variables()
            == engine.values(self.position)[..engine.signature().variables.len()]
    }

    pub(super) fn step(&self, bench: Bench, inputs: &[i64]) -> Result<(Self, Played), Foul> {
        let engine = &bench.brief.engine;
        let (next, mut played) = self.judge(bench, inputs, |choice| {
            engine.step(self.position, inputs, choice)
        })?;
        played.marks = engine.marks(self.position, inputs, &played.choice);
        Ok((next, played))
    }

    /// A step without its marks. `look_up` gives the engine's step for the controller's choice.
    pub(super) fn judge(
        &self,
        bench: Bench,
        inputs: &[i64],
        look_up: impl FnOnce(&Choice) -> Result<Option<Step>, Breach>,
    ) -> Result<(Self, Played), Foul> {
        let (brief, counter) = (bench.brief, bench.counter());
        let (engine, signature) = (&brief.engine, brief.engine.signature());
        if inputs.len() != signature.inputs.len() {
            let reason = format!(
                "the spec has {} inputs, not {}",
                signature.inputs.len(),
                inputs.len()
            );
            return Err(Foul {
                kind: FailureKind::Inputs,
                reason,
            });
        }
        let mut device = self.device.clone();
        let (numbers, phase) =
            device
                .advance(inputs)
                .map_err(|fault| match engine.steps(self.position, inputs) {
                    Ok(_) => blame(format!("the controller refused lawful inputs: {fault}")),
                    Err(breach) => breached(signature, breach),
                })?;
        let choice = signature.choice(&numbers).ok_or_else(|| {
            blame(format!(
                "the controller took an action that the spec does not have; {STALE}"
            ))
        })?;
        let taken = look_up(&choice).map_err(|it| breached(signature, it))?;
        let action = || signature.show_choice(&choice);
        let taken = taken.ok_or_else(|| {
            blame(format!(
                "the controller took `{}`, which is not allowed here",
                action()
            ))
        })?;

        // The counter never overstates the battery, so a counter that lasts is a battery that lasts.
        let level = level_after(counter, self.device.counter().into(), taken.energy);
        let amount = |level: i128| match counter {
            Counter::Battery(_) => brief.amount(level),
            Counter::Lead { .. } => format!("a lead of {level}"),
        };
        if level < counter.floor(signature.minimum).into() {
            let harm = match counter {
                Counter::Battery(_) => "runs the battery flat",
                Counter::Lead { .. } => "falls behind the average",
            };
            return Err(blame(format!(
                "`{}` {harm}, to {}",
                action(),
                amount(level)
            )));
        }
        if i128::from(device.counter()) > level {
            let (counted, held) = (amount(device.counter().into()), amount(level));
            return Err(blame(format!(
                "the controller counts {counted} where only {held} is sure; {STALE}"
            )));
        }
        let next = Self {
            device,
            position: taken.next,
        };
        if !next.agrees(brief) {
            return Err(blame(format!(
                "after `{}` the controller's variables are not the spec's; {STALE}",
                action()
            )));
        }
        Ok((
            next,
            Played {
                choice,
                phase,
                taken,
                marks: Vec::new(),
            },
        ))
    }
}

fn breached(signature: &Signature, breach: Breach) -> Foul {
    let reason = match breach {
        Breach::Range(input) => format!(
            "the input `{}` is outside its type",
            signature.inputs[input.index()].name
        ),
        Breach::Assumption(goal) => format!(
            "the inputs break the assumption \"{}\"",
            signature.goals[goal.index()].name
        ),
    };
    Foul {
        kind: FailureKind::Inputs,
        reason,
    }
}

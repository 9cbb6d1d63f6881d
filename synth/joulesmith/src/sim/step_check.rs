//! Holds one step of a controller against the spec.

use joulesmith_games::Phase;
use joulesmith_ir::{Bounds, Breach, Choice, Counter, Mark, Position, Signature, Step};

use super::bench::Bench;
use super::failure::{FailureKind, Foul};
use crate::context::Context;
use crate::device::Device;
use crate::trace::level_after;

pub(super) const STALE: &str = "was it generated from this spec, with the same options?";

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

pub(super) fn blame(reason: String) -> Foul {
    let kind = FailureKind::Controller;
    Foul { kind, reason }
}

fn blame_inputs(reason: String) -> Foul {
    let kind = FailureKind::Inputs;
    Foul { kind, reason }
}

impl<D: Device> Situation<D> {
    pub(super) fn start(context: &Context, device: D) -> Result<Self, Foul> {
        let position = context.engine.start();
        let start = Self { device, position };
        if !start.agrees(context) {
            return Err(blame(format!(
                "the controller is not in the spec's first state; is it new, and {STALE}"
            )));
        }
        Ok(start)
    }

    fn agrees(&self, context: &Context) -> bool {
        let engine = &context.engine;
        self.device.variables()
            == engine.values(self.position)[..engine.signature().variables.len()]
    }

    /// What the controller does on the sensed `inputs`, and the boxes of the outcomes that can follow.
    /// Where it fails, or the spec has no outcomes, there is no choice and one point.
    pub(super) fn sequels(
        &self,
        context: &Context,
        inputs: &[i64],
    ) -> (Option<Choice>, Vec<Vec<Bounds>>) {
        let signature = context.engine.signature();
        let found = || {
            let sensed = &inputs[..signature.sensed().len()];
            let (numbers, _) = self.device.clone().advance(sensed).ok()?;
            let choice = signature.choice(&numbers)?;
            let mut steps = context.engine.steps(self.position, inputs).ok()?;
            steps.retain(|step| step.choice == choice);
            let boxes = Vec::from_iter(steps.into_iter().map(|step| step.outcomes));
            (!boxes.is_empty()).then_some((Some(choice), boxes))
        };
        let found = (signature.outcome_count > 0).then(found).flatten();
        found.unwrap_or_else(|| {
            let all = signature.bounds(signature.outcomes()).into_iter();
            (None, vec![all.map(|(low, _)| (low, low)).collect()])
        })
    }

    /// One whole step. The `inputs` hold the outcomes too.
    pub(super) fn step(&self, bench: Bench, inputs: &[i64]) -> Result<(Self, Played), Foul> {
        let engine = &bench.context.engine;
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
        let (context, counter) = (bench.context, bench.counter());
        let (engine, signature) = (&context.engine, context.engine.signature());
        let (given, expected) = (inputs.len(), signature.sensed().len());
        if given != signature.inputs.len() {
            return Err(blame_inputs(match signature.outcome_count {
                0 => format!("the spec has {expected} inputs, not {given}"),
                outcomes => format!(
                    "the spec has {expected} inputs and {outcomes} outcomes, not {given} values; `drive_with_outcomes` takes both"
                ),
            }));
        }
        let (mut device, (sensed, outcomes)) = (self.device.clone(), inputs.split_at(expected));
        // The controller owes nothing on inputs that cannot occur.
        let unless_breached = |reason| match engine.steps(self.position, inputs) {
            Ok(_) => blame(reason),
            Err(breach) => breached(signature, breach, None),
        };
        let (numbers, phase) = device.advance(sensed).map_err(|fault| {
            unless_breached(format!("the controller refused lawful inputs: {fault}"))
        })?;
        let choice = signature.choice(&numbers).ok_or_else(|| {
            let reason = "the controller took an action that the spec does not have";
            unless_breached(format!("{reason}; {STALE}"))
        })?;
        let taken = look_up(&choice).map_err(|breach| {
            let is_late = engine.steps(self.position, inputs).is_ok();
            breached(signature, breach, is_late.then_some(&choice))
        })?;
        let action = || signature.show_choice(&choice);
        let mut taken = taken.ok_or_else(|| {
            blame(format!(
                "the controller took `{}`, which is not allowed here",
                action()
            ))
        })?;

        if let Some(exact) = &context.exact {
            let values = engine.values(self.position);
            let scope = exact.system.scope(&values, inputs, &choice);
            let terms = exact.system.energy(choice.action);
            taken.energy = terms.flat_map(|term| scope.eval(term)).sum();
        }
        if !outcomes.is_empty() {
            device.conclude(outcomes).map_err(|fault| {
                blame(format!("the controller refused lawful outcomes: {fault}"))
            })?;
        }

        // The counter never overstates the battery, so a counter that lasts is a battery that lasts.
        let level = level_after(counter, self.device.counter().into(), taken.energy);
        let amount = |level: i128| match counter {
            Counter::Battery(_) => context.amount(level),
            Counter::Lead { .. } => format!("a lead of {level}"),
        };
        if level < counter.floor(signature.minimum).into() {
            let harm = match counter {
                Counter::Battery(_) => "runs the battery flat",
                Counter::Lead { .. } => "falls behind the average",
            };
            let (action, level) = (action(), amount(level));
            return Err(blame(format!("`{action}` {harm}, to {level}")));
        }
        if i128::from(device.counter()) > level {
            let (counted, held) = (amount(device.counter().into()), amount(level));
            return Err(blame(format!(
                "the controller counts {counted} where only {held} is sure; {STALE}"
            )));
        }
        let position = taken.next;
        let next = Self { device, position };
        if !next.agrees(context) {
            return Err(blame(format!(
                "after `{}` the controller's variables are not the spec's; {STALE}",
                action()
            )));
        }
        let played = Played {
            choice,
            phase,
            taken,
            marks: Vec::new(),
        };
        Ok((next, played))
    }
}

/// With a choice, it is the outcomes `after` it that are at fault.
fn breached(signature: &Signature, breach: Breach, after: Option<&Choice>) -> Foul {
    blame_inputs(match breach {
        Breach::Range(input) => format!("{} is outside its type", signature.describe_input(input)),
        Breach::Assumption(goal) => {
            let outcomes = |choice| format!("outcomes of `{}`", signature.show_choice(choice));
            let what = after.map_or("inputs".into(), outcomes);
            let name = &signature.goals[goal.index()].name;
            format!("the {what} break the assumption \"{name}\"")
        }
    })
}

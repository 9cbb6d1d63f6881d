//! Plays the environment's spoiling strategy against the controller's best try.

use std::cmp::Reverse;
use std::collections::HashMap;

use joulesmith_games::Capacity;
use joulesmith_ir::{Counter, Credits, Engine, Mover, Spoiler, Stakes, corner};

use super::explanation::{Cause, Ending};
use crate::brief::Brief;
use crate::error::Error;
use crate::trace::Trace;

/// The most steps that are played.
const LONGEST: usize = 10_000;

struct Duel<'a> {
    engine: &'a dyn Engine,
    /// The battery that limits the play. With none, the level is only added up.
    battery: Option<Capacity>,
    level: u64,
    environment: Spoiler<'a>,
    /// Where it names no move, the controller takes the one that leaves the most energy.
    controller: Mover<'a>,
    /// The controller avoids positions that have no credit here while it can.
    hope: Credits<'a>,
}

pub(super) fn play(brief: &Brief, cause: &Cause) -> Result<(Trace, Ending), Error> {
    let (engine, capacity) = (&*brief.engine, brief.battery.capacity);
    let (spoiling, hope) = match cause {
        // A starved goal is shown rather than a needless dead end.
        Cause::Goals => (Stakes::Goals, Stakes::Survival),
        Cause::Drain => (Capacity::Unbounded.into(), Stakes::Goals),
        _ => (capacity.into(), Stakes::Goals),
    };
    let mut duel = Duel {
        engine,
        battery: None,
        level: brief.battery.initial.or(capacity.limit()).unwrap_or(0),
        environment: engine.spoiler(spoiling)?,
        controller: Box::new(|_, _, _| None),
        hope: engine.credits(hope)?,
    };
    // The best try is what would win with a little more.
    let enough = match *cause {
        Cause::Goals => return Ok(duel.play()),
        Cause::Drain => {
            // The thriftiest play is the most telling, if even it drains. A play that meets the
            // goals always does.
            if let drained @ (_, Ending::Drains { .. }) = duel.play() {
                return Ok(drained);
            }
            duel.controller = engine.mover(Stakes::Goals)?;
            return Ok(duel.play());
        }
        Cause::InitialTooLow { .. } => capacity,
        Cause::CapacityTooSmall { needed, .. } => Capacity::Bounded(needed),
    };
    (duel.battery, duel.controller) = (Some(capacity), engine.mover(enough.into())?);
    Ok(duel.play())
}

impl Duel<'_> {
    fn play(&self) -> (Trace, Ending) {
        let engine = self.engine;
        let capacity = self.battery.unwrap_or(Capacity::Unbounded);
        let mut trace = Trace::new(engine.signature(), Counter::Battery(capacity), self.level);
        let mut position = engine.start();
        let mut seen = HashMap::new();
        for step in 0..LONGEST {
            let level = match self.battery {
                Some(_) => u64::try_from(trace.level()).unwrap_or(u64::MAX),
                None => 0,
            };
            if let Some(from) = seen.insert((position, level), step) {
                let gain: i128 = trace.steps()[from..]
                    .iter()
                    .map(|step| i128::from(step.energy))
                    .sum();
                let ending = if gain < 0 {
                    Ending::Drains {
                        from,
                        loss: gain.unsigned_abs(),
                    }
                } else {
                    Ending::Starves { from }
                };
                return (trace, ending);
            }
            let any = || {
                engine
                    .cases(position, None)
                    .first()
                    .map(|case| corner(case))
            };
            let Some(inputs) = (self.environment)(position, level).or_else(any) else {
                return (trace, Ending::Stuck);
            };
            let taken = (self.controller)(position, &inputs, level).or_else(|| {
                let steps = engine
                    .steps(position, &inputs)
                    .unwrap_or_default()
                    .into_iter();
                steps.min_by_key(|step| Reverse(((self.hope)(step.next).is_some(), step.energy)))
            });
            let Some(taken) = taken else {
                trace.push(engine.values(position), inputs, None, None, 0);
                return (trace, Ending::Stuck);
            };
            trace.push(
                engine.values(position),
                inputs,
                Some(taken.choice),
                None,
                taken.energy,
            );
            if self.battery.is_some() && trace.level() < 0 {
                return (trace, Ending::Flat);
            }
            position = taken.next;
        }
        (trace, Ending::Unfinished)
    }
}

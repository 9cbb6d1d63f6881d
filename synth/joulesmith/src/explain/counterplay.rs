//! Plays the environment's spoiling strategy against the controller's best try.

use std::cmp::Reverse;
use std::collections::HashMap;

use joulesmith_games::Capacity;
use joulesmith_ir::{
    Counter, Credits, EngineKind, GoalId, Mover, Objective, Side, Spoiler, Step, corner,
};

use super::explanation::{Cause, Ending, Explanation};
use super::obstacles;
use super::tries::{Shortlist, Situation, Tries};
use crate::context::Context;
use crate::error::Error;
use crate::trace::Trace;

/// The most steps that are played.
const LONGEST: usize = 10_000;

/// The most moves that are listed in search of the best try, which takes well under a second.
const MOST_MOVES: usize = 300_000;
/// Reading a move off diagrams takes about this many times as long.
const SLOWER: usize = 16;

/// Whether the run is played on a battery without a limit, for which only a listed game has a spoiler.
pub(super) fn has_no_limit(context: &Context, cause: &Cause) -> bool {
    *cause == Cause::Drain && context.engine.kind() == EngineKind::Explicit
}

struct Counterplay<'a> {
    context: &'a Context,
    cause: Cause,
    /// The battery that limits the play. With none, the level is only added up.
    battery: Option<Capacity>,
    level: u64,
    /// Gives inputs, and the steps that they allow, each with the outcomes that it picks.
    environment: Spoiler<'a>,
    /// The controller keeps to these steps, where there are any.
    shortlist: Shortlist,
    /// Among them it goes where this leads, by the cheapest way.
    guide: Mover<'a>,
    /// It avoids positions that have no credit here while it can.
    hope: Credits<'a>,
}

/// The explanation that holds the run, and no more than `cause` besides.
pub(super) fn play<'a>(context: &'a Context, cause: &Cause) -> Result<Explanation<'a>, Error> {
    let (engine, capacity) = (&*context.engine, context.battery.capacity);
    let (spoiling, hope) = match cause {
        // A starved goal is shown rather than a needless dead end.
        Cause::Goals => (Objective::Goals, Objective::Survival),
        _ if has_no_limit(context, cause) => (Capacity::Unbounded.into(), Objective::Goals),
        _ => (capacity.into(), Objective::Goals),
    };
    let initial = context.battery.initial.or(capacity.limit());
    let spoiler = engine.spoiler(spoiling);
    let mut counterplay = Counterplay {
        context,
        cause: cause.clone(),
        battery: None,
        level: initial.unwrap_or(engine.signature().minimum),
        environment: spoiler.map_err(|error| context.error(error))?,
        shortlist: Shortlist::new(),
        guide: Box::new(|_, _, _| None),
        hope: engine.credits(hope)?,
    };
    let enough = match *cause {
        Cause::Goals => {
            let longest = counterplay.tries(false).map(Tries::longest);
            (counterplay.shortlist, _) = longest.unwrap_or_default();
            return Ok(counterplay.play());
        }
        Cause::Drain if !has_no_limit(context, cause) => Objective::Goals,
        Cause::Drain => {
            // The thriftiest play is the most telling, if even it drains. A play that meets the
            // goals always does.
            let shortlist = counterplay.tries(true).and_then(Tries::thriftiest);
            counterplay.shortlist = shortlist.unwrap_or_default();
            let thriftiest = counterplay.play();
            if matches!(thriftiest.ending, Ending::Drains { .. }) {
                return Ok(thriftiest);
            }
            (counterplay.shortlist, counterplay.guide) =
                (Shortlist::new(), engine.mover(Objective::Goals)?);
            return Ok(counterplay.play());
        }
        Cause::InitialTooLow { .. } => capacity.into(),
        Cause::CapacityTooSmall { needed, .. } => Capacity::Bounded(needed).into(),
    };
    // Where doing nothing would last for ever, the best try is what would win with a little more.
    (counterplay.battery, counterplay.guide) = (Some(capacity), engine.mover(enough)?);
    if let Some((longest, false)) = counterplay.tries(false).map(Tries::longest) {
        counterplay.shortlist = longest;
    }
    Ok(counterplay.play())
}

impl<'a> Counterplay<'a> {
    fn start(&self) -> Situation {
        let level = self.battery.map_or(0, |_| self.level);
        (self.context.engine.start(), level)
    }

    /// Where `step` leads from `level`, unless the battery is then flat.
    fn after(&self, level: u64, step: &Step) -> Option<Situation> {
        let Some(capacity) = self.battery else {
            return Some((step.next, 0));
        };
        let most = capacity.limit().unwrap_or(u64::MAX);
        let level = (i128::from(level) + i128::from(step.energy)).min(most.into());
        let level = u64::try_from(level).ok()?;
        (level >= self.context.engine.signature().minimum).then_some((step.next, level))
    }

    /// `inputs` with the outcomes of `step`, and the worst values of those that only change the energy.
    fn completed(&self, inputs: &[i64], step: &Step) -> Vec<i64> {
        let signature = self.context.engine.signature();
        let mut all = signature.with_outcomes(inputs, &corner(&step.outcomes));
        for &(input, worst) in self.context.exact.iter().flat_map(|exact| &exact.worst) {
            all[input.index()] = worst;
        }
        all
    }

    /// With `hopeful`, only those that keep hope.
    fn tries(&self, hopeful: bool) -> Option<Tries> {
        let most = match self.context.engine.sampler() {
            None => MOST_MOVES,
            Some(_) => MOST_MOVES / SLOWER,
        };
        Tries::new(self.start(), most, |(position, level)| {
            let (_, steps) = (self.environment)(position, level).unwrap_or_default();
            let steps = steps.into_iter();
            let steps = steps.filter(|step| !hopeful || (self.hope)(step.next).is_some());
            let with_next = |step| {
                let next = self.after(level, &step);
                (step, next)
            };
            steps.map(with_next).collect()
        })
    }

    fn answer(&self, situation: Situation, inputs: &[i64], steps: Vec<Step>) -> Option<Step> {
        let (engine, (position, level)) = (&self.context.engine, situation);
        let guided = (self.guide)(position, inputs, level);
        let wanted = engine.signature().liveness_goals(Side::Guarantee);
        let merit = |step: &Step| {
            let follows = guided.as_ref().is_some_and(|led| match led.outcomes[..] {
                [] => (led.next, led.priority) == (step.next, step.priority),
                _ => led.choice == step.choice,
            });
            let marks = engine.marks(position, &self.completed(inputs, step), &step.choice);
            // A goal that is met in the step that ends the run counts for nothing.
            let lasts = self.after(level, step).is_some();
            let is_met = |goal: &&GoalId| lasts && marks[goal.index()].met;
            let met = wanted.iter().filter(is_met).count();
            Reverse((follows, (self.hope)(step.next).is_some(), met, step.energy))
        };
        let steps = self.shortlist.get(&situation).cloned().unwrap_or(steps);
        steps.into_iter().min_by_key(merit)
    }

    fn play(&self) -> Explanation<'a> {
        let engine = &self.context.engine;
        let capacity = self.battery.unwrap_or(Capacity::Unbounded);
        let mut trace = Trace::new(engine.signature(), Counter::Battery(capacity), self.level);
        let (mut situation, mut seen, mut obstacles) = (self.start(), HashMap::new(), Vec::new());
        let ending = loop {
            if let Some(from) = seen.insert(situation, seen.len()) {
                let round = trace.steps()[from..].iter();
                let gain: i128 = round.map(|step| i128::from(step.energy)).sum();
                break match u128::try_from(-gain) {
                    Ok(loss @ 1..) => Ending::Drains { from, loss },
                    _ => Ending::Starves { from },
                };
            }
            if seen.len() > LONGEST {
                break Ending::Unfinished;
            }
            let (position, level) = situation;
            let Some((inputs, steps)) = (self.environment)(position, level) else {
                break Ending::Stuck;
            };
            let values = engine.values(position);
            let Some(taken) = self.answer(situation, &inputs, steps) else {
                obstacles = obstacles::find(self.context, position, &inputs);
                let inputs = engine.signature().with_outcomes(&inputs, &[]);
                trace.push(values, inputs, None, None, 0);
                break Ending::Stuck;
            };
            let next = self.after(level, &taken);
            let inputs = self.completed(&inputs, &taken);
            trace.push(values, inputs, Some(taken.choice), None, taken.energy);
            let Some(next) = next else { break Ending::Flat };
            situation = next;
        };
        Explanation {
            obstacles,
            ..Explanation::new(self.context, self.cause.clone(), trace, ending)
        }
    }
}

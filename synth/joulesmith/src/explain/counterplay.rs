//! Plays the environment's spoiling strategy against the controller's best try.

use std::cmp::Reverse;
use std::collections::HashMap;

use joulesmith_games::Capacity;
use joulesmith_ir::{Counter, Credits, EngineKind, Mover, Objective, Side, Spoiler, Step, corner};

use super::explanation::{Cause, Ending, Obstacle};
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

pub(super) struct Played {
    pub(super) trace: Trace,
    pub(super) ending: Ending,
    pub(super) obstacles: Vec<Obstacle>,
}

impl Played {
    pub(super) fn nothing(context: &Context) -> Self {
        let trace = Trace::new(
            context.engine.signature(),
            Counter::Battery(context.battery.capacity),
            0,
        );
        Self {
            trace,
            ending: Ending::Unfinished,
            obstacles: Vec::new(),
        }
    }
}

/// Whether the run is played on a battery without a limit, for which only a listed game has a spoiler.
pub(super) fn has_no_limit(context: &Context, cause: &Cause) -> bool {
    *cause == Cause::Drain && context.engine.kind() == EngineKind::Explicit
}

struct Counterplay<'a> {
    context: &'a Context,
    /// The battery that limits the play. With none, the level is only added up.
    battery: Option<Capacity>,
    level: u64,
    environment: Spoiler<'a>,
    /// The controller keeps to these steps, where there are any.
    shortlist: Shortlist,
    /// Among them it goes where this leads, by the cheapest way.
    guide: Mover<'a>,
    /// It avoids positions that have no credit here while it can.
    hope: Credits<'a>,
}

pub(super) fn play(context: &Context, cause: &Cause) -> Result<Played, Error> {
    let (engine, capacity) = (&*context.engine, context.battery.capacity);
    let (spoiling, hope) = match cause {
        // A starved goal is shown rather than a needless dead end.
        Cause::Goals => (Objective::Goals, Objective::Survival),
        _ if has_no_limit(context, cause) => (Capacity::Unbounded.into(), Objective::Goals),
        _ => (capacity.into(), Objective::Goals),
    };
    let mut counterplay = Counterplay {
        context,
        battery: None,
        level: context
            .battery
            .initial
            .or(capacity.limit())
            .unwrap_or(engine.signature().minimum),
        environment: engine.spoiler(spoiling).map_err(|it| context.error(it))?,
        shortlist: Shortlist::new(),
        guide: Box::new(|_, _, _| None),
        hope: engine.credits(hope)?,
    };
    let enough = match *cause {
        Cause::Goals => {
            counterplay.shortlist = counterplay
                .tries(false)
                .map(|it| it.longest().0)
                .unwrap_or_default();
            return Ok(counterplay.play());
        }
        Cause::Drain if !has_no_limit(context, cause) => Objective::Goals,
        Cause::Drain => {
            // The thriftiest play is the most telling, if even it drains. A play that meets the
            // goals always does.
            counterplay.shortlist = counterplay
                .tries(true)
                .and_then(Tries::thriftiest)
                .unwrap_or_default();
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

impl Counterplay<'_> {
    fn start(&self) -> Situation {
        (
            self.context.engine.start(),
            self.battery.map_or(0, |_| self.level),
        )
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

    /// The environment's inputs, and the steps that they allow, each with the outcomes that it picks.
    fn attack(&self, (position, level): Situation) -> Option<(Vec<i64>, Vec<Step>)> {
        (self.environment)(position, level)
    }

    /// `inputs` with the outcomes of `step`, and the worst values of those that only change the energy.
    fn completed(&self, inputs: &[i64], step: &Step) -> Vec<i64> {
        let mut all = self
            .context
            .engine
            .signature()
            .with_outcomes(inputs, &corner(&step.outcomes));
        for &(input, worst) in self.context.exact.iter().flat_map(|it| &it.worst) {
            all[input.index()] = worst;
        }
        all
    }

    /// With `hopeful`, only those that keep hope.
    fn tries(&self, hopeful: bool) -> Option<Tries> {
        let most = if self.context.engine.kind() == EngineKind::Explicit {
            MOST_MOVES
        } else {
            MOST_MOVES / SLOWER
        };
        Tries::new(self.start(), most, |situation| {
            let steps = self.attack(situation).into_iter().flat_map(|it| it.1);
            let steps = steps.filter(|step| !hopeful || (self.hope)(step.next).is_some());
            let with_next = |step| {
                let next = self.after(situation.1, &step);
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
            let follows = guided.as_ref().is_some_and(|it| match it.outcomes[..] {
                [] => (it.next, it.priority) == (step.next, step.priority),
                _ => it.choice == step.choice,
            });
            let marks = engine.marks(position, &self.completed(inputs, step), &step.choice);
            // A goal that is met in the step that ends the run counts for nothing.
            let lasts = self.after(level, step).is_some();
            let met = wanted
                .iter()
                .filter(|goal| lasts && marks[goal.index()].met)
                .count();
            Reverse((follows, (self.hope)(step.next).is_some(), met, step.energy))
        };
        self.shortlist
            .get(&situation)
            .cloned()
            .unwrap_or(steps)
            .into_iter()
            .min_by_key(merit)
    }

    fn play(&self) -> Played {
        let engine = &self.context.engine;
        let capacity = self.battery.unwrap_or(Capacity::Unbounded);
        let mut trace = Trace::new(engine.signature(), Counter::Battery(capacity), self.level);
        let (mut situation, mut seen, mut obstacles) = (self.start(), HashMap::new(), Vec::new());
        let ending = loop {
            if let Some(from) = seen.insert(situation, seen.len()) {
                let round = trace.steps()[from..].iter();
                break match round.map(|step| i128::from(step.energy)).sum::<i128>() {
                    0.. => Ending::Starves { from },
                    gain => Ending::Drains {
                        from,
                        loss: gain.unsigned_abs(),
                    },
                };
            }
            if seen.len() > LONGEST {
                break Ending::Unfinished;
            }
            let Some((inputs, steps)) = self.attack(situation) else {
                break Ending::Stuck;
            };
            let values = engine.values(situation.0);
            let Some(taken) = self.answer(situation, &inputs, steps) else {
                obstacles = obstacles::find(self.context, situation.0, &inputs);
                trace.push(
                    values,
                    engine.signature().with_outcomes(&inputs, &[]),
                    None,
                    None,
                    0,
                );
                break Ending::Stuck;
            };
            let next = self.after(situation.1, &taken);
            trace.push(
                values,
                self.completed(&inputs, &taken),
                Some(taken.choice),
                None,
                taken.energy,
            );
            let Some(next) = next else { break Ending::Flat };
            situation = next;
        };
        Played {
            trace,
            ending,
            obstacles,
        }
    }
}

//! The part of the page that says how well the controller does over a long typical run.

use std::cmp::Reverse;

use joulesmith::sim::{Bench, Run};
use joulesmith::{Error, Problem, Synthesis};
use serde::Serialize;

use crate::omissions::Omissions;
use crate::runs;

const STEPS: usize = 10_000;
/// An average that stands beside the best possible needs less noise.
const STEPS_WITH_REWARD: usize = 100_000;
/// The most actions that get a row.
const MOST_ACTIONS: usize = 24;

#[derive(Serialize)]
pub(crate) struct LongRun {
    length: usize,
    mean_level: String,
    spill: Option<Spill>,
    terms: Vec<Earned>,
    sum: Option<Earned>,
    /// The most frequent first.
    actions: Vec<Action>,
    hidden_actions: usize,
    /// One for each goal.
    waits: Vec<Wait>,
}

#[derive(Serialize)]
struct Spill {
    share: String,
    amount: String,
    harvest: String,
}

#[derive(Clone, Serialize)]
struct Earned {
    name: String,
    average: String,
    best: Option<String>,
}

#[derive(Serialize)]
struct Action {
    name: String,
    taken: usize,
    share: String,
}

#[derive(Serialize)]
struct Wait {
    mean: Option<String>,
    longest: usize,
}

impl LongRun {
    pub(crate) fn new(
        problem: &Problem,
        bench: Bench,
        synthesis: &Synthesis,
        omissions: &mut Omissions,
    ) -> Result<Self, Error> {
        let steps = match problem.promise().and_then(|promise| promise.recording) {
            Some(recording) => recording.steps.min(crate::weather::MOST_STEPS),
            None if bench.has_reward() => STEPS_WITH_REWARD,
            None => STEPS,
        };
        let mut run = runs::typical(bench.summary_only(true), synthesis, steps)?;
        let best = omissions.excuse("The best possible reward", bench.best_rewards())?;
        run.set_best(best.flatten());
        let spill = problem
            .capacity()
            .limit()
            .and(run.spilled_share())
            .map(|share| Spill {
                share: percent(share),
                amount: problem.amount(run.spilled()),
                harvest: problem.amount(run.harvest()),
            });
        let earned = |(name, average, best): (&str, Option<_>, _)| {
            let (name, average) = (name.into(), average?);
            Some(Earned {
                name,
                average,
                best,
            })
        };
        let mut terms = Vec::from_iter(run.reward_figures().into_iter().filter_map(earned));
        let sum = terms.last().cloned();
        terms.truncate(run.rewards().len());
        let waits = run.goals().iter().map(|goal| Wait {
            mean: goal.mean_wait().map(|wait| format!("{wait:.2}")),
            longest: goal.longest_wait,
        });
        Ok(Self {
            length: run.trace().step_count(),
            mean_level: problem.amount(format_args!("{:.1}", run.mean_level().unwrap_or_default())),
            spill,
            terms,
            sum,
            actions: actions(&run),
            hidden_actions: run.actions().len().saturating_sub(MOST_ACTIONS),
            waits: waits.collect(),
        })
    }
}

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

fn actions(run: &Run) -> Vec<Action> {
    let mut actions: Vec<_> = run.actions().iter().collect();
    actions.sort_by_key(|action| Reverse(action.taken));
    let rows = actions.into_iter().take(MOST_ACTIONS).map(|action| Action {
        name: action.name.clone(),
        taken: action.taken,
        share: percent(action.taken as f64 / run.trace().step_count().max(1) as f64),
    });
    rows.collect()
}

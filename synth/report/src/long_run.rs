//! The part of the page that says how well the controller does over a long typical run.

use std::cmp::Reverse;

use joulesmith::sim::Bench;
use joulesmith::{Error, Problem, Synthesis};
use serde_json::{Value, json};

use crate::omissions::Omissions;
use crate::runs;

const STEPS: usize = 10_000;
/// An average that stands beside the best possible needs less noise.
const STEPS_WITH_REWARD: usize = 100_000;
/// The most actions that get a row.
const MOST_ACTIONS: usize = 24;

pub(crate) fn describe(
    problem: &Problem,
    bench: Bench,
    synthesis: &Synthesis,
    omissions: &mut Omissions,
) -> Result<Value, Error> {
    let steps = match problem.promise().and_then(|promise| promise.recording) {
        Some(recording) => recording.steps.min(crate::weather::MOST_STEPS),
        None if bench.has_reward() => STEPS_WITH_REWARD,
        None => STEPS,
    };
    let mut run = runs::typical(bench.summary_only(true), synthesis, steps)?;
    let best = omissions.excuse("The best possible reward", bench.best_rewards())?;
    run.set_best(best.flatten());
    let earned = Vec::from_iter(run.reward_figures().into_iter().filter_map(
        |(name, average, best)| Some(json!({"name": name, "average": average?, "best": best})),
    ));
    let mut actions = Vec::from_iter(run.actions());
    actions.sort_by_key(|action| Reverse(action.taken));
    let length = run.trace().step_count();
    Ok(json!({
        "length": length,
        "mean_level": problem.amount(format_args!("{:.1}", run.mean_level().unwrap_or_default())),
        "spill": problem.capacity().limit().and(run.spilled_share()).map(|share| json!({
            "share": percent(share),
            "amount": problem.amount(run.spilled()),
            "harvest": problem.amount(run.harvest()),
        })),
        "terms": Vec::from_iter(earned.iter().take(run.rewards().len())),
        "sum": earned.last(),
        "actions": Value::from_iter(actions.iter().take(MOST_ACTIONS).map(|action| json!({
            "name": action.name,
            "taken": action.taken,
            "share": percent(action.taken as f64 / length.max(1) as f64),
        }))),
        "hidden_actions": actions.len().saturating_sub(MOST_ACTIONS),
        "waits": Value::from_iter(run.goals().iter().map(|goal| json!({
            "mean": goal.mean_wait().map(|wait| format!("{wait:.2}")),
            "longest": goal.longest_wait,
        }))),
    }))
}

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

//! A run's figures as text.

use std::fmt;

use joulesmith_ir::Counter;
use joulesmith_lang::show_amount;

use super::run::Run;
use crate::trace::align;

/// With more actions, as a graph may have, those that were never taken get no row.
const MOST_IDLE_ROWS: usize = 40;

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_energy(self, f)?;
        if let Some(outside) = self.outside() {
            writeln!(
                f,
                "From step {} on, steps outside the guarantees: {}; missed deadlines: {}; steps on a flat battery: {}.",
                outside.first_step, outside.steps, outside.missed_deadlines, outside.flat_steps
            )?;
        }
        let tables = [rewards(self), actions(self), goals(self)];
        let mut tables = tables.into_iter().filter(|rows| rows.len() > 1);
        tables.try_for_each(|rows| write!(f, "\n{}", align(&rows)))
    }
}

fn write_energy(run: &Run, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let (trace, lowest) = (run.trace(), run.lowest_level());
    let (steps, mean) = (trace.step_count(), figure(run.mean_level(), 1));
    let unit = (trace.signature().unit.as_ref()).map(|unit| unit.replace(char::is_control, " "));
    let amount = |amount: &dyn fmt::Display| show_amount(amount, unit.as_deref());
    let [numerator, denominator] = trace.counter().average();
    if let Counter::Battery(capacity) = trace.counter() {
        let lowest = amount(&lowest);
        writeln!(f, "{steps} steps; the lowest level was {lowest}.")?;
        if steps > 0 {
            writeln!(f, "The mean level was {}.", amount(&mean))?;
        }
        if let Some(share) = capacity.limit().and(run.spilled_share()) {
            let (spilled, harvest) = (amount(&run.spilled()), amount(&run.harvest()));
            let percent = 100.0 * share;
            writeln!(
                f,
                "A full battery spilled {spilled} of the {harvest} harvested ({percent:.1}%)."
            )?;
        }
        return Ok(());
    }
    let average = match denominator {
        1 => amount(&numerator),
        _ => amount(&format_args!("{numerator}/{denominator}")),
    };
    let fraction = amount(&format_args!("1/{denominator}"));
    let lead = |lead: &dyn fmt::Display| match denominator {
        1 => amount(lead),
        _ => format!("{lead}, in units of {fraction}"),
    };
    writeln!(f, "{steps} steps; the lowest lead was {}.", lead(&lowest))?;
    if steps > 0 {
        let energy = amount(&figure(run.mean_energy(), 4));
        writeln!(f, "The mean lead was {}.", lead(&mean))?;
        writeln!(
            f,
            "The mean energy was {energy} a step, against an average of {average} to keep."
        )?;
    }
    Ok(())
}

fn figure(value: Option<f64>, decimals: usize) -> String {
    value.map_or_else(|| "-".into(), |value| format!("{value:.decimals$}"))
}

fn header(names: &[&str]) -> Vec<Vec<String>> {
    vec![names.iter().map(|&name| name.into()).collect()]
}

/// An average reward with four decimals, or up to seven where three digits take them.
pub(crate) fn reward_figure(value: f64) -> String {
    rounded_reward(value, f64::round)
}

fn rounded_reward(value: f64, round: fn(f64) -> f64) -> String {
    let limits = [1e-2, 1e-3, 1e-4].into_iter();
    let more = limits.filter(|&limit| (1e-6..limit).contains(&value.abs()));
    let decimals = 4 + more.count();
    let scale = f64::from(10u32.pow(decimals as u32));
    format!("{:.decimals$}", round(value * scale) / scale + 0.0)
}

impl Run {
    /// For each term, and then for the sum of several, its name, its average and as much of the best possible as
    /// is proven.
    #[doc(hidden)]
    pub fn reward_figures(&self) -> Vec<(&str, Option<String>, Option<String>)> {
        let proven = |best: Option<f64>| best.filter(|_| self.is_best_proven()).map(reward_figure);
        let at_most = |bound| format!("at most {}", rounded_reward(bound, f64::ceil));
        let best = proven(self.best_reward()).or(self.best_reward_at_most().map(at_most));
        let mut rows = Vec::from_iter(self.rewards().iter().map(|term| {
            let average = term.average().map(reward_figure);
            (&*term.name, average, proven(term.best()))
        }));
        match &mut rows[..] {
            [] => {}
            [(_, _, only)] => *only = best,
            _ => rows.push(("(sum)", self.average_reward().map(reward_figure), best)),
        }
        rows
    }
}

fn rewards(run: &Run) -> Vec<Vec<String>> {
    let mut rows = header(&["reward", "average", "best possible"]);
    let figures = run.reward_figures();
    let has_best = figures.iter().any(|(_, _, best)| best.is_some());
    let cell = |figure: Option<String>| figure.unwrap_or_else(|| "-".into());
    let row = |(name, average, best): (&str, _, _)| vec![name.into(), cell(average), cell(best)];
    rows.extend(figures.into_iter().map(row));
    if !has_best {
        rows.iter_mut().for_each(|row| row.truncate(2));
    }
    rows
}

fn actions(run: &Run) -> Vec<Vec<String>> {
    let (steps, all) = (run.trace().step_count(), run.actions());
    let shows_idle = steps > 0 && all.len() <= MOST_IDLE_ROWS;
    let shown = all.iter().filter(|action| action.taken > 0 || shows_idle);
    let mut rows = header(&["action", "taken", "share"]);
    rows.extend(shown.map(|action| {
        let share = format!("{:.1}%", 100.0 * action.taken as f64 / steps as f64);
        vec![action.name.clone(), action.taken.to_string(), share]
    }));
    rows
}

fn goals(run: &Run) -> Vec<Vec<String>> {
    let mut rows = header(&["", "goal", "steps met", "mean wait", "longest wait"]);
    rows.extend(run.goals().iter().map(|goal| {
        let side = if goal.assumed { "assume" } else { "guarantee" };
        vec![
            side.into(),
            goal.name.clone(),
            goal.met.to_string(),
            figure(goal.mean_wait(), 2),
            goal.longest_wait.to_string(),
        ]
    }));
    rows
}

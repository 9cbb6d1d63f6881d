//! Puts an explanation into an engineer's words.

use std::fmt;

use joulesmith_ir::Side;
use joulesmith_source::Diagnostic;

use super::counterplay::has_no_limit;
use super::explanation::{Cause, Deadline, Ending, Explanation, Goal, Obstacle, Reason};
use crate::context::Context;

/// The steps of the losing run that are printed.
const SHOWN: usize = 36;

/// That `goals`, of which there are some, cannot be kept.
fn unkept(goals: &[Goal]) -> String {
    let names = Vec::from_iter(goals.iter().map(|goal| format!("\"{}\"", goal.name))).join(", ");
    match goals {
        [_] => format!("this guarantee cannot be kept: {names}"),
        _ => format!("these guarantees cannot be kept together: {names}"),
    }
}

impl Explanation<'_> {
    /// The kind of failure, as one clause.
    pub fn headline(&self) -> String {
        let context = self.context;
        let (what, given, flaw, needed) = match self.cause {
            Cause::InitialTooLow { needed } => {
                ("initial level", context.battery.initial, "low", needed)
            }
            Cause::CapacityTooSmall { needed, .. } => (
                "capacity",
                context.battery.capacity.limit(),
                "small",
                needed,
            ),
            Cause::Drain => return "energy drains at any capacity".into(),
            Cause::Goals => return "the goals cannot be met even with free energy".into(),
        };
        let [given, needed] =
            [given.unwrap_or_default(), needed].map(|level| context.amount(level));
        format!("the {what} of {given} is too {flaw}; it takes {needed}")
    }

    /// What else was found, a sentence each.
    pub fn findings(&self) -> Vec<String> {
        let mut findings = Vec::new();
        if let (Cause::Drain, Ending::Drains { from, loss }) = (&self.cause, self.ending) {
            let steps = match self.trace.steps().len() - from {
                1 => "1 step".into(),
                steps => format!("{steps} steps"),
            };
            findings.push(format!(
                "the environment can force a loop of {steps} that loses {} each round",
                self.context.amount(loss)
            ));
        }
        let with_free_energy = self.conflict_with_free_energy.as_ref();
        findings.extend(with_free_energy.map(|conflict| match &conflict[..] {
            [] => "even with no guarantees, the environment can force a step at which no action is allowed".into(),
            goals => unkept(goals),
        }));
        let is_new = |&conflict: &_| Some(conflict) != with_free_energy;
        let on_battery = self.conflict.as_ref().filter(is_new);
        findings.extend(on_battery.map(|conflict| match &conflict[..] {
            [] => "this battery does not last even with no guarantees at all".into(),
            goals => format!("on this battery, {}", unkept(goals)),
        }));
        findings.extend(self.deadlines.iter().map(|deadline| {
            format!(
                "the assumption \"{}\" has no deadline, so the environment may put it off until the battery is flat",
                deadline.assumption.name
            )
        }));
        let income = self.context.income_note();
        findings.extend(income.filter(|_| self.cause != Cause::Goals));
        findings
    }

    /// The ways out, a sentence each.
    pub fn remedies(&self) -> Vec<String> {
        let context = self.context;
        let remedy = |deadline| deadline_remedy(deadline, context);
        let mut remedies: Vec<_> = self.deadlines.iter().map(remedy).collect();
        let assumptions = context.engine.signature().liveness_goals(Side::Assume);
        let relies_on_liveness = !assumptions.is_empty();
        remedies.push(match self.cause {
            Cause::InitialTooLow { needed } => format!("set `energy.initial` to {}, or leave it out", context.setting(needed)),
            Cause::CapacityTooSmall { needed, initial_credit } if !context.affords(Some(initial_credit)) => {
                let [capacity, initial] = [needed, initial_credit].map(|level| context.setting(level));
                format!("set `energy.capacity` to {capacity} and `energy.initial` to {initial}")
            }
            Cause::CapacityTooSmall { needed, .. } => format!("set `energy.capacity` to {}", context.setting(needed)),
            Cause::Drain if relies_on_liveness && self.deadlines.is_empty() => {
                "harvest more or spend less; an assumption helps the battery only if it has `always` or `within`".into()
            }
            Cause::Drain => "harvest more, spend less, or rule the loop out with an `always` assumption".into(),
            Cause::Goals if self.needs_no_guarantee() => {
                "allow an action at the dead end, or rule out the way there with an `always` assumption".into()
            }
            Cause::Goals => "weaken a guarantee, allow more actions, or assume more of the environment".into(),
        });
        remedies
    }

    /// Whether no guarantee is to blame for a failure with free energy.
    fn needs_no_guarantee(&self) -> bool {
        let signature = self.context.engine.signature();
        let guarantees = signature.goals_of(Side::Guarantee).count();
        let conflict = self.conflict_with_free_energy.as_ref();
        self.context.model.is_some() && conflict.map_or(guarantees, Vec::len) == 0
    }

    /// How the losing run ends, as one sentence.
    pub fn outcome(&self) -> String {
        let (last, minimum) = (self.trace.steps().len(), self.trace.signature().minimum);
        let round = |from: usize| match from + 1 {
            first if first == last => format!("Step {last} repeats"),
            first => format!("Steps {first} to {last} repeat"),
        };
        let floor = self.context.amount(minimum);
        match self.ending {
            Ending::Flat if minimum > 0 => match self.context.harvest {
                Some(_) => {
                    format!("At step {last} the battery is below the {floor} that it must keep.")
                }
                None => format!("At step {last} the battery is below its minimum of {floor}."),
            },
            Ending::Flat => format!("At step {last} the battery is flat."),
            Ending::Stuck => format!("At step {last} no action is allowed."),
            Ending::Drains { from, .. } | Ending::Starves { from }
                if self.cause == Cause::Goals =>
            {
                format!("{} for ever, and the guarantees are not met.", round(from))
            }
            Ending::Drains { from, loss } => {
                let loss = self.context.amount(loss);
                format!("{} for ever, and each round loses {loss}.", round(from))
            }
            Ending::Starves { from } => format!(
                "{} for ever: the battery never holds enough to meet the guarantees.",
                round(from)
            ),
            Ending::Unfinished => {
                format!("The run goes on past step {last}, and the controller loses it.")
            }
        }
    }

    /// Everything but the run, pointing into the spec.
    pub(super) fn summary(&self) -> Diagnostic {
        let (name, headline) = (&self.context.name, self.headline());
        let mut summary = Diagnostic::error(format!("`{name}` is unrealizable: {headline}"));
        if let Some(model) = &self.context.model {
            let span = |goal: &Goal| model.goals[goal.index].span;
            for Deadline { assumption, .. } in &self.deadlines {
                summary = summary.at(span(assumption), "this promises nothing about when");
            }
            let with_free_energy = self.conflict_with_free_energy.as_deref();
            let conflict = with_free_energy.or(self.conflict.as_deref()).unwrap_or(&[]);
            let label = match conflict {
                [_] => "this cannot be kept",
                _ => "this is part of the conflict",
            };
            // The goals of one `for` share a place.
            let mut spans = Vec::from_iter(conflict.iter().map(span));
            spans.dedup();
            for span in spans {
                summary = summary.at(span, label);
            }
        }
        let summary = self.findings().into_iter().fold(summary, Diagnostic::note);
        summary.help(self.remedies().join("\nor "))
    }
}

fn deadline_remedy(deadline: &Deadline, context: &Context) -> String {
    let (whenever, eventually) = (&deadline.whenever, &deadline.eventually);
    let (name, within) = (&deadline.assumption.name, context.duration(deadline.within));
    format!(
        "give \"{name}\" a deadline that the real world keeps; the spec is realizable with\n  \
         - whenever: {whenever}\n    eventually: {eventually}\n    within: {within}"
    )
}

impl fmt::Display for Explanation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let summary = self.summary().render(&self.context.source);
        let summary = summary.strip_prefix("error: ").unwrap_or(&summary);
        let start = self.context.amount(self.trace.initial_level());
        let beats = "environment beats the controller's best try like this";
        let heading = match self.cause {
            Cause::Goals => format!("The {beats}, whatever the level"),
            _ if has_no_limit(self.context, &self.cause) => {
                format!("Even on a battery without a limit, from {start}, the {beats}")
            }
            _ => format!("Starting from {start}, the {beats}"),
        };
        let (table, outcome) = (self.trace.table(SHOWN), self.outcome());
        write!(f, "{summary}\n\n{heading}:\n\n{table}\n{outcome}")?;
        let mut obstacles = self.obstacles.iter();
        obstacles.try_for_each(|obstacle| write!(f, "\n  {obstacle}"))
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.action)?;
        if self.others > 0 {
            write!(f, " and {} more", self.others)?;
        }
        match &self.reason {
            Reason::When(condition) => write!(f, ": `{condition}` is false"),
            Reason::Guarantee(goal) => write!(f, ": it would break \"{}\"", goal.name),
        }
    }
}

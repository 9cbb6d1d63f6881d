//! The controller's decision as a list of rules in words.

mod cells;
mod cover;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use joulesmith::{Problem, Trace};
use joulesmith_ir::{GoalId, Machine, Run, Section, Type};
use serde::Serialize;

use cells::{Answer, Span, Spans};
use cover::Cover;

/// The most variants that a condition lists.
const MOST_VARIANTS: i64 = 4;

#[derive(Serialize)]
pub(crate) struct Rulebook {
    sections: Vec<Rules>,
    /// The names in the rules that are the controller's own memory.
    memory: BTreeSet<String>,
    /// After so many steps an overdue guarantee overrides the rules, if one can.
    patience: Option<u32>,
    /// Whether the sections are the rungs of a ladder.
    is_ladder: bool,
}

#[derive(Serialize)]
struct Rules {
    /// The goals whose turn they describe.
    goals: Vec<String>,
    /// The least score of a rung but the first.
    from: Option<String>,
    actions: Vec<Action>,
    /// The action wherever no rule applies. `None` if the rules are only some of the decision.
    otherwise: Option<String>,
    otherwise_uses: usize,
}

#[derive(Serialize)]
struct Action {
    name: String,
    /// What holds whenever it is taken, if that sums up many rules.
    needs: Vec<Condition>,
    /// The most used first.
    rules: Vec<Rule>,
}

#[derive(Serialize)]
struct Rule {
    conditions: Vec<Condition>,
    uses: usize,
}

#[derive(Serialize)]
struct Condition {
    /// `None` for the level.
    name: Option<String>,
    claim: String,
}

impl Rulebook {
    /// Each rule counts the steps of `traces` that it decides.
    pub(crate) fn new<'t>(
        problem: &Problem,
        machine: &Machine,
        traces: impl Iterator<Item = &'t Trace>,
    ) -> Self {
        let steps: Vec<_> = traces.flat_map(|trace| replay(machine, trace)).collect();
        let mut memory = BTreeSet::new();
        let rules = |section| Rules::new(problem, machine, section, &steps, &mut memory);
        let shield = machine.entries.wish.and(machine.entries.shield.as_ref());
        let shield = shield.filter(|shield| !shield.waits.is_empty());
        let mut sections = Vec::from_iter(machine.sections.iter().map(rules));
        let scores = machine.ladder.iter().flat_map(|ladder| &ladder.scores);
        for (section, score) in sections.iter_mut().skip(1).zip(scores) {
            section.from = Some(problem.amount(score.max(&0)));
        }
        Self {
            sections,
            is_ladder: machine.ladder.is_some(),
            memory,
            patience: shield.map(|shield| shield.patience),
        }
    }
}

impl Rules {
    /// Adds the memory that they read to `memory`.
    fn new(
        problem: &Problem,
        machine: &Machine,
        section: &Section,
        steps: &[Spans],
        memory: &mut BTreeSet<String>,
    ) -> Self {
        let cover = Cover::new(problem.engine(), machine, section, steps);
        let rules = &cover.rules;
        let (signature, domain) = (&machine.signature, cells::domain(machine));
        let declarations: Vec<_> = cells::declarations(machine).collect();
        let show = |answer: Answer| match answer {
            Some(choice) => signature.show_choice(choice),
            None => "passes the turn on".into(),
        };

        let conditions = |bounds: &Spans| -> Vec<_> {
            let tested = (0..domain.len()).filter(|&place| bounds[place] != domain[place]);
            let conditions = tested.map(|place| {
                let (name, ty) = declarations.get(place).copied().unzip();
                Condition {
                    name: name.map(String::from),
                    claim: claim(problem, ty, bounds[place], domain[place]),
                }
            });
            conditions.collect()
        };

        let mut actions: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for rule in rules {
            actions.entry(rule.choice).or_default().push(Rule {
                conditions: conditions(&rule.bounds),
                uses: rule.uses,
            });
        }
        let actions = actions.into_iter().map(|(choice, mut rules)| {
            rules.sort_by_key(|rule| (Reverse(rule.uses), rule.conditions.len()));
            let hull = cover.hulls.get(&choice).filter(|_| rules.len() > 2);
            Action {
                name: show(choice),
                needs: hull.map(&conditions).unwrap_or_default(),
                rules,
            }
        });
        let places = signature.variables.len()..machine.position_width();
        let hidden = machine.memory.iter().zip(places);
        let read = hidden
            .filter(|&(_, place)| rules.iter().any(|rule| rule.bounds[place] != domain[place]));
        memory.extend(read.map(|(variable, _)| variable.name.clone()));
        let name = |goal: &GoalId| signature.goals[goal.index()].name.clone();
        Self {
            goals: section.goals.iter().map(name).collect(),
            from: None,
            actions: actions.collect(),
            otherwise: cover.otherwise.map(show),
            otherwise_uses: steps.len() - rules.iter().map(|rule| rule.uses).sum::<usize>(),
        }
    }
}

/// What the controller saw at each step. A trace lacks its memory and its counter.
fn replay(machine: &Machine, trace: &Trace) -> Vec<Spans> {
    let mut run = Run::new(machine);
    let seen = trace.steps().iter().map_while(|step| {
        let point = cells::point(&run, &[&step.inputs[..], &step.outcomes].concat());
        run.step(&step.inputs).ok()?;
        let is_over = step.outcomes.is_empty() || run.observe(&step.outcomes).is_ok();
        let is_read = machine.harvest.is_none() || run.sync_energy(step.level as u64).is_ok();
        (is_over && is_read).then_some(point)
    });
    seen.collect()
}

/// That something with the values `all` is within a span. The level has no type.
fn claim(problem: &Problem, ty: Option<Type>, Span { low, high }: Span, all: Span) -> String {
    let show = |value| match ty {
        Some(ty) => problem.engine().signature().show(ty, value),
        None => problem.amount(value),
    };
    let (least, most) = (show(low), show(high));
    let list =
        |values: &mut dyn Iterator<Item = i64>| values.map(show).collect::<Vec<_>>().join(" or ");
    match ty {
        _ if low == high => least,
        Some(Type::Enum(_)) if high - low < MOST_VARIANTS => list(&mut (low..=high)),
        Some(Type::Enum(_)) if all.high - (high - low) < MOST_VARIANTS => {
            let others = list(&mut (0..low).chain(high + 1..=all.high));
            format!("anything but {others}")
        }
        Some(Type::Enum(_)) => format!("one of {least} to {most}, in the order declared"),
        _ if low == all.low => format!("at most {most}"),
        _ if high == all.high => format!("at least {least}"),
        _ => format!("{least} to {most}"),
    }
}

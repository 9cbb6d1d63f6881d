//! The controller's decision as a list of rules in words.

mod cells;
mod cover;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use joulesmith::{Problem, Trace};
use joulesmith_ir::{Machine, Run, Section, Type};
use serde::Serialize;

use cells::{Answer, Bounds, Span};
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
}

#[derive(Serialize)]
struct Rules {
    /// The goals whose turn they describe.
    goals: Vec<String>,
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
        Self {
            sections: machine.sections.iter().map(rules).collect(),
            memory,
            patience: shield
                .filter(|it| !it.waits.is_empty())
                .map(|it| it.patience),
        }
    }
}

impl Rules {
    /// Adds the memory that they read to `memory`.
    fn new(
        problem: &Problem,
        machine: &Machine,
        section: &Section,
        steps: &[Bounds],
        memory: &mut BTreeSet<String>,
    ) -> Self {
        let Cover {
            rules,
            otherwise,
            hulls,
        } = Cover::new(problem.engine(), machine, section, steps);
        let (signature, domain) = (&machine.signature, cells::domain(machine));
        let declarations: Vec<_> = cells::declarations(machine).collect();
        let show = |answer: Answer| {
            answer.map_or_else(
                || "passes the turn on".into(),
                |it| signature.show_choice(it),
            )
        };

        let conditions = |bounds: &Bounds| -> Vec<_> {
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
        for rule in &rules {
            actions.entry(rule.choice).or_default().push(Rule {
                conditions: conditions(&rule.bounds),
                uses: rule.uses,
            });
        }
        let actions = actions.into_iter().map(|(choice, mut rules)| {
            rules.sort_by_key(|rule| (Reverse(rule.uses), rule.conditions.len()));
            let needs = hulls
                .get(&choice)
                .filter(|_| rules.len() > 2)
                .map(&conditions);
            Action {
                name: show(choice),
                needs: needs.unwrap_or_default(),
                rules,
            }
        });
        let hidden = machine
            .memory
            .iter()
            .zip(signature.variables.len()..machine.position_width());
        let read = hidden
            .filter(|&(_, place)| rules.iter().any(|rule| rule.bounds[place] != domain[place]));
        memory.extend(read.map(|(variable, _)| variable.name.clone()));
        Self {
            goals: section
                .goals
                .iter()
                .map(|it| signature.goals[it.index()].name.clone())
                .collect(),
            actions: actions.collect(),
            otherwise: otherwise.map(show),
            otherwise_uses: steps.len() - rules.iter().map(|rule| rule.uses).sum::<usize>(),
        }
    }
}

/// What the controller saw at each step. A trace lacks its memory and its counter.
fn replay(machine: &Machine, trace: &Trace) -> Vec<Bounds> {
    let mut run = Run::new(machine);
    let seen = trace.steps().iter().map_while(|step| {
        let point = cells::point(&run, &[&step.inputs[..], &step.outcomes].concat());
        run.step(&step.inputs).ok()?;
        (step.outcomes.is_empty() || run.observe(&step.outcomes).is_ok()).then_some(point)
    });
    seen.collect()
}

/// That something with the values `all` is within a span. The level has no type.
fn claim(problem: &Problem, ty: Option<Type>, Span { low, high }: Span, all: Span) -> String {
    let show = |value| {
        ty.map_or_else(
            || problem.amount(value),
            |ty| problem.engine().signature().show(ty, value),
        )
    };
    let list =
        |values: &mut dyn Iterator<Item = i64>| values.map(show).collect::<Vec<_>>().join(" or ");
    match ty {
        _ if low == high => show(low),
        Some(Type::Enum(_)) if high - low < MOST_VARIANTS => list(&mut (low..=high)),
        Some(Type::Enum(_)) if all.high - (high - low) < MOST_VARIANTS => {
            format!(
                "anything but {}",
                list(&mut (0..low).chain(high + 1..=all.high))
            )
        }
        Some(Type::Enum(_)) => format!(
            "one of {} to {}, in the order declared",
            show(low),
            show(high)
        ),
        _ if low == all.low => format!("at most {}", show(high)),
        _ if high == all.high => format!("at least {}", show(low)),
        _ => format!("{} to {}", show(low), show(high)),
    }
}
